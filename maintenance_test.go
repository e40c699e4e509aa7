package keytrail_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/keyword"
)

// sameAnswers compares the database's answers with those of an index built afresh, under other ids.
func sameAnswers(t *testing.T, db *keytrail.DB, queries ...string) {
	t.Helper()
	quads := exported(t, db)
	slices.Reverse(quads)
	paths := must(fullpath.Build(t.Context(), graph.FromQuads(quads, fullpath.PassThrough)))
	dir := t.TempDir()
	defer os.RemoveAll(dir)
	text := must(keyword.Open(t.Context(), filepath.Join(dir, "text"), paths, keyword.Options{}))
	defer text.Close()
	rebuilt := text.Advance(paths, nil)
	defer rebuilt.Close()

	for _, query := range queries {
		var got, want []string
		for _, a := range must(db.Search(t.Context(), keytrail.SearchRequest{Query: query, K: 5})).Answers {
			got = append(got, fmt.Sprint(a.Score, a.Root, a.Edges))
		}
		for _, a := range must(rebuilt.Search(t.Context(), keyword.Request{Query: query, Limit: 5})).Answers {
			var edges []keytrail.Edge
			for _, e := range a.Edges {
				q := paths.Graph.Spell(e.In(graph.None))
				edges = append(edges, keytrail.Edge{From: string(q.S), Predicate: string(q.P), To: string(q.O)})
			}
			want = append(want, fmt.Sprint(a.Score, string(paths.Graph.Term(a.Root)), edges))
		}
		if !slices.Equal(got, want) {
			t.Fatalf("%q is answered\n%s\nand after a rebuild\n%s", query, strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
}

// editAtRandom changes an empty database step by step, reopening it now and then. After each step it
// must hold what a plain set of quads does, and equal a rebuild in its tables and its answers.
func editAtRandom(t *testing.T, open func() *keytrail.DB, seed uint64, steps int) {
	r, ctx := rand.New(rand.NewPCG(seed, 0)), t.Context()
	db, editor := open(), graphtest.NewEditor(r)
	model := editor.Start()
	must(db.Apply(ctx, keytrail.Change{Insert: spellQuads(model...)}))
	for step := range steps {
		edit := editor.Next(graph.FromQuads(model, nil))
		q, node := edit.Quad, edit.Quad.O
		sameTriple := func(m rdf.Quad) bool { return m.S == q.S && m.P == q.P && m.O == q.O }
		switch edit.Kind {
		case graphtest.Insert:
			must(db.Apply(ctx, keytrail.Change{Insert: spellQuads(q)}))
			model = append(model, q)
		case graphtest.Delete:
			must(db.Apply(ctx, keytrail.Change{Delete: spellQuads(q)}))
			model = slices.DeleteFunc(model, func(m rdf.Quad) bool { return m == q || q.G == "" && sameTriple(m) })
		case graphtest.DeleteNode:
			must(db.DeleteNode(ctx, string(node)))
			model = slices.DeleteFunc(model, func(m rdf.Quad) bool { return m.S == node || m.O == node })
		case graphtest.ChangePredicate:
			must(db.ChangePredicate(ctx, keytrail.Edge{From: string(q.S), Predicate: string(q.P), To: string(q.O)}, string(edit.To)))
			for i := range model {
				if sameTriple(model[i]) {
					model[i].P = edit.To
				}
			}
		case graphtest.RenameNode:
			must(db.RenameNode(ctx, string(node), string(edit.To)))
			for i := range model {
				for _, term := range []*rdf.Term{&model[i].S, &model[i].O} {
					if *term == node {
						*term = edit.To
					}
				}
			}
		}
		if r.IntN(50) == 0 {
			db.Close()
			db = open()
		}

		lines := func(quads []rdf.Quad) []string {
			return slices.Compact(slices.Sorted(strings.Lines(spellQuads(quads...))))
		}
		if got, want := lines(exported(t, db)), lines(model); !slices.Equal(got, want) {
			t.Fatalf("step %d, %+v: the database holds %q, want %q", step, edit, got, want)
		}
		if err := db.Check(ctx); err != nil {
			t.Fatalf("step %d, %+v: %v", step, edit, err)
		}
		s, p, o := graphtest.Name(q.S), graphtest.Name(q.P), graphtest.Name(q.O)
		sameAnswers(t, db, s+" "+o, s+" "+p, o+" n1 n5")
	}
}

func TestAMaintainedDatabaseEqualsARebuiltOne(t *testing.T) {
	seeds := uint64(10)
	if testing.Short() {
		seeds = 1
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			editAtRandom(t, func() *keytrail.DB { return openAt(t, dir) }, seed, 200)
		})
	}
}

func TestReplayingARealEdit(t *testing.T) {
	file := filepath.Join(t.TempDir(), "schemaorg.nt")
	dir := t.TempDir()
	db := openAt(t, dir)
	var epochs []string
	for _, release := range []string{"29.0", "30.0", "29.0"} {
		published := fixture.Shared(t, "graphs", "schemaorg-formats", "schemaorg-"+release+".nt")
		writeFile(t, file, string(must(os.ReadFile(published))))
		must(db.Index(t.Context(), keytrail.ReadOptions{}, file))
		if err := db.Check(t.Context()); err != nil {
			t.Fatalf("at %s: %v", release, err)
		}
		if contents(t, db) != contents(t, openFiles(t, published)) {
			t.Fatalf("at %s the statements differ from the file's", release)
		}
		sameAnswers(t, db, "recipe calories", "birth date range", "credential", "subclasses of food establishment")
		epochs = append(epochs, must(filepath.Glob(filepath.Join(dir, "derived", "*")))...)
	}
	if len(slices.Compact(epochs)) != 1 {
		t.Errorf("the edit was made by a bulk build: %q", epochs)
	}
}

func TestSearchesSeeWholeGenerations(t *testing.T) {
	// Each generation replaces the three edges that join the lamp to the moth by three others.
	bridge := func(n int) string {
		return nquads(fmt.Sprintf("lamp to u%d, u%[1]d to v%[1]d, v%[1]d to moth", n))
	}
	db := openAt(t, t.TempDir())
	must(db.Apply(t.Context(), keytrail.Change{Insert: bridge(1)}))
	done := make(chan struct{})
	var readers sync.WaitGroup
	for range 3 {
		readers.Go(func() {
			for {
				result := must(db.Search(t.Context(), keytrail.SearchRequest{Query: "lamp moth"}))
				want := keytrail.Edge{From: fmt.Sprint(ex, "u", result.Generation), Predicate: ex + "to", To: fmt.Sprint(ex, "v", result.Generation)}
				if len(result.Answers) != 1 || !slices.Contains(result.Answers[0].Edges, want) {
					t.Errorf("generation %d answers %+v", result.Generation, result.Answers)
					return
				}
				select {
				case <-done:
					return
				default:
				}
			}
		})
	}
	for n := 2; n <= 120; n++ {
		change := keytrail.Change{Delete: bridge(n - 1), Insert: bridge(n)}
		if n%60 == 30 { // by a bulk build
			change.Insert += chain(fmt.Sprint("n", n, "-"), 5000)
		}
		must(db.Apply(t.Context(), change))
	}
	close(done)
	readers.Wait()
}
