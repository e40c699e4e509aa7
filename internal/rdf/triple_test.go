package rdf_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/keytrail/keytrail/internal/rdf"
)

func TestATripleTermGivesBackItsParts(t *testing.T) {
	text := rapid.StringOf(rapid.RuneFrom([]rune("\"\\ <>()_:@é")))
	iri := rapid.Map(text, func(s string) rdf.Term { return rdf.IRI("x:" + s) })
	resource := rapid.OneOf(iri, rapid.Map(text, rdf.Blank))
	rapid.Check(t, func(t *rapid.T) {
		term := rapid.OneOf(resource, rapid.Map(text, rdf.Literal)).Draw(t, "object")
		leaves := []rdf.Term{term}
		for range rapid.IntRange(1, 3).Draw(t, "depth") {
			s, p, o := resource.Draw(t, "subject"), iri.Draw(t, "predicate"), term
			term, leaves = rdf.Triple(s, p, o), slices.Insert(leaves, 0, s, p)
			if a, b, c := term.Parts(); term.Kind() != rdf.KindTriple || a != s || b != p || c != o {
				t.Fatalf("%s has the parts %q, %q and %q", term, a, b, c)
			}
		}
		if got := slices.Collect(term.Leaves()); !slices.Equal(got, leaves) {
			t.Fatalf("%s has the leaves %q", term, got)
		}
		named := term.MapBlanks(func(rdf.Term) rdf.Term { return "x:named" })
		if named.HasBlank() || term.HasBlank() != (named != term) {
			t.Fatalf("%s without its blank nodes is %s", term, named)
		}
	})
}

func TestWhatMakesNoTripleTerm(t *testing.T) {
	deep := rdf.IRI("x:o")
	for range rdf.MaxTripleDepth {
		deep = rdf.Triple("x:s", "x:p", deep)
	}
	for _, parts := range [][3]rdf.Term{{`"s"`, "x:p", "x:o"}, {deep, "x:p", "x:o"}, {"x:s", "_:p", "x:o"}, {"x:s", "x:p", ""}, {"x:s", "x:p", deep}} {
		if got := rdf.Triple(parts[0], parts[1], parts[2]); got != "" || deep == "" {
			t.Errorf("%q make %s", parts, got)
		}
	}
	if term := rdf.IRI("<<( a b c )>>"); term.Kind() != rdf.KindIRI {
		t.Errorf("the IRI %s passes for a %s", term, term.Kind())
	}
}

func TestBaseDirection(t *testing.T) {
	for tag, want := range map[string][3]string{
		"AR--rtl": {"ar", "rtl", string(rdf.DirLangString)},
		"en-GB":   {"en-gb", "", string(rdf.LangString)},
		"en--up":  {"en--up", "", string(rdf.LangString)},
	} {
		term := rdf.LangLiteral("a", tag)
		if got := [3]string{term.Lang(), term.Direction(), string(term.Datatype())}; got != want {
			t.Errorf("%s has %q, want %q", term, got, want)
		}
	}
}
