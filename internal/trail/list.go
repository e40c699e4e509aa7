package trail

import (
	"context"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
)

// List yields the walks of g that satisfy q, shortest first, and each once. Walks of one length come
// in order of q's [Ranking], then of their start, then of their steps. Each is the caller's to keep.
//
// The work is done as walks are asked for. If it cannot be finished, the last thing yielded is an
// error: [ErrBudget] or the context's.
func List(ctx context.Context, g *graph.Graph, q Query) iter.Seq2[Walk, error] {
	return ListWithin(ctx, g, g, q)
}

// ListWithin is [List] for a caller who knows a part of g in which all the wanted walks lie.
func ListWithin(ctx context.Context, g *graph.Graph, part Edges, q Query) iter.Seq2[Walk, error] {
	return func(yield func(Walk, error) bool) { NewCursor(ctx, g, part, q).drain(yield) }
}

// A Cursor is a listing that is taken one length at a time. It suits a caller who merges listings, or
// ranks the walks of a length, and does not want to pay for the next length to learn that one has ended.
type Cursor struct {
	search
	round         func(length int) (next int)
	length        int
	part          Edges
	query         Query
	cutNodeSought bool
}

// NewCursor starts the listing that [ListWithin] would yield. The caller must close it.
func NewCursor(ctx context.Context, g *graph.Graph, part Edges, q Query) *Cursor {
	p, b := newPlan(g, q), &budget{ctx: ctx, account: g.Memory().Open(), allowance: q.Budget}
	if b.allowance <= 0 {
		b.allowance = baseBudget + budgetPerTriple*g.TripleCount()
	}
	c := &Cursor{length: p.least, query: q, part: part}
	c.region = region{plan: p, budget: b, network: part}
	if q.Ranking.First > 0 {
		c.shortlist, c.tollsAhead = &shortlist{toll: q.Ranking.Toll, room: q.Ranking.First}, map[stage]int{}
	}
	switch {
	case p.from.isEmpty() || p.to.isEmpty() || q.Closed && p.simple:
		c.length = Unbounded
	case q.Closed || !p.from.listed && !p.to.listed:
		c.round = newSweep(&c.search, q).round
	case p.from.listed && p.to.listed && p.stops != nil:
		c.round = newCorridor(&c.search).round
	default:
		c.round = c.search.round
		c.reset(p.from, p.to)
	}
	return c
}

// Length returns the length that Advance will list, which may turn out to have no walks. It is
// [Unbounded] once the listing has ended.
func (c *Cursor) Length() int {
	if c.length > c.most || c.err != nil {
		return Unbounded
	}
	return c.length
}

// Advance passes the walks of the next length to emit. If emit returns false, the listing ends.
func (c *Cursor) Advance(emit func(Walk) bool) {
	if c.Length() == Unbounded {
		return
	}
	if c.simple && !c.found && !c.cutNodeSought && (c.spent > cutNodeAfter || c.eager) {
		if c.cutNodeSought = true; c.behindCutNode() {
			c.length = Unbounded
			return
		}
	}
	if c.emit = emit; c.shortlist != nil {
		c.emit = c.shortlist.add
	}
	c.length = c.round(c.length)
	if c.shortlist != nil {
		c.refused = !c.shortlist.flush(emit)
	}
	if c.refused || c.query.Mode == Shortest && c.found {
		c.length = Unbounded
	}
}

// Err returns why the listing was cut short, or nil.
func (c *Cursor) Err() error { return c.err }

// Close ends the listing, and gives back its memory.
func (c *Cursor) Close() {
	c.account.Close()
	*c = Cursor{search: search{region: region{plan: c.plan, budget: c.budget}}, length: Unbounded}
}

func (c *Cursor) drain(yield func(Walk, error) bool) {
	defer c.Close()
	for c.Length() < Unbounded {
		c.Advance(func(w Walk) bool { return yield(w, nil) })
	}
	if c.err != nil && !c.refused {
		yield(Walk{}, c.err)
	}
}
