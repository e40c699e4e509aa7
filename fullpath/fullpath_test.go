package fullpath_test

import (
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

func build(t *testing.T, quads []rdf.Quad) *fullpath.Index {
	x, err := fullpath.Build(t.Context(), graph.FromQuads(quads, fullpath.PassThrough))
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func name(term rdf.Term) string {
	return term.Value()[strings.LastIndexAny(term.Value(), "/#")+1:]
}

// spell writes paths that follow one another as "s-p-o-p-o".
func spell(g *graph.Graph, parts ...graph.Path) string {
	text := name(g.Term(parts[0].Start()))
	for _, p := range parts {
		for i := range p.Len() {
			text += "-" + name(g.Term(p.Triple(i).P)) + "-" + name(g.Term(p.Triple(i).O))
		}
	}
	return text
}

func spellAll(g *graph.Graph, paths iter.Seq[graph.Path]) (all []string) {
	for p := range paths {
		all = append(all, spell(g, p))
	}
	return all
}

func same(t *testing.T, what string, got, want []string) {
	t.Helper()
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(want))) {
		t.Fatalf("%s:\n got %q\nwant %q", what, got, slices.Sorted(slices.Values(want)))
	}
}

func TestThePapersExample(t *testing.T) {
	var quads []rdf.Quad
	_, err := reader.ReadFile(t.Context(), fixture.Repo(t, "testdata", "dexa.ttl"), reader.Options{Strict: true}, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	x := build(t, quads)
	same(t, "paths", spellAll(x.Graph, x.All()), []string{
		"pub1-type-Publication", "pub1-author-aut1", "pub1-author-aut1-type-Researcher",
		"pub1-acceptedBy-conf1", "pub1-acceptedBy-conf1-type-Conference", "pub1-acceptedBy-conf1-name-DEXA",
		"pub2-type-Publication", "pub2-author-aut2", "pub2-author-aut2-type-Researcher",
		"pub2-acceptedBy-conf1", "pub2-acceptedBy-conf1-type-Conference", "pub2-acceptedBy-conf1-name-DEXA",
	})
	var templates []string
	for template := range x.Templates.All() {
		text := "#"
		for _, p := range template.Predicates {
			text += "-" + name(x.Graph.Term(p)) + "-#"
		}
		templates = append(templates, fmt.Sprint(text, " ", template.Count))
	}
	same(t, "templates", templates, []string{
		"#-type-# 2", "#-author-# 2", "#-author-#-type-# 2",
		"#-acceptedBy-# 2", "#-acceptedBy-#-type-# 2", "#-acceptedBy-#-name-# 2",
	})

	clusters := x.Templates.Cluster(x.Ending(x.Graph.Lookup(rdf.Literal("DEXA"))))
	if len(clusters) != 1 {
		t.Fatalf("the paths to DEXA fall into %d clusters, want 1", len(clusters))
	}
	for _, cluster := range clusters {
		same(t, "the cluster of DEXA", spellAll(x.Graph, slices.Values(cluster)), []string{"pub1-acceptedBy-conf1-name-DEXA", "pub2-acceptedBy-conf1-name-DEXA"})
	}
}

func TestJunctionRule(t *testing.T) {
	fan := func(n int) string {
		text := "s p x"
		for i := range n {
			text += fmt.Sprint(", x p o", i)
		}
		return text
	}
	for _, c := range []struct {
		name, graph string
		passes      bool
	}{
		{"a source", "x p y", false},
		{"a sink", "s p x", false},
		{"four edges in", "s p x, t p x, u p x, v p x, x p y", true},
		{"five edges in", "s p x, t p x, u p x, v p x, w p x, x p y", false},
		{"five walks", "s p m, t p m, u p m, v p m, m p x, w p x, x p y", false},
		{"one walk from a hub", "s p m, t p m, u p m, v p m, w p m, m p x, x p y", true},
		{"four steps from the source", "s p t, t p u, u p v, v p x, x p y", true},
		{"five steps from the source", "r p s, s p t, t p u, u p v, v p x, x p y", false},
		{"on a cycle", "x p y, y p x", false},
		{"on a cycle through a hub", "s p m, t p m, u p m, v p m, x p m, m p x", true},
		{"64 edges out", fan(64), true},
		{"65 edges out", fan(65), false},
	} {
		g := build(t, graphtest.Quads(c.graph)).Graph
		if got := g.PassThrough(g.Lookup(graphtest.Term("x"))); got != c.passes {
			t.Errorf("%s: paths pass through x: %t, want %t", c.name, got, c.passes)
		}
	}
}

// A walk is nodes and predicates by turns.
type walk []graph.NodeID

func (w walk) holds(n graph.NodeID) (positions []int) {
	for i := 0; i < len(w); i += 2 {
		if w[i] == n {
			positions = append(positions, i/2+1)
		}
	}
	return positions
}

// walksFrom lists every walk of one edge or more that goOn lets grow to that length.
func walksFrom(g *graph.Graph, w walk, goOn func(walk) bool) (all []walk) {
	for _, e := range g.Out(w[len(w)-1]) {
		longer := append(slices.Clone(w), e.Predicate(), e.Node())
		if all = append(all, longer); goOn(longer) {
			all = append(all, walksFrom(g, longer, goOn)...)
		}
	}
	return all
}

// junction is the rule as its definition words it.
func junction(g *graph.Graph, n graph.NodeID) bool {
	hub := func(n graph.NodeID) bool { return len(g.In(n)) > 4 || len(g.Out(n)) > 64 }
	ended, walking := 0, []graph.NodeID{n}
	for range 4 {
		var next []graph.NodeID
		for _, at := range walking {
			for _, e := range g.In(at) {
				if hub(e.Node()) || len(g.In(e.Node())) == 0 {
					ended++
				} else {
					next = append(next, e.Node())
				}
			}
		}
		walking = next
	}
	return hub(n) || len(walking) > 0 || ended > 4
}

func TestQueriesAgreeWithBruteForce(t *testing.T) {
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 0))
		x := build(t, graphtest.Random(r, 14, 2, 6+r.IntN(22)))
		g := x.Graph
		text := func(w walk) string {
			var names []string
			for _, id := range w {
				names = append(names, name(g.Term(id)))
			}
			return strings.Join(names, "-")
		}
		var stored []walk
		var all, full []string
		for n := range g.Limit() {
			if source := g.InDegree(n) == 0; source || junction(g, n) {
				stored = append(stored, walksFrom(g, walk{n}, func(w walk) bool { return !junction(g, w[len(w)-1]) })...)
			}
			for _, w := range walksFrom(g, walk{n}, func(w walk) bool { return g.InDegree(n) == 0 && len(w.holds(w[len(w)-1])) == 1 }) {
				if g.InDegree(n) == 0 && g.OutDegree(w[len(w)-1]) == 0 {
					full = append(full, text(w))
				}
			}
		}
		for _, w := range stored {
			all = append(all, text(w))
		}
		same(t, "all paths", spellAll(g, x.All()), all)
		if _, paths, _ := x.Templates.Totals(); paths != len(all) || paths < g.TripleCount() || paths > 4*g.TripleCount() {
			t.Fatalf("templates count %d paths of %d, for %d triples", paths, len(all), g.TripleCount())
		}

		var got []string
		for parts := range x.FullPaths(t.Context()) {
			got = append(got, spell(g, parts...))
		}
		same(t, "full-paths", got, full)

		for n := range g.Limit() {
			var q1, q2, gotQ2 []string
			for _, w := range stored {
				if w[len(w)-1] == n {
					q1 = append(q1, text(w))
				}
				for _, position := range w.holds(n) {
					q2 = append(q2, fmt.Sprint(text(w), position))
				}
			}
			for p, position := range x.Containing(n) {
				gotQ2 = append(gotQ2, fmt.Sprint(spell(g, p), position))
			}
			same(t, "Q1", spellAll(g, x.Ending(n)), q1)
			same(t, "Q2", gotQ2, q2)
		}
		for p := range x.All() {
			var q3 []string
			for _, w := range stored {
				if slices.ContainsFunc(p.Nodes(), func(n graph.NodeID) bool { return w.holds(n) != nil }) {
					q3 = append(q3, text(w))
				}
			}
			same(t, "Q3", spellAll(g, x.Intersecting(p)), q3)
		}
	}
}

func TestFullPathsAreLazy(t *testing.T) {
	var ladder strings.Builder // 2^200 ways from n0 to n200
	for i := range 200 {
		fmt.Fprintf(&ladder, "n%d p n%d, n%[1]d q n%[2]d,", i, i+1)
	}
	x := build(t, graphtest.Quads(ladder.String()))
	seen := map[string]bool{}
	for parts := range x.FullPaths(t.Context()) {
		text := spell(x.Graph, parts...)
		if seen[text] || strings.Count(text, "-") != 400 {
			t.Fatalf("%s is a repeat, or no full-path", text)
		}
		if seen[text] = true; len(seen) == 100 {
			return
		}
	}
	t.Fatalf("only %d full-paths", len(seen))
}
