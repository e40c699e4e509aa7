package rho

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
)

// maxHierarchy bounds how many classes or properties are visited above or below one of them.
const maxHierarchy = 1 << 10

// A schema reads the hierarchies of classes and properties from the graph, as one query needs them.
type schema struct {
	graph                            *graph.Graph
	isA, subClassOf, subPropertyOf   graph.NodeID
	classes, superProperties, supers map[graph.NodeID][]graph.NodeID
	extents                          map[graph.NodeID]int
}

func newSchema(g *graph.Graph) *schema {
	type lists = map[graph.NodeID][]graph.NodeID
	return &schema{
		graph: g, isA: g.Lookup(rdf.Type), subClassOf: g.Lookup(rdf.SubClassOf), subPropertyOf: g.Lookup(rdf.SubPropertyOf),
		classes: lists{}, superProperties: lists{}, supers: lists{}, extents: map[graph.NodeID]int{},
	}
}

// spread returns, in order, the nodes and all that edges with the predicate lead to from them.
func spread(nodes []graph.NodeID, edges func(graph.NodeID) []graph.Edge, predicate graph.NodeID) []graph.NodeID {
	seen := map[graph.NodeID]bool{}
	for _, n := range nodes {
		seen[n] = true
	}
	for i := 0; i < len(nodes); i++ {
		for _, e := range graph.With(edges(nodes[i]), predicate) {
			if len(nodes) >= maxHierarchy {
				break
			}
			if !seen[e.Node()] {
				seen[e.Node()], nodes = true, append(nodes, e.Node())
			}
		}
	}
	slices.Sort(nodes)
	return nodes
}

// maxMemo bounds a memo, as a search may ask about every node.
const maxMemo = 1 << 14

func memo[V any](known map[graph.NodeID]V, n graph.NodeID, compute func() V) V {
	v, ok := known[n]
	if !ok {
		if v = compute(); len(known) == maxMemo {
			clear(known)
		}
		known[n] = v
	}
	return v
}

// classesOf returns a node's classes and all above them.
func (s *schema) classesOf(n graph.NodeID) []graph.NodeID {
	types := graph.With(s.graph.Out(n), s.isA)
	if len(types) == 1 {
		return s.above(types[0].Node())
	}
	return memo(s.classes, n, func() []graph.NodeID {
		var direct []graph.NodeID
		for _, e := range types {
			direct = append(direct, e.Node())
		}
		return spread(direct, s.graph.Out, s.subClassOf)
	})
}

// above returns a class and all above it.
func (s *schema) above(class graph.NodeID) []graph.NodeID {
	return memo(s.supers, class, func() []graph.NodeID { return spread([]graph.NodeID{class}, s.graph.Out, s.subClassOf) })
}

// extent counts a class, those below it and the members of them all, so it is less for a subclass.
func (s *schema) extent(class graph.NodeID) int {
	return memo(s.extents, class, func() (n int) {
		for _, below := range spread([]graph.NodeID{class}, s.graph.In, s.subClassOf) {
			n += 1 + len(graph.With(s.graph.In(below), s.isA))
		}
		return n
	})
}

func common(a, b []graph.NodeID) []graph.NodeID {
	var both []graph.NodeID
	for _, n := range a {
		if _, found := slices.BinarySearch(b, n); found {
			both = append(both, n)
		}
	}
	return both
}

// related returns the set of the predicates that are p, or share a property above them with p.
func (s *schema) related(p graph.NodeID) trail.Set {
	above := func(p graph.NodeID) []graph.NodeID {
		return memo(s.superProperties, p, func() []graph.NodeID { return spread([]graph.NodeID{p}, s.graph.Out, s.subPropertyOf) })
	}
	return trail.Where(func(q graph.NodeID) bool { return p == q || len(common(above(p), above(q))) > 0 })
}

// likeness returns the size of the smallest group that two nodes are both in, or 0 if they are unlike.
// A literal is like itself only. Resources are alike if they share a class, or if neither has any.
func (s *schema) likeness(m, n graph.NodeID) int {
	switch {
	case m == n:
		return degree(s.graph, n)
	case s.graph.Kind(m) == rdf.KindLiteral || s.graph.Kind(n) == rdf.KindLiteral:
		return 0
	case len(s.classesOf(m))+len(s.classesOf(n)) == 0:
		return s.graph.NodeCount()
	}
	least := 0
	for _, class := range common(s.classesOf(m), s.classesOf(n)) {
		if least == 0 || s.extent(class) < least {
			least = s.extent(class)
		}
	}
	return least
}
