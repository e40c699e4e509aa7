package postings

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/maintain"
)

// A patient is an index that follows a graph, and whose files a test breaks.
type patient struct {
	*testing.T
	dir   string
	paths *fullpath.Index
	*Index
	stones int
}

func newPatient(t *testing.T) *patient {
	paths, err := fullpath.Build(t.Context(), graph.FromQuads(graphtest.Quads("s0 name0 'stone_0'"), fullpath.PassThrough))
	check(t, err)
	p := &patient{T: t, dir: filepath.Join(t.TempDir(), "derived", "text"), paths: paths}
	p.open()
	t.Cleanup(func() { check(t, p.Close()) })
	return p
}

func (p *patient) open() {
	var err error
	p.Index, err = Open(p.Context(), p.dir, p.paths)
	check(p.T, err)
}

// step replaces a stone by the next, and flushes. Whatever that does, views before and after must equal a rebuild.
func (p *patient) step() error {
	stone := func(i int) string { return fmt.Sprintf("s%d name%[1]d 'stone_%[1]d'", i) }
	p.stones++
	change := p.paths.Graph.Diff(graphtest.Quads(stone(p.stones-1)), graphtest.Quads(stone(p.stones)+fmt.Sprintf(", a has k%d", p.stones)))
	p.paths = maintain.Apply(p.paths, change).Index
	before := p.Advance(p.paths, change)
	defer before.Close()
	err := p.Flush(p.Context(), before)
	after := p.Advance(p.paths, nil)
	defer after.Close()
	check(p.T, before.Check(p.Context()))
	check(p.T, after.Check(p.Context()))
	if err == nil && after.stored.stamp != stampOf(p.paths) {
		p.Fatal("a flush reports no error, and has not written")
	}
	return err
}

// blockSegments puts folders where Bleve's next segment files would go. It would sweep away an empty one.
func (p *patient) blockSegments() (unblock func()) {
	var blocks []string
	for n := range 12 {
		full, path := p.TempDir(), filepath.Join(bleveDir(p.dir), fmt.Sprintf("%012x.zap", n))
		check(p.T, os.WriteFile(filepath.Join(full, "ballast"), nil, 0o600))
		if os.Rename(full, path) == nil { // or a segment has that name
			blocks = append(blocks, path)
		}
	}
	return func() {
		for _, path := range blocks {
			check(p.T, os.RemoveAll(path))
		}
	}
}

func TestAFailedWriteIsReportedAndMadeGood(t *testing.T) {
	p := newPatient(t)
	check(t, p.step())
	unblock := p.blockSegments()
	if p.step() == nil || p.folder != nil {
		t.Fatal("the folder is not set aside")
	}
	unblock()
	check(t, p.step())
}

func TestAFailedMergeReturns(t *testing.T) {
	p := newPatient(t)
	check(t, p.step())
	unblock := p.blockSegments()
	if p.folder.merge(t.Context(), mergeplan.SingleSegmentMergePlanOptions) == nil {
		t.Error("the merge reports no error")
	}
	unblock()
	check(t, p.step())
}

func TestADeletedFolderIsBuiltAgainOnceItCanBe(t *testing.T) {
	p := newPatient(t)
	parent := filepath.Dir(p.dir)
	check(t, os.RemoveAll(parent))
	check(t, p.step())

	check(t, os.RemoveAll(parent))
	check(t, os.WriteFile(parent, nil, 0o600))
	for restarts := range 2 {
		for range 3 {
			if p.step() == nil {
				t.Fatalf("after %d restarts, a flush under a file reports no error", restarts)
			}
		}
		check(t, p.Close())
		p.open()
	}
	check(t, os.Remove(parent))
	check(t, p.step())
}
