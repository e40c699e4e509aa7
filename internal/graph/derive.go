package graph

// Derived returns the one T that belongs to the base of g, and has derive make it when first asked. derive
// gets the graph without its overlay. So what T learns of that graph holds for every generation until the
// next fold, and goes with the file. Like any reader, T may read the base only while the file is open.
func Derived[T any](g *Graph, derive func(base *Graph) *T) *T {
	key := (*T)(nil)
	found, ok := g.base.derived.Load(key)
	if !ok {
		found, _ = g.base.derived.LoadOrStore(key, derive(newGraph(g.base, nil)))
	}
	return found.(*T)
}

// AddedPairs returns the triples with the predicate that g has and its base lacks. Generations return the
// very same slice until one of them adds or withdraws such a triple.
func (g *Graph) AddedPairs(predicate NodeID) []Pair {
	if p := g.pairs.patches.Get(uint32(predicate)); p != nil {
		return p.added
	}
	return nil
}
