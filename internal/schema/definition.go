package schema

import (
	"cmp"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// maxDefinitions is the most texts of one predicate that are compared: enough for one in each language.
const maxDefinitions = 512

// Defines reports whether a predicate's literals define or describe their subject.
func (s *Schema) Defines(predicate graph.NodeID) bool { return s.definiteness(predicate) != undefining }

func (s *Schema) definiteness(predicate graph.NodeID) definiteness {
	if e := s.elements.Get(uint32(predicate)); e != nil {
		return e.defines
	}
	return undefining
}

// Definition returns the text that best says what n is, or "": a definition before a description, and
// that before a comment, of those that a reader of the language can best read. If n has none, another
// IRI of the same thing may.
func (s *Schema) Definition(n graph.NodeID, lang string) string {
	text := s.ownDefinition(n, lang)
	for _, same := range s.View().Same(n) {
		if text == "" {
			text = s.ownDefinition(same, lang)
		}
	}
	return text
}

func (s *Schema) ownDefinition(n graph.NodeID, lang string) string {
	var best struct {
		text    rdf.Term
		foreign int
		rank    definiteness
	}
	for p, run := range graph.Runs(s.Graph.Out(n)) {
		rank := s.definiteness(p)
		if rank == undefining {
			continue
		}
		for _, e := range run[:min(len(run), maxDefinitions)] {
			text := s.Graph.Term(s.valueOf(e.Node()))
			if text.Kind() != rdf.KindLiteral || strings.HasPrefix(string(text), `""`) {
				continue
			}
			// Vocabularies tag some of their English and not the rest, so here the two are one language.
			foreign := distance(cmp.Or(text.Lang(), "en"), cmp.Or(lang, "en"))
			if best.text == "" || cmp.Or(foreign/2-best.foreign/2, cmp.Compare(best.rank, rank), foreign-best.foreign, cmp.Compare(text, best.text)) < 0 {
				best.text, best.foreign, best.rank = text, foreign, rank
			}
		}
	}
	return strings.Join(strings.Fields(words.Text(best.text)), " ")
}

// valueOf returns the text of a note that is a node of its own, as thesauri write one to give it a
// source and a date. It returns any other node as it is.
func (s *Schema) valueOf(n graph.NodeID) graph.NodeID {
	if s.Graph.Kind(n) != rdf.KindLiteral {
		if values := graph.With(s.Graph.Out(n), s.Graph.Lookup(rdf.NamespaceRDF+"value")); len(values) == 1 {
			return values[0].Node()
		}
	}
	return n
}
