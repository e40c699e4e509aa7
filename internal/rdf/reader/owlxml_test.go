package reader_test

import (
	"context"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/w3c"
)

// mapsTo checks that axioms give the graph that some Turtle does.
func mapsTo(t rapid.TB, axioms, turtle string) {
	t.Helper()
	read := func(name, text string) (quads []rdf.Quad) {
		_, err := reader.Read(context.Background(), strings.NewReader(text), name, reader.Options{Strict: name == "f.owl"}, func(q rdf.Quad) error {
			quads = append(quads, q)
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		return quads
	}
	got, want := read("f.owl", reader.Ontology(axioms)), read("f.ttl", "PREFIX : <http://e/> :o a owl:Ontology . "+turtle+" .")
	if !w3c.Isomorphic(got, want) {
		t.Errorf("%s\ngot  %q\nwant %q", axioms, got, want)
	}
}

func TestOWLMapping(t *testing.T) {
	for _, c := range reader.OWLCases {
		mapsTo(t, c[0], c[1])
	}
}

// classExpression draws an expression, spelled for [reader.Ontology] and in Turtle.
func classExpression(t *rapid.T, depth int) (owl, turtle string) {
	shape := rapid.IntRange(0, min(depth, 1)*3).Draw(t, "shape")
	if shape == 0 {
		name := rapid.SampledFrom([]string{"A", "B", "C"}).Draw(t, "class")
		return name, ":" + name
	}
	owl, turtle = classExpression(t, depth-1)
	switch shape {
	case 1:
		return "ObjectComplementOf(" + owl + ")", "[ a owl:Class ; owl:complementOf " + turtle + " ]"
	case 2:
		return "ObjectSomeValuesFrom(p " + owl + ")", "[ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom " + turtle + " ]"
	}
	moreOWL, moreTurtle := classExpression(t, depth-1)
	return "ObjectUnionOf(" + owl + " " + moreOWL + ")", "[ a owl:Class ; owl:unionOf (" + turtle + " " + moreTurtle + ") ]"
}

func TestOWLExpressionsNestAndShareNoNodes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var axioms, statements []string
		for range rapid.IntRange(1, 3).Draw(t, "axioms") {
			owl, turtle := classExpression(t, 4)
			axioms, statements = append(axioms, "SubClassOf(D "+owl+")"), append(statements, ":D rdfs:subClassOf "+turtle)
		}
		mapsTo(t, strings.Join(axioms, ""), strings.Join(statements, " . "))
	})
}
