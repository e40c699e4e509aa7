package tables

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func newDatabase(t *testing.T, script string) (db *sql.DB, path string) {
	path = filepath.Join(t.TempDir(), "d")
	db = must(sql.Open("sqlite3", path+"?_sync=0"))
	t.Cleanup(func() { mustDo(db.Close()) })
	must(db.Exec(script))
	return db, path
}

func TestADatabase(t *testing.T) {
	_, path := newDatabase(t, `
		CREATE TABLE "a""b" (n INT, m INT, note TEXT, at DATETIME, flag BOOLEAN, size TEXT, r REAL, picture BLOB, PRIMARY KEY (m, n));
		INSERT INTO "a""b" VALUES (1, 2, ' N/A ', '2018-03-01 00:00:00', 1, '1.50', 0.1, zeroblob(99)), (3, 4, 'NULL', NULL, 0, '', 2, NULL);
		CREATE TABLE p (id INTEGER PRIMARY KEY AUTOINCREMENT, code TEXT UNIQUE, born TEXT);
		INSERT INTO p VALUES (7, 'x', '1 May 2020');
		CREATE TABLE c (id INT PRIMARY KEY, wrong TEXT REFERENCES P, byCode REFERENCES p (CODE), n, m, lost REFERENCES gone (id),
			FOREIGN KEY (n, m) REFERENCES "a""b" (n, m));
		INSERT INTO c VALUES (1, '07', 'x', 1, 2, 5), (2, 'none', NULL, 1, 4, 5);
		CREATE VIEW v AS SELECT * FROM p;
		CREATE VIRTUAL TABLE words USING fts4 (text)`)
	files := readPath(t, path)
	if len(files[0].Tables) != 3 {
		t.Fatalf("%d tables", len(files[0].Tables))
	}
	want := "n:integer m:integer note:string at:dateTime flag:integer size:decimal r:decimal picture:string / " +
		"1 2  N/A  2018-03-01T00:00:00 1 1.5 0.1 _ / 3 4 NULL _ 0 _ 2 _"
	if got := grid(files[0].Tables[0]); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	wantStated(t, files, `d/p/7 d/p#born "1 May 2020"`, `d/c/1 d/c#wrong "07"`, "d/c/1 d/c#ref-wrong d/p/7", "d/c/1 d/c#ref-byCode d/p/7",
		"d/c/1 d/c#ref-n;m d/a%22b/2;1", "not d/c/2 d/c#ref-")
	wantWarning(t, files[0], "binary data")
	wantWarning(t, files[0], `"gone"`)
}

func TestADatabaseIsReadInOneTransaction(t *testing.T) {
	db, path := newDatabase(t, `PRAGMA journal_mode = WAL; CREATE TABLE a (id INTEGER PRIMARY KEY); CREATE TABLE b (id INTEGER PRIMARY KEY)`)
	var writer sync.WaitGroup
	var stop atomic.Bool
	write := func() { must(db.Exec("BEGIN; INSERT INTO a DEFAULT VALUES; INSERT INTO b DEFAULT VALUES; COMMIT")) }
	write()
	writer.Go(func() {
		for i := 0; i < 5000 && !stop.Load(); i++ {
			write()
		}
	})
	for range 30 {
		if tables := readPath(t, path)[0].Tables; tables[0].Rows != tables[1].Rows || tables[0].Rows == 0 {
			t.Errorf("%d and %d rows", tables[0].Rows, tables[1].Rows)
		}
	}
	stop.Store(true)
	writer.Wait()
}

func TestReadingLeavesNoFileBehind(t *testing.T) {
	db, path := newDatabase(t, `PRAGMA journal_mode = WAL; CREATE TABLE a (id); INSERT INTO a VALUES (1)`)
	mustDo(db.Close())
	wantStated(t, readPath(t, path), "d/a/1 type d/a")
	if entries := must(os.ReadDir(filepath.Dir(path))); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestAnIndexIsNoTable(t *testing.T) {
	_, path := newDatabase(t, `PRAGMA application_id = 0x6b74726c; CREATE TABLE a (id)`)
	if _, err := Open(t.Context(), path, Options{}); err == nil || !strings.Contains(err.Error(), "no table") {
		t.Error(err)
	}
}
