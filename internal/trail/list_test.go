package trail_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
)

func build(text string) *graph.Graph { return graph.FromQuads(graphtest.Quads(text), nil) }

func only(g *graph.Graph, words string) trail.Set { return trail.Only(trailtest.IDs(g, words)...) }

// clique spells all edges among name0, name1, ….
func clique(name string, size int) string {
	var text strings.Builder
	for i := range size * size {
		if i/size != i%size {
			fmt.Fprintf(&text, "%s%d p %s%d,", name, i/size, name, i%size)
		}
	}
	return text.String()
}

// chain spells the edges from name0 to name1 and so on.
func chain(name string, edges int) string {
	var text strings.Builder
	for i := range edges {
		fmt.Fprintf(&text, "%s%d p %s%d,", name, i, name, i+1)
	}
	return text.String()
}

func TestListAgreesWithBruteForce(t *testing.T) {
	walks := 0
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 1))
		direction := trail.Direction(seed % 2)
		g := graph.FromQuads(trailtest.RandomQuads(r, 4+r.IntN(4), 13-5*int(direction)), nil)
		for i := range 12 {
			q := trailtest.RandomQuery(r, g)
			q.Direction = direction
			want := trailtest.BruteForce(g, q)
			walks += len(want)
			for _, list := range []trail.Lister{trail.List, trail.ListEagerly} {
				if got := trailtest.Collect(t, g, list(t.Context(), g, q)); !slices.Equal(got, want) {
					t.Fatalf("seed %d, query %d: %+v\ngot  %q\nwant %q", seed, i, q, got, want)
				}
			}
		}
	}
	if walks < 10_000 {
		t.Errorf("only %d walks were compared", walks)
	}
}

func TestSharedClassesAndLiterals(t *testing.T) {
	g := build("x a Painter, y a Painter, z a Sculptor, Painter sub Artist, Sculptor sub Artist, x born '1881', y born '1881'")
	for _, c := range []struct {
		name, to string
		q        trail.Query
		want     []string
	}{
		{"neither connects", "y", trail.Query{}, nil},
		{"nor does a superclass", "z", trail.Query{}, nil},
		{"a class is an end", "Artist", trail.Query{}, []string{"x a Painter sub Artist"}},
		{"a literal is an end", "'1881'", trail.Query{}, []string{"x born '1881'"}},
		{"through the class", "y", trail.Query{Through: trailtest.IDs(g, "Painter")}, []string{"x a Painter ^a y"}},
		{"by the predicate", "y", trail.Query{Predicates: only(g, "born")}, []string{"x born '1881' ^born y"}},
		{"all asked for", "y", trail.Query{Shared: true}, []string{"x a Painter ^a y", "x born '1881' ^born y"}},
	} {
		c.q.From, c.q.To, c.q.Direction = only(g, "x"), only(g, c.to), trail.AnyDirection
		if got := trailtest.Collect(t, g, trail.List(t.Context(), g, c.q)); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

// Each of these has astronomically many trails, or very long ones, and must stay within a small budget.
func TestWorkStaysSmall(t *testing.T) {
	const all = -1
	knot, tenBest := clique("k", 14), trail.Ranking{First: 10, Toll: func(graph.NodeID) int { return 1 }}
	for _, c := range []struct {
		name, graph, from, to, through string
		q                              trail.Query
		take, want                     int
	}{
		{name: "first of many", graph: knot, from: "k0", to: "k1", take: 5000, want: 5000},
		{name: "the best of many", graph: knot, from: "k0", to: "k1", q: trail.Query{MinLength: 12, Ranking: tenBest}, take: all, want: 10},
		{name: "free ends", graph: knot, take: 5000, want: 5000},
		{name: "closed", graph: knot, q: trail.Query{Closed: true}, take: 5000, want: 5000},
		{name: "long ones only", graph: knot, from: "k0", to: "k1", q: trail.Query{MinLength: 30}, take: 10, want: 10},
		{name: "a far required node", graph: knot + chain("c", 20) + "k2 p c0, c20 p k3", from: "k0", to: "k1", through: "c9", take: 10, want: 10},
		{name: "an unreachable required node", graph: knot + "k2 p z", from: "k0", to: "k1", through: "z", take: all},
		{name: "a required dead end", graph: knot + "k2 p y, y p z, z p y", from: "k0", to: "k1", through: "z", q: trail.Query{Direction: trail.AnyDirection, Mode: trail.Simple}, take: all},
		{name: "a required node behind a cut node", graph: knot + clique("j", 5) + "k2 p j0, j0 p k2", from: "k0", to: "k1", through: "j3", q: trail.Query{Mode: trail.Simple}, take: all},
		{name: "a required node with a long way out", graph: knot + chain("c", 12) + "k2 p c0, c12 p k3", from: "k0", to: "k1", through: "c0", q: trail.Query{Direction: trail.AnyDirection}, take: 10, want: 10},
		{name: "required nodes that no walk joins", graph: chain("c", 3000) + "c3000 p y, c3000 p z", through: "y z", take: all},
		{name: "a required node after all cycles", graph: chain("c", 3000) + "c3000 p c0, c0 p z", through: "z", q: trail.Query{Closed: true}, take: all},
		{name: "a knot beside the only path", graph: knot + "s p k0, k0 p t", from: "s", to: "t", q: trail.Query{Mode: trail.Simple}, take: all, want: 1},
		{name: "the same either way", graph: knot + "s p u, u p t, u p k0", from: "s", to: "t", q: trail.Query{Direction: trail.AnyDirection}, take: all, want: 1},
		{name: "a knot beside a detour", graph: knot + chain("c", 40) + "s p k0, k0 p t, s p c0, c40 p t", from: "s", to: "t", q: trail.Query{Mode: trail.Simple}, take: all, want: 2},
		{name: "a long detour", graph: chain("c", 10_000) + "c0 q c10000", from: "c0", to: "c10000", take: all, want: 2},
		{name: "no cycle in a long chain", graph: chain("c", 10_000), q: trail.Query{Closed: true}, take: all},
	} {
		g := build(c.graph)
		c.q.Budget, c.q.Through = 300_000, trailtest.IDs(g, c.through)
		if c.from != "" {
			c.q.From, c.q.To = only(g, c.from), only(g, c.to)
		}
		got := 0
		for _, err := range trail.List(t.Context(), g, c.q) {
			if err != nil {
				t.Errorf("%s: after %d walks: %v", c.name, got, err)
			} else if got++; got == c.take {
				break
			}
		}
		if got != c.want {
			t.Errorf("%s: got %d walks, want %d", c.name, got, c.want)
		}
	}
}

func TestNoSimpleWalkFromANodeToItselfIsSought(t *testing.T) {
	g := build(clique("k", 14))
	q := trail.Query{From: only(g, "k0"), To: only(g, "k0"), Mode: trail.Simple}
	if length := trail.NewCursor(t.Context(), g, g, q).Length(); length != trail.Unbounded {
		t.Errorf("the cursor would search for walks of length %d", length)
	}
}

func TestAListingCutShortSaysSo(t *testing.T) {
	g := build(clique("k", 14))
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	never := trail.Func(func(trail.Walk) bool { return false })
	for ctx, want := range map[context.Context]error{t.Context(): trail.ErrBudget, cancelled: context.Canceled} {
		for _, from := range []trail.Set{{}, only(g, "k0")} {
			var got error
			for _, got = range trail.List(ctx, g, trail.Query{From: from, Filter: never, Budget: 10_000}) {
				continue
			}
			if !errors.Is(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		}
	}
}

func TestARankingKeepsTheFirstOfAllWalksSorted(t *testing.T) {
	reordered := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 2))
		direction := trail.Direction(seed % 2)
		g := graph.FromQuads(trailtest.RandomQuads(r, 4+r.IntN(4), 13-5*int(direction)), nil)
		q, tolls := trailtest.RandomQuery(r, g), r.Perm(int(g.Limit()))
		q.Direction = direction
		toll := func(n graph.NodeID) int { return tolls[n] % 4 }
		paid := func(w trail.Walk) (sum int) {
			for _, n := range w.Nodes()[1:w.Len()] {
				sum += toll(n)
			}
			return sum
		}
		var all []trail.Walk
		for w, err := range trail.List(t.Context(), g, q) {
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, w)
		}
		unranked := trailtest.Collect(t, g, trail.List(t.Context(), g, q))
		slices.SortStableFunc(all, func(a, b trail.Walk) int { return cmp.Or(a.Len()-b.Len(), paid(a)-paid(b)) })
		q.Ranking = trail.Ranking{First: 1 + r.IntN(len(all)+2), Toll: toll}
		var want []string
		for _, w := range all[:min(len(all), q.Ranking.First)] {
			want = append(want, trailtest.Spell(g, w))
		}
		if got := trailtest.Collect(t, g, trail.List(t.Context(), g, q)); !slices.Equal(got, want) {
			t.Fatalf("seed %d: %+v\ngot  %q\nwant %q", seed, q, got, want)
		}
		if !slices.Equal(want, unranked[:len(want)]) {
			reordered++
		}
	}
	if reordered < 100 {
		t.Errorf("the ranking mattered only %d times", reordered)
	}
}
