package graph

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
