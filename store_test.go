package keytrail_test

import (
	"bytes"
	"database/sql"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail"
)

// execute runs SQL on a closed database, as a user's own tool would.
func execute(t *testing.T, dir, query string) {
	t.Helper()
	db := must(sql.Open("sqlite3", filepath.Join(dir, "index.sqlite")))
	defer db.Close()
	if _, err := db.Exec(query); err != nil {
		t.Fatal(err)
	}
}

func closedGraph(t *testing.T, changes ...string) string {
	dir := t.TempDir()
	db := openAt(t, dir)
	for _, text := range changes {
		must(db.Apply(t.Context(), keytrail.Change{Insert: text}))
	}
	if err := db.Close(); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAnotherFormatIsRefusedAndLeftAlone(t *testing.T) {
	for pragma, mention := range map[string]string{"user_version = 2": "format version 2", "application_id = 7": "not keytrail's"} {
		dir := closedGraph(t, nquads("x p y"))
		execute(t, dir, "PRAGMA journal_mode = DELETE; PRAGMA "+pragma)
		before := must(os.ReadFile(filepath.Join(dir, "index.sqlite")))
		if _, err := keytrail.Open(t.Context(), dir, keytrail.Options{}); err == nil || !strings.Contains(err.Error(), mention) {
			t.Errorf("with %s, Open gives %v", pragma, err)
		}
		if !bytes.Equal(before, must(os.ReadFile(filepath.Join(dir, "index.sqlite")))) {
			t.Errorf("with %s, the file was changed", pragma)
		}
	}
}

func TestCheckFindsEachKindOfDamage(t *testing.T) {
	for _, damage := range []string{
		"DELETE FROM NODES WHERE nid = 1",
		"DELETE FROM NAMES",
		"INSERT INTO NODES SELECT * FROM NAMES",
		"UPDATE NODES SET term = 'x:other' WHERE nid = 1",
		"UPDATE TEMPLATES SET count = count + 1 WHERE tid = 1",
		"UPDATE TEMPLATES SET template = '#' WHERE tid = 1",
		"DELETE FROM TEMPLATES WHERE tid = 1",
		"DELETE FROM PATHS WHERE pid = 1",
		"DELETE FROM PATHS WHERE f_nid = (SELECT max(f_nid) FROM PATHS)",
		"UPDATE PATHS SET prev_nid = f_nid WHERE pid = 1",
		"DELETE FROM PATHNODES WHERE pid = 1",
		"DELETE FROM PATHNODES WHERE position = 3",
		"UPDATE PATHNODES SET nid = 3 WHERE position = 1 AND nid = 1",
		"INSERT INTO PATHNODES VALUES (99, 1, 1)",
		"DELETE FROM STATEMENTS WHERE s = 1",
		"UPDATE STATEMENTS SET g = p",
		"UPDATE STATEMENTS SET sid = 9",
	} {
		dir := closedGraph(t, nquads("x p y, y q z, z p x, w p x, v q u, u p 'end'"))
		execute(t, dir, damage)
		db := must(keytrail.Open(t.Context(), dir, keytrail.Options{}))
		if db.Check(t.Context()) == nil {
			t.Errorf("Check passes after %s", damage)
		}
		db.Close()
	}
}

func TestDerivedFilesAreMadeAgain(t *testing.T) {
	eachFile := func(harm func(path string)) func(string) {
		return func(dir string) {
			mustDo(filepath.WalkDir(filepath.Join(dir, "derived"), func(path string, entry fs.DirEntry, err error) error {
				if err == nil && !entry.IsDir() {
					harm(path)
				}
				return err
			}))
		}
	}
	for name, harm := range map[string]func(dir string){
		"deleted":     func(dir string) { os.RemoveAll(filepath.Join(dir, "derived")) },
		"cut short":   eachFile(func(path string) { mustDo(os.Truncate(path, must(os.Stat(path)).Size()/2)) }),
		"overwritten": eachFile(func(path string) { mustDo(os.WriteFile(path, bytes.Repeat([]byte("damage"), 5000), 0o644)) }),
		"no log":      func(dir string) { execute(t, dir, "DELETE FROM CHANGES") },
		"a bad log":   func(dir string) { execute(t, dir, "UPDATE CHANGES SET change = x'0102030405'") },
	} {
		t.Run(name, func(t *testing.T) {
			dir := closedGraph(t, chain("n", 5000), nquads("n7 name 'Seven'"))
			harm(dir)
			if s := must(openAt(t, dir).Stats(t.Context())); s.Triples != 5001 || s.Generation != 2 {
				t.Errorf("opens as %+v", s)
			}
		})
	}
}

func TestTheOverlayIsFoldedIntoANewBaseWhileWritesGoOn(t *testing.T) {
	dir := t.TempDir()
	db := openAt(t, dir)
	bases := func() string { return fmt.Sprint(filepath.Glob(filepath.Join(dir, "derived", "*", "graph-*"))) }
	first := bases()
	for i := range 6 {
		must(db.Apply(t.Context(), keytrail.Change{Insert: chain(fmt.Sprint("n", i, "-"), 2000)}))
	}
	triples := 12000
	for deadline := time.Now().Add(2 * time.Minute); strings.Contains(bases(), first[1:strings.Index(first, "]")]); triples++ {
		if time.Now().After(deadline) {
			t.Fatalf("the base is still %s", first)
		}
		must(db.Apply(t.Context(), keytrail.Change{Insert: nquads(fmt.Sprint("hub p m", triples))}))
		time.Sleep(time.Millisecond)
	}
	if err := db.Check(t.Context()); err != nil {
		t.Fatal(err)
	}
	db.Close()
	if got := must(openAt(t, dir).Stats(t.Context())).Triples; got != triples {
		t.Errorf("opens with %d triples, want %d", got, triples)
	}
}

func TestTheManualsSQLFindsRows(t *testing.T) {
	dir := t.TempDir()
	must(openAt(t, dir).Index(t.Context(), keytrail.ReadOptions{}, "testdata/demo"))
	tables := must(sql.Open("sqlite3", filepath.Join(dir, "index.sqlite")))
	defer tables.Close()
	for _, block := range strings.Split(string(must(os.ReadFile("docs/storage.md"))), "```sql")[1:] {
		query, _, _ := strings.Cut(block, ";")
		var rows int
		if err := tables.QueryRow("SELECT count(*) FROM (" + query + ")").Scan(&rows); err != nil || rows == 0 {
			t.Errorf("%s gives %d rows, %v", query, rows, err)
		}
	}
}
