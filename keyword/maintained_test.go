package keyword

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/maintain"
)

// A follower keeps an index up with a graph, as the root package does.
type follower struct {
	t     *testing.T
	dir   string
	paths *fullpath.Index
	index *Index
	*Searcher
}

func follow(t *testing.T, quads []rdf.Quad) *follower {
	f := &follower{t: t, dir: t.TempDir(), paths: pathsOf(t, quads)}
	f.open()
	t.Cleanup(f.close)
	return f
}

func (f *follower) open() {
	f.index = must(Open(f.t.Context(), f.dir, f.paths, Options{}))
	f.Searcher = f.index.Advance(f.paths, nil)
}

func (f *follower) close() {
	f.Close()
	if err := f.index.Close(); err != nil {
		f.t.Error(err)
	}
}

func (f *follower) change(deletes, inserts []rdf.Quad) {
	change := f.paths.Graph.Diff(deletes, inserts)
	f.paths = maintain.Apply(f.paths, change).Index
	f.Close()
	f.Searcher = f.index.Advance(f.paths, change)
}

func (f *follower) flush() {
	if err := f.index.Flush(f.t.Context(), f.Searcher); err != nil {
		f.t.Error(err)
	}
}

func (f *follower) check() {
	f.t.Helper()
	if err := f.Check(f.t.Context()); err != nil {
		f.t.Fatal(err)
	}
}

func (f *follower) quads() []rdf.Quad {
	var quads []rdf.Quad
	for q := range f.paths.Graph.Quads() {
		quads = append(quads, f.paths.Graph.Spell(q))
	}
	return quads
}

// transcript spells out all that a searcher says to a request, and whether it is the whole truth.
func transcript(t *testing.T, s *Searcher, req Request) (string, bool) {
	result := must(s.Search(t.Context(), req))
	lines := []string{fmt.Sprint(result.Unmatched, result.Ignored, result.Corrections, result.More)}
	for _, a := range result.Answers {
		lines = append(lines, spell(s, a)+" "+a.Template)
	}
	for _, suggestion := range must(s.Suggest(t.Context(), req.Query, 5)) {
		lines = append(lines, suggestion.Query+" "+s.Label(suggestion.Node, ""))
	}
	return strings.Join(lines, "\n"), !result.Truncated
}

// A randomizer draws statements and queries from the same small stock of words.
type randomizer struct{ *rand.Rand }

func (r randomizer) pick(words string) string {
	all := strings.Fields(words)
	return all[r.IntN(len(all))]
}

const (
	someNames      = "amber birch cedar delta ember fjord grove heath"
	somePredicates = "knows owns partOf leads"
	someClasses    = "Person Team Boat"
)

func (r randomizer) quads() []rdf.Quad {
	blank := fmt.Sprint("_:b", r.IntN(12))
	node := func() string { return fmt.Sprint("n", r.IntN(1+r.IntN(24))) }
	return graphtest.Quads([]string{
		node() + " " + r.pick(somePredicates) + " " + node(),
		node() + " " + r.pick(somePredicates) + " " + node(),
		node() + " " + r.pick(somePredicates) + " " + node(),
		node() + " name '" + r.pick(someNames) + "'",
		node() + " " + r.pick("name note") + " '" + r.pick(someNames) + "_" + r.pick(someNames) + "'",
		node() + " a " + r.pick(someClasses),
		r.pick(somePredicates+" "+someClasses) + " " + string(rdf.Label) + " '" + r.pick("vessel crew heads") + "'",
		r.pick(someClasses) + " " + string(rdf.SubClassOf) + " " + r.pick(someClasses+" Thing"),
		node() + " " + r.pick(rdf.NamespaceOWL+"sameAs "+rdf.NamespaceSKOS+"exactMatch") + " " + node(),
		node() + " " + r.pick(somePredicates) + " " + blank + ", " + blank + " " + r.pick(somePredicates+" "+string(rdf.First)) + " " + node(),
	}[r.IntN(10)])
}

func (r randomizer) query() string {
	words := []string{r.pick(someNames + " n1 n7 ambre ced")}
	for range r.IntN(3) {
		words = append(words, r.pick(someNames+" knows owns part person teams thing vessel crew note"))
	}
	r.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
	return strings.Join(words, " ")
}

func TestMaintainedIndexAnswersAsRebuilt(t *testing.T) {
	compared := 0
	for seed := range uint64(3) {
		r := randomizer{rand.New(rand.NewPCG(seed, 2))}
		f := follow(t, nil)
		for step := range 20 {
			quads := f.quads()
			r.Shuffle(len(quads), func(i, j int) { quads[i], quads[j] = quads[j], quads[i] })
			f.change(quads[:len(quads)/10], slices.Concat(r.quads(), r.quads(), r.quads(), r.quads(), r.quads(), r.quads(), r.quads()))
			switch r.IntN(6) {
			case 0:
				f.flush()
			case 1:
				f.close()
				f.open()
			}
			f.check()
			quads = f.quads()
			slices.Reverse(quads)
			rebuilt := open(t, quads, Options{})
			for range 12 {
				req := Request{Query: r.query(), Limit: 10}
				got, whole := transcript(t, f.Searcher, req)
				want, wholeToo := transcript(t, rebuilt, req)
				req.Limit = 300 // so many that no tree is dropped early
				all := must(rebuilt.Search(t.Context(), req))
				if !whole || !wholeToo {
					continue
				}
				if compared++; got != want {
					t.Fatalf("seed %d, step %d, %q:\nmaintained\n%s\nrebuilt\n%s", seed, step, req.Query, got, want)
				}
				if first := brief(rebuilt, find(t, rebuilt, req.Query).Answers); !all.Truncated && first != brief(rebuilt, all.Answers[:min(10, len(all.Answers))]) {
					t.Fatalf("seed %d, step %d, %q: the best ten are %s, but all are %s", seed, step, req.Query, first, brief(rebuilt, all.Answers))
				}
			}
		}
	}
	if compared < 600 {
		t.Errorf("only %d searches were not truncated", compared)
	}
}

func TestFlushRemovesWhatIsUnused(t *testing.T) {
	f := follow(t, graphtest.Quads("ann name 'Ann_Quartz', ann knows bo"))
	before := f.index.Advance(f.paths, nil)
	defer before.Close()
	old := f.paths
	f.change(graphtest.Quads("ann name 'Ann_Quartz'"), nil)
	f.flush()

	if got := brief(before, must(before.Search(t.Context(), Request{Query: "quartz", Limit: 1})).Answers); got != "ann" {
		t.Errorf("the generation before finds %q, want ann", got)
	}
	// Laid over the old graph, the flushed index shows what it has really lost.
	lost := f.index.Advance(old, nil)
	defer lost.Close()
	if got := must(lost.Search(t.Context(), Request{Query: "quartz", Limit: 1})).Unmatched; !slices.Equal(got, []string{"quartz"}) {
		t.Errorf("unmatched: %v, want quartz", got)
	}
	if lost.Check(t.Context()) == nil {
		t.Error("Check passes an index that lacks a literal")
	}
}

func TestUselessFolderIsRebuilt(t *testing.T) {
	each := func(pattern string, spoil func([]byte) []byte) func(*follower) {
		return func(f *follower) {
			for _, path := range must(filepath.Glob(filepath.Join(f.dir, "*", pattern))) {
				if err := os.WriteFile(path, spoil(must(os.ReadFile(path))), 0o600); err != nil {
					f.t.Fatal(err)
				}
			}
		}
	}
	empty := func([]byte) []byte { return nil }
	half := func(b []byte) []byte { return b[:len(b)/2] }
	garbage := func(b []byte) []byte { return slices.Repeat([]byte{0xA5}, len(b)) }
	quads := graphtest.Quads("ann name 'Ann_Quartz', ann knows bo")
	for name, spoil := range map[string]func(*follower){
		"deleted":          func(f *follower) { os.RemoveAll(f.dir) },
		"empty segment":    each("*.zap", empty),
		"half a segment":   each("*.zap", half),
		"garbled segment":  each("*.zap", garbage),
		"one wrong bit":    each("*.zap", func(b []byte) []byte { b[len(b)/3] ^= 1; return b }),
		"empty root":       each("root.bolt", empty),
		"half a root":      each("root.bolt", half),
		"garbled root":     each("root.bolt", garbage),
		"garbled pages":    each("root.bolt", func(b []byte) []byte { copy(b[8192:], garbage(b[8192:])); return b }),
		"ahead of a graph": func(f *follower) { f.paths = pathsOf(t, quads) },
		"another epoch": func(f *follower) {
			contents := graph.FromQuads(slices.Concat(quads[1:], quads[:1]), fullpath.PassThrough).Contents()
			contents.Version = graph.Version{Epoch: f.paths.Graph.Version().Epoch + 1, Generation: 1}
			f.paths = must(fullpath.Build(t.Context(), must(graph.New(t.Context(), contents))))
		},
	} {
		for _, ending := range []string{"closed", "killed"} {
			t.Run(name+" and "+ending, func(t *testing.T) {
				f := follow(t, quads)
				f.change(quads[:1], graphtest.Quads("ann age 'Quartz'"))
				f.flush()
				f.close()
				if ending == "killed" {
					os.Remove(filepath.Join(f.dir, "seal"))
				}
				spoil(f)
				f.open()
				f.check()
				if got := brief(f.Searcher, find(t, f.Searcher, "quartz").Answers); got != "ann" {
					t.Errorf("found %q, want ann", got)
				}
			})
		}
	}
}

// A fuse is a context that ends at the nth look.
type fuse struct {
	context.Context
	looks atomic.Int32
}

func (f *fuse) Err() error {
	if f.looks.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// Under a memory limit the index is written in many batches, and may be left after any of them.
func TestAnInterruptedWriteIsMadeGood(t *testing.T) {
	stones := func(from, to int) (quads []rdf.Quad) {
		for i := from; i < to; i++ {
			quads = append(quads, graphtest.Quads(fmt.Sprintf("s%d name%d 'stone_%[1]d'", i, i/50))...)
		}
		return quads
	}
	folder, contents := t.TempDir(), graph.FromQuads(stones(0, 100), fullpath.PassThrough).Contents()
	contents.Memory = spill.New(512<<10, func() string { return folder }, func(err error) { t.Error(err) })
	for looks := int32(0); looks < 14; looks += 3 {
		short := func() context.Context {
			ctx := &fuse{Context: t.Context()}
			ctx.looks.Store(looks)
			return ctx
		}
		f := &follower{t: t, dir: t.TempDir(), paths: must(fullpath.Build(t.Context(), must(graph.New(t.Context(), contents))))}
		if _, err := Open(short(), f.dir, f.paths, Options{}); !errors.Is(err, context.Canceled) {
			t.Fatalf("a build of %d looks gives %v", looks, err)
		}
		f.open()
		f.check()
		f.change(stones(0, 20), stones(100, 200))
		if err := f.index.Flush(short(), f.Searcher); !errors.Is(err, context.Canceled) {
			t.Fatalf("a flush of %d looks gives %v", looks, err)
		}
		f.change(stones(100, 110), nil)
		f.check()
		f.close()
		f.open()
		f.check()
		f.close()
	}
}

// A rebuild would hide an index that never reopens.
func TestSoundFolderIsKept(t *testing.T) {
	f := follow(t, graphtest.Quads("ann knows bo"))
	witness := filepath.Join(f.dir, "witness")
	must(os.Create(witness)).Close()
	for _, killed := range []bool{false, true} {
		f.change(nil, graphtest.Quads(fmt.Sprintf("ann name '%t'", killed)))
		if f.close(); killed {
			os.Remove(filepath.Join(f.dir, "seal"))
		}
		f.open()
		f.check()
		if _, err := os.Stat(witness); err != nil {
			t.Fatalf("killed %t: the index was rebuilt", killed)
		}
	}
}

// Under -race this also shows that searching, flushing and writing share nothing that changes.
func TestSearchersKeepTheirGenerationWhileOthersWrite(t *testing.T) {
	f := follow(t, nil)
	var busy sync.WaitGroup
	stone := func(i int) []rdf.Quad { return graphtest.Quads(fmt.Sprintf("s%d name 'stone_%d'", i, i)) }
	for i := range 60 {
		f.change(stone(i-1), stone(i))
		s := f.index.Advance(f.paths, nil)
		busy.Go(func() {
			defer s.Close()
			if i%5 == 0 {
				if err := f.index.Flush(t.Context(), s); err != nil {
					t.Error(err)
				}
			}
			if got := brief(s, must(s.Search(t.Context(), Request{Query: "stone", Limit: 5})).Answers); got != fmt.Sprint("s", i) {
				t.Errorf("generation %d finds %q", i, got)
			}
		})
	}
	busy.Wait()
	f.check()
}
