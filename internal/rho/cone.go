package rho

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
)

// A cone is the edges of the directed paths that leave one end, or that reach it, to some depth.
//
// The two paths of a connection lie in the cones of their ends. That is far less than a search of the
// whole graph would cover, which must also try to turn round at every node that it passes.
type cone struct {
	graph    *graph.Graph
	backward bool
	literals bool

	depth    int
	rim      []graph.NodeID
	cost     int                  // the edges that leave the rim
	arrivals map[graph.NodeID]int // by node: the last step to it, counted from 1; 0 for an end
	steps    []coneStep
}

type coneStep struct {
	from, predicate graph.NodeID
	earlier         int // the step before that arrived at the same node
}

func newCone(g *graph.Graph, end []graph.NodeID, backward, literals bool) *cone {
	c := &cone{graph: g, backward: backward, literals: literals, arrivals: map[graph.NodeID]int{}}
	for _, n := range end {
		c.reach(n, 0)
	}
	return c
}

func (c *cone) edges(n graph.NodeID) []graph.Edge {
	if c.backward {
		return c.graph.In(n)
	}
	return c.graph.Out(n)
}

// reach notes the latest arrival at a node, and returns the one before.
func (c *cone) reach(n graph.NodeID, step int) int {
	earlier, known := c.arrivals[n]
	if c.arrivals[n] = step; !known {
		c.rim, c.cost = append(c.rim, n), c.cost+len(c.edges(n))
	}
	return earlier
}

// horizon returns the length up to which the cone holds its path of every connection.
func (c *cone) horizon() int {
	if c.cost == 0 {
		return trail.Unbounded
	}
	return c.depth + 1 // the other path has an edge at least
}

func (c *cone) deepen() {
	rim := c.rim
	c.rim, c.cost = nil, 0
	c.depth++
	for _, from := range rim {
		for _, e := range c.edges(from) {
			if c.literals || c.graph.Kind(e.Node()) != rdf.KindLiteral {
				c.steps = append(c.steps, coneStep{from, e.Predicate(), c.reach(e.Node(), len(c.steps)+1)})
			}
		}
	}
}

// appendTowards appends the cone's edges that lead to the points.
func (c *cone) appendTowards(triples []graph.Triple, points []graph.NodeID) []graph.Triple {
	done := map[graph.NodeID]bool{}
	for todo := append([]graph.NodeID(nil), points...); len(todo) > 0; todo = todo[1:] {
		if done[todo[0]] {
			continue
		}
		done[todo[0]] = true
		for i := c.arrivals[todo[0]]; i != 0; i = c.steps[i-1].earlier {
			s := c.steps[i-1]
			triples = append(triples, trail.Step{Predicate: s.predicate, Node: todo[0], Backward: c.backward}.Triple(s.from))
			todo = append(todo, s.from)
		}
	}
	return triples
}

// maxConeEdges is the size past which cones are given up for a search that can set out from the
// smaller end.
const maxConeEdges = 1 << 15

// widen deepens two cones by turns, until they hold the connections of the given length and have about
// doubled. It returns the part of them where they meet, and the length up to which that is complete.
func widen(a, b *cone, length int) (part trail.Edges, horizon int) {
	enough := 2*(len(a.steps)+len(b.steps)) + 64
	for {
		if b.horizon() < a.horizon() {
			a, b = b, a
		}
		size := len(a.steps) + len(b.steps) + a.cost
		if a.horizon() == trail.Unbounded || a.horizon() >= length && size > enough {
			break
		}
		if size > maxConeEdges {
			return a.graph, trail.Unbounded
		}
		a.deepen()
	}
	var points []graph.NodeID
	for n, step := range a.arrivals {
		if step != 0 && b.arrivals[n] != 0 {
			points = append(points, n)
		}
	}
	return trail.NewSubgraph(b.appendTowards(a.appendTowards(nil, points), points)), a.horizon()
}
