package rdf_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/keytrail/keytrail/internal/rdf"
)

func TestSpelling(t *testing.T) {
	for term, want := range map[rdf.Term]string{
		rdf.IRI("x:a b"):                       `<x:a\u0020b>`,
		rdf.IRI(`"a"`):                         `<%22a\u0022>`,
		rdf.Blank("b1"):                        `_:b1`,
		rdf.Literal("a\"\\\n\x00é"):            `"a\"\\\n\u0000é"`,
		rdf.LangLiteral("a", "en-GB"):          `"a"@en-gb`,
		rdf.TypedLiteral("a", rdf.XSDString):   `"a"`,
		rdf.TypedLiteral("01", rdf.XSDInteger): `"01"^^<http://www.w3.org/2001/XMLSchema#integer>`,
	} {
		if got := term.NTriples(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestALiteralGivesBackItsParts(t *testing.T) {
	text := rapid.StringOf(rapid.RuneFrom([]rune("\"\\\n\x00\x7f@^<>u0é ")))
	rapid.Check(t, func(t *rapid.T) {
		value, datatype := text.Draw(t, "value"), rdf.IRI("x:"+text.Draw(t, "datatype"))
		typed, tagged := rdf.TypedLiteral(value, datatype), rdf.LangLiteral(value, "de")
		if typed.Value() != value || typed.Datatype() != datatype || typed.Lang() != "" {
			t.Fatalf("%s has the parts %q, %q and %q", typed, typed.Value(), typed.Datatype(), typed.Lang())
		}
		if tagged.Value() != value || tagged.Datatype() != rdf.LangString || tagged.Lang() != "de" {
			t.Fatalf("%s has the parts %q, %q and %q", tagged, tagged.Value(), tagged.Datatype(), tagged.Lang())
		}
	})
}
