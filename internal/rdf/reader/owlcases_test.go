package reader

import (
	"regexp"
	"slices"
	"strings"
	"testing"
)

var owlToken = regexp.MustCompile(`<[^>]*>[^<]*</[^>]*>|<[^>]*/>|\w+(?:\[[^\]]*\])?\(|\)|[\w']+`)

// Ontology spells axioms as OWL/XML. They are written as in OWL's functional syntax, with attributes in
// square brackets. A name tells its kind: A to E are classes, p to r object properties, d and e data
// properties, n an annotation property, T a datatype, i to k individuals, and 'x a literal.
func Ontology(axioms string) string {
	var open []string
	body := owlToken.ReplaceAllStringFunc(axioms, func(token string) string {
		switch {
		case token[0] == '<':
			return token
		case token[0] == '\'':
			return "<Literal>" + token[1:] + "</Literal>"
		case token == ")":
			name := open[len(open)-1]
			open = open[:len(open)-1]
			return "</" + name + ">"
		case strings.HasSuffix(token, "("):
			name, attributes, _ := strings.Cut(strings.TrimRight(token, "]("), "[")
			open = append(open, name)
			return "<" + name + " " + attributes + ">"
		}
		for letters, kind := range map[string]string{
			"ABCDE": "Class", "pqr": "ObjectProperty", "de": "DataProperty", "n": "AnnotationProperty", "T": "Datatype", "ijk": "NamedIndividual",
		} {
			if strings.Contains(letters, token) {
				return "<" + kind + ` IRI="` + token + `"/>`
			}
		}
		panic("no such name: " + token)
	})
	return `<Ontology xmlns="` + owl + `" xml:base="http://e/" ontologyIRI="http://e/o"><Prefix name="" IRI="http://e/"/>` + "\n" + body + "</Ontology>"
}

// OWLCases are axioms, and in Turtle what "OWL 2 Mapping to RDF Graphs" makes of them.
var OWLCases = [][2]string{
	{"Declaration(A) Declaration(T) Declaration(p) Declaration(d) Declaration(n) Declaration(i)",
		":A a owl:Class . :T a rdfs:Datatype . :p a owl:ObjectProperty . :d a owl:DatatypeProperty . :n a owl:AnnotationProperty . :i a owl:NamedIndividual"},
	{"<Import> http://e/other </Import> Annotation(n 'x)", ":o owl:imports :other ; :n 'x'"},
	{`SubClassOf(<Class abbreviatedIRI=":A"/> <Class abbreviatedIRI="owl:Thing"/>)`, ":A rdfs:subClassOf owl:Thing"},
	{"EquivalentClasses(A B C) SameIndividual(i j) EquivalentDataProperties(d e)",
		":A owl:equivalentClass :B . :B owl:equivalentClass :C . :i owl:sameAs :j . :d owl:equivalentProperty :e"},
	{"DisjointClasses(A B) DisjointObjectProperties(p q) DifferentIndividuals(i j)",
		":A owl:disjointWith :B . :p owl:propertyDisjointWith :q . :i owl:differentFrom :j"},
	{"DisjointClasses(Annotation(n 'x) A B C) DifferentIndividuals(i j k) DisjointObjectProperties(p q r)",
		"[ a owl:AllDisjointClasses ; owl:members (:A :B :C) ; :n 'x' ] . [ a owl:AllDifferent ; owl:members (:i :j :k) ] . [ a owl:AllDisjointProperties ; owl:members (:p :q :r) ]"},
	{"DisjointUnion(A B C) HasKey(A p d)", ":A owl:disjointUnionOf (:B :C) ; owl:hasKey (:p :d)"},
	{"SubObjectPropertyOf(p q) SubObjectPropertyOf(ObjectPropertyChain(p ObjectInverseOf(q)) r) InverseObjectProperties(p r)",
		":p rdfs:subPropertyOf :q ; owl:inverseOf :r . :r owl:propertyChainAxiom (:p [ owl:inverseOf :q ])"},
	{"ObjectPropertyDomain(p A) DataPropertyRange(d T) AnnotationPropertyRange(n <IRI>A</IRI>)", ":p rdfs:domain :A . :d rdfs:range :T . :n rdfs:range :A"},
	{"InverseFunctionalObjectProperty(p) TransitiveObjectProperty(p) FunctionalDataProperty(d)",
		":p a owl:InverseFunctionalProperty, owl:TransitiveProperty . :d a owl:FunctionalProperty"},
	{"SubClassOf(ObjectComplementOf(A) ObjectIntersectionOf(B ObjectUnionOf(C ObjectOneOf(i))))",
		"[ a owl:Class ; owl:complementOf :A ] rdfs:subClassOf [ a owl:Class ; owl:intersectionOf (:B [ a owl:Class ; owl:unionOf (:C [ a owl:Class ; owl:oneOf (:i) ]) ]) ]"},
	{"SubClassOf(ObjectSomeValuesFrom(p A) ObjectAllValuesFrom(q ObjectHasValue(r i)))",
		"[ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :A ] rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :q ; owl:allValuesFrom [ a owl:Restriction ; owl:onProperty :r ; owl:hasValue :i ] ]"},
	{"SubClassOf(ObjectHasSelf(p) DataSomeValuesFrom(d e T))",
		"[ a owl:Restriction ; owl:onProperty :p ; owl:hasSelf true ] rdfs:subClassOf [ a owl:Restriction ; owl:onProperties (:d :e) ; owl:someValuesFrom :T ]"},
	{`SubClassOf(ObjectExactCardinality[cardinality="1"](p) ObjectExactCardinality[cardinality="2"](p A))`,
		"[ a owl:Restriction ; owl:onProperty :p ; owl:cardinality '1'^^xsd:nonNegativeInteger ] rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ; owl:qualifiedCardinality '2'^^xsd:nonNegativeInteger ; owl:onClass :A ]"},
	{`SubClassOf(DataMinCardinality[cardinality="1"](d) DataMaxCardinality[cardinality="2"](d T))`,
		"[ a owl:Restriction ; owl:onProperty :d ; owl:minCardinality '1'^^xsd:nonNegativeInteger ] rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :d ; owl:maxQualifiedCardinality '2'^^xsd:nonNegativeInteger ; owl:onDataRange :T ]"},
	{`DatatypeDefinition(T DataUnionOf(DataComplementOf(DataOneOf('x)) DatatypeRestriction(T FacetRestriction[facet="f"]('y))))`,
		":T owl:equivalentClass [ a rdfs:Datatype ; owl:unionOf ([ a rdfs:Datatype ; owl:datatypeComplementOf [ a rdfs:Datatype ; owl:oneOf ('x') ] ] [ a rdfs:Datatype ; owl:onDatatype :T ; owl:withRestrictions ([ :f 'y' ]) ]) ]"},
	{`ClassAssertion(A <AnonymousIndividual nodeID="_:x"/>) ObjectPropertyAssertion(p i <AnonymousIndividual nodeID="x"/>) ObjectPropertyAssertion(ObjectInverseOf(p) i j)`,
		":i :p [ a :A ] . :j :p :i"},
	{`DataPropertyAssertion(d i <Literal datatypeIRI="http://www.w3.org/2001/XMLSchema#integer">1</Literal>)
	  AnnotationAssertion(n <AbbreviatedIRI>:A</AbbreviatedIRI> <Literal xml:lang="en" datatypeIRI="http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral"> a &amp; b</Literal>)`,
		":i :d 1 . :A :n ' a & b'@en"},
	{"NegativeObjectPropertyAssertion(p i j) NegativeDataPropertyAssertion(Annotation(n 'y) d i 'x)",
		"[ a owl:NegativePropertyAssertion ; owl:sourceIndividual :i ; owl:assertionProperty :p ; owl:targetIndividual :j ] . [ a owl:NegativePropertyAssertion ; owl:sourceIndividual :i ; owl:assertionProperty :d ; owl:targetValue 'x' ; :n 'y' ]"},
	{"SubClassOf(Annotation(Annotation(n 'y) n 'x) A B)",
		":A rdfs:subClassOf :B . _:x a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B ; :n 'x' . [ a owl:Annotation ; owl:annotatedSource _:x ; owl:annotatedProperty :n ; owl:annotatedTarget 'x' ; :n 'y' ]"},
}

func TestBrokenAxioms(t *testing.T) {
	const header = "o rdf:type " + owl + "Ontology | "
	for axiom, want := range map[string]string{
		"SubClassOf(A)":                               "f.owl:2:1: <SubClassOf> has the wrong number of operands",
		"SubClassOf('x A)":                            "has a literal or an expression where it needs a name",
		"SubClassOf(A Likeness(B))":                   "<Likeness> is no expression",
		"Belief(A)":                                   "<Belief> is no axiom",
		"Declaration(ObjectUnionOf(A B))":             "must hold a class",
		"Declaration(<Class/>)":                       "<Class> needs the attribute IRI",
		`Declaration(<Class abbreviatedIRI="my:A"/>)`: `the prefix "my:"`,
		"SameIndividual(" + strings.Repeat("Annotation(n 'x) i ", 200) + ")": "past the limit",
	} {
		text := Ontology(axiom + "ClassAssertion(A i)")
		wantError(t, "f.owl", text, Options{}, want)
		if got, report, err := read(t, "f.owl", text, Options{SkipBad: true}); err != nil || got != header+"i rdf:type A" || report.SkippedTotal != 1 {
			t.Errorf("%.60s: got %s, %v, %v", axiom, got, report.Skipped, err)
		}
	}
	_, report, err := read(t, "f", Ontology("DLSafeRule(Body() Head())"), Options{})
	if err != nil || report.Format != OWLXML || !slices.Equal(kinds(report), []string{warnRule}) {
		t.Errorf("got %v, %v", report, err)
	}
}

func TestIRIsAsEditorsShortenThem(t *testing.T) {
	for _, c := range [][3]string{{"o", "#A", "o#A"}, {"o#", "A", "o#A"}, {"o", "/A", "o/A"}, {"o/", "A", "o/A"}, {"o", "A", "A"}} {
		text := `<Ontology xml:base="` + ex + c[0] + `" ontologyIRI="` + ex + c[0] + `"><Declaration><Class IRI="` + c[1] + `"/></Declaration></Ontology>`
		wantClean(t, "f", text, Options{}, c[0]+" rdf:type "+owl+"Ontology | "+c[2]+" rdf:type "+owl+"Class")
	}
}
