package schema

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// below returns id, then everything under it in a hierarchy.
func (s *Schema) below(id, relation graph.NodeID) []graph.NodeID {
	all := []graph.NodeID{id}
	if relation == graph.None {
		return all
	}
	seen := map[graph.NodeID]bool{id: true}
	for i := 0; i < len(all); i++ {
		for _, e := range graph.With(s.Graph.In(all[i]), relation) {
			if !seen[e.Node()] {
				seen[e.Node()] = true
				all = append(all, e.Node())
			}
		}
	}
	return all
}

// Classes returns those of id and its subclasses that have instances.
func (s *Schema) Classes(id graph.NodeID) []graph.NodeID {
	var classes []graph.NodeID
	for _, c := range s.below(id, s.subClassOf) {
		if len(s.Instances(c)) > 0 {
			classes = append(classes, c)
		}
	}
	return classes
}

// Instances returns the rdf:type edges that arrive at a class.
func (s *Schema) Instances(class graph.NodeID) []graph.Edge {
	return graph.With(s.Graph.In(class), s.Type)
}

// ClassesOf returns the rdf:type edges that leave a node.
func (s *Schema) ClassesOf(n graph.NodeID) []graph.Edge { return graph.With(s.Graph.Out(n), s.Type) }

// Predicates returns the predicates in use that say what id says: id and its subproperties, and
// those that say it from the other end.
func (s *Schema) Predicates(id graph.NodeID) (same, inverse []graph.NodeID) {
	inUse := func(list []graph.NodeID, id graph.NodeID) []graph.NodeID {
		for _, p := range s.below(id, s.subPropertyOf) {
			if s.Graph.PairCount(p) > 0 {
				list = append(list, p)
			}
		}
		return list
	}
	if s.inverseOf != graph.None {
		for _, edges := range [...][]graph.Edge{s.Graph.Out(id), s.Graph.In(id)} {
			for _, e := range graph.With(edges, s.inverseOf) {
				inverse = inUse(inverse, e.Node())
			}
		}
	}
	if p := s.Graph.Lookup(standardInverse(s.Graph.Term(id))); p != graph.None {
		inverse = inUse(inverse, p)
	}
	return inUse(nil, id), inverse
}

// standardInverse knows the one pair that thesauri use without declaring it.
func standardInverse(predicate rdf.Term) rdf.Term {
	switch predicate {
	case rdf.NamespaceSKOS + "broader":
		return rdf.NamespaceSKOS + "narrower"
	case rdf.NamespaceSKOS + "narrower":
		return rdf.NamespaceSKOS + "broader"
	}
	return ""
}

// InUse reports whether id leads to any instance or edge.
func (s *Schema) InUse(id graph.NodeID) bool {
	if s.Graph.PairCount(id) > 0 {
		return true
	}
	same, inverse := s.Predicates(id)
	return len(same)+len(inverse)+len(s.Classes(id)) > 0
}
