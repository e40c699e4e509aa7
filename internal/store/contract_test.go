package store_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

// TestContract holds every back end to the same promises.
func TestContract(t *testing.T) {
	t.Run("sqlite", func(t *testing.T) { contract(t, func(t *testing.T) string { return t.TempDir() }) })
	t.Run("postgres", func(t *testing.T) {
		cluster := fixture.Postgres(t)
		t.Run("alone", func(t *testing.T) { contract(t, func(t *testing.T) string { return cluster.Database(t) }) })
		shards := []string{cluster.Database(t), cluster.Database(t)}
		t.Run("sharded", func(t *testing.T) {
			contract(t, func(t *testing.T) string {
				url := cluster.Database(t)
				check(t, open(t, url).Shard(t.Context(), shards))
				return url
			})
		})
	})
}

func contract(t *testing.T, empty func(*testing.T) string) {
	for name, promise := range map[string]func(*testing.T, *store.Store){
		"maintained tables equal rebuilt ones":   maintainedEqualsRebuilt,
		"a quad stays while a source states it":  quadsStayWhileStated,
		"readers keep their generation":          readersKeepTheirGeneration,
		"one writes, and all or nothing":         oneWritesAllOrNothing,
		"any bytes come back, in bytewise order": anyBytesComeBack,
		"a copy holds everything": func(t *testing.T, s *store.Store) {
			copiesHoldEverything(t, s, empty(t))
		},
	} {
		t.Run(name, func(t *testing.T) { promise(t, open(t, empty(t))) })
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}

func open(t testing.TB, location string) *store.Store {
	t.Helper()
	s, err := store.Open(t.Context(), location)
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func view(t testing.TB, s *store.Store, read func(*store.Tx)) {
	t.Helper()
	check(t, s.View(t.Context(), func(tx *store.Tx) error { read(tx); return nil }))
}

func update(t testing.TB, s *store.Store, write func(*store.Tx)) {
	t.Helper()
	check(t, s.Update(t.Context(), func(tx *store.Tx) error { write(tx); return nil }))
}

// image returns the bulk build of some quads that the API states.
func image(t testing.TB, quads []rdf.Quad) (store.Image, *fullpath.Index) {
	x, err := fullpath.Build(t.Context(), graph.FromQuads(quads, fullpath.PassThrough))
	check(t, err)
	var statements []store.Statement
	for q := range x.Graph.Quads() {
		statements = append(statements, store.Statement{Quad: q})
	}
	return store.Image{Graph: x.Graph, Statements: statements, Templates: x.Templates.All(), Paths: x.Rows()}, x
}

func replace(t testing.TB, s *store.Store, quads []rdf.Quad) *fullpath.Index {
	t.Helper()
	built, x := image(t, quads)
	update(t, s, func(tx *store.Tx) { tx.Replace(built) })
	return x
}

func apply(t testing.TB, s *store.Store, x *fullpath.Index, b *batch.Batch) *fullpath.Index {
	t.Helper()
	update(t, s, func(tx *store.Tx) {
		plan, err := b.Plan(tx, x)
		check(t, err)
		x, _ = plan.Maintain(math.MaxInt32)
	})
	return x
}

// holds fails unless the transaction sees the index's graph, and tables that equal a rebuild.
func holds(t testing.TB, tx *store.Tx, x *fullpath.Index) {
	t.Helper()
	contents := tx.Contents()
	contents.PassThrough, contents.Version.Epoch = fullpath.PassThrough, x.Graph.Version().Epoch // a copy has its own
	g, err := graph.New(t.Context(), contents)
	check(t, err)
	check(t, g.Differs(x.Graph))
	check(t, tx.Verify(g, (&fullpath.Index{Graph: g}).All()))
}

func maintainedEqualsRebuilt(t *testing.T, s *store.Store) {
	r := rand.New(rand.NewPCG(1, 0))
	quads := graphtest.Random(r, 40, 2, 90)
	first := replace(t, s, quads[:50])
	x := first
	for range 25 {
		r.Shuffle(len(quads), func(i, j int) { quads[i], quads[j] = quads[j], quads[i] })
		x = apply(t, s, x, batch.Of(quads[:6], quads[6:12]))
		view(t, s, func(tx *store.Tx) { holds(t, tx, x) })
	}
	view(t, s, func(tx *store.Tx) {
		steps, g := tx.Log(0, math.MaxInt), first.Graph
		for _, step := range steps {
			g = g.Apply(step.Change)
		}
		check(t, g.Differs(x.Graph))
		two := steps[0].Size() + steps[1].Size()
		same(t, "the steps that fit", []int{len(tx.Log(0, two)), len(tx.Log(0, two-1)), len(tx.Log(0, 0))}, []int{2, 1, 0})
		_, fit := tx.Changes(first.Graph.Version(), 2, two)
		_, more := tx.Changes(first.Graph.Version(), 3, two)
		_, other := tx.Changes(graph.Version{Epoch: tx.State().Epoch + 1}, 2, two)
		same(t, "the log leads on as far as fits, and in its own epoch", []bool{fit, more, other}, []bool{true, false, false})
		if tx.CheckPages(); tx.Size() <= 0 {
			t.Error("the database takes no room")
		}
	})
}

func restate(t testing.TB, b *batch.Batch, path, text string) *batch.Batch {
	n, err := b.Read(path, func(emit func(rdf.Quad) error) (err error) {
		for _, q := range graphtest.Quads(text) {
			err = errors.Join(err, emit(q))
		}
		return err
	})
	check(t, err)
	b.Restate(store.Source{Path: path, Format: "Turtle", Statements: n, Prefixes: map[string]string{"x": "x:"}})
	return b
}

func quadsStayWhileStated(t *testing.T, s *store.Store) {
	x := replace(t, s, graphtest.Quads("x p y"))
	b := new(batch.Batch)
	for _, path := range []string{"/a", "/B", "/c"} {
		restate(t, b, path, "x p y, y p z")
	}
	x = apply(t, s, x, b)
	stated, _ := x.Graph.Find(graphtest.Quads("x p y")[0])
	view(t, s, func(tx *store.Tx) {
		same(t, "sources", tx.Stating([]graph.Triple{{}, stated.Triple()}, 3), [][]string{nil, {"", "/B", "/a"}})
		same(t, "counts", []int{tx.CountSources(), tx.CountAPI()}, []int{4, 1})
	})
	for _, step := range []struct {
		gone    []string
		triples int
	}{{[]string{"/a", "/B"}, 2}, {[]string{"/c"}, 1}} {
		for _, path := range step.gone {
			b.Remove(path)
		}
		x = apply(t, s, x, b)
		same(t, fmt.Sprint("triples without ", step.gone), x.Graph.TripleCount(), step.triples)
		view(t, s, func(tx *store.Tx) { holds(t, tx, x) })
	}
}

func readersKeepTheirGeneration(t *testing.T, s *store.Store) {
	first := replace(t, s, graphtest.Quads("x p y, y p z"))
	early, err := s.Read(t.Context())
	check(t, err)
	defer early.Close()
	second := apply(t, s, first, batch.Of(graphtest.Quads("x p y"), graphtest.Quads("u q v, v q w")))

	built, third := image(t, graphtest.Quads("k p l, l p m, m r n"))
	update(t, s, func(tx *store.Tx) {
		tx.Replace(built)
		view(t, s, func(during *store.Tx) { holds(t, during, second) })
		holds(t, early, first)
	})
	holds(t, early, first)
	view(t, s, func(tx *store.Tx) { holds(t, tx, third) })
}

func oneWritesAllOrNothing(t *testing.T, s *store.Store) {
	x := replace(t, s, graphtest.Quads("x p y"))
	tx, err := s.Write(t.Context())
	check(t, err)
	built, _ := image(t, graphtest.Quads("k p l"))
	tx.Replace(built)
	tx.PutRoot(store.Root{Path: "/r"})

	brief, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	if _, err := s.Write(brief); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a second writer gets %v", err)
	}
	tx.Close()
	update(t, s, func(tx *store.Tx) {
		holds(t, tx, x)
		same(t, "roots", tx.Roots(), nil)
	})
}

// awkward is text that PostgreSQL cannot hold as it is.
const awkward = "nul\x00 latin\xe9 escape\U0010FE41 \uFFFD 'quote' \\"

func anyBytesComeBack(t *testing.T, s *store.Store) {
	quad := func(text string) []rdf.Quad {
		return []rdf.Quad{{S: "x:s", P: "x:p", O: rdf.Term(`"` + text + `"`)}}
	}
	x := apply(t, s, replace(t, s, quad(awkward)), batch.Of(nil, quad(awkward+"2")))
	paths := []string{"/d", "/d-2", "/d/B", "/d/a", "/d/" + awkward, "/d0", "/dz"}
	derived := slices.Repeat([]byte(awkward), 100)
	update(t, s, func(tx *store.Tx) {
		for _, path := range slices.Backward(paths) {
			tx.PutSource(store.Source{Path: path, Error: awkward})
		}
		tx.PutFolder(store.Folder{Name: awkward}, []rdf.Term{awkward, "x:a"})
		tx.PutFolder(store.Folder{Name: "gone"}, nil)
		same(t, "drops", []bool{tx.DropFolder("gone"), tx.DropFolder("gone")}, []bool{true, false})
		tx.PutDerived("d", derived)
	})
	view(t, s, func(tx *store.Tx) {
		holds(t, tx, x)
		for under, want := range map[string][]string{"": paths, "/d": {paths[0], paths[2], paths[3], paths[4]}} {
			var got []string
			for _, source := range tx.Sources(under) {
				got = append(got, source.Path)
				same(t, "error", source.Error, awkward)
			}
			same(t, "sources under "+under, got, want)
		}
		same(t, "folders", tx.Folders(), []store.Folder{{Name: awkward, Size: 2}})
		same(t, "members", tx.Members(awkward), []rdf.Term{awkward, "x:a"})
		same(t, "derived", tx.Derived("d"), derived)
	})
}

func copiesHoldEverything(t *testing.T, s *store.Store, empty string) {
	x := replace(t, s, graphtest.Random(rand.New(rand.NewPCG(2, 0)), 300, 3, 700))
	x = apply(t, s, x, restate(t, new(batch.Batch), "/r/"+awkward, "x p y g"))
	update(t, s, func(tx *store.Tx) {
		tx.PutRoot(store.Root{Path: "/r", Options: store.ReadOptions{Strict: true}, Host: "h"})
		tx.PutFolder(store.Folder{Name: "f", Kind: "folder", Attributes: map[string]string{"k": "v"}}, []rdf.Term{"x:b", "x:a"})
	})
	rest := func(s *store.Store) (all []any, epoch uint64) {
		view(t, s, func(tx *store.Tx) {
			holds(t, tx, x)
			all, epoch = []any{tx.Roots(), tx.Sources(""), tx.Folders(), tx.Members("f"), tx.State().Generation}, tx.State().Epoch
		})
		return all, epoch
	}
	backup := t.TempDir()
	check(t, s.Backup(t.Context(), backup))
	check(t, open(t, backup).CopyTo(t.Context(), empty, "other"))
	want, epoch := rest(s)
	for _, location := range []string{backup, empty} {
		got, own := rest(open(t, location))
		same(t, "the copy", got, want)
		same(t, "it shares the epoch", own == epoch, false)
	}
	if err := s.CopyTo(t.Context(), empty, ""); !errors.Is(err, fs.ErrExist) {
		t.Errorf("a copy over a copy gives %v", err)
	}
	copied := open(t, empty)
	x = apply(t, copied, x, batch.Of(nil, graphtest.Quads("new q newer")))
	view(t, copied, func(tx *store.Tx) { holds(t, tx, x) })
}
