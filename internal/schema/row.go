package schema

import (
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// links yields the edges from n to entities, its classes aside.
func (s *Schema) links(n graph.NodeID) iter.Seq[graph.Triple] {
	return func(yield func(graph.Triple) bool) {
		for _, e := range s.Graph.Out(n) {
			if e.Predicate() != s.Type && s.isResource(e.Node()) && !yield(graph.Triple{S: n, P: e.Predicate(), O: e.Node()}) {
				return
			}
		}
	}
}

// statedBy yields the edges that carry on the one edge which arrives at n, and so make it a statement node.
func (s *Schema) statedBy(n graph.NodeID) iter.Seq[graph.Triple] {
	return func(yield func(graph.Triple) bool) {
		arriving := s.Graph.In(n)[0].Predicate()
		for _, e := range s.Graph.Out(n) {
			if t := (graph.Triple{S: n, P: e.Predicate(), O: e.Node()}); s.carriesOn(arriving, t) && !yield(t) {
				return
			}
		}
	}
}

// ends returns the two edges of a link row. The first is the one that arrives at the row, or else by spelling.
func (s *Schema) ends(row graph.NodeID) (a, b graph.Triple) {
	for link := range s.links(row) {
		a, b = b, link
	}
	if in := s.Graph.In(row); len(in) > 0 {
		return graph.Triple{S: in[0].Node(), P: in[0].Predicate(), O: row}, b
	} else if s.CompareTriples(b, a) < 0 {
		return b, a
	}
	return a, b
}

// spelling returns the fact that a node reifies by the vocabulary of RDF 1.1 or of OWL's axioms.
func (s *Schema) spelling(n graph.NodeID) (fold, bool) {
	if s.plumbing.used&partSubject == 0 {
		return fold{}, false
	}
	subject, predicate, object := s.only(n, partSubject), s.only(n, partPredicate), s.only(n, partObject)
	f := fold{Triple: graph.Triple{S: subject.O, P: predicate.O, O: object.O}, kind: Statement, top: subject, leaf: object}
	return f, s.isResource(f.S) && s.Graph.Kind(f.P) == rdf.KindIRI && f.O != graph.None
}

// rowFacts yields the facts that a row states, but none with a wrapper at an end.
//
// A link row has two predicates, and a fact for each, so that a word may ask for either. Where both
// edges leave the row, each predicate says what its end is to the other: by the row
// "student Ann, course Algebra", Ann has the course Algebra, and Algebra has the student Ann.
func (s *Schema) rowFacts(row graph.NodeID, kind Kind, yield func(fold) bool) bool {
	state := func(top graph.Triple, p graph.NodeID, leaf graph.Triple) bool {
		t := graph.Triple{S: OtherEnd(top, row), P: p, O: leaf.O}
		return t.S == row || t.O == row || !s.mayEndFact(t.S) || !s.mayEndFact(t.O) || yield(fold{t, kind, top, leaf})
	}
	if kind == Link {
		a, b := s.ends(row)
		if a.S == row {
			return state(a, b.P, b) && state(b, a.P, a)
		}
		return state(a, a.P, b) && state(a, b.P, b)
	}
	if f, ok := s.spelling(row); ok {
		return state(f.top, f.P, f.leaf)
	}
	in := s.Graph.In(row)[0]
	for edge := range s.statedBy(row) {
		if !state(graph.Triple{S: in.Node(), P: in.Predicate(), O: row}, in.Predicate(), edge) {
			return false
		}
	}
	return true
}

func (s *Schema) mayEndFact(n graph.NodeID) bool {
	if s.plumbing.used&contents == 0 {
		return true
	}
	sh := s.shapeOf(n)
	return !sh.hidden && !sh.isWrapper()
}

// IsRowBetween reports whether n is a row that states a fact between two things that pass a test.
func (v *View) IsRowBetween(n graph.NodeID, test func(graph.NodeID) bool) bool {
	sh := v.shapeOf(n)
	return sh.isRow() && !v.rowFacts(n, sh.kind, func(f fold) bool { return !test(v.Thing(f.S)) || !test(v.Thing(f.O)) })
}

// RowEdges returns the edges between a statement node or a blank link row and the things that it ties,
// without which a detail of it means nothing. For any other node it returns nil.
func (v *View) RowEdges(n graph.NodeID) (edges []graph.Triple) {
	sh := v.shapeOf(n)
	if _, reified := v.spelling(n); !reified && (sh.kind == Statement || sh.kind == Link && v.isAnonymous(n)) {
		v.rowFacts(n, sh.kind, func(f fold) bool {
			edges = append(edges, v.merged(f.top), v.merged(f.leaf))
			return true
		})
	}
	return edges
}
