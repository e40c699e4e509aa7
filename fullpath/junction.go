package fullpath

import "github.com/keytrail/keytrail/internal/graph"

// The bounds of the junction rule. They are part of the stored format.
const (
	maxWalks  = 4                      // B: a node with more incoming edges is a hub
	maxSteps  = graph.MaxPathEdges - 1 // L
	maxFanOut = 64                     // a node with more outgoing edges is a hub too
)

// PassThrough is the junction rule. Walk backwards from n, stopping at hubs and sources. Paths pass
// through n if it is no hub, and its walks number at most B and all end within L steps. They start
// at any other node that has outgoing edges: a source or a junction.
//
// The rule reads only the edges within L steps of n, never the marks that it has left.
func PassThrough(g *graph.Graph, n graph.NodeID) bool {
	return g.OutDegree(n) > 0 && walksTo(g, n, maxSteps).steps > 0
}

// walks sums up the backward walks from a node: how many, and the steps of the longest. The zero
// value means too many or too long.
type walks struct{ count, steps int }

func walksTo(g *graph.Graph, n graph.NodeID, stepsLeft int) walks {
	if in := g.InDegree(n); in == 0 || in > maxWalks || g.OutDegree(n) > maxFanOut {
		return walks{count: 1}
	}
	if stepsLeft == 0 {
		return walks{}
	}
	var sum walks
	for _, e := range g.In(n) {
		w := walksTo(g, e.Node(), stepsLeft-1)
		sum = walks{sum.count + w.count, max(sum.steps, w.steps+1)}
		if w.count == 0 || sum.count > maxWalks {
			return walks{}
		}
	}
	return sum
}

// Flipped returns the nodes for which the junction rule decides otherwise in after than in before,
// given every node whose edges differ. It goes forward from those only while the walks differ, which
// is for at most L steps and never out of a node that stays a hub. It gives up once it has come to
// more than most other nodes.
func Flipped(before, after *graph.Graph, touched []graph.NodeID, most int) (flipped []graph.NodeID, ok bool) {
	var queue []graph.NodeID
	seen := make(map[graph.NodeID]bool, len(touched))
	visit := func(n graph.NodeID) {
		if !seen[n] {
			seen[n] = true
			queue = append(queue, n)
		}
	}
	for _, n := range touched {
		visit(n)
	}
	for i := 0; i < len(queue); i++ {
		if len(queue)-len(touched) > most {
			return nil, false
		}
		n := queue[i]
		if before.PassThrough(n) != PassThrough(after, n) {
			flipped = append(flipped, n)
		}
		if walksTo(before, n, maxSteps) != walksTo(after, n, maxSteps) {
			for _, e := range after.Out(n) {
				visit(e.Node())
			}
		}
	}
	return flipped, true
}
