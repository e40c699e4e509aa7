package reader_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/w3c"
)

func TestRealGraphsHaveTheirPublishedCounts(t *testing.T) {
	root := fixture.Shared(t, "graphs")
	readme, err := os.ReadFile(filepath.Join(root, "README.md"))
	if err != nil {
		t.Fatal(err)
	}
	rows := regexp.MustCompile("(?m)^\\| `(\\S+)` \\| ([\\d,]+) \\|").FindAllStringSubmatch(string(readme), -1)
	if len(rows) == 0 {
		t.Fatal("the README lists no graph")
	}
	for _, row := range rows {
		t.Run(row[1], func(t *testing.T) {
			want, _ := strconv.Atoi(strings.ReplaceAll(row[2], ",", ""))
			if got := countTriples(t, filepath.Join(root, row[1])); got != want {
				t.Errorf("got %d triples, want %d", got, want)
			}
		})
	}
}

func countTriples(t *testing.T, dir string) int {
	distinct := map[rdf.Quad]bool{}
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		report, err := reader.ReadFile(t.Context(), path, reader.Options{}, func(q rdf.Quad) error {
			if q.G = ""; q.S.Kind() == rdf.KindBlank || q.O.Kind() == rdf.KindBlank {
				q.G = rdf.Term(path)
			}
			distinct[q] = true
			return nil
		})
		for _, w := range report.Warnings {
			t.Log(w)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return len(distinct)
}

func TestFiveFormatsGiveOneGraph(t *testing.T) {
	var want []rdf.Quad
	for _, f := range []struct {
		extension string
		format    reader.Format
	}{{"nt", reader.NTriples}, {"nq", reader.NQuads}, {"ttl", reader.Turtle}, {"rdf", reader.RDFXML}, {"jsonld", reader.JSONLD}} {
		got, report, err := readFile(t, fixture.Shared(t, "graphs", "schemaorg-formats", "schemaorg-30.0."+f.extension), reader.Options{Strict: true})
		if err != nil || report.Format != f.format || len(report.Warnings) > 0 || len(got) == 0 {
			t.Fatalf("%s: %d statements of %s, warnings %v, error %v", f.extension, len(got), report.Format, report.Warnings, err)
		}
		for i := range got {
			got[i].G = ""
		}
		if want == nil {
			want = got
		} else if !w3c.Isomorphic(got, want) {
			t.Errorf("%s gives another graph than N-Triples", f.format)
		}
	}
}
