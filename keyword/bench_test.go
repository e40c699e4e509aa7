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

// BenchmarkSearch also reports the steps of joining and ranking, which do not depend on the machine.
func BenchmarkSearch(b *testing.B) {
	s := open(b, slices.Collect(bibliography.Quads()), Options{})
	run := func(name string, queries []string) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				must(s.Search(b.Context(), Request{Query: queries[i%len(queries)], Limit: 10}))
			}
			steps := 0
			for _, query := range queries {
				steps += workOf(b, s, query)
			}
			b.ReportMetric(float64(steps)/float64(len(queries)), "steps/op")
		})
	}
	for _, kind := range synthetic.QueryKinds() {
		run(string(kind), bibliography.Queries(kind, 200))
	}
	run("keystrokes", bibliography.Keystrokes(700))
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
