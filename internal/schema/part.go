package schema

import (
	"strconv"
	"strings"
	"sync"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// A part is the job that a predicate of a standard vocabulary has in plumbing. Parts are bits, so that
// one value can say which of them a node has.
type part uint16

const (
	partFirst    part = 1 << iota // rdf:first
	partRest                      // rdf:rest
	partMember                    // rdf:_1, rdf:_2 and so on
	partOperands                  // from a class expression to the list of its operands
	partFiller                    // from a restriction to the class or the value that it speaks of
	partCount                     // from a restriction to its cardinality
	partProperty                  // from a restriction to its property
	partForm                      // from a SKOS-XL label to its text
	partValue                     // rdf:value

	partSubject   // from a reified statement to its subject,
	partPredicate // its predicate
	partObject    // and its object
	partReifies   // from a reifier of RDF 1.2 to its triple term

	partSame // between two IRIs of one thing

	// contents are the parts that lead from a wrapper to what it wraps.
	contents = partFirst | partRest | partMember | partOperands | partFiller | partCount | partForm | partValue
	// statementParts are those that spell a reified statement.
	statementParts = partSubject | partPredicate | partObject
)

const (
	literalForm       rdf.Term = "http://www.w3.org/2008/05/skos-xl#literalForm"
	onProperty        rdf.Term = rdf.NamespaceOWL + "onProperty"
	intersectionOf    rdf.Term = rdf.NamespaceOWL + "intersectionOf"
	equivalentClass   rdf.Term = rdf.NamespaceOWL + "equivalentClass"
	statedPredicate   rdf.Term = rdf.NamespaceRDF + "predicate"
	annotatedProperty rdf.Term = rdf.NamespaceOWL + "annotatedProperty"
	sameAs            rdf.Term = rdf.NamespaceOWL + "sameAs"
	exactMatch        rdf.Term = rdf.NamespaceSKOS + "exactMatch"
)

// partOf returns the part of a predicate, or 0, and the word that is said for it, if any. The words
// for restrictions are those of OWL's Manchester syntax.
func partOf(predicate rdf.Term) (part, string) {
	switch predicate {
	case rdf.First:
		return partFirst, ""
	case rdf.Rest:
		return partRest, ""
	case intersectionOf:
		return partOperands, "all of"
	case rdf.NamespaceOWL + "unionOf":
		return partOperands, "any of"
	case rdf.NamespaceOWL + "oneOf":
		return partOperands, "one of"
	case rdf.NamespaceOWL + "someValuesFrom":
		return partFiller, "some"
	case rdf.NamespaceOWL + "allValuesFrom":
		return partFiller, "only"
	case rdf.NamespaceOWL + "hasValue":
		return partFiller, "value"
	case rdf.NamespaceOWL + "onClass", rdf.NamespaceOWL + "onDataRange":
		return partFiller, ""
	case rdf.NamespaceOWL + "cardinality", rdf.NamespaceOWL + "qualifiedCardinality":
		return partCount, "exactly"
	case rdf.NamespaceOWL + "minCardinality", rdf.NamespaceOWL + "minQualifiedCardinality":
		return partCount, "min"
	case rdf.NamespaceOWL + "maxCardinality", rdf.NamespaceOWL + "maxQualifiedCardinality":
		return partCount, "max"
	case onProperty:
		return partProperty, ""
	case literalForm:
		return partForm, ""
	case rdf.NamespaceRDF + "value":
		return partValue, ""
	case rdf.NamespaceRDF + "subject", rdf.NamespaceOWL + "annotatedSource":
		return partSubject, ""
	case statedPredicate, annotatedProperty:
		return partPredicate, ""
	case rdf.NamespaceRDF + "object", rdf.NamespaceOWL + "annotatedTarget":
		return partObject, ""
	case rdf.Reifies:
		return partReifies, ""
	case sameAs, exactMatch:
		return partSame, ""
	}
	if memberNumber(predicate) > 0 {
		return partMember, ""
	}
	return 0, ""
}

// memberNumber returns the n of rdf:_n, and 0 for any other predicate.
func memberNumber(predicate rdf.Term) int {
	digits, ok := strings.CutPrefix(string(predicate), rdf.NamespaceRDF+"_")
	if n, err := strconv.ParseUint(digits, 10, 31); ok && err == nil {
		return int(n)
	}
	return 0
}

func (s *Schema) part(predicate graph.NodeID) part {
	if e := s.elements.Get(uint32(predicate)); e != nil {
		return e.part
	}
	return 0
}

// plumbing is what a Schema keeps for reading plumbing. All else is read off the graph when it is asked for.
type plumbing struct {
	// used has the parts that some predicate has had. A graph pays nothing for those that it lacks.
	used part
	// The ids of some terms, or None.
	emptyList, literalForm, reifies graph.NodeID
	identities                      [2]graph.NodeID
	// properties are the predicates whose object is a predicate that facts may have, though no triple does.
	properties  [3]graph.NodeID
	quotations  quotations
	largeShapes *sync.Map // by node, for those of many edges that have been asked about in this generation
	doubts      doubts
}

// on returns the plumbing of a later generation.
func (p *plumbing) on(g *graph.Graph) plumbing {
	return plumbing{
		used: p.used, quotations: p.quotations.fork(), doubts: p.doubts.fork(), largeShapes: new(sync.Map),
		emptyList: g.Lookup(rdf.Nil), literalForm: g.Lookup(literalForm), reifies: g.Lookup(rdf.Reifies),
		identities: [...]graph.NodeID{g.Lookup(sameAs), g.Lookup(exactMatch)},
		properties: [...]graph.NodeID{g.Lookup(onProperty), g.Lookup(statedPredicate), g.Lookup(annotatedProperty)},
	}
}

// isFolded reports whether restrictions or reified statements have a predicate.
func (s *Schema) isFolded(predicate graph.NodeID) bool {
	for _, p := range s.plumbing.properties {
		if p != graph.None && len(graph.With(s.Graph.In(predicate), p)) > 0 {
			return true
		}
	}
	return s.isQuotedPredicate(predicate)
}

// Form returns the text of a SKOS-XL label, and any other node itself.
func (s *Schema) Form(n graph.NodeID) graph.NodeID {
	if s.plumbing.literalForm != graph.None {
		if forms := graph.With(s.Graph.Out(n), s.plumbing.literalForm); len(forms) == 1 {
			return forms[0].Node()
		}
	}
	return n
}

// wrapsTexts reports whether a node may have a literal by way of plumbing.
func (s *Schema) wrapsTexts() bool {
	return s.plumbing.used&(contents|partObject|partReifies) != 0 || s.plumbing.doubts.statedTexts
}

// mayFoldText reports whether the literals of a predicate may belong to something other than its subjects.
func (s *Schema) mayFoldText(predicate graph.NodeID) bool {
	return s.part(predicate) != 0 || s.plumbing.doubts.statedTexts && !s.isPlain(predicate, subjects)
}

// HoldsPlainly reports whether all that have a text are the subjects of the edges to it.
func (s *Schema) HoldsPlainly(text graph.NodeID) bool {
	for p := range graph.Runs(s.Graph.In(text)) {
		if s.mayFoldText(p) {
			return false
		}
	}
	for range s.quoting(text) {
		return false
	}
	return true
}
