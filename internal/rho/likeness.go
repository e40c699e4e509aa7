package rho

import (
	"context"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/trail"
)

// maxHierarchy bounds how many classes or properties are visited above or below one of them.
const maxHierarchy = 1 << 10

// A taxonomy tells how alike nodes and predicates are. It keeps what one query has read of the
// hierarchies of classes and properties.
type taxonomy struct {
	ctx                              context.Context // once it has ended, the answers are of no use
	graph                            *graph.Graph
	isA                              graph.NodeID
	subclasses, subproperties        schema.Hierarchy
	classes, superProperties, supers map[graph.NodeID][]graph.NodeID
	extents                          map[graph.NodeID]int
}

func newTaxonomy(ctx context.Context, g *graph.Graph) *taxonomy {
	type lists = map[graph.NodeID][]graph.NodeID
	s := &taxonomy{
		ctx: ctx, graph: g, isA: g.Lookup(rdf.Type),
		classes: lists{}, superProperties: lists{}, supers: lists{}, extents: map[graph.NodeID]int{},
	}
	s.subclasses, s.subproperties = schema.Hierarchies(g)
	return s
}

// nearest returns, in order of id, the first nodes of a walk through a hierarchy.
func nearest(walk iter.Seq[graph.NodeID]) []graph.NodeID {
	var nodes []graph.NodeID
	for n := range walk {
		if nodes = append(nodes, n); len(nodes) == maxHierarchy {
			break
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
func (s *taxonomy) classesOf(n graph.NodeID) []graph.NodeID {
	types := graph.With(s.graph.Out(n), s.isA)
	if len(types) == 1 {
		return s.above(types[0].Node())
	}
	return memo(s.classes, n, func() []graph.NodeID {
		var direct []graph.NodeID
		for _, e := range types {
			direct = append(direct, e.Node())
		}
		return nearest(s.subclasses.Above(direct...))
	})
}

// above returns a class and all above it.
func (s *taxonomy) above(class graph.NodeID) []graph.NodeID {
	return memo(s.supers, class, func() []graph.NodeID { return nearest(s.subclasses.Above(class)) })
}

// extent counts a class, those below it and the members of them all, so it is less for a subclass.
func (s *taxonomy) extent(class graph.NodeID) int {
	return memo(s.extents, class, func() (n int) {
		for _, below := range nearest(s.subclasses.Below(class)) {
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
func (s *taxonomy) related(p graph.NodeID) trail.Set {
	above := func(p graph.NodeID) []graph.NodeID {
		return memo(s.superProperties, p, func() []graph.NodeID { return nearest(s.subproperties.Above(p)) })
	}
	return trail.Where(func(q graph.NodeID) bool { return p == q || s.ctx.Err() == nil && len(common(above(p), above(q))) > 0 })
}

// likeness returns the size of the smallest group that two nodes are both in, or 0 if they are unlike.
// A literal is like itself only. Resources are alike if they share a class, or if neither has any.
func (s *taxonomy) likeness(m, n graph.NodeID) int {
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
		if s.ctx.Err() != nil {
			break
		}
		if least == 0 || s.extent(class) < least {
			least = s.extent(class)
		}
	}
	return least
}
