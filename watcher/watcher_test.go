//go:build unix

package watcher

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func watch(t *testing.T, spec, root string) *mirror {
	t.Parallel()
	m := newTree(t, spec).mirror(root, Options{})
	m.start()
	return m
}

func TestAtomicSaves(t *testing.T) {
	for _, root := range []string{"r", "r/a"} {
		t.Run(root, func(t *testing.T) {
			m := watch(t, "r/a", root)
			for _, text := range []string{"1", "2"} { // a watch on the file itself would see only the first
				m.write("r/a.tmp", text)
				m.move("r/a.tmp", "r/a")
				m.expect("r/a=" + text)
			}
			m.move("r/a", "r/a~") // as Vim does
			m.write("r/a", "3")
			m.remove("r/a~")
			m.expect("r/a=3")
		})
	}
}

func TestFileStillBeingWritten(t *testing.T) {
	m := watch(t, "r/", "r")
	f, err := os.Create(m.path("r/a"))
	m.must(err)
	defer f.Close()
	for _, part := range []string{"1", "2", "3"} {
		_, err := f.WriteString(part)
		m.must(err)
		time.Sleep(2 * quiet) // longer than the wait, so that parts are seen
	}
	m.expect("r/a=123")
}

func TestNestedFoldersMadeWithTheirFiles(t *testing.T) {
	m := watch(t, "r/", "r")
	for _, text := range []string{"1", "2"} {
		m.write("r/a/b/c/d/f", text)
		m.expect("r/a/b/c/d/f=" + text)
	}
}

func TestFoldersMoved(t *testing.T) {
	m := watch(t, "r/ out/d/f", "r")
	from := "out"
	for i, to := range []string{"r/in", "r/renamed", "r/in"} {
		m.move(from, to)
		m.expectDisk()
		m.write(to+"/d/f", fmt.Sprint(i))
		m.expect(fmt.Sprint(to, "/d/f=", i))
		from = to
	}
	m.move(from, "out")
	m.expect("")
}

func TestFileAndFolderChangePlaces(t *testing.T) {
	m := watch(t, "r/a", "r")
	m.remove("r/a")
	m.write("r/a/b", "1")
	m.expect("r/a/b=1")
	m.remove("r/a")
	m.write("r/a", "2")
	m.expect("r/a=2")
}

func TestCheckoutOfThousands(t *testing.T) {
	m := watch(t, "r/.git/HEAD", "r")
	for branch := range 2 {
		m.remove("r/d0")
		for i := range 2000 {
			m.write(fmt.Sprintf("r/d%d/e%d/f%d", i%7, i%11, i+500*branch), fmt.Sprint(branch))
		}
		m.expectDisk()
	}
}

func TestKubernetesVolume(t *testing.T) {
	const volume = "r/..0/a r/..0/d/b r/..data->..0 r/a->..data/a r/d->..data/d"
	for root, want := range map[string]string{"r": "r/a=N r/d/b=N", "r/a": "r/a=N", "r/d": "r/d/b=N"} {
		t.Run(root, func(t *testing.T) {
			m := watch(t, volume, root)
			for i, version := range []string{"1", "2", "3"} {
				m.write("r/.."+version+"/a", version)
				m.write("r/.."+version+"/d/b", version)
				m.link("r/..data", ".."+version)
				if i > 0 { // the swap alone must be enough
					m.remove(fmt.Sprint("r/..", i))
				}
				m.expect(strings.ReplaceAll(want, "N", version))
			}
		})
	}
}

func TestRootBehindASwappedLink(t *testing.T) {
	m := watch(t, "v1/data/a v2/data/b current->v1", "current/data")
	m.link("current", m.path("v2"))
	m.expect("current/data/b=v2/data/b")
	m.write("v2/data/b", "1")
	m.expect("current/data/b=1")
}

func TestTargetsOfLinks(t *testing.T) {
	m := watch(t, "x/f y/g r/one->../x r/two->../x r/file->../y/g r/later->../z/h", "r")
	m.write("x/f", "1")
	m.write("y/g", "2")
	m.write("z/h", "3")
	m.expect("r/file=2 r/later=3 r/one/f=1 r/two/f=1")
	m.remove("r/one") // the watch that it shares must stay
	m.expect("r/file=2 r/later=3 r/two/f=1")
	m.write("x/f", "4")
	m.expect("r/file=2 r/later=3 r/two/f=4")
}

func TestRootVanishesAndReturns(t *testing.T) {
	m := watch(t, "r/d/a", "r")
	m.takeReports()
	m.move("r", "away")
	m.await("a report", func() bool { return len(m.reported) > 0 })
	m.expect("r/d/a=r/d/a")
	m.write("away/d/a", "1")
	m.move("away", "r")
	m.expect("r/d/a=1")
	m.write("r/d/a", "2")
	m.expect("r/d/a=2")
}

func TestRootAppearsLater(t *testing.T) {
	m := watch(t, "", "disk/data/r")
	m.write("disk/data/r/a", "1")
	m.expect("disk/data/r/a=1")
}

func TestChangesWhileDown(t *testing.T) {
	t.Parallel()
	m := newTree(t, "r/a r/b").mirror("r", Options{})
	m.start()()
	m.write("r/a", "1")
	m.move("r/b", "r/c")
	m.start()
	m.expect("r/a=1 r/c=r/b")
}

func TestOnlyTheChangedFileIsReported(t *testing.T) {
	m := watch(t, "r/.git/HEAD r/db/index r/d/a r/d/b", "r")
	if got := m.takeReports(); !slices.Equal(got, []string{"r"}) {
		t.Errorf("at the start: %q", got)
	}
	for _, name := range []string{"r/.git/HEAD", "r/.new/x", "r/db/index", "r/db/d/x", "r/d/.a.swp", "r/d/a~", "beside", "r/d/a"} {
		m.write(name, "1")
	}
	m.expect("r/d/a=1 r/d/b=r/d/b")
	if got := slices.Compact(m.takeReports()); !slices.Equal(got, []string{"r/d/a"}) {
		t.Errorf("reported %q", got)
	}
}

func TestSetRoots(t *testing.T) {
	m := watch(t, "r/a s/a", "r")
	m.SetRoots([]string{m.path("s")})
	m.await("the new root", func() bool { return slices.Contains(m.reported, "s") })
	m.takeReports()
	m.write("r/a", "1")
	m.write("s/a", "1")
	m.await("its file", func() bool { return len(m.reported) > 0 })
	if got := m.takeReports(); !within(got[0], "s") {
		t.Errorf("reported %q", got)
	}
}

func TestRunRefusesToRunTwice(t *testing.T) {
	if m := watch(t, "r/", "r"); m.Run(t.Context(), m.update) == nil {
		t.Error("a second Run was accepted")
	}
}

func TestRandomOperations(t *testing.T) {
	for seed := range uint64(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m, random := watch(t, "r/ x/", "r"), rand.New(rand.NewPCG(seed, 0))
			for range 12 {
				for range 25 {
					m.disturb(random)
				}
				m.expectDisk()
			}
		})
	}
}

// disturb does something to a few names inside and outside the root. What is impossible is left undone.
func (tr tree) disturb(random *rand.Rand) {
	anyPath := func(depth int) string {
		path := tr.path([]string{"r", "r", "x"}[random.IntN(3)])
		for range 1 + random.IntN(depth) {
			path = filepath.Join(path, string(rune('a'+random.IntN(3))))
		}
		return path
	}
	switch path := anyPath(3); random.IntN(10) {
	case 0:
		_ = os.RemoveAll(path)
	case 1:
		_ = os.Symlink(anyPath(2), path) // only a rescan notices a move further above a target
	case 2, 3, 4:
		_ = os.Rename(anyPath(3), path)
	default:
		_ = os.MkdirAll(filepath.Dir(path), 0o755)
		_ = os.WriteFile(path, fmt.Append(nil, random.Uint32()), 0o644)
	}
}
