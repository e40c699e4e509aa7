package batch

import (
	"cmp"
	"crypto/rand"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// NameNewBlanks gives a random name to each blank node of a request whose label is not that of a node in g.
func NameNewBlanks(g *graph.Graph, quads []rdf.Quad) {
	fresh := map[rdf.Term]rdf.Term{}
	name := func(blank rdf.Term) rdf.Term {
		if g.Lookup(blank) == graph.None && fresh[blank] == "" {
			fresh[blank] = rdf.Blank("b" + strings.ToLower(rand.Text()))
		}
		return cmp.Or(fresh[blank], blank)
	}
	for i := range quads {
		for _, term := range [...]*rdf.Term{&quads[i].S, &quads[i].O, &quads[i].G} {
			if term.HasBlank() && g.Lookup(*term) == graph.None {
				*term = term.MapBlanks(name)
			}
		}
	}
}
