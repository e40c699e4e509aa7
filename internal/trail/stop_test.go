package trail_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
)

// watched is a graph that tells when one of its lists is opened.
type watched struct {
	*graph.Graph
	opened func()
}

func (w watched) Out(n graph.NodeID) []graph.Edge { w.opened(); return w.Graph.Out(n) }
func (w watched) In(n graph.NodeID) []graph.Edge  { w.opened(); return w.Graph.In(n) }

func TestRandomListingsStopWhenCancelled(t *testing.T) {
	quads := trailtest.RandomQuads(rand.New(rand.NewPCG(0, 0)), 8, 30)
	for i := range 30_000 { // a hub, whose one layer is far more than may be done after the end
		quads = append(quads, graphtest.Quads(fmt.Sprintf("n0 p0 leaf%d, leaf%[1]d p1 n%d", i, i%8))...)
	}
	g, cancelled := graph.FromQuads(quads, nil), 0
	small := graph.FromQuads(quads[:30], nil) // its terms have the same ids
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 2))
		q := trailtest.RandomQuery(r, small)
		q.Direction = trail.Direction(seed % 2)
		ctx, cancel := context.WithCancel(t.Context())
		left := 1 + r.IntN(2000)
		work := func() {
			if left--; left == 0 {
				cancel()
			}
		}
		q.Edges = func(graph.Triple) bool { work(); return true }
		var last error
		for _, last = range trail.ListWithin(ctx, g, watched{g, work}, q) {
			work()
		}
		if cancel(); errors.Is(last, context.Canceled) {
			cancelled++
		}
		if left < -4*trail.PollEvery {
			t.Errorf("seed %d: %d steps after the end, which came with %v", seed, -left, last)
		}
	}
	if cancelled < 50 {
		t.Errorf("only %d listings were cancelled", cancelled)
	}
}
