// Package schema knows how a graph reads: its own words for its classes and predicates, their
// hierarchies, which predicates give a node its name, and the facts that its plumbing stands for ([View]).
package schema

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/graph/cow"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
)

const inverseOf rdf.Term = rdf.NamespaceOWL + "inverseOf"

// A Schema belongs to one generation, and is safe for concurrent use.
//
// It never forgets a class or a predicate. One that has gone has no instances and no edges, so it
// leads nowhere: see [Schema.Classes] and [Schema.Predicates].
type Schema struct {
	Graph *graph.Graph
	// Type is rdf:type, or None if the graph does not use it.
	Type graph.NodeID

	// Subclasses and Subproperties are the hierarchies of its classes and of its predicates.
	Subclasses, Subproperties Hierarchy

	inverseOf   graph.NodeID
	deprecation deprecation
	plumbing    plumbing

	thesaurus *thesaurus.Thesaurus
	elements  cow.Array[*element]
	// byStem finds elements by the stems of their names. A predicate is not listed under the stems
	// of its own IRI: those are found through the templates in the text index.
	byStem cow.Map[*listing]
	// arrowEnds has the elements whose IRI names the source or the target of something.
	arrowEnds *listing
	// borrowers has, by node, the elements that have gone by its names: see [Schema.namesakeOf].
	borrowers cow.Array[*listing]
}

// A listing is a list of elements that later generations extend at its head, and so share.
type listing struct {
	id   graph.NodeID
	next *listing
}

// New reads the schema of g. It costs one pass over the rdf:type edges, and one over the nodes.
func New(g *graph.Graph, t *thesaurus.Thesaurus) *Schema {
	s := (&Schema{thesaurus: t}).on(g)
	for _, p := range g.Predicates() {
		s.learn(p, false)
	}
	telling := []graph.NodeID{s.Type, s.Subclasses.Relation, s.Subproperties.Relation, s.inverseOf, s.plumbing.reifies}
	for _, p := range append(telling, s.plumbing.properties[:]...) {
		for _, pair := range g.Pairs(p) {
			s.learnFrom(graph.Triple{S: pair.Subject(), P: p, O: pair.Object()})
		}
	}
	s.surveyPlumbing()
	return s
}

// Advance returns the schema of g, which is s's graph after the change. The change may be nil.
func (s *Schema) Advance(g *graph.Graph, change *graph.Change) *Schema {
	next := s.on(g)
	if change == nil {
		return next
	}
	described := map[graph.NodeID]bool{}
	describeAgain := func(id graph.NodeID) {
		if e := s.elements.Get(uint32(id)); e != nil && !described[id] {
			described[id] = true
			next.describe(id, e.declared)
		}
	}
	for _, q := range slices.Concat(change.Deleted, change.Inserted) {
		describeAgain(q.S)
		for l := s.borrowers.Get(uint32(q.S)); l != nil; l = l.next {
			describeAgain(l.id)
		}
		if s.elements.Get(uint32(q.O)) != nil && next.areNamesakes(q.S, q.O) {
			describeAgain(q.O)
		}
	}
	for _, q := range change.Inserted {
		next.learn(q.P, false)
		next.learnFrom(q.Triple())
	}
	for _, added := range change.Added {
		if next.isQuotedPredicate(added.ID) {
			next.learn(added.ID, true)
		}
	}
	next.surveyChange(s, change)
	return next
}

func (s *Schema) on(g *graph.Graph) *Schema {
	classes, properties := Hierarchies(g)
	return &Schema{
		Graph: g, Type: g.Lookup(rdf.Type), Subclasses: classes, Subproperties: properties, inverseOf: g.Lookup(inverseOf),
		thesaurus: s.thesaurus, elements: s.elements.Fork(), byStem: s.byStem.Fork(), plumbing: s.plumbing.on(g),
		deprecation: deprecationIn(g), arrowEnds: s.arrowEnds, borrowers: s.borrowers.Fork(),
	}
}

func (s *Schema) learnFrom(t graph.Triple) {
	switch t.P {
	case s.inverseOf:
		s.learn(t.S, true)
		s.learn(t.O, true)
	case s.Type, s.Subclasses.Relation, s.Subproperties.Relation:
		s.learn(t.O, true)
	case s.plumbing.reifies:
		s.learnQuotation(t.O)
	default:
		if slices.Contains(s.plumbing.properties[:], t.P) {
			s.learn(t.O, true)
		}
	}
}

func (s *Schema) learn(id graph.NodeID, declared bool) {
	if e := s.elements.Get(uint32(id)); e == nil || declared && !e.declared {
		s.describe(id, declared)
	}
}

// Thesaurus returns the thesaurus by which the schema's names are read.
func (s *Schema) Thesaurus() *thesaurus.Thesaurus { return s.thesaurus }
