package graph

import (
	"iter"
	"slices"
)

// With returns the run of sorted edges that have the predicate.
func With(edges []Edge, predicate NodeID) []Edge {
	from, _ := slices.BinarySearch(edges, NewEdge(predicate, 0))
	n, _ := slices.BinarySearch(edges[from:], NewEdge(predicate, ^NodeID(0)))
	return edges[from : from+n]
}

// FirstRun returns the leading edges that share a predicate, without reading through the long run of a hub.
func FirstRun(edges []Edge) []Edge {
	if len(edges) == 1 || edges[1].Predicate() != edges[0].Predicate() {
		return edges[:1]
	}
	n, _ := slices.BinarySearch(edges, NewEdge(edges[0].Predicate(), ^NodeID(0)))
	return edges[:n]
}

// Runs yields sorted edges by predicate.
func Runs(edges []Edge) iter.Seq2[NodeID, []Edge] {
	return func(yield func(NodeID, []Edge) bool) {
		for len(edges) > 0 {
			run := FirstRun(edges)
			if !yield(run[0].Predicate(), run) {
				return
			}
			edges = edges[len(run):]
		}
	}
}

// OutWith returns With(g.Out(n), predicate) at the cost of those edges alone, also where n has just changed.
func (g *Graph) OutWith(n, predicate NodeID) []Edge {
	if g.out.patches.Get(uint32(n)) == nil {
		return With(g.base.out.of(n), predicate)
	}
	return g.out.between(n, NewEdge(predicate, 0), NewEdge(predicate, ^NodeID(0)))
}

// HasOut reports whether an edge with the predicate leaves n, however many do.
func (g *Graph) HasOut(n, predicate NodeID) bool {
	count := len(With(g.base.out.of(n), predicate))
	if p := g.out.patches.Get(uint32(n)); p != nil {
		count += len(With(p.added, predicate)) - len(With(p.removed, predicate))
	}
	return count > 0
}
