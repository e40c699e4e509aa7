package ask

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/templates/summary"
)

// Columns of yes and no, and the other values that the question does not spell out.

// yes returns the values that mean yes, if a column holds only yes and no; and else nil.
func (c *catalog) yes(s *step) (terms []rdf.Term) {
	if s == nil {
		return nil
	}
	x := english()
	for pair := range sample(c.Graph.Pairs(s.predicate), 16) {
		text := strings.ToLower(c.Graph.Term(pair.Object()).Value())
		if !slices.Contains(x.nouns["yes"], text) && !slices.Contains(x.nouns["no"], text) {
			return nil
		}
	}
	if s.mostly(summary.Boolean) {
		terms = []rdf.Term{rdf.TypedLiteral("true", rdf.XSDBoolean)}
	}
	return c.spellings(s, "yes", terms)
}

// spellings appends the values of a column that are in one of the lexicon's lists, in any case.
func (c *catalog) spellings(s *step, list string, terms []rdf.Term) []rdf.Term {
	for _, word := range english().nouns[list] {
		for _, term := range []rdf.Term{rdf.Literal(word), rdf.Literal(capitalized(word)), rdf.Literal(strings.ToUpper(word)),
			rdf.TypedLiteral(word, rdf.XSDInteger), rdf.TypedLiteral(word, rdf.XSDBoolean)} {
			if c.has(s, term) && !slices.Contains(terms, term) {
				terms = append(terms, term)
			}
		}
	}
	return terms
}

// occursIn reports whether a column has a text or a whole number.
func (c *catalog) occursIn(s *step, text string) bool {
	return slices.ContainsFunc([]rdf.Term{rdf.Literal(text), rdf.TypedLiteral(text, rdf.XSDInteger)}, func(t rdf.Term) bool { return c.has(s, t) })
}

func (c *catalog) has(s *step, value rdf.Term) bool {
	return len(graph.With(c.Graph.In(c.Graph.Lookup(value)), s.predicate)) > 0
}
