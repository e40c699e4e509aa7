package rho

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
)

// museum is written from the paper's prose on its Figure 1.
const museum = `picasso a Painter, rembrandt a Painter, rodin a Sculptor, Painter sub Artist, Sculptor sub Artist,
	guernica a Painting, nightwatch a Painting, thinker a Sculpture, Painting sub Artifact, Sculpture sub Artifact,
	paints subProperty creates, sculpts subProperty creates, sofia a Museum, rijks a Museum,
	picasso paints guernica, rembrandt paints nightwatch, rodin sculpts thinker,
	guernica exhibited sofia, thinker exhibited sofia, nightwatch exhibited rijks,
	picasso name 'Pablo_Picasso', rodin name 'Auguste_Rodin', sofia name 'Reina_Sofia'`

var (
	expand   = strings.NewReplacer(" sub ", " "+string(rdf.SubClassOf)+" ", " subProperty ", " "+string(rdf.SubPropertyOf)+" ")
	contract = strings.NewReplacer(string(rdf.SubClassOf), "sub")
)

func index(t *testing.T, g *graph.Graph) *Index {
	t.Helper()
	x, err := Build(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func spell(g *graph.Graph, paths ...trail.Walk) string {
	var spelled []string
	for _, w := range paths {
		spelled = append(spelled, contract.Replace(trailtest.Spell(g, w)))
	}
	return strings.Join(spelled, " | ")
}

func relate(t *testing.T, g *graph.Graph, x *Index, q Query) (spelled []string, result Result) {
	t.Helper()
	result, err := Relate(t.Context(), g, x, q)
	if err != nil {
		t.Fatal(err)
	}
	for i, a := range result.Associations {
		spelled = append(spelled, spell(g, a.Paths...))
		if before := result.Associations[max(i-1, 0)]; before.Score() < a.Score() || before.Len() > a.Len() {
			t.Errorf("%s is out of order", spelled[i])
		}
	}
	return spelled, result
}

func TestOperators(t *testing.T) {
	for _, c := range []struct {
		name, graph, a, b string
		kind              Kind
		limit, maxLength  int
		truncated         bool
		want              []string
	}{
		{name: "a painter and a museum", graph: museum, a: "picasso", b: "sofia", kind: Path, want: []string{"picasso paints guernica exhibited sofia"}},
		{name: "either way round", graph: museum, a: "sofia", b: "picasso", kind: Path, want: []string{"picasso paints guernica exhibited sofia"}},
		{name: "no path", graph: museum, a: "picasso", b: "rodin", kind: Path},
		{name: "to a literal", graph: museum, a: "thinker", b: "'Reina_Sofia'", kind: Path, want: []string{"thinker exhibited sofia name 'Reina_Sofia'"}},
		{name: "in one museum", graph: museum, a: "picasso", b: "rodin", kind: Connect, want: []string{
			"picasso paints guernica exhibited sofia | rodin sculpts thinker exhibited sofia",
		}},
		{name: "two painters", graph: museum, a: "picasso", b: "rembrandt", kind: Iso, want: []string{
			"picasso a Painter | rembrandt a Painter",
			"picasso paints guernica | rembrandt paints nightwatch",
			"picasso a Painter sub Artist | rembrandt a Painter sub Artist",
			"picasso paints guernica exhibited sofia | rembrandt paints nightwatch exhibited rijks",
		}},
		{name: "two artists", graph: museum, a: "picasso", b: "rodin", kind: Iso, want: []string{
			"picasso paints guernica | rodin sculpts thinker",
			"picasso a Painter sub Artist | rodin a Sculptor sub Artist",
			"picasso paints guernica exhibited sofia | rodin sculpts thinker exhibited sofia",
		}},
		{name: "unlike things", graph: museum, a: "picasso", b: "guernica", kind: Iso},
		{
			name: "the specific class first, though the general one is stated", a: "x", b: "y", kind: Iso,
			graph: "x a Artist, y a Artist, x a Cubist, y a Painter, Cubist sub Painter, Painter sub Artist",
			want:  []string{"x a Cubist sub Painter | y a Painter", "x a Cubist sub Painter sub Artist | y a Painter sub Artist"},
		},
		{
			name: "a cycle of classes", graph: "x a C, y a C, C sub D, D sub C", a: "x", b: "y", kind: Iso,
			want: []string{"x a C | y a C", "x a C sub D | y a C sub D"},
		},
		{
			name: "a rare meeting point first", graph: "x p hub, y p hub, z p hub, rare p x, rare p y", a: "x", b: "y", kind: Connect,
			want: []string{"rare p x | rare p y", "x p hub | y p hub"},
		},
		{name: "cut by the limit", graph: "x p y, x p z, z p y", a: "x", b: "y", limit: 1, truncated: true, want: []string{"x p y"}},
		{name: "cut by the length", graph: "x p y, x p z, z p y", a: "x", b: "y", maxLength: 1, truncated: true, want: []string{"x p y"}},
		{name: "bounds that cut nothing", graph: "x p y, x p z", a: "x", b: "y", limit: 1, maxLength: 1, want: []string{"x p y"}},
	} {
		g := graph.FromQuads(graphtest.Quads(expand.Replace(c.graph)), nil)
		q := Query{A: trailtest.IDs(g, c.a), B: trailtest.IDs(g, c.b), Kinds: []Kind{c.kind}, Limit: c.limit, MaxLength: c.maxLength}
		if q.Limit == 0 {
			q.Limit = 10
		}
		for _, x := range []*Index{nil, index(t, g)} {
			if got, result := relate(t, g, x, q); !slices.Equal(got, c.want) || result.Truncated != c.truncated {
				t.Errorf("%s: got %q, truncated %v; want %q", c.name, got, result.Truncated, c.want)
			}
		}
	}
}

func TestAHubHidesNoRareMeetingPoint(t *testing.T) {
	for _, spokes := range []int{200, maxConeEdges / 3} {
		testHub(t, spokes)
	}
}

func testHub(t *testing.T, spokes int) {
	var text strings.Builder
	for i := range spokes { // their pairs are listed before the rare one
		fmt.Fprintf(&text, "x p u%d, u%d p hub, y p v%d, v%d p hub,", i, i, i, i)
	}
	g := graph.FromQuads(graphtest.Quads(text.String()+"x p u, u p rare, y p v, v p rare"), nil)
	got, result := relate(t, g, nil, Query{A: trailtest.IDs(g, "x"), B: trailtest.IDs(g, "y"), Kinds: []Kind{Connect}, Limit: 3})
	if len(got) != 3 || got[0] != "x p u p rare | y p v p rare" || got[1] == got[0] || !result.Truncated {
		t.Errorf("got %q, truncated %v", got, result.Truncated)
	}
}

// bruteForce is the definitions of ρ-path and ρ-connect, tried on all simple paths and all pairs of them.
func bruteForce(g *graph.Graph, a, b graph.NodeID) (all []string) {
	paths := slices.DeleteFunc(trailtest.Trails(g, trail.Forward), func(w trail.Walk) bool { return !w.IsSimple() })
	for _, v := range paths {
		if v.Start == a && v.End() == b || v.Start == b && v.End() == a {
			all = append(all, spell(g, v))
		}
		for _, w := range paths {
			meet, part := v.Start == a && w.Start == b && v.End() == w.End(), v.End() == a && w.End() == b && v.Start == w.Start
			if (meet || part) && len(slices.DeleteFunc(v.Nodes(), trail.Only(w.Nodes()...).Has)) == v.Len() {
				all = append(all, spell(g, v, w))
			}
		}
	}
	return all
}

func TestPathAndConnectAgreeWithBruteForce(t *testing.T) {
	compared := 0
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 5))
		nodes := 5 + r.IntN(10)
		quads := graphtest.Random(r, nodes, 2, 8+nodes/2)
		g := graph.FromQuads(quads, nil)
		first := index(t, g)
		for generation := range 3 {
			for range 3 {
				a, b := g.Lookup(quads[3+r.IntN(5)].S), g.Lookup(quads[3+r.IntN(5)].O)
				want := bruteForce(g, a, b)
				compared += len(want)
				q := Query{A: []graph.NodeID{a}, B: []graph.NodeID{b}, Kinds: []Kind{Path, Connect}, Limit: len(want)}
				got, result := relate(t, g, index(t, g), q)
				if result.Truncated || !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
					t.Fatalf("seed %d, generation %d: truncated %v\ngot  %q\nwant %q", seed, generation, result.Truncated, got, want)
				}
				q.Limit = len(want) / 2
				best, result := relate(t, g, first, q)
				if !slices.Equal(best, got[:q.Limit]) || result.Truncated != (len(want) > 0) || result.Indexed != (generation == 0) {
					t.Fatalf("seed %d, generation %d, with the first index: %+v\ngot  %q\nwant %q", seed, generation, result, best, got[:q.Limit])
				}
			}
			g = g.Apply(g.Diff(quads[generation:generation+1], graphtest.Random(r, nodes+1, 2, 1)))
		}
	}
	if compared < 2000 {
		t.Errorf("only %d associations were compared", compared)
	}
}

func TestTheForestIsTheGraph(t *testing.T) {
	for seed := range uint64(100) {
		g := graph.FromQuads(graphtest.Random(rand.New(rand.NewPCG(seed, 6)), 20, 1, 12+int(seed)/8), nil)
		x, reaches := index(t, g), map[[2]graph.NodeID]bool{}
		if trees, entries := len(x.roots), len(x.signatures)-1; entries != trees+g.TripleCount() {
			t.Fatalf("seed %d: %d entries for %d trees and %d edges", seed, entries, trees, g.TripleCount())
		}
		for _, w := range trailtest.Trails(g, trail.Forward) {
			reaches[[2]graph.NodeID{w.Start, w.End()}] = true
		}
		for a := range g.Limit() {
			for b := range g.Limit() {
				if a != b && g.IsNode(a) && g.IsNode(b) && x.mayReach([]graph.NodeID{a}, []graph.NodeID{b}) != reaches[[2]graph.NodeID{a, b}] {
					t.Fatalf("seed %d: the index is wrong on whether %d reaches %d", seed, a, b)
				}
			}
		}
	}
}
