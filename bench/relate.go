package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rho"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
	"github.com/keytrail/keytrail/internal/trail"
)

// benchRelate times the ρ operators, and paths in any direction, in process on the smallest bibliography.
func benchRelate(ctx context.Context, l *lab) error {
	b := l.bibliography(l.sizes[0])
	g := graph.FromQuads(slices.Collect(b.Quads()), nil)
	start := time.Now()
	index, err := rho.Build(ctx, g)
	if err != nil {
		return err
	}
	built := time.Since(start)

	t := newTable(fmt.Sprintf("First 10 associations, %s triples (median / worst); the index takes %s to build", formatSize(b.Triples), formatDuration(built)),
		"Question", "With the index", "Without", "Answered")
	for _, c := range pairings(b) {
		pairs := make([][2]graph.NodeID, l.samples)
		for i := range pairs {
			first, second := c.draw()
			pairs[i] = [2]graph.NodeID{g.Lookup(first), g.Lookup(second)}
		}
		for _, kind := range []rho.Kind{rho.Path, rho.Connect, rho.Iso} {
			with, answered, err := timeRelate(ctx, g, index, kind, pairs)
			if err != nil {
				return err
			}
			without, _, err := timeRelate(ctx, g, nil, kind, pairs)
			if err != nil {
				return err
			}
			t.add(fmt.Sprintf("ρ-%s, %s", kind, c.name), with.median()+" / "+with.worst(), without.median()+" / "+without.worst(), formatPercent(answered, len(pairs)))
		}
		took, answered, err := timeAnyDirection(ctx, g, pairs)
		if err != nil {
			return err
		}
		t.add("paths in any direction, "+c.name, "", took.median()+" / "+took.worst(), formatPercent(answered, len(pairs)))
	}
	l.print(t)
	return nil
}

// A pairing draws two things to relate.
type pairing struct {
	name string
	draw func() (rdf.Term, rdf.Term)
}

// pairings has one kind of pair that a directed path joins, as hardly any random pair is.
func pairings(b synthetic.Bibliography) []pairing {
	r, count := rand.New(rand.NewPCG(b.Seed, 0)), b.Papers()
	paper := func() rdf.Term { return synthetic.PaperIRI(r.IntN(count)) }
	author := func() rdf.Term { return synthetic.PersonIRI(b.Paper(r.IntN(count)).Authors[0]) }
	return []pairing{
		{"two papers", func() (rdf.Term, rdf.Term) { return paper(), paper() }},
		{"a paper and an author", func() (rdf.Term, rdf.Term) { return paper(), author() }},
		{"two authors", func() (rdf.Term, rdf.Term) { return author(), author() }},
		{"ends of a chain of citations", func() (rdf.Term, rdf.Term) {
			first := r.IntN(count)
			for tries := 0; tries < count && len(b.Paper(first).Cites) == 0; tries++ {
				first = r.IntN(count)
			}
			last := first
			for i := 0; i < 6 && len(b.Paper(last).Cites) > 0; i++ {
				cited := b.Paper(last).Cites
				last = cited[r.IntN(len(cited))]
			}
			return synthetic.PaperIRI(first), synthetic.PaperIRI(last)
		}},
	}
}

func timeRelate(ctx context.Context, g *graph.Graph, index *rho.Index, kind rho.Kind, pairs [][2]graph.NodeID) (took timings, answered int, err error) {
	for _, pair := range pairs {
		var result rho.Result
		if err := took.timeBest(func() (err error) {
			result, err = rho.Relate(ctx, g, index, rho.Query{A: pair[:1], B: pair[1:], Kinds: []rho.Kind{kind}, Limit: 10})
			return err
		}); err != nil {
			return nil, 0, err
		}
		answered += min(len(result.Associations), 1)
	}
	return took, answered, nil
}

func timeAnyDirection(ctx context.Context, g *graph.Graph, pairs [][2]graph.NodeID) (took timings, answered int, err error) {
	for _, pair := range pairs {
		q, count := trail.Query{From: trail.Only(pair[0]), To: trail.Only(pair[1]), Direction: trail.AnyDirection, Mode: trail.Simple}, 0
		if err := took.timeBest(func() (err error) {
			count, err = countFirst(trail.List(ctx, g, q), 10)
			return err
		}); err != nil {
			return nil, 0, err
		}
		answered += min(count, 1)
	}
	return took, answered, nil
}
