package schema

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// deprecation has the ids of the terms by which one generation of a graph retires its own. Most graphs
// have none, and then asking costs nothing.
type deprecation struct {
	flags      []graph.NodeID // predicates whose value says so
	classes    []graph.Edge   // edges that say so
	replacedBy []graph.NodeID // predicates that say so, and lead to what replaces it
	replaces   graph.NodeID
}

func deprecationIn(g *graph.Graph) deprecation {
	ids := func(terms ...rdf.Term) (found []graph.NodeID) {
		for _, term := range terms {
			if id := g.Lookup(term); id != graph.None {
				found = append(found, id)
			}
		}
		return found
	}
	d := deprecation{
		flags:      ids(rdf.NamespaceOWL+"deprecated", "http://www.w3.org/2003/06/sw-vocab-status/ns#term_status"),
		replacedBy: ids(obo+"IAO_0100001", dcTerms+"isReplacedBy", schemaOrg+"supersededBy", "https://schema.org/supersededBy"),
		replaces:   g.Lookup(dcTerms + "replaces"),
	}
	for _, class := range ids(rdf.NamespaceOWL+"DeprecatedClass", rdf.NamespaceOWL+"DeprecatedProperty") {
		d.classes = append(d.classes, graph.NewEdge(g.Lookup(rdf.Type), class))
	}
	for _, class := range ids(oboInOwl + "ObsoleteClass") {
		d.classes = append(d.classes, graph.NewEdge(g.Lookup(rdf.SubClassOf), class))
	}
	return d
}

// IsDeprecated reports whether the graph says that n is no longer to be used, or has been replaced.
func (s *Schema) IsDeprecated(n graph.NodeID) bool {
	d := &s.deprecation
	for _, p := range d.flags {
		for _, e := range graph.With(s.Graph.Out(n), p) {
			switch strings.ToLower(s.Graph.Term(e.Node()).Value()) {
			case "true", "1", "deprecated", "archaic":
				return true
			}
		}
	}
	for _, e := range d.classes {
		if _, ok := slices.BinarySearch(s.Graph.Out(n), e); ok {
			return true
		}
	}
	return slices.ContainsFunc(d.replacedBy, func(p graph.NodeID) bool { return len(graph.With(s.Graph.Out(n), p)) > 0 })
}

// maxReplacements is the most terms that are given in the place of one.
const maxReplacements = 16

// Replacements returns what to use in the place of a deprecated n, in the order of their IRIs.
func (s *Schema) Replacements(n graph.NodeID) []graph.NodeID {
	if !s.IsDeprecated(n) {
		return nil
	}
	g := s.Graph
	edges := slices.Clone(graph.With(g.In(n), s.deprecation.replaces))
	for _, p := range s.deprecation.replacedBy {
		edges = append(edges, graph.With(g.Out(n), p)...)
	}
	var found []graph.NodeID
	for _, e := range edges {
		if other := s.referent(e.Node()); other != n {
			found = append(found, other)
		}
	}
	slices.SortFunc(found, func(a, b graph.NodeID) int { return cmp.Compare(g.Term(a), g.Term(b)) })
	found = slices.Compact(found)
	return found[:min(len(found), maxReplacements)]
}

// referent returns the node that a literal spells, as an IRI or as an OBO id such as "GO:0005623". It
// returns anything else as it is.
func (s *Schema) referent(n graph.NodeID) graph.NodeID {
	if s.Graph.Kind(n) != rdf.KindLiteral {
		return n
	}
	text := s.Graph.Term(n).Value()
	return cmp.Or(s.Graph.Lookup(rdf.IRI(text)), s.Graph.Lookup(rdf.IRI(obo+strings.Replace(text, ":", "_", 1))), n)
}
