package trail

import (
	"context"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
)

// List yields the walks of g that satisfy q, shortest first, and each once. Walks of one length come
// in order of their start, then of their steps. Each is the caller's to keep.
//
// The work is done as walks are asked for. If it cannot be finished, the last thing yielded is an
// error: [ErrBudget] or the context's.
func List(ctx context.Context, g *graph.Graph, q Query) iter.Seq2[Walk, error] {
	return ListWithin(ctx, g, g, q)
}

// ListWithin is [List] for a caller who knows a part of g in which all the wanted walks lie.
func ListWithin(ctx context.Context, g *graph.Graph, part Edges, q Query) iter.Seq2[Walk, error] {
	return list(ctx, g, part, q, false)
}

func list(ctx context.Context, g *graph.Graph, part Edges, q Query, impatient bool) iter.Seq2[Walk, error] {
	return func(yield func(Walk, error) bool) {
		p, b := newPlan(g, q), &budget{ctx: ctx, allowance: q.Budget}
		if b.allowance <= 0 {
			b.allowance = baseBudget + budgetPerTriple*g.TripleCount()
		}
		if p.from.isEmpty() || p.to.isEmpty() || q.Closed && p.simple {
			return
		}
		found, wanted := false, true
		s := &search{region: region{plan: p, budget: b, network: part}, impatient: impatient}
		s.emit = func(w Walk) bool {
			found, wanted = true, yield(w, nil)
			return wanted
		}
		round := s.round
		if q.Closed || !p.from.listed && !p.to.listed {
			round = newSweep(s, q, &wanted).round
		} else {
			s.reset(p.from, p.to)
		}
		for length := p.least; length <= p.most && length < Unbounded; {
			if length = round(length); found && q.Mode == Shortest {
				break
			}
		}
		if wanted && b.err != nil {
			yield(Walk{}, b.err)
		}
	}
}
