package trail_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
)

func TestWalksThroughSeveralNodesAgreeWithBruteForce(t *testing.T) {
	walks := 0
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 3))
		q := trail.Query{Direction: trail.Direction(seed % 2), Mode: trail.Mode(r.IntN(3)), Shared: r.IntN(4) == 0}
		g := graph.FromQuads(trailtest.RandomQuads(r, 4+r.IntN(3), 12-4*int(q.Direction)), nil)
		node := func() graph.NodeID { return 1 + graph.NodeID(r.IntN(int(g.Limit())-1)) }
		q.From, q.To = trail.Only(node(), node(), node()), trail.Only(node(), node(), node())
		q.Through, q.Filter = []graph.NodeID{node(), node()}[:1+r.IntN(2)], trail.ContainsAny(node(), node())
		want := trailtest.BruteForce(g, q)
		if got := trailtest.Collect(t, g, trail.List(t.Context(), g, q)); !slices.Equal(got, want) {
			t.Fatalf("seed %d: %+v\ngot  %q\nwant %q", seed, q, got, want)
		}
		walks += len(want)
	}
	if walks < 1000 {
		t.Errorf("only %d walks were compared", walks)
	}
}

// In a sparse random graph all nodes are far apart, and a few steps from each end reach most of it.
func TestFarRequiredNodesCostAboutWhatTheirLegsDo(t *testing.T) {
	const nodes = 10_000
	r := rand.New(rand.NewPCG(1, 4))
	g := graph.FromQuads(graphtest.Random(r, nodes, 1, 3*nodes), nil)
	for i := range 3 {
		ids := trailtest.IDs(g, fmt.Sprintf("n%d1 n%[1]d2 n%[1]d3 n%[1]d4", i+1))
		q := trail.Query{From: trail.Only(ids[0]), To: trail.Only(ids[1]), Through: ids[2:], Direction: trail.AnyDirection, Mode: trail.Simple, Budget: 4 * nodes}
		for w, err := range trail.List(t.Context(), g, q) {
			if err != nil || w.Len() < 8 {
				t.Errorf("case %d: got a walk of %d edges, and %v", i, w.Len(), err)
			}
			break
		}
	}
}
