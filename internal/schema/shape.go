package schema

import (
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A shape says what sort of plumbing a node is, if any. There are two sorts.
//
// A wrapper stands between an owner and what the owner's edge really leads to: a cell of a list, a
// container, a class expression, a restriction, a SKOS-XL label, or a node with an rdf:value. Wrappers
// nest, and each has one parent, so what lies below an owner's edge is a tree.
//
// A row states one fact, and may add details to it: a reified statement, a statement node, or a link row.
type shape struct {
	kind Kind // Plain if the node is no plumbing
	// content has the parts that lead on from a wrapper. It is 0 for a row.
	content part
	// hidden marks a blank wrapper that has nothing but its content. No fact ends at it.
	hidden bool
}

func (sh shape) isWrapper() bool { return sh.content != 0 }
func (sh shape) isRow() bool     { return sh.kind != Plain && sh.content == 0 }

// An outline sums up the edges that leave a node, its classes aside.
type outline struct {
	parts  part
	named  bool // an edge gives it a name
	titled bool // and the name is surely its own
	extra  bool // an edge has no part
}

// isTitle reports whether a name in some role rules out that a node of some kind is a statement node. The
// roleName of a blank node is only a detail of what it states.
func isTitle(role Role, of rdf.Kind) bool {
	return role <= Alias && (role != OtherName || of != rdf.KindBlank)
}

// maxRowEdges is the most edges that leave a link row or a statement node.
const maxRowEdges = 64

// shapeOf is asked about every neighbour of every node that a search opens, so it decides on ordinary
// nodes by as few reads as it can.
func (s *Schema) shapeOf(n graph.NodeID) shape {
	g, kind := s.Graph, s.Graph.Kind(n)
	if kind != rdf.KindIRI && kind != rdf.KindBlank {
		return shape{}
	} else if n == s.plumbing.emptyList {
		return shape{hidden: true}
	}
	// Only a label and a reified statement are plumbing even if they have a name, or an IRI that several edges lead to.
	strict := s.plumbing.used&(partForm|partSubject) == 0
	if strict && kind == rdf.KindIRI && g.InDegree(n) > 1 {
		return shape{}
	} else if g.OutDegree(n) <= maxRowEdges {
		return s.readShape(n, kind, strict)
	}
	// A container has a predicate for each member, and every member asks about it.
	sh, ok := s.plumbing.largeShapes.Load(n)
	if !ok {
		sh = s.readShape(n, kind, strict)
		s.plumbing.largeShapes.Store(n, sh)
	}
	return sh.(shape)
}

func (s *Schema) readShape(n graph.NodeID, kind rdf.Kind, strict bool) shape {
	var o outline
	for edges := s.Graph.Out(n); len(edges) > 0; edges = edges[len(graph.FirstRun(edges)):] {
		p := edges[0].Predicate()
		switch e := s.elements.Get(uint32(p)); {
		case e.part != 0:
			o.parts |= e.part
		case e.role <= Alias:
			if o.named, o.extra, o.titled = true, true, o.titled || isTitle(e.role, kind); strict && o.titled {
				return shape{}
			}
		case p != s.Type:
			o.extra = true
		}
	}
	switch {
	case o.parts == 0 && !o.titled:
		if kind := s.rowKind(n); kind == Statement || !o.named {
			return shape{kind: kind}
		}
	case o.parts&statementParts == statementParts:
		if _, ok := s.spelling(n); ok {
			return shape{kind: Statement}
		}
	case o.parts&contents != 0 && o.parts&partSame == 0:
		return s.wrapperShape(n, o)
	}
	return shape{}
}

func (s *Schema) isResource(n graph.NodeID) bool {
	kind := s.Graph.Kind(n)
	return kind == rdf.KindIRI || kind == rdf.KindBlank
}

// isAnonymous reports whether n is a blank node, or an IRI that was made up in place of one.
func (s *Schema) isAnonymous(n graph.NodeID) bool {
	return s.Graph.Kind(n) == rdf.KindBlank || strings.Contains(string(s.Graph.Term(n)), "/.well-known/genid/")
}

func (s *Schema) wrapperShape(n graph.NodeID, o outline) (sh shape) {
	blank := s.Graph.Kind(n) == rdf.KindBlank
	switch {
	case o.parts&partForm != 0:
		sh = shape{kind: Naming, content: partForm}
	case o.named || !blank && s.Graph.InDegree(n) > 1:
		return shape{}
	case o.parts&(partFirst|partRest|partMember) != 0:
		sh = shape{kind: Member, content: partFirst | partRest | partMember}
	case o.parts&partValue != 0:
		sh = shape{kind: Valued, content: partValue}
	case !s.isAnonymous(n):
		return shape{}
	case o.parts&partOperands != 0:
		sh = shape{kind: Member, content: partOperands}
	case s.Graph.Kind(s.only(n, partProperty).O) != rdf.KindIRI:
		return shape{}
	case o.parts&partFiller != 0:
		sh, o.parts = shape{kind: Restriction, content: partFiller}, o.parts&^(partProperty|partCount)
	default:
		sh, o.parts = shape{kind: Restriction, content: partCount}, o.parts&^partProperty
	}
	if !s.isOwned(n) {
		return shape{}
	}
	sh.hidden = blank && !o.extra && o.parts&^sh.content == 0
	return sh
}

// isOwned reports whether a node has owners, or else one parent that may be a wrapper too. A statement
// about the node does not count, unless it has the node to itself: an axiom of OWL may have its own copy of
// the class expression that it annotates.
func (s *Schema) isOwned(n graph.NodeID) bool {
	if in := s.Graph.In(n); len(in) == 1 && s.part(in[0].Predicate()) == partObject {
		return true
	}
	edges, nested := 0, false
	for p, run := range graph.Runs(s.Graph.In(n)) {
		if part := s.part(p); part&statementParts == 0 {
			edges, nested = edges+len(run), nested || part&contents != 0
		}
	}
	return edges == 1 || edges > 1 && !nested
}

// only returns the one edge from n that has a part. It is zero if there are none, or several.
func (s *Schema) only(n graph.NodeID, wanted part) (edge graph.Triple) {
	for p, run := range graph.Runs(s.Graph.Out(n)) {
		if s.part(p) == wanted {
			if len(run) > 1 || edge.P != graph.None {
				return graph.Triple{}
			}
			edge = graph.Triple{S: n, P: p, O: run[0].Node()}
		}
	}
	return edge
}

// rowKind tells whether a node that has no title and no parts is a row.
func (s *Schema) rowKind(n graph.NodeID) Kind {
	in, links := s.Graph.InDegree(n), 0
	if in > 1 || s.Graph.OutDegree(n) > maxRowEdges {
		return Plain
	}
	if in == 1 {
		owner := s.Graph.In(n)[0]
		if owner.Predicate() == s.Type || s.part(owner.Predicate()) != 0 || owner.Node() == n {
			return Plain
		}
		for range s.statedBy(n) {
			return Statement
		}
	}
	for range s.links(n) {
		links++
	}
	if in+links == 2 && s.standsForNothing(n) {
		return Link
	}
	return Plain
}

// carriesOn reports whether an edge repeats the predicate that led to its subject, as the statement nodes
// of Wikidata do in another namespace, and the roles of schema.org do in the same. Without its last
// conditions, every node in a chain of one predicate would be a statement.
func (s *Schema) carriesOn(arriving graph.NodeID, edge graph.Triple) bool {
	if edge.P == s.Type || s.Graph.Kind(edge.O) == rdf.KindTriple {
		return false
	} else if edge.P == arriving {
		return s.Graph.Kind(edge.S) == rdf.KindBlank && (s.Graph.Kind(edge.O) == rdf.KindIRI || s.IsNamed(edge.O))
	}
	return s.areNamesakes(edge.P, arriving) && (s.isAnonymous(edge.S) || s.isNumbered(edge.S))
}

// areNamesakes reports whether two IRIs end alike.
func (s *Schema) areNamesakes(a, b graph.NodeID) bool {
	return localName(s.Graph.Term(a)) == localName(s.Graph.Term(b))
}

func localName(iri rdf.Term) rdf.Term { return iri[strings.LastIndexAny(string(iri), "/#:")+1:] }

func (s *Schema) isNumbered(n graph.NodeID) bool {
	return words.HasDigit(string(localName(s.Graph.Term(n))))
}

// standsForNothing reports whether a node with no name and two neighbours is only there to link them.
// That is so if it is blank, or if its IRI is a mere key. In a graph that has no labels an IRI is the
// name, so one such as enrolment7 is a key only if both neighbours have names.
func (s *Schema) standsForNothing(n graph.NodeID) bool {
	if s.isAnonymous(n) {
		return true
	} else if !s.isNumbered(n) {
		return false
	}
	if name := string(localName(s.Graph.Term(n))); s.Graph.InDegree(n) == 0 && (!hasLetter(name) || strings.ContainsAny(name, "=;")) {
		return true // as the Direct Mapping of tables writes a key of two columns
	}
	a, b := s.ends(n)
	return s.IsNamed(OtherEnd(a, n)) && s.IsNamed(b.O)
}

// OtherEnd returns the end of an edge that is not n.
func OtherEnd(e graph.Triple, n graph.NodeID) graph.NodeID {
	if e.S == n {
		return e.O
	}
	return e.S
}

// IsPlumbing reports whether a node is there to state a fact about others, and facts lead past it.
func (s *Schema) IsPlumbing(n graph.NodeID) bool {
	sh := s.shapeOf(n)
	if sh.isRow() {
		return !s.rowFacts(n, sh.kind, func(fold) bool { return false })
	}
	return sh != shape{} || s.plumbing.used&partReifies != 0 && s.only(n, partReifies).P != graph.None
}

// IsHidden reports whether a node is plumbing and nothing else, so that no fact ends at it.
func (s *Schema) IsHidden(n graph.NodeID) bool { return s.shapeOf(n).hidden }
