package keyword

import (
	"fmt"
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
	"github.com/keytrail/keytrail/maintain"
)

var bibliography = synthetic.Bibliography{Triples: 200_000, Seed: 1}

func BenchmarkSearch(b *testing.B) {
	s := open(b, slices.Collect(bibliography.Quads()), Options{})
	for _, kind := range synthetic.QueryKinds() {
		queries := bibliography.Queries(kind, 200)
		b.Run(string(kind), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				must(s.Search(b.Context(), Request{Query: queries[i%len(queries)], Limit: 10}))
			}
		})
	}
}

// BenchmarkAdvance times the text index's share of inserting one edge to a new literal.
func BenchmarkAdvance(b *testing.B) {
	paths := pathsOf(b, slices.Collect(bibliography.Quads()))
	x := must(Open(b.Context(), b.TempDir(), paths, Options{}))
	defer x.Close()
	for i := 0; b.Loop(); i++ {
		b.StopTimer()
		change := paths.Graph.Diff(nil, graphtest.Quads(fmt.Sprintf("n%d title 'A_new_title_%d'", i, i)))
		paths = maintain.Apply(paths, change).Index
		b.StartTimer()
		x.Advance(paths, change).Close()
	}
}
