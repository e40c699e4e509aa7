package keytrail_test

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

const (
	teamsCSV = "id,name\n1,Otters\n2,Herons\n"
	gamesCSV = "id,team_id\n1,2\n2,1\n3,3\n"
)

// links spells the links as "games.team_id>teams/1", with the count of what dangles.
func links(t *testing.T, db *keytrail.DB) string {
	t.Helper()
	var all []string
	for _, table := range must(db.Tables(t.Context())).Tables {
		for _, l := range table.Links {
			all = append(all, fmt.Sprintf("%s.%s>%s/%d", table.Name, l.Columns[0], l.Table, l.Dangling))
		}
	}
	return strings.Join(all, " ")
}

func sortedStatements(t *testing.T, db *keytrail.DB) []string {
	t.Helper()
	return slices.Sorted(strings.Lines(spellQuads(exported(t, db)...)))
}

func wantRebuilt(t *testing.T, db *keytrail.DB, when string, roots ...string) {
	t.Helper()
	rebuilt := openFiles(t, roots...)
	if got, want := sortedStatements(t, db), sortedStatements(t, rebuilt); !slices.Equal(got, want) {
		t.Fatalf("%s: %d statements are not the %d of a rebuild", when, len(got), len(want))
	}
	if got, want := must(db.Tables(t.Context())), must(rebuilt.Tables(t.Context())); !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: the tables are %+v, and rebuilt %+v", when, got, want)
	}
	if got, want := must(db.Sources(t.Context())), must(rebuilt.Sources(t.Context())); !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: the sources are %+v, and rebuilt %+v", when, got, want)
	}
	mustDo(rebuilt.Close())
}

func TestLinksFollowTheFiles(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "games.csv"), gamesCSV)
	db, teams := openFiles(t, dir), filepath.Join(dir, "clubs", "teams.csv")
	step := func(counts [5]int, want string) {
		t.Helper()
		if reindex(t, db, counts); links(t, db) != want {
			t.Fatalf("the links are %q, want %q", links(t, db), want)
		}
	}
	writeFile(t, teams, teamsCSV)
	step([5]int{2, 0, 0, 0, 0}, "games.team_id>teams/1")
	writeFile(t, teams, teamsCSV+"3,Owls\n")
	step([5]int{2, 0, 0, 0, 0}, "games.team_id>teams/0")
	writeFile(t, teams, teamsCSV+"3,Old Owls\n")
	step([5]int{1, 1, 0, 0, 0}, "games.team_id>teams/0")
	writeFile(t, teams, "")
	step([5]int{0, 1, 0, 0, 1}, "games.team_id>teams/0")
	writeFile(t, filepath.Join(dir, "games.csv"), gamesCSV+"4,1\n") // while its target cannot be read
	must(db.Index(t.Context(), keytrail.ReadOptions{}))
	writeFile(t, teams, teamsCSV+"3,Old Owls\n")
	step([5]int{1, 1, 0, 0, 0}, "games.team_id>teams/0")
	wantRebuilt(t, db, "mended", dir)

	descriptor := writeFile(t, filepath.Join(dir, "datapackage.json"), string(must(db.DataPackage(t.Context())).Descriptor))
	generation := must(db.Stats(t.Context())).Generation
	if report := must(db.Index(t.Context(), keytrail.ReadOptions{})); report.Generation != generation || !must(db.Tables(t.Context())).Tables[1].Links[0].Declared {
		t.Errorf("the guesses, declared, gave %+v", report)
	}
	writeFile(t, descriptor, `{"resources": [{"path": "games.csv", "schema": {"foreignKeys": []}}]}`)
	step([5]int{2, 0, 0, 0, 0}, "")
	writeFile(t, descriptor, `{`)
	step([5]int{0, 0, 0, 0, 2}, "")
	mustDo(os.Remove(descriptor))
	step([5]int{1, 1, 0, 0, 0}, "games.team_id>teams/0")
	mustDo(os.Remove(teams))
	step([5]int{1, 0, 1, 0, 0}, "")
	wantRebuilt(t, db, "at the end", dir)
}

func TestFilesNamedOneByOneBelongTogether(t *testing.T) {
	dir := t.TempDir()
	games, teams := writeFile(t, filepath.Join(dir, "games.csv"), gamesCSV), writeFile(t, filepath.Join(dir, "teams.csv"), teamsCSV)
	db := openFiles(t, games, writeFile(t, filepath.Join(t.TempDir(), "teams.csv"), teamsCSV))
	if got := links(t, db); got != "" {
		t.Errorf("a table of another folder is linked: %s", got)
	}
	if must(db.Index(t.Context(), keytrail.ReadOptions{}, teams)); links(t, db) != "games.team_id>teams/1" {
		t.Errorf("the links are %q", links(t, db))
	}
	if must(db.Forget(t.Context(), teams)); links(t, db) != "" {
		t.Errorf("the links are %q", links(t, db))
	}
}

func TestMaintainedTablesEqualRebuiltOnes(t *testing.T) {
	stores := map[string]func(*testing.T) *keytrail.DB{
		"SQLite":       func(t *testing.T) *keytrail.DB { return openAt(t, t.TempDir()) },
		"memory limit": func(t *testing.T) *keytrail.DB { return openWithin(t, t.TempDir(), 4<<20) },
		"PostgreSQL": func(t *testing.T) *keytrail.DB {
			db := must(keytrail.Open(t.Context(), fixture.Postgres(t).Database(t), keytrail.Options{Cache: t.TempDir()}))
			t.Cleanup(func() { mustDo(errors.Join(db.Check(context.Background()), db.Close())) })
			return db
		},
	}
	for name, open := range stores {
		t.Run(name, func(t *testing.T) {
			random, dir, db := rand.New(rand.NewPCG(uint64(len(name)), 0)), t.TempDir(), open(t)
			headers := map[string]string{"games": "id,team_id,coach", "teams": "team_id,name,parent_id", "coaches": "id,name"}
			row := map[string]func(id int) string{
				"games":   func(id int) string { return fmt.Sprintf("%d,%d,c%d", id, random.IntN(9), random.IntN(4)) },
				"teams":   func(id int) string { return fmt.Sprintf("%d,t%d,%d", id, random.IntN(99), random.IntN(8)) },
				"coaches": func(id int) string { return fmt.Sprintf("%d,c%d", id+random.IntN(2)*50, id) },
			}
			rows := map[string][]string{}
			save := func(table string) {
				writeFile(t, filepath.Join(dir, table+".csv"), headers[table]+"\n"+strings.Join(rows[table], "\n"))
			}
			tables := []string{"games", "teams", "coaches"}
			for i, size := range []int{900, 8, 5} { // games is large enough to be compared in parts
				for id := range size {
					rows[tables[i]] = append(rows[tables[i]], row[tables[i]](id))
				}
				save(tables[i])
			}
			must(db.Index(t.Context(), keytrail.ReadOptions{}, dir))
			for step := range 12 {
				table := tables[step%3]
				switch at := random.IntN(len(rows[table])); random.IntN(4) {
				case 0:
					rows[table] = slices.Delete(rows[table], at, at+1)
				case 1:
					rows[table] = append(rows[table], row[table](len(rows[table])))
				default:
					rows[table][at] = row[table](at)
				}
				if save(table); table != "games" && random.IntN(4) == 0 {
					mustDo(os.Remove(filepath.Join(dir, table+".csv")))
				}
				if must(db.Index(t.Context(), keytrail.ReadOptions{})); step%3 == 0 {
					wantRebuilt(t, db, fmt.Sprint("step ", step), dir)
				}
			}
		})
	}
}

func TestAnEditRestoresWhatTheAPIDeletedOfALargeTable(t *testing.T) {
	var text strings.Builder
	for id := range 2000 {
		fmt.Fprintf(&text, "\n%d,n%[1]d", id)
	}
	file := writeFile(t, filepath.Join(t.TempDir(), "t.csv"), "id,name"+text.String())
	db := openFiles(t, file)
	must(db.DeleteNode(t.Context(), must(db.Tables(t.Context())).Tables[0].Class+"/7"))
	writeFile(t, file, "id,name"+text.String()+"x")
	reindex(t, db, [5]int{1, 0, 0, 0, 0})
	wantRebuilt(t, db, "after the edit", file)
}

func TestWhetherARootsTablesAreRead(t *testing.T) {
	dir := t.TempDir()
	teams := writeFile(t, filepath.Join(dir, "teams.csv"), teamsCSV)
	graph := writeFile(t, filepath.Join(dir, "z.nt"), nquads("x p y"))
	db := openAt(t, t.TempDir())
	index := func(mode string, wantTables, wantNoted int) {
		t.Helper()
		report, found := must(db.Index(t.Context(), keytrail.ReadOptions{Tables: mode}, dir)), must(db.Tables(t.Context()))
		if len(found.Tables) != wantTables || len(report.SkippedTables) != wantNoted || len(report.Errors) > 0 || len(found.Skipped) != 1-wantTables {
			t.Fatalf("tables %q: %+v, %+v", mode, report, found)
		}
	}
	index("", 0, 1)
	wantContents(t, db, "x p y")
	mustDo(os.Remove(graph))
	index("auto", 0, 1)
	index("on", 1, 0)
	writeFile(t, graph, nquads("x p y"))
	index("", 1, 0)
	index("off", 0, 0)
	wantContents(t, db, "x p y")
	index("", 0, 0)

	if _, err := db.Index(t.Context(), keytrail.ReadOptions{Tables: "yes"}, dir); !errors.Is(err, keytrail.ErrInvalid) {
		t.Error(err)
	}
	// RDF under a table's name is read as it always was.
	wantContents(t, openFiles(t, writeFile(t, teams, nquads("a p b"))), "a p b")
}

func TestStrictAndBaseHoldForTables(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "ragged.csv"), "a,b\nx,y\nx,y,z\nv,w\n")
	writeFile(t, filepath.Join(dir, "old", "teams.jsonl"), `{"id": 1}`+"\n"+`{"id": 2}`)
	db := openAt(t, t.TempDir())
	report := must(db.Index(t.Context(), keytrail.ReadOptions{Strict: true, Base: "https://example.org/club"}, dir))
	if found := must(db.Tables(t.Context())).Tables; len(found) != 1 || found[0].Class != "https://example.org/club/old/teams" ||
		len(report.Errors) != 1 || !strings.Contains(report.Errors[0], "ragged.csv:3") {
		t.Errorf("%+v, %q", found, report.Errors)
	}
}

// A database in WAL mode changes only its log, and a descriptor lies beside a root that is a file.
func TestWatchFollowsWhatLiesBesideATable(t *testing.T) {
	path := filepath.Join(t.TempDir(), "shop.db")
	source := must(sql.Open("sqlite3", path))
	defer source.Close()
	must(source.Exec("PRAGMA journal_mode = WAL; CREATE TABLE teas (id INTEGER PRIMARY KEY, name); INSERT INTO teas VALUES (1, 'Sencha')"))
	db := openFiles(t, path)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Second) // before the watcher's first rescan
	done := make(chan error)
	go func() { done <- db.Watch(ctx) }()
	defer func() { cancel(); mustDo(<-done) }()
	await := func(text string) {
		t.Helper()
		for range db.Generations(ctx) {
			if strings.Contains(spellQuads(exported(t, db)...), text) {
				return
			}
		}
		t.Fatalf("%s never came", text)
	}
	for _, name := range []string{"Assam", "Rooibos"} {
		must(source.Exec("INSERT INTO teas (name) VALUES (?)", name))
		await(name)
	}
	writeFile(t, filepath.Join(filepath.Dir(path), "datapackage.json"), `{"resources": [{"name": "teas", "path": "shop.db", "schema": {"primaryKey": "name"}}]}`)
	await("teas/Assam")
}

func TestSearchJoinsTables(t *testing.T) {
	want := func(db *keytrail.DB, query string, parts ...string) {
		t.Helper()
		answers := must(db.Search(t.Context(), keytrail.SearchRequest{Query: query, K: 1})).Answers
		for _, part := range parts {
			if got := string(must(json.Marshal(answers))); !strings.Contains(got, part) {
				t.Errorf("%s: no %s in %s", query, part, got)
			}
		}
	}
	want(openFiles(t, "testdata/demo-tables"), "ferry misty ridge", "customers/FERRY", "orders/1003", "teas/2", "growers/1", `"Monsoon Malt"`)
	northwind := openFiles(t, fixture.Shared(t, "tables", "northwind"))
	want(northwind, "chai exotic liquids", `products/1"`, "#ref-supplierID", `suppliers/1"`)
	want(northwind, "davolio speedy express", `"Nancy Davolio"`, "orders#ref-employeeID", "orders#ref-shipVia", `shippers/1"`)
}

func TestNoDescriptorIsGivenThatWouldNotBeRead(t *testing.T) {
	dir := t.TempDir()
	db := must(keytrail.Open(t.Context(), t.TempDir(), keytrail.Options{}))
	defer db.Close()
	teams := writeFile(t, filepath.Join(dir, "a", "teams.csv"), teamsCSV)
	games := writeFile(t, filepath.Join(dir, "b", "games.csv"), gamesCSV)
	roots := []string{filepath.Dir(teams), filepath.Dir(games)}
	must(db.Index(t.Context(), keytrail.ReadOptions{}, roots...))
	if _, err := db.DataPackage(t.Context()); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("tables under two roots give %v", err)
	}
	must(db.Forget(t.Context(), roots...))
	must(db.Index(t.Context(), keytrail.ReadOptions{}, dir))
	if got := must(db.DataPackage(t.Context())).Folder; got != dir {
		t.Errorf("under one root the descriptor goes to %s, want %s", got, dir)
	}
}
