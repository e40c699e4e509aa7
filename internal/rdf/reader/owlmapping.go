package reader

import (
	"math"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// This file is sections 2.1 to 2.3 of "OWL 2 Mapping to RDF Graphs".

const (
	owl  = rdf.NamespaceOWL
	rdfs = rdf.NamespaceRDFS

	many = math.MaxInt
)

// owlEntities gives the class that declares each kind of entity.
var owlEntities = map[string]rdf.Term{
	"Class": owl + "Class", "Datatype": rdfs + "Datatype", "NamedIndividual": owl + "NamedIndividual",
	"ObjectProperty": owl + "ObjectProperty", "DataProperty": owl + "DatatypeProperty", "AnnotationProperty": owl + "AnnotationProperty",
}

// operands returns the terms of an element's operands: no fewer than least, even after a fault.
func (p *owlParser) operands(n *owlNode, least, most int) []rdf.Term {
	terms := make([]rdf.Term, max(least, len(n.operands)))
	if len(n.operands) < least || len(n.operands) > most {
		p.fail(n, "has the wrong number of operands, %d", len(n.operands))
		return terms
	}
	for i, operand := range n.operands {
		terms[i] = p.term(operand)
	}
	return terms
}

// blank returns a new node with these predicates and objects, in turn.
func (p *owlParser) blank(n *owlNode, pairs ...rdf.Term) rdf.Term {
	node := p.fresh()
	for i := 0; i < len(pairs); i += 2 {
		p.state(n, node, pairs[i], pairs[i+1])
	}
	return node
}

func (p *owlParser) sequence(n *owlNode, items []rdf.Term) rdf.Term {
	head := rdf.Nil
	for i := len(items) - 1; i >= 0; i-- {
		head = p.blank(n, rdf.First, items[i], rdf.Rest, head)
	}
	return head
}

// term states an expression, and returns the node that stands for it.
func (p *owlParser) term(n *owlNode) rdf.Term {
	name := n.Name.Local
	if owlEntities[name] != "" {
		return p.entity(n)
	}
	switch name {
	case "IRI":
		return p.reference(n, n.text)
	case "AbbreviatedIRI":
		return p.abbreviated(n, n.text)
	case "AnonymousIndividual":
		return p.labelled(strings.TrimPrefix(p.required(n, "nodeID"), "_:"))
	case "Literal":
		return p.literalOf(n)
	case "ObjectInverseOf":
		return p.blank(n, owl+"inverseOf", p.operands(n, 1, 1)[0])
	case "ObjectPropertyChain":
		return p.sequence(n, p.operands(n, 1, many))
	case "ObjectIntersectionOf", "ObjectUnionOf", "ObjectOneOf":
		return p.blank(n, rdf.Type, owl+"Class", owlProperty(name), p.sequence(n, p.operands(n, 0, many)))
	case "DataIntersectionOf", "DataUnionOf", "DataOneOf":
		return p.blank(n, rdf.Type, rdfs+"Datatype", owlProperty(name), p.sequence(n, p.operands(n, 0, many)))
	case "ObjectComplementOf":
		return p.blank(n, rdf.Type, owl+"Class", owl+"complementOf", p.operands(n, 1, 1)[0])
	case "DataComplementOf":
		return p.blank(n, rdf.Type, rdfs+"Datatype", owl+"datatypeComplementOf", p.operands(n, 1, 1)[0])
	case "DatatypeRestriction":
		terms := p.operands(n, 2, many)
		return p.blank(n, rdf.Type, rdfs+"Datatype", owl+"onDatatype", terms[0], owl+"withRestrictions", p.sequence(n, terms[1:]))
	case "FacetRestriction":
		return p.blank(n, p.reference(n, p.required(n, "facet")), p.operands(n, 1, 1)[0])
	}
	return p.restriction(n)
}

// owlProperty returns the property that is named after an element: owl:unionOf for ObjectUnionOf.
func owlProperty(name string) rdf.Term {
	name = strings.TrimPrefix(strings.TrimPrefix(name, "Object"), "Data")
	return rdf.Term(owl + strings.ToLower(name[:1]) + name[1:])
}

func (p *owlParser) restriction(n *owlNode) rdf.Term {
	on := func(property rdf.Term, pairs ...rdf.Term) rdf.Term {
		return p.blank(n, append([]rdf.Term{rdf.Type, owl + "Restriction", owl + "onProperty", property}, pairs...)...)
	}
	switch name := n.Name.Local; name {
	case "ObjectSomeValuesFrom", "ObjectAllValuesFrom", "ObjectHasValue", "DataHasValue":
		terms := p.operands(n, 2, 2)
		return on(terms[0], owlProperty(name), terms[1])
	case "DataSomeValuesFrom", "DataAllValuesFrom":
		terms := p.operands(n, 2, many)
		last := len(terms) - 1
		if last == 1 {
			return on(terms[0], owlProperty(name), terms[1])
		}
		return p.blank(n, rdf.Type, owl+"Restriction", owl+"onProperties", p.sequence(n, terms[:last]), owlProperty(name), terms[last])
	case "ObjectHasSelf":
		return on(p.operands(n, 1, 1)[0], owl+"hasSelf", rdf.TypedLiteral("true", rdf.XSDBoolean))
	case "ObjectMinCardinality", "ObjectMaxCardinality", "ObjectExactCardinality", "DataMinCardinality", "DataMaxCardinality", "DataExactCardinality":
		count, err := p.typed(n.at, strings.Trim(p.required(n, "cardinality"), xmlSpace), rdf.NamespaceXSD+"nonNegativeInteger")
		p.check(err)
		terms, name := p.operands(n, 1, 2), strings.Replace(name, "Exact", "", 1)
		qualified := owlProperty(strings.Replace(name, "Cardinality", "QualifiedCardinality", 1))
		switch {
		case len(terms) == 1:
			return on(terms[0], owlProperty(name), count)
		case strings.HasPrefix(name, "Data"):
			return on(terms[0], qualified, count, owl+"onDataRange", terms[1])
		}
		return on(terms[0], qualified, count, owl+"onClass", terms[1])
	}
	p.fail(n, "is no expression of OWL 2")
	return ""
}

var (
	// owlRelations gives the predicate of each axiom that relates two things.
	owlRelations = map[string]rdf.Term{
		"SubClassOf": rdf.SubClassOf, "DatatypeDefinition": owl + "equivalentClass", "InverseObjectProperties": owl + "inverseOf",
		"SubObjectPropertyOf": rdf.SubPropertyOf, "SubDataPropertyOf": rdf.SubPropertyOf, "SubAnnotationPropertyOf": rdf.SubPropertyOf,
		"ObjectPropertyDomain": rdfs + "domain", "DataPropertyDomain": rdfs + "domain", "AnnotationPropertyDomain": rdfs + "domain",
		"ObjectPropertyRange": rdfs + "range", "DataPropertyRange": rdfs + "range", "AnnotationPropertyRange": rdfs + "range",
	}
	// owlEquivalences gives the predicate that links each operand to the next.
	owlEquivalences = map[string]rdf.Term{
		"EquivalentClasses": owl + "equivalentClass", "SameIndividual": owl + "sameAs",
		"EquivalentObjectProperties": owl + "equivalentProperty", "EquivalentDataProperties": owl + "equivalentProperty",
	}
	// owlDifferences gives the predicate for two operands, and the class of the node that lists more.
	owlDifferences = map[string][2]rdf.Term{
		"DisjointClasses":          {owl + "disjointWith", owl + "AllDisjointClasses"},
		"DisjointObjectProperties": {owl + "propertyDisjointWith", owl + "AllDisjointProperties"},
		"DisjointDataProperties":   {owl + "propertyDisjointWith", owl + "AllDisjointProperties"},
		"DifferentIndividuals":     {owl + "differentFrom", owl + "AllDifferent"},
	}
)

func (p *owlParser) axiom(n *owlNode) {
	main := func(subject, predicate, object rdf.Term) { p.annotated(n, owl+"Axiom", subject, predicate, object) }
	begins := func(name string) bool { return len(n.operands) > 0 && n.operands[0].Name.Local == name }
	switch name := n.Name.Local; {
	case name == "SubObjectPropertyOf" && begins("ObjectPropertyChain"):
		terms := p.operands(n, 2, 2)
		main(terms[1], owl+"propertyChainAxiom", terms[0])
	case name == "ObjectPropertyAssertion" && begins("ObjectInverseOf"):
		terms := p.operands(&owlNode{element: n.element, operands: n.operands[1:]}, 2, 2)
		main(terms[1], p.operands(n.operands[0], 1, 1)[0], terms[0])
	case owlRelations[name] != "":
		terms := p.operands(n, 2, 2)
		main(terms[0], owlRelations[name], terms[1])
	case owlEquivalences[name] != "":
		terms := p.operands(n, 1, many) // editors let one stand alone
		if len(terms)*n.annotationSize() > maxAnnotated {
			p.fail(n, "would repeat its annotations past the limit of %d", maxAnnotated)
			return
		}
		for i := 1; i < len(terms); i++ {
			main(terms[i-1], owlEquivalences[name], terms[i])
		}
	case owlDifferences[name][0] != "":
		if terms := p.operands(n, 1, many); len(terms) == 2 {
			main(terms[0], owlDifferences[name][0], terms[1])
		} else {
			p.annotate(p.blank(n, rdf.Type, owlDifferences[name][1], owl+"members", p.sequence(n, terms)), n.annotations)
		}
	default:
		p.otherAxiom(n, main)
	}
}

func (p *owlParser) otherAxiom(n *owlNode, main func(subject, predicate, object rdf.Term)) {
	switch name := n.Name.Local; name {
	case "Declaration":
		if entity := p.operands(n, 1, 1)[0]; len(n.operands) > 0 && owlEntities[n.operands[0].Name.Local] != "" {
			main(entity, rdf.Type, owlEntities[n.operands[0].Name.Local])
		} else {
			p.fail(n, "must hold a class, a datatype, a property or a named individual")
		}
	case "FunctionalObjectProperty", "InverseFunctionalObjectProperty", "ReflexiveObjectProperty", "IrreflexiveObjectProperty",
		"SymmetricObjectProperty", "AsymmetricObjectProperty", "TransitiveObjectProperty", "FunctionalDataProperty":
		class := strings.TrimSuffix(strings.TrimSuffix(name, "ObjectProperty"), "DataProperty") + "Property"
		main(p.operands(n, 1, 1)[0], rdf.Type, rdf.Term(owl+class))
	case "DisjointUnion":
		terms := p.operands(n, 1, many)
		main(terms[0], owl+"disjointUnionOf", p.sequence(n, terms[1:]))
	case "HasKey":
		terms := p.operands(n, 1, many)
		main(terms[0], owl+"hasKey", p.sequence(n, terms[1:]))
	case "ClassAssertion":
		terms := p.operands(n, 2, 2)
		main(terms[1], rdf.Type, terms[0])
	case "ObjectPropertyAssertion", "DataPropertyAssertion", "AnnotationAssertion":
		terms := p.operands(n, 3, 3)
		main(terms[1], terms[0], terms[2])
	case "NegativeObjectPropertyAssertion", "NegativeDataPropertyAssertion":
		terms, target := p.operands(n, 3, 3), rdf.Term(owl+"targetIndividual")
		if name == "NegativeDataPropertyAssertion" {
			target = owl + "targetValue"
		}
		p.annotate(p.blank(n, rdf.Type, owl+"NegativePropertyAssertion",
			owl+"sourceIndividual", terms[1], owl+"assertionProperty", terms[0], target, terms[2]), n.annotations)
	default:
		p.fail(n, "is no axiom of OWL 2")
	}
}

// annotated states the main triple of an axiom or an annotation. If that has annotations, they go on a
// node of the class that stands for the triple.
func (p *owlParser) annotated(n *owlNode, class, subject, predicate, object rdf.Term) {
	if p.state(n, subject, predicate, object); len(n.annotations) > 0 {
		p.annotate(p.blank(n, rdf.Type, class,
			owl+"annotatedSource", subject, owl+"annotatedProperty", predicate, owl+"annotatedTarget", object), n.annotations)
	}
}

func (p *owlParser) annotate(subject rdf.Term, annotations []*owlNode) {
	for _, n := range annotations {
		terms := p.operands(n, 2, 2)
		p.annotated(n, owl+"Annotation", subject, terms[0], terms[1])
	}
}
