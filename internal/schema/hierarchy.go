package schema

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// A Hierarchy is the classes of a graph under rdfs:subClassOf, or its properties under
// rdfs:subPropertyOf. It is read from the graph as it is asked for, so it needs no upkeep. It may have
// cycles, and may be as large as the graph: its walks are lazy, for the caller to bound or to stop.
type Hierarchy struct {
	graph *graph.Graph
	// Relation is the predicate that leads up, or None if the graph does not use it.
	Relation graph.NodeID
}

// Hierarchies returns the two hierarchies of g.
func Hierarchies(g *graph.Graph) (classes, properties Hierarchy) {
	return Hierarchy{g, g.Lookup(rdf.SubClassOf)}, Hierarchy{g, g.Lookup(rdf.SubPropertyOf)}
}

// Parents returns the edges that lead one level up from n.
func (h Hierarchy) Parents(n graph.NodeID) []graph.Edge {
	return graph.With(h.graph.Out(n), h.Relation)
}

// Children returns the edges that lead one level down from n.
func (h Hierarchy) Children(n graph.NodeID) []graph.Edge {
	return graph.With(h.graph.In(n), h.Relation)
}

// Above yields the nodes and then all that are above them, nearest first and each once.
func (h Hierarchy) Above(nodes ...graph.NodeID) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) { walk(nodes, h.Parents, map[graph.NodeID]bool{}, yield) }
}

// Below yields the nodes and then all that are below them, nearest first and each once.
func (h Hierarchy) Below(nodes ...graph.NodeID) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) { walk(nodes, h.Children, map[graph.NodeID]bool{}, yield) }
}

// BelowExcept is Below, but does not enter the nodes in seen, to which it adds those that it yields.
// Any number of walks that share one set take, together, no longer than a walk of the whole hierarchy.
func (h Hierarchy) BelowExcept(seen map[graph.NodeID]bool, nodes ...graph.NodeID) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) { walk(nodes, h.Children, seen, yield) }
}

// walk is a breadth-first search.
func walk(starts []graph.NodeID, next func(graph.NodeID) []graph.Edge, seen map[graph.NodeID]bool, yield func(graph.NodeID) bool) {
	var queue []graph.NodeID
	visit := func(n graph.NodeID) bool {
		if seen[n] {
			return true
		}
		seen[n], queue = true, append(queue, n)
		return yield(n)
	}
	for _, n := range starts {
		if !visit(n) {
			return
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, e := range next(queue[0]) {
			if !visit(e.Node()) {
				return
			}
		}
	}
}

// over returns, of the nodes and those below them, the ones that pass a test or are above one that
// does. It goes down once and up once, however many the nodes are.
func (h Hierarchy) over(ctx context.Context, nodes []graph.NodeID, test func(graph.NodeID) bool) map[graph.NodeID]bool {
	within, over := map[graph.NodeID]bool{}, map[graph.NodeID]bool{}
	var passed []graph.NodeID
	for n := range h.BelowExcept(within, nodes...) {
		if ctx.Err() != nil {
			return nil
		} else if test(n) {
			passed = append(passed, n)
		}
	}
	parents := func(n graph.NodeID) []graph.Edge {
		if !within[n] {
			return nil
		}
		return h.Parents(n)
	}
	walk(passed, parents, over, func(graph.NodeID) bool { return ctx.Err() == nil })
	return over
}

// Classes returns those of id and its subclasses that have instances.
func (s *Schema) Classes(id graph.NodeID) []graph.NodeID {
	return slices.DeleteFunc(slices.Collect(s.Subclasses.Below(id)), func(c graph.NodeID) bool { return !s.HasInstances(c) })
}

// Instances returns the rdf:type edges that arrive at a class.
func (s *Schema) Instances(class graph.NodeID) []graph.Edge {
	return graph.With(s.Graph.In(class), s.Type)
}

// HasInstances reports whether anything is stated to be of the class itself.
func (s *Schema) HasInstances(class graph.NodeID) bool { return len(s.Instances(class)) > 0 }

// HasEdges reports whether any triple, restriction or reified statement has the predicate itself.
func (s *Schema) HasEdges(predicate graph.NodeID) bool {
	return s.Graph.PairCount(predicate) > 0 || s.isFolded(predicate)
}

// ClassesOf returns the rdf:type edges that leave a node.
func (s *Schema) ClassesOf(n graph.NodeID) []graph.Edge { return graph.With(s.Graph.Out(n), s.Type) }

// Predicates returns the predicates in use that say what id says: id and its subproperties, and
// those that say it from the other end.
func (s *Schema) Predicates(id graph.NodeID) (same, inverse []graph.NodeID) {
	inUse := func(ids ...graph.NodeID) []graph.NodeID {
		return slices.DeleteFunc(slices.Collect(s.Subproperties.Below(ids...)), func(p graph.NodeID) bool { return !s.HasEdges(p) })
	}
	return inUse(id), inUse(s.Inverses(id)...)
}

// Inverses returns the properties that are known to say what id says from the other end.
func (s *Schema) Inverses(id graph.NodeID) []graph.NodeID {
	var inverses []graph.NodeID
	if s.inverseOf != graph.None {
		for _, edges := range [...][]graph.Edge{s.Graph.Out(id), s.Graph.In(id)} {
			for _, e := range graph.With(edges, s.inverseOf) {
				inverses = append(inverses, e.Node())
			}
		}
	}
	if p := s.Graph.Lookup(standardInverse(s.Graph.Term(id))); p != graph.None {
		inverses = append(inverses, p)
	}
	return inverses
}

// The predicates of a thesaurus's hierarchy.
const (
	Broader  rdf.Term = rdf.NamespaceSKOS + "broader"
	Narrower rdf.Term = rdf.NamespaceSKOS + "narrower"
)

// standardInverse knows the one pair that thesauri use without declaring it.
func standardInverse(predicate rdf.Term) rdf.Term {
	switch predicate {
	case Broader:
		return Narrower
	case Narrower:
		return Broader
	}
	return ""
}

// KeepInUse deletes from a list the classes and predicates that lead to no instance and no edge. If
// ctx ends, it may delete others too.
func (s *Schema) KeepInUse(ctx context.Context, ids []graph.NodeID) []graph.NodeID {
	isUsed := func(id graph.NodeID) bool { return s.HasEdges(id) || s.HasInstances(id) }
	var unsure, inverses []graph.NodeID
	for _, id := range ids {
		if ctx.Err() != nil {
			return nil
		} else if !isUsed(id) {
			unsure, inverses = append(unsure, id), append(inverses, s.Inverses(id)...)
		}
	}
	if len(unsure) == 0 {
		return ids
	}
	classes, predicates := s.Subclasses.over(ctx, unsure, s.HasInstances), s.Subproperties.over(ctx, append(inverses, unsure...), s.HasEdges)
	return slices.DeleteFunc(ids, func(id graph.NodeID) bool {
		return ctx.Err() != nil ||
			!classes[id] && !predicates[id] && !isUsed(id) && !slices.ContainsFunc(s.Inverses(id), func(p graph.NodeID) bool { return predicates[p] })
	})
}

// maxTypes is the most classes of one node that are shown.
const maxTypes = 8

// TypesOf returns those classes of a node, under any of its IRIs, that have an IRI themselves, the most specific first.
func (s *Schema) TypesOf(n graph.NodeID) []graph.NodeID {
	g := s.Graph
	var classes []graph.NodeID
	v := s.View()
	for class := range v.Types(v.Thing(n)) {
		if g.Kind(class) == rdf.KindIRI {
			classes = append(classes, class)
		}
	}
	slices.SortFunc(classes, func(a, b graph.NodeID) int {
		return cmp.Or(g.InDegree(a)-g.InDegree(b), cmp.Compare(g.Term(a), g.Term(b)))
	})
	classes = slices.Compact(classes)
	return classes[:min(len(classes), maxTypes)]
}

// TypeOf returns the most specific class of a node, or None.
func (s *Schema) TypeOf(n graph.NodeID) graph.NodeID {
	if classes := s.TypesOf(n); len(classes) > 0 {
		return classes[0]
	}
	return graph.None
}

// Kin yields the nodes with an IRI that are one level above n, or below it, in any hierarchy: that of
// classes, of properties, or of the concepts of a thesaurus. One may come twice.
func (s *Schema) Kin(n graph.NodeID, above bool) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) {
		g := s.Graph
		along, against := g.Out(n), g.In(n)
		if !above {
			along, against = against, along
		}
		for _, edges := range [...][]graph.Edge{
			graph.With(along, s.Subclasses.Relation), graph.With(along, s.Subproperties.Relation),
			graph.With(along, g.Lookup(Broader)), graph.With(against, g.Lookup(Narrower)),
		} {
			for _, e := range edges {
				if kin := e.Node(); kin != n && g.Kind(kin) == rdf.KindIRI && !s.isAnonymous(kin) && !yield(kin) {
					return
				}
			}
		}
	}
}
