package keyword

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/rank"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// reconsider adds to a ranking the answers that do without some of the words and are better all the same.
// It searches again only where the best answer is weak, or there is none.
func (s *Searcher) reconsider(ctx context.Context, r ranking, opts rank.Options) (ranking, error) {
	if len(r.answers) > 0 && isAstray(r.answers[0]) {
		r.answers = nil
	}
	if leastCost(r.answers) < cost.Weak {
		return r, nil
	}
	gist, err := reading.Gist(ctx, s.src, r.query)
	if err != nil {
		return r, err
	}
	for _, other := range [...]*reading.Query{s.withoutStrays(r.query, r.answers), gist} {
		if len(other.Readings) == 0 || other.Readings[0].Floor >= leastCost(r.answers) {
			continue
		}
		rivals, truncated, err := rank.Top(ctx, s.src, other, opts)
		if err != nil {
			return r, err
		}
		if leastCost(rivals) < leastCost(r.answers) {
			r = ranking{other, merge(rivals, r.answers, opts.Count), r.truncated || truncated}
		}
	}
	return r, nil
}

// leastCost returns the cost of the first of some ranked answers, or cost.Never.
func leastCost(ranked []*rank.Answer) cost.Cost {
	if len(ranked) == 0 {
		return cost.Never
	}
	return ranked[0].Parts.Total()
}

// isAstray reports whether a query asks for no more than what is above or below one thing, and the answer
// is something else. A class with no subclasses has none, rather than its superclass or its siblings.
func isAstray(a *rank.Answer) bool {
	terms := a.Reading.Terms
	at := slices.IndexFunc(terms, func(t *reading.Term) bool { return t.Kind == reading.Predicate })
	return len(terms) == 2 && a.Reading.Count(reading.Name) == 1 && at >= 0 && terms[at].NamesKin(a.Covers[at].Triple.P) &&
		(a.Parts.Shape >= cost.Contrary || a.Parts.Edges > cost.Edge)
}

// withoutStrays returns the query read as the best answer reads it, but without a name that the answer
// finds only among the words of some description.
func (s *Searcher) withoutStrays(q *reading.Query, ranked []*rank.Answer) *reading.Query {
	if len(ranked) == 0 || ranked[0].Parts.Edges < 2*cost.Edge {
		return q.Instead(nil)
	}
	best := ranked[0]
	less := best.Reading
	for i, t := range best.Reading.Terms {
		c := best.Covers[i]
		if t.Kind == reading.Name && c.Triple.P != graph.None && s.src.Schema.Role(c.Triple.P) == schema.Value && t.IsStray(c.Text()) && !q.Insists(t) {
			if less = q.Without(less, t, cost.Stray); less == nil {
				break // it has no other kind of name
			}
		}
	}
	if less == nil || less == best.Reading {
		return q.Instead(nil)
	}
	return q.Instead([]*reading.Reading{less})
}

// merge returns the best n answers of two rankings, and of two over the same entities the better.
func merge(a, b []*rank.Answer, n int) []*rank.Answer {
	all := slices.Concat(a, b)
	slices.SortStableFunc(all, func(x, y *rank.Answer) int { return cmp.Compare(x.Parts.Total(), y.Parts.Total()) })
	var merged []*rank.Answer
	for _, x := range all {
		if len(merged) < n && !slices.ContainsFunc(merged, func(y *rank.Answer) bool { return slices.Equal(x.Entities, y.Entities) }) {
			merged = append(merged, x)
		}
	}
	return merged
}

// partial returns the best answers that lack as few of a query's terms as any do. Each try may use up a
// search's budget, so after two it leaves out all terms but one.
func (s *Searcher) partial(ctx context.Context, q *reading.Query, opts rank.Options) ([]*rank.Answer, error) {
	const tries = 2
	fewer := q.Fewer()
	for try := 0; len(fewer.Readings) > 0; try++ {
		next := fewer.Fewer()
		if try < tries || len(next.Readings) == 0 {
			if found, _, err := rank.Top(ctx, s.src, fewer, opts); len(found) > 0 || err != nil {
				return found, err
			}
		}
		fewer = next
	}
	return nil, nil
}
