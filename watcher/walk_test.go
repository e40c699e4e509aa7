//go:build unix

package watcher

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// A tree is a folder to test in. Its methods take relative paths and end the test on failure.
type tree struct {
	t   *testing.T
	dir string
}

// newTree makes the files that spec lists. "a->b" is a link, "a/" an empty folder.
func newTree(t *testing.T, spec string) tree {
	tr := tree{t, t.TempDir()}
	for _, name := range strings.Fields(spec) {
		if link, target, ok := strings.Cut(name, "->"); ok {
			tr.link(link, target)
		} else if strings.HasSuffix(name, "/") {
			tr.must(os.MkdirAll(tr.path(name), 0o755))
		} else {
			tr.write(name, name)
		}
	}
	return tr
}

func (tr tree) path(name string) string { return filepath.Join(tr.dir, name) }
func (tr tree) name(path string) string { return strings.TrimPrefix(path, tr.dir+"/") }

func (tr tree) must(err error) {
	tr.t.Helper()
	if err != nil {
		tr.t.Fatal(err)
	}
}

func (tr tree) write(name, text string) {
	tr.t.Helper()
	tr.must(os.MkdirAll(filepath.Dir(tr.path(name)), 0o755))
	tr.must(os.WriteFile(tr.path(name), []byte(text), 0o644))
}

// link makes or replaces a link in one step.
func (tr tree) link(name, target string) {
	tr.t.Helper()
	tr.must(os.MkdirAll(filepath.Dir(tr.path(name)), 0o755))
	tr.must(os.Symlink(target, tr.path(name+".tmp")))
	tr.move(name+".tmp", name)
}

func (tr tree) move(from, to string) {
	tr.t.Helper()
	tr.must(os.Rename(tr.path(from), tr.path(to)))
}

func (tr tree) remove(name string) {
	tr.t.Helper()
	tr.must(os.RemoveAll(tr.path(name)))
}

// walk lists what Walk yields, with "!" before the path of an error. The folder r/db is excluded.
func (tr tree) walk(root, under string) string {
	var names []string
	for file, err := range Walk(tr.path(root), tr.path(under), []string{tr.path("r/db")}) {
		if name := tr.name(file.Path); err != nil {
			names = append(names, "!"+name)
		} else {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}

func TestWalk(t *testing.T) {
	const volume = "r/..v1/a r/..v1/d/b r/..data->..v1 r/a->..data/a r/d->..data/d"
	tests := []struct{ name, spec, root, under, want string }{
		{"sorted by whole path", "r/b r/a/z r/a.ttl r/a0", "r", "r", "r/a.ttl r/a/z r/a0 r/b"},
		{"a file as root", "r/a r/b", "r/a", "r/a", "r/a"},
		{"a hidden root", ".r/a", ".r", ".r", ".r/a"},
		{"hidden names", "r/.git/a r/.b r/c", "r", "r", "r/c"},
		{"temporary names", "r/a~ r/#a# r/a.swp r/a.tmp r/a___jb_tmp___ r/.#a->x r/a", "r", "r", "r/a"},
		{"the database", "r/db/x r/db2/x r/alias->db r/one->db/x", "r", "r", "r/db2/x"},
		{"the database by another name", "r/db/x r/a s->r", "s", "s", "s/a"},
		{"a root in the database's folder", "r/db/a", "r/db", "r/db", "r/db/a"},
		{"links", "x/a r/file->../x/a r/folder->../x", "r", "r", "r/file r/folder/a"},
		{"links that loop", "out r/a r/self->. r/d/up->.. r/top->.. r/p->q r/q->p", "r", "r", "r/a"},
		{"folders that link to each other", "r/a/f r/b/g r/a/b->../b r/b/a->../a", "r", "r", "r/a/b/g r/a/f r/b/a/f r/b/g"},
		{"a dangling link", "r/a->nothing", "r", "r", ""},
		{"a Kubernetes volume", volume, "r", "r", "r/a r/d/b"},
		{"under a folder", "r/a/x r/ab/y", "r", "r/a", "r/a/x"},
		{"under a file", "r/a/x r/a/y", "r", "r/a/x", "r/a/x"},
		{"under what is missing", "r/a", "r", "r/b/c", ""},
		{"under what has become a file", "r/a", "r", "r/a/b", ""},
		{"under what is skipped", "r/.git/a", "r", "r/.git/a", ""},
		{"under the database", "r/db/x", "r", "r/db/x", ""},
		{"under a loop", "r/a r/self->.", "r", "r/self/a", ""},
		{"under another root", "r/a rr/b", "r", "rr", ""},
		{"under a folder above the root", "r/a/x r/b", "r/a", "r", "r/a/x"},
		{"a missing root", "", "r", "r", "!r"},
		{"under a missing root", "", "r", "r/a", "!r"},
	}
	for _, test := range tests {
		if got := newTree(t, test.spec).walk(test.root, test.under); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestFoldersThatLinkTwiceToTheNextAreWalkedInLinearTime(t *testing.T) {
	const folders = 18
	var spec string
	for i := range folders {
		spec += fmt.Sprintf(" r/%d/file%[1]d r/%[1]d/x->../%d r/%[1]d/y->../%[2]d", i, i+1)
	}
	tr := newTree(t, spec)
	for _, root := range []string{"r", "r/0"} { // the links lead to folders inside the root, and outside
		times := map[string]int{}
		for path := range strings.FieldsSeq(tr.walk(root, root)) {
			times[filepath.Base(path)]++
		}
		for i := range folders {
			if n := times[fmt.Sprint("file", i)]; n < 1 || n > 1+maxAliases {
				t.Errorf("under %s, file %d is found %d times", root, i, n)
			}
		}
	}
}

func TestWalkNeverOpensAPipe(t *testing.T) {
	tr := newTree(t, "r/a r/link->pipe")
	tr.must(syscall.Mkfifo(tr.path("r/pipe"), 0o644))
	if got := tr.walk("r", "r"); got != "r/a" {
		t.Errorf("in a folder: got %q", got)
	}
	if got := tr.walk("r/pipe", "r/pipe"); got != "!r/pipe" {
		t.Errorf("as the root: got %q", got)
	}
}

func TestMissingRootIsNamed(t *testing.T) {
	root := filepath.Join(t.TempDir(), "disk", "data")
	var got error
	for _, got = range Walk(root, "", nil) {
	}
	if !errors.Is(got, fs.ErrNotExist) || !strings.Contains(got.Error(), root) {
		t.Errorf("got %v", got)
	}
}

// Permissions do not stop the superuser, so the fault here is a link with too long a target.
func TestWalkGoesOnPastWhatItCannotRead(t *testing.T) {
	tr := newTree(t, "r/a r/z r/bad->"+strings.Repeat("x", 300))
	if got, want := tr.walk("r", "r"), "r/a !r/bad r/z"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := tr.walk("r", "r/bad/below"), "!r/bad"; got != want {
		t.Errorf("below it: got %q, want %q", got, want)
	}
}

func TestStampFollowsContent(t *testing.T) {
	tr := newTree(t, "a")
	current := func() (stamp string) {
		for file, err := range Walk(tr.path("a"), "", nil) {
			tr.must(err)
			stamp = file.Stamp
		}
		return stamp
	}
	info, err := os.Stat(tr.path("a"))
	tr.must(err)
	seen := []string{current()}
	if current() != seen[0] {
		t.Error("the stamp changed by itself")
	}
	for _, text := range strings.Fields("b c d e f g") { // of one size, in quick succession
		tr.write("a", text)
		tr.must(os.Chtimes(tr.path("a"), info.ModTime(), info.ModTime()))
		if slices.Contains(seen, current()) {
			t.Errorf("writing %q kept a stamp", text)
		}
		seen = append(seen, current())
	}
}
