package keytrail_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
)

func TestAStandInKeepsTheData(t *testing.T) {
	for _, holds := range []string{"", ".keep", "lost+found/.keep", "NOT-MOUNTED.txt"} {
		dir := filepath.Join(t.TempDir(), "in")
		writeFile(t, filepath.Join(dir, "a.nt"), nquads("x p y"))
		db := openFiles(t, dir)
		mustDo(os.RemoveAll(dir))
		mustDo(os.Mkdir(dir, 0o755)) // on ext4, with the inode of the one before
		if holds != "" {
			writeFile(t, filepath.Join(dir, holds), "The disk is away.\n")
		}
		for _, paths := range [][]string{nil, {dir}, nil} {
			r := must(db.IndexWith(t.Context(), keytrail.IndexOptions{Unattended: true}, paths...))
			if len(r.Errors) != 1 || r.Removed != 0 {
				t.Errorf("with %q in it, indexing %q reports %+v", holds, paths, r)
			}
			wantContents(t, db, "x p y")
		}
		must(db.Index(t.Context(), keytrail.ReadOptions{}, dir))
		wantContents(t, db, "")
	}
}

func TestANewFolderWithDataReplacesTheOld(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "in")
	writeFile(t, filepath.Join(dir, "a.nt"), nquads("x p y"))
	db := openFiles(t, dir)
	mustDo(os.RemoveAll(dir))
	writeFile(t, filepath.Join(dir, "b.nt"), nquads("new p y"))
	reindex(t, db, [5]int{1, 0, 1, 0, 0})
	wantContents(t, db, "new p y")
}

func TestForceRestoresWhatTheAPIDeleted(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "a.nt"), nquads("a p y, b p y, c p y"))
	writeFile(t, filepath.Join(dir, "b.nt"), nquads("d p y"))
	db := openFiles(t, dir)
	wantDeleted := func(want int) {
		t.Helper()
		report, files := reindex(t, db, [5]int{0, 2, 0, 0, 0}), must(db.Sources(t.Context())).Files
		if report.Deleted != want || files[0].Deleted != want || files[0].Statements != 3 || files[1].Deleted != 0 {
			t.Errorf("want %d deleted: the report is %+v, and the sources are %+v", want, report, files)
		}
	}
	wantDeleted(0)
	must(db.Apply(t.Context(), keytrail.Change{Delete: nquads("a p y, b p y"), Insert: nquads("api p y")}))
	wantDeleted(2)
	if r := must(db.IndexWith(t.Context(), keytrail.IndexOptions{Force: true})); r.Read != 2 || r.Deleted != 0 {
		t.Errorf("with Force the report is %+v", r)
	}
	wantContents(t, db, "a p y, api p y, b p y, c p y, d p y")
	wantDeleted(0)
}

// TestAScanLeavesSQLiteItsLocks looks at the locks themselves, which only Linux shows.
func TestAScanLeavesSQLiteItsLocks(t *testing.T) {
	dir, links, second := t.TempDir(), t.TempDir(), t.TempDir()
	writeFile(t, filepath.Join(dir, "a.nt"), nquads("x p y"))
	db, file := openAt(t, dir), filepath.Join(dir, "index.sqlite")
	openAt(t, second)
	mustDo(os.Link(file, filepath.Join(links, "hard.nt")))
	mustDo(os.Link(file+"-shm", filepath.Join(links, "shared.nt")))
	mustDo(os.Symlink(file, filepath.Join(links, "soft.nt")))

	r := must(db.IndexWith(t.Context(), keytrail.IndexOptions{Force: true}, dir, links, second))
	if r.Read != 1 || len(r.Errors) > 0 {
		t.Errorf("the report is %+v", r)
	}
	_, asRoot := db.Index(t.Context(), keytrail.ReadOptions{}, filepath.Join(links, "hard.nt"))
	_, asContext := db.Index(t.Context(), keytrail.ReadOptions{Contexts: map[string]string{"x:c": file}}, dir)
	if !errors.Is(asRoot, keytrail.ErrInvalid) || !errors.Is(asContext, keytrail.ErrInvalid) {
		t.Errorf("as a root the database gives %v, and as a context %v", asRoot, asContext)
	}

	descriptors, _ := filepath.Glob("/proc/self/fd/*")
	if len(descriptors) == 0 {
		return
	}
	locked := map[string]bool{}
	for _, fd := range descriptors {
		path, _ := os.Readlink(fd)
		info, _ := os.ReadFile("/proc/self/fdinfo/" + filepath.Base(fd))
		locked[path] = locked[path] || strings.Contains(string(info), "POSIX")
	}
	for _, path := range []string{file, file + "-shm", filepath.Join(second, "index.sqlite")} {
		if !locked[must(filepath.EvalSymlinks(path))] {
			t.Errorf("SQLite has lost its lock on %s", path)
		}
	}
}
