package rho

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

func BenchmarkConnect(b *testing.B) {
	bibliography := synthetic.Bibliography{Triples: 1_000_000, Seed: 1}
	g, papers := graph.FromQuads(slices.Collect(bibliography.Quads()), nil), bibliography.Papers()
	x, err := Build(b.Context(), g)
	if err != nil {
		b.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 1))
	author := func() []graph.NodeID {
		return []graph.NodeID{g.Lookup(synthetic.PersonIRI(bibliography.Paper(r.IntN(papers)).Authors[0]))}
	}
	for b.Loop() {
		if _, err := Relate(b.Context(), g, x, Query{A: author(), B: author(), Kinds: []Kind{Connect}, Limit: 10}); err != nil {
			b.Fatal(err)
		}
	}
}
