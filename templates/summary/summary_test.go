package summary

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

func build(t *testing.T, g *graph.Graph) *Summary {
	t.Helper()
	s, err := Build(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func randomQuad(r *rand.Rand) rdf.Quad {
	q := graphtest.Random(r, 10, 3, 1)[0]
	switch r.IntN(8) {
	case 0, 1:
		q.P, q.O = rdf.Type, graphtest.Term(fmt.Sprint("C", r.IntN(3)))
	case 2:
		q.O = []rdf.Term{rdf.Literal("x"), rdf.Literal("1999"), rdf.TypedLiteral("7", rdf.XSDInteger)}[r.IntN(3)]
	case 3:
		q.G = graphtest.Term("g")
	}
	return q
}

// slowLinks counts the links from a list of the triples.
func slowLinks(g *graph.Graph) map[Link]int {
	triples, typeID := map[graph.Triple]bool{}, g.Lookup(rdf.Type)
	for q := range g.Quads() {
		triples[q.Triple()] = true
	}
	classes := func(n graph.NodeID) (all []graph.NodeID) {
		for t := range triples {
			if t.S == n && t.P == typeID {
				all = append(all, t.O)
			}
		}
		if all == nil {
			return []graph.NodeID{graph.None}
		}
		return all
	}
	links := map[Link]int{}
	for t := range triples {
		for _, from := range classes(t.S) {
			for _, to := range classes(t.O) {
				if t.P != typeID {
					links[Link{Subject: from, Predicate: t.P, Object: to, Sort: SortOf(g.Term(t.O))}]++
				}
			}
		}
	}
	return links
}

func TestAMaintainedSummaryEqualsARebuiltOneAndASlowCount(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := graph.FromQuads(nil, fullpath.PassThrough)
		s := build(t, g)
		for range 40 {
			var deletes, inserts []rdf.Quad
			for q := range g.Quads() {
				if r.IntN(10) == 0 {
					deletes = append(deletes, g.Spell(q))
				}
			}
			for range r.IntN(6) {
				inserts = append(inserts, randomQuad(r))
			}
			change := g.Diff(deletes, inserts)
			before := g
			g = g.Apply(change)
			if s = s.Advance(before, g, change); !s.Equal(build(t, g)) {
				t.Fatalf("seed %d: differs from a rebuild after -%v +%v", seed, deletes, inserts)
			}
			from, to, want := map[Link]int{}, map[Link]int{}, slowLinks(g)
			for class := range g.Limit() {
				for l := range s.From(class) {
					n := l.Triples
					l.Triples = 0
					from[l] = n
				}
				for l := range s.To(class) {
					n := l.Triples
					l.Triples = 0
					to[l] = n
				}
			}
			if !maps.Equal(from, want) {
				t.Fatalf("seed %d: links out are %v, want %v", seed, from, want)
			}
			if maps.DeleteFunc(want, func(l Link, _ int) bool { return l.Sort != Node }); !maps.Equal(to, want) {
				t.Fatalf("seed %d: links in are %v, want %v", seed, to, want)
			}
		}
	}
}

func TestUsesAndRoles(t *testing.T) {
	g := graph.FromQuads(graphtest.Quads(`ann a P, bo a P, cy a P, ann tel '1', ann tel '2', bo tel '3', bo name 'Bo',
		f1 by d1, f2 by d1, f1 year '1990', d1 name 'Di'`), fullpath.PassThrough)
	s, id := build(t, g), func(name string) graph.NodeID { return g.Lookup(graphtest.Term(name)) }
	if n, several := s.Use(id("P"), id("tel")); n != 2 || !several {
		t.Errorf("tel has %d holders, several %v", n, several)
	}
	if n, several := s.Use(id("P"), id("name")); n != 1 || several {
		t.Errorf("name has %d holders, several %v", n, several)
	}
	if got := slices.Collect(s.Owners(id("name"))); !slices.Equal(got, []graph.NodeID{graph.None, id("P")}) {
		t.Errorf("name has the owners %v", got)
	}
	want := map[Role]int{{id("by"), false}: 2, {id("year"), false}: 1}
	if got := maps.Collect(s.With(Role{Predicate: id("by")})); !maps.Equal(got, want) {
		t.Errorf("the subjects of by play %v, want %v", got, want)
	}
	if n := s.Together(Role{id("by"), true}, Role{id("name"), false}); n != 1 {
		t.Errorf("%d objects of by have a name", n)
	}
}

func TestANodeThatBecomesAHubAndStopsBeingOne(t *testing.T) {
	var quads []rdf.Quad
	for i := range hub {
		quads = append(quads, graphtest.Quads(fmt.Sprintf("n%d p h, h q n%[1]d", i))...)
	}
	g, more := graph.FromQuads(quads, fullpath.PassThrough), graphtest.Quads("x r h, h r x")
	s := build(t, g)
	for _, edit := range [][2][]rdf.Quad{{nil, more}, {more, nil}} {
		before, change := g, g.Diff(edit[0], edit[1])
		g = g.Apply(change)
		if s = s.Advance(before, g, change); !s.Equal(build(t, g)) {
			t.Fatalf("differs from a rebuild after %v", edit)
		}
	}
}

func TestOnlyAWholeFileOfTheRightVersionLoads(t *testing.T) {
	g := graph.FromQuads(graphtest.Quads("ann a P, ann knows bo, bo name 'Bo'"), fullpath.PassThrough)
	s, path := build(t, g), filepath.Join(t.TempDir(), "summary")
	if err := s.Save(path); err != nil {
		t.Fatal(err)
	}
	if loaded, err := Load(path, g.Version()); err != nil || !loaded.Equal(s) {
		t.Fatalf("it does not load as it was saved: %v", err)
	}
	if _, err := Load(path, graph.Version{Epoch: g.Version().Epoch, Generation: 99}); err == nil {
		t.Error("it loads for another generation")
	}
	data, _ := os.ReadFile(path)
	for n := range data {
		if err := os.WriteFile(path, data[:n], 0o644); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path, g.Version()); err == nil {
			t.Fatalf("its first %d bytes load", n)
		}
	}
}

func TestSorts(t *testing.T) {
	for term, want := range map[rdf.Term]Sort{
		rdf.Literal("tea"): Text, rdf.Literal("-1.5"): NumberText, rdf.Literal("1."): Text, rdf.Literal("1984"): YearText,
		rdf.Literal("2020-02-03 10:00"): DateText, rdf.TypedLiteral("1984", rdf.XSDInteger): Year,
		rdf.TypedLiteral("3e2", rdf.XSDDouble): Number, rdf.TypedLiteral("2020-02-03", rdf.XSDDate): Date, rdf.Type: Node,
	} {
		if got := SortOf(term); got != want {
			t.Errorf("%s is of sort %d, want %d", term, got, want)
		}
	}
}
