package tables

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func TestADescriptorOverridesTheGuesses(t *testing.T) {
	files := folder{
		"teams.csv": "id,code,n\n1,\xc0,NULL\n2,\xc1,?",
		"games.csv": "id;team_id;side;due;sum;zip;kg;ok\n1;1;А;01/02/2024;1.234;007;5 kg;ja\n2;2;Б;03/04/2024;much;12;6 kg;nein",
		"keys.json": `{"primaryKey": "code", "missingValues": ["?"], "fields": [{"name": "id", "type": "string"}, {"name": "gone"}]}`,
		PackageName: `{"resources": [{"name": "sides", "path": "teams.csv", "encoding": "windows-1251", "schema": "keys.json"},
			{"name": "games", "path": ["./games.csv"], "schema": {"fields": [{"name": "due", "type": "date", "format": "%m/%d/%Y"},
				{"name": "sum", "type": "number", "decimalChar": ","}, {"name": "zip", "type": "integer"},
				{"name": "kg", "type": "integer", "bareNumber": false}, {"name": "ok", "type": "boolean", "trueValues": ["ja"], "falseValues": ["nein"]}],
			"foreignKeys": [{"fields": "side", "reference": {"resource": "sides", "fields": "code"}}]}}]}`,
	}
	dir := files.write(t)
	opts := Options{Base: testBase, Package: must(ReadPackage(filepath.Join(dir, PackageName), os.ReadFile))}
	read := []*File{must(Open(t.Context(), filepath.Join(dir, "games.csv"), opts)), must(Open(t.Context(), filepath.Join(dir, "teams.csv"), opts))}
	mustDo(Connect(t.Context(), read))
	wantStated(t, read, "games/1 games#due 2024-01-02^date", "games/1 games#sum 1234^decimal", `games/2 games#sum "much"`, "games/1 games#zip 7^integer",
		"games/2 games#kg 6^integer", "games/2 games#ok false^boolean", "games/1 games#ref-side teams/А", "not games/1 games#ref-team_id",
		`teams/А teams#id "1"`, `teams/А teams#n "NULL"`, "not teams/Б teams#n")
	wantWarning(t, read[0], `:3: "much"`)
	wantWarning(t, read[1], `"gone"`)
}

func TestBadDescriptors(t *testing.T) {
	for text, want := range map[string]string{
		"{\n\"resources\": [,]}": "datapackage.json:2: bad JSON",
		`{"resources": [{"name": "a", "schema": {"fields": [{"name": "n", "type": "int"}]}}]}`: `resource "a": field "n" has the unknown type "int"`,
		`{"resources": [{"name": "a", "schema": "../schema.json"}]}`:                           "must lie in the descriptor's folder",
	} {
		if _, err := ReadPackage(filepath.Join(folder{PackageName: text}.write(t), PackageName), os.ReadFile); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", text, err, want)
		}
	}
}

func wantSameWithItsDescriptor(t *testing.T, dir string) {
	t.Helper()
	files := readFolder(t, dir)
	descriptor, where, err := WritePackage(files)
	if err != nil || where != dir {
		t.Fatal(where, err)
	}
	mustDo(os.WriteFile(filepath.Join(dir, PackageName), descriptor, 0o644))
	declared := readFolder(t, dir)
	if diff := differences(graphOf(t, files), graphOf(t, declared)); diff != nil {
		t.Errorf("%q", diff[:min(len(diff), 20)])
	}
	if guessed := linksOf(declared, func(_ *Table, l Link) bool { return !l.Declared }); guessed != nil {
		t.Errorf("%q are still guessed", guessed)
	}
}

func TestTheWrittenDescriptorChangesNothing(t *testing.T) {
	wantSameWithItsDescriptor(t, folder{
		"Sales 1.csv": "id;shop_id;sum;n;day;at;note\n1;7;1,5 €;1.234;1/31/2024;2024-01-31 10:00;NULL\n2;8;2 €;NA;2/3/2024;2024-02-01;NA",
		"shops.jsonl": `{"id":7,"n":1.234,"tags":["a","b"],"place":{"zip":"01"},"big":1e99}` + "\n" + `{"id":8,"at":"2024-01-31T00:00:00.50Z"}`,
		"log.csv":     "x,y\n1.5,2\n1.5,2",
	}.write(t))
}

func TestTheDescriptorOfRealTablesChangesNothing(t *testing.T) {
	for _, pattern := range []string{"northwind/*", "sheets/*", "*.sqlite"} {
		files := folder{}
		for _, path := range must(filepath.Glob(filepath.Join(fixture.Shared(t, "tables"), pattern))) {
			files[filepath.Base(path)] = string(must(os.ReadFile(path)))
		}
		wantSameWithItsDescriptor(t, files.write(t))
	}
}
