package schema

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// An Axiom relates a node to a class expression of OWL, which is given in the words of the Manchester
// syntax: "subclass of", then "part of some (stamen or carpel)".
type Axiom struct {
	Relation string
	Words    []Word
}

// A Word is a keyword, a bracket, or the label of a node.
type Word struct {
	Text string
	Node graph.NodeID // None unless it is a label
}

// String returns the expression as one text.
func (a Axiom) String() string {
	var text strings.Builder
	for i, w := range a.Words {
		opened := i > 0 && (a.Words[i-1] == Word{Text: "("} || a.Words[i-1] == Word{Text: "{"})
		if closes := w.Node == graph.None && strings.Contains(")},", w.Text); i > 0 && !opened && !closes {
			text.WriteByte(' ')
		}
		text.WriteString(w.Text)
	}
	return text.String()
}

// Bounds on what is said of one node. Expressions may nest without end, and even form cycles.
const (
	maxAxioms = 200
	maxWords  = 200 // of one axiom; the rest is "…"
)

// Axioms returns what is said of a node by class expressions, in order, and whether there is more.
func (s *Schema) Axioms(n graph.NodeID, lang string) (axioms []Axiom, more bool) {
	say := func(relation string, expression graph.NodeID) {
		w := wording{Schema: s, lang: lang}
		if w.expression(expression) {
			if len(w.words) > maxWords {
				w.words = append(w.words[:maxWords], Word{Text: "…"})
			}
			axioms = append(axioms, Axiom{relation, w.words})
		}
	}
	say("equivalent to", n)
	for _, r := range [...]struct {
		predicate rdf.Term
		relation  string
	}{
		{equivalentClass, "equivalent to"}, {rdf.SubClassOf, "subclass of"}, {rdf.NamespaceOWL + "disjointWith", "disjoint with"},
		{rdf.Type, "instance of"}, {rdf.NamespaceRDFS + "domain", "domain"}, {rdf.NamespaceRDFS + "range", "range"},
	} {
		first := len(axioms)
		for _, e := range graph.With(s.Graph.Out(n), s.Graph.Lookup(r.predicate)) {
			if !s.isAnonymous(e.Node()) {
				continue
			} else if more = len(axioms) == maxAxioms; more {
				break
			}
			say(r.relation, e.Node())
		}
		if slices.SortFunc(axioms[first:], func(a, b Axiom) int { return cmp.Compare(a.String(), b.String()) }); more {
			break
		}
	}
	return axioms, more
}

// A wording puts one class expression into words.
type wording struct {
	*Schema
	lang  string
	words []Word
}

func (w *wording) say(keyword string) { w.words = append(w.words, Word{Text: keyword}) }

func (w *wording) isFull() bool { return len(w.words) > maxWords }

// object returns the first node that a predicate leads to from n, or None.
func (w *wording) object(n graph.NodeID, predicate rdf.Term) graph.NodeID {
	if edges := graph.With(w.Graph.Out(n), w.Graph.Lookup(predicate)); len(edges) > 0 {
		return edges[0].Node()
	}
	return graph.None
}

// operand says a node by its label, or the expression that it is in brackets.
func (w *wording) operand(n graph.NodeID) {
	if w.isFull() {
		return
	}
	if at := len(w.words); w.isAnonymous(n) {
		if w.say("("); w.expression(n) {
			w.say(")")
			return
		}
		w.words = w.words[:at]
	}
	w.words = append(w.words, Word{w.Label(n, w.lang), n})
}

// expression says the expression that n is, and reports whether it is one.
func (w *wording) expression(n graph.NodeID) bool {
	const owl = rdf.NamespaceOWL
	switch object := func(name rdf.Term) graph.NodeID { return w.object(n, owl+name) }; {
	case object("onProperty") != graph.None:
		w.restriction(n, object("onProperty"))
	case object("intersectionOf") != graph.None:
		w.list(object("intersectionOf"), "and", w.operand)
	case object("unionOf") != graph.None:
		w.list(object("unionOf"), "or", w.operand)
	case object("oneOf") != graph.None:
		w.say("{")
		w.list(object("oneOf"), ",", w.operand)
		w.say("}")
	case cmp.Or(object("complementOf"), object("datatypeComplementOf")) != graph.None:
		w.say("not")
		w.operand(cmp.Or(object("complementOf"), object("datatypeComplementOf")))
	case object("onDatatype") != graph.None:
		w.operand(object("onDatatype"))
		w.list(object("withRestrictions"), ",", w.facet)
	case object("inverseOf") != graph.None && w.isAnonymous(n):
		w.say("inverse")
		w.operand(object("inverseOf"))
	default:
		return false
	}
	return true
}

func (w *wording) restriction(n, property graph.NodeID) {
	w.operand(property)
	for _, wanted := range [...]part{partCount, partFiller} {
		for p, run := range graph.Runs(w.Graph.Out(n)) {
			if w.part(p) == wanted {
				if _, keyword := partOf(w.Graph.Term(p)); keyword != "" {
					w.say(keyword)
				}
				w.operand(run[0].Node())
			}
		}
	}
	if w.object(n, rdf.NamespaceOWL+"hasSelf") != graph.None {
		w.say("Self")
	}
}

// list says each member of an RDF list, with a word between them.
func (w *wording) list(cell graph.NodeID, between string, say func(graph.NodeID)) {
	for i := 0; !w.isFull() && w.object(cell, rdf.First) != graph.None; i, cell = i+1, w.object(cell, rdf.Rest) {
		if i > 0 {
			w.say(between)
		}
		say(w.object(cell, rdf.First))
	}
}

// facet says a bound on a datatype, such as "≥ 18".
func (w *wording) facet(n graph.NodeID) {
	for p, run := range graph.Runs(w.Graph.Out(n)) {
		if name, ok := strings.CutPrefix(string(w.Graph.Term(p)), rdf.NamespaceXSD); ok {
			w.say(cmp.Or(map[string]string{"minInclusive": "≥", "minExclusive": ">", "maxInclusive": "≤", "maxExclusive": "<"}[name], name))
			w.operand(run[0].Node())
		}
	}
}

// Restrictions returns the edges by which OWL restrictions name their properties.
func (s *Schema) Restrictions() []graph.Pair { return s.Graph.Pairs(s.Graph.Lookup(onProperty)) }

// RestrictionsOn returns the edges that lead from a property to the restrictions on it.
func (s *Schema) RestrictionsOn(property graph.NodeID) []graph.Edge {
	return graph.With(s.Graph.In(property), s.Graph.Lookup(onProperty))
}
