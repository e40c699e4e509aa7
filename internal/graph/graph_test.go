package graph_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

type model map[rdf.Quad]bool

// randomQuads also uses nodes as predicates and as graph names.
func randomQuads(r *rand.Rand, n int) []rdf.Quad {
	quads := graphtest.Random(r, 5, 2, n)
	for i := range quads {
		quads[i].G = []rdf.Term{"", "", graphtest.Term("g"), graphtest.Term("n1")}[r.IntN(4)]
		switch r.IntN(8) {
		case 0:
			quads[i].P = graphtest.Term("n2")
		case 1:
			quads[i].O = rdf.Literal(fmt.Sprint(r.IntN(3)))
		}
	}
	return quads
}

// agree compares each way of reading g with the model.
func agree(t *testing.T, g *graph.Graph, want model) {
	t.Helper()
	triples, named, nodes, terms := model{}, model{}, map[rdf.Term]bool{}, map[rdf.Term]bool{}
	for q := range want {
		triples[rdf.Quad{S: q.S, P: q.P, O: q.O}] = true
		nodes[q.S], nodes[q.O], terms[q.S], terms[q.P], terms[q.O] = true, true, true, true, true
		if q.G != "" {
			named[q], terms[q.G] = true, true
		}
	}
	got := map[string]model{"Quads": {}, "Out": {}, "In": {}, "Pairs": {}, "Named": {}, "AppendGraphs": {}}
	for q := range g.Quads() {
		got["Quads"][g.Spell(q)] = g.HasQuad(q)
	}
	gotTerms := map[rdf.Term]bool{}
	for e := range g.Terms() {
		gotTerms[e.Term] = g.Lookup(e.Term) == e.ID && g.Kind(e.ID) == e.Term.Kind() && g.IsNode(e.ID) == nodes[e.Term]
		for _, edge := range g.Out(e.ID) {
			triple := graph.Triple{S: e.ID, P: edge.Predicate(), O: edge.Node()}
			got["Out"][g.Spell(triple.In(graph.None))] = g.Has(triple) && slices.IsSorted(g.Out(e.ID))
			for _, name := range g.AppendGraphs(nil, triple) {
				got["AppendGraphs"][g.Spell(triple.In(name))] = true
			}
		}
		for _, edge := range g.In(e.ID) {
			got["In"][g.Spell(graph.Quad{S: edge.Node(), P: edge.Predicate(), O: e.ID})] =
				slices.Contains(graph.With(g.In(e.ID), edge.Predicate()), edge) && g.InDegree(e.ID) == len(g.In(e.ID))
		}
	}
	for _, p := range g.Predicates() {
		for _, pair := range g.Pairs(p) {
			got["Pairs"][g.Spell(graph.Quad{S: pair.Subject(), P: p, O: pair.Object()})] = true
		}
	}
	for _, name := range g.Graphs() {
		for _, q := range g.Named(name) {
			got["Named"][g.Spell(q)] = true
		}
	}
	for way, want := range map[string]model{"Quads": want, "AppendGraphs": want, "Out": triples, "In": triples, "Pairs": triples, "Named": named} {
		if !maps.Equal(got[way], want) {
			t.Fatalf("%s gives %v, want %v", way, got[way], want)
		}
	}
	if !maps.Equal(gotTerms, terms) || g.NodeCount() != len(nodes) || g.TripleCount() != len(triples) {
		t.Fatalf("terms %v, %d nodes, %d triples; want %v, %d, %d", gotTerms, g.NodeCount(), g.TripleCount(), terms, len(nodes), len(triples))
	}
}

func TestChangesAgreeWithAModel(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		start := randomQuads(r, r.IntN(20))
		base, first := graph.FromQuads(start, nil), model{}
		for _, q := range start {
			first[q] = true
		}
		g, want := base, maps.Clone(first)
		var log []*graph.Change
		for range 30 {
			deletes, inserts := randomQuads(r, r.IntN(60)), randomQuads(r, r.IntN(5))
			for _, q := range deletes {
				delete(want, q)
			}
			for _, q := range inserts {
				want[q] = true
			}
			log = append(log, g.Diff(deletes, inserts))
			g = g.Apply(log[len(log)-1])
			agree(t, g, want)

			folded, err := graph.New(t.Context(), g.Contents())
			if err != nil {
				t.Fatal(err)
			}
			if err := g.Differs(folded); err != nil {
				t.Fatalf("seed %d, as a new base: %v", seed, err)
			}
			if err := base.Replay(log).Differs(g); err != nil {
				t.Fatalf("seed %d, replayed: %v", seed, err)
			}
		}
		agree(t, base, first)
	}
}

func TestAFileOpensWholeOrNotAtAll(t *testing.T) {
	g := graph.FromQuads(graphtest.Quads("x p y, y p 'z', x q y g"), func(*graph.Graph, graph.NodeID) bool { return true })
	path := filepath.Join(t.TempDir(), "graph")
	written, err := graph.Write(t.Context(), path, g.Contents())
	if err != nil {
		t.Fatal(err)
	}
	written.Close()
	file, err := graph.Open(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := file.Graph().Differs(g); err != nil {
		t.Error(err)
	}
	file.Close()

	whole, _ := os.ReadFile(path)
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 0x40
		for name, damaged := range map[string][]byte{"a bit flipped": flipped, "cut": whole[:i]} {
			if err := os.WriteFile(path, damaged, 0o644); err != nil {
				t.Fatal(err)
			}
			if _, err := graph.Open(path, nil); err == nil {
				t.Fatalf("opened with %s at byte %d", name, i)
			}
		}
	}
}

func TestDictionary(t *testing.T) {
	var d graph.Dictionary
	var terms []rdf.Term
	for i := range 3000 {
		terms = append(terms, rdf.Literal(strings.Repeat("x", i)))
	}
	terms[1500] = rdf.Literal(strings.Repeat("y", 3<<20))
	for range 2 {
		for i, term := range terms {
			if id := d.Intern(term); int(id) != i+1 || d.Term(id) != term {
				t.Fatalf("term %d has id %d", i+1, id)
			}
		}
	}
}
