// Package graphtest makes the small graphs that tests are written on.
package graphtest

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Namespace is that of the bare names in [Quads].
const Namespace = "http://example.org/"

// Term reads a bare name, "a" for rdf:type, _:label, or 'a_literal' with underscores for spaces.
func Term(word string) rdf.Term {
	switch {
	case word == "a":
		return rdf.Type
	case strings.HasPrefix(word, "'"):
		return rdf.Literal(strings.ReplaceAll(strings.Trim(word, "'"), "_", " "))
	case strings.Contains(word, ":"):
		return rdf.Term(word)
	}
	return rdf.IRI(Namespace + word)
}

// Name is the reverse of [Term], for messages and expected values.
func Name(t rdf.Term) string {
	switch {
	case t == rdf.Type:
		return "a"
	case t.Kind() == rdf.KindLiteral:
		return "'" + strings.ReplaceAll(t.Value(), " ", "_") + "'"
	}
	return strings.TrimPrefix(string(t), Namespace)
}

// Quads spells a graph in one string: "ann knows bo, bo name 'Bo_Li', bo a Person people". A fourth
// word names the graph.
func Quads(text string) []rdf.Quad {
	var quads []rdf.Quad
	for statement := range strings.SplitSeq(text, ",") {
		words := strings.Fields(statement)
		if len(words) == 0 {
			continue
		}
		q := rdf.Quad{S: Term(words[0]), P: Term(words[1]), O: Term(words[2])}
		if len(words) > 3 {
			q.G = Term(words[3])
		}
		quads = append(quads, q)
	}
	return quads
}

// Random draws triples over the nodes n0, n1, … and the predicates p0, p1, …. Low-numbered nodes
// are likelier objects, so there are hubs beside the cycles, self-loops and parallel edges.
func Random(r *rand.Rand, nodes, predicates, triples int) []rdf.Quad {
	quads := make([]rdf.Quad, triples)
	for i := range quads {
		object := r.IntN(nodes)
		if r.IntN(4) == 0 {
			object = r.IntN(object/4 + 1)
		}
		quads[i] = rdf.Quad{
			S: Term(fmt.Sprint("n", r.IntN(nodes))),
			P: Term(fmt.Sprint("p", r.IntN(predicates))),
			O: Term(fmt.Sprint("n", object)),
		}
	}
	return quads
}
