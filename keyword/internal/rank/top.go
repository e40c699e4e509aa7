package rank

import (
	"context"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// The budgets of a search. They do not depend on how many answers are wanted, up to MaxAnswers, so
// that every page of answers comes from the same ranking.
const (
	// MaxAnswers is the most answers that are compared.
	MaxAnswers = 1000
	// The most edges that are looked at: to find any answer, then to be sure of the best, and then
	// for the others.
	workToFind  = 2_000_000
	workForBest = 150_000
	workForRest = 40_000
	// patience is how many times as much is allowed under a filter, which may reject most answers.
	patience = 20
)

// round is how much the level rises at a time.
const round = cost.Edge / 4

// Options says which answers are wanted.
type Options struct {
	Count   int
	Within  func(graph.NodeID) bool // if not nil, a word must match a node for which it is true
	OneEdge bool                    // see join.Job
}

// Top returns the best answers in order, and whether a budget ended the search before they were sure.
func Top(ctx context.Context, src reading.Sources, q *reading.Query, opts Options) ([]*Answer, bool, error) {
	var r *race
	for _, readings := range [...][]*reading.Reading{q.Readings, q.Fallbacks} {
		r = newRace(src, q, readings, opts)
		if err := r.run(ctx); err != nil {
			return nil, false, err
		}
		if len(r.ranked) > 0 || r.job.Truncated {
			break
		}
	}
	return r.ranked, r.job.Truncated || q.Truncated, nil
}

// A race is the searches for some readings of one query, run side by side.
type race struct {
	*board
	job      join.Job
	scale    int            // of the budgets for work
	searches []*join.Search // by reading; nil until the level reaches its floor
}

func newRace(src reading.Sources, q *reading.Query, readings []*reading.Reading, opts Options) *race {
	r := &race{board: newBoard(src.Schema, q, readings, opts), scale: 1, searches: make([]*join.Search, len(readings))}
	r.job = join.Job{Paths: src.Paths, Schema: src.Schema, Account: src.Account, OneEdge: opts.OneEdge, Trees: MaxAnswers}
	if opts.Count > MaxAnswers {
		r.job.Trees, r.scale = 2*opts.Count, 4*opts.Count/MaxAnswers
	}
	if opts.Within != nil || len(q.Excluded) > 0 {
		r.job.Trees, r.scale = patience*r.job.Trees, patience*r.scale
	}
	r.job.Work = max(workToFind, r.scale*workForBest)
	return r
}

// run searches all readings up to a level of cost, and raises the level round by round. An answer
// that costs no more than the level has its final place, since no tree is ranked below its own cost.
func (r *race) run(ctx context.Context) error {
	defer r.close()
	for level := r.next(); level < cost.Never && !r.isFull(); level = max(r.next(), level+1) {
		level = (level/round+1)*round - 1
		r.advance(ctx, level)
		if err := ctx.Err(); err != nil {
			return err
		}
		switch r.settle(level); {
		case r.job.Work <= 0 || r.job.Trees <= 0:
			r.finishEarly(ctx, level)
			return nil
		case len(r.ranked) > 0:
			r.job.Work = min(r.job.Work, r.scale*workForRest)
		case r.job.Connected || len(r.pending) > 0:
			r.job.Work = min(r.job.Work, r.scale*workForBest)
		}
	}
	return nil
}

func (r *race) close() {
	for _, s := range r.searches {
		if s != nil {
			s.Close()
		}
	}
}

// next returns the lowest cost at which anything is left to do, or cost.Never.
func (r *race) next() cost.Cost {
	next := cost.Never
	for i, of := range r.readings {
		at := of.Floor
		if r.searches[i] != nil {
			at = r.searches[i].Next()
		}
		if at <= r.ceiling(of) {
			next = min(next, at)
		}
	}
	for _, a := range r.pending {
		next = min(next, a.Parts.Total())
	}
	return next
}

func (r *race) advance(ctx context.Context, level cost.Cost) {
	for i, of := range r.readings {
		r.job.Ceiling = r.ceiling(of)
		level := min(level, r.job.Ceiling)
		if r.searches[i] == nil && of.Floor <= level {
			r.searches[i] = join.New(&r.job, of)
		}
		if s := r.searches[i]; s != nil && s.Next() <= level {
			s.Advance(ctx, level, r.take)
		}
	}
}

func (r *race) take(t *join.Tree) {
	if r.consider(t) {
		r.job.Trees--
	}
	// Only a query for thousands of entities takes more than its turn allows for.
	const answerBytes = 768
	if extra := len(r.found) - 2*MaxAnswers; extra > 0 && !r.job.Account.Charge(extra*answerBytes) {
		r.job.Trees = 0
	}
}

// finishEarly ranks what a search that has run out of budget has come across.
func (r *race) finishEarly(ctx context.Context, level cost.Cost) {
	if r.isFull() {
		return
	}
	r.job.Truncated, r.job.Work = true, 0
	for i, s := range r.searches {
		if s != nil && r.job.Trees > 0 {
			s.Advance(ctx, min(level+2*cost.Window, r.ceiling(r.readings[i])), r.take)
		}
	}
	r.settle(cost.Never)
}
