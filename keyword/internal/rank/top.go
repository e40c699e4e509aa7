package rank

import (
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// The budgets of a search. They do not depend on how many answers are wanted, up to MaxAnswers, so
// that every page of answers comes from the same ranking.
const (
	// MaxAnswers is the most answers that are ranked.
	MaxAnswers = 1000
	// maxTrees is the most trees that they are chosen from.
	maxTrees = 20 * MaxAnswers
	// The most edges that are looked at: to find any answer, then to be sure of the best, and then
	// for the others.
	workToFind  = 2_000_000
	workForBest = 150_000
	workForRest = 60_000
	// workToGuess is the most that the heuristic gets where the exact search has found nothing, or is
	// unlikely to, and workToTry what it gets where a first tree would only make that search quicker.
	workToGuess = 1_000_000
	workToTry   = 5_000
	// patience is how many times as much is allowed under a filter, which may reject most answers.
	patience = 20
)

// round is how much the level rises at a time.
const round = cost.Edge / 10

// Options says which answers are wanted.
type Options struct {
	Count  int
	Within func(graph.NodeID) bool // if not nil, a word must match a node for which it is true
	// Done, if not nil, is raised by the work as it is done: see [join.Job].
	Done *int
}

// Top returns the best answers in order, and whether a budget ended the search before they were sure.
func Top(ctx context.Context, src reading.Sources, q *reading.Query, opts Options) ([]*Answer, bool, error) {
	if opts.Done == nil {
		opts.Done = new(int)
	}
	view := src.Schema.View()
	var t *topK
	for _, readings := range [...][]*reading.Reading{q.Readings, q.Fallbacks} {
		// Trees are dropped once enough better ones are known. If some of those then turn out to be padded,
		// the dropped ones are needed after all, and the search is done again.
		for _, keepAll := range [...]bool{false, true} {
			t = newTopK(join.Job{Context: ctx, View: view, Account: src.Account, Done: opts.Done}, q, readings, opts)
			t.keepAll = keepAll
			if t.run(); t.job.Err != nil {
				return nil, false, t.job.Err
			} else if !t.droppedTooMany() {
				break
			}
		}
		if len(t.ranked) > 0 || t.job.Truncated {
			break
		}
	}
	return t.ranked, t.job.Truncated || q.Truncated, nil
}

// A topK runs the searches for some readings of one query side by side, until the best answers are sure.
type topK struct {
	ranking
	scale     int            // of the budgets for work
	guessWork int            // what is left of workToGuess
	searches  []*join.Search // by reading; nil until the level reaches its floor
}

func newTopK(job join.Job, q *reading.Query, readings []*reading.Reading, opts Options) *topK {
	t := &topK{scale: 1, guessWork: workToGuess, searches: make([]*join.Search, len(readings))}
	t.ranking = ranking{
		scorer:  scorer{job: &job, query: q, view: job.View, graph: job.View.Graph, fits: map[fitKey]reading.Fit{}},
		Options: opts, readings: readings,
		found: map[string]*Answer{}, byEntity: map[graph.NodeID][]*Answer{}, best: cost.Never,
	}
	job.Wanted, job.Starts, job.Trees, job.Cutoff = opts.Count, MaxAnswers, maxTrees, cost.Never
	if opts.Count > MaxAnswers {
		job.Starts, job.Trees, t.scale = 2*opts.Count, max(maxTrees, 2*opts.Count), 4*opts.Count/MaxAnswers
	}
	if opts.Within != nil || len(q.Excluded) > 0 {
		job.Wanted, job.Starts, job.Trees, t.scale = 0, patience*job.Starts, patience*job.Trees, patience*t.scale
	}
	job.Work = max(workToFind, t.scale*workForBest)
	return t
}

// run searches all readings up to a level of cost, and raises the level round by round. An answer
// that costs no more than the level has its final place, since no tree is ranked below its own cost.
// It ends early once the level has passed the cutoff.
func (t *topK) run() {
	defer t.close()
	for level := t.next(); level < cost.Never && !t.isFull() && t.job.Count(len(t.readings)); level = max(t.next(), level+1) {
		level = (level/round+1)*round - 1
		t.advance(level)
		switch t.settle(min(level, t.cutoff())); {
		case level >= t.cutoff():
			return
		case t.job.Work <= 0 || t.job.Trees <= 0:
			t.finishEarly(level)
			return
		case len(t.ranked) > 0:
			t.job.Work = min(t.job.Work, t.scale*workForRest)
		case t.job.Connected || len(t.pending) > 0:
			t.job.Work = min(t.job.Work, t.scale*workForBest)
		}
	}
}

// droppedTooMany reports whether an answer is missing that a dropped tree may have given.
func (t *topK) droppedTooMany() bool {
	if t.last == nil {
		return false
	} else if t.isFull() {
		return t.isOut(t.ranked[len(t.ranked)-1])
	}
	return slices.ContainsFunc(t.readings, func(of *reading.Reading) bool { return t.cutoff() <= t.ceiling(of) })
}

func (t *topK) close() {
	for _, s := range t.searches {
		if s != nil {
			s.Close()
		}
	}
}

// next returns the lowest cost at which anything is left to do, or cost.Never.
func (t *topK) next() cost.Cost {
	next := cost.Never
	for i, of := range t.readings {
		at := of.Floor
		if t.searches[i] != nil {
			at = t.searches[i].Next()
		}
		if at <= t.ceiling(of) {
			next = min(next, at)
		}
	}
	for _, a := range t.pending {
		next = min(next, a.Parts.Total())
	}
	return next
}

func (t *topK) advance(level cost.Cost) {
	for i, of := range t.readings {
		t.job.Ceiling = t.ceiling(of)
		level := min(level, t.job.Ceiling)
		if t.searches[i] == nil && of.Floor <= min(level, t.cutoff()) {
			t.start(i)
		}
		if s := t.searches[i]; s != nil && s.Next() <= min(level, t.cutoff()) {
			s.Advance(min(level, t.cutoff()), t.take)
		}
	}
}

// start begins the search for a reading. The states of the exact search may double with each name, so
// where even the likeliest reading has many, and there is no answer yet, the heuristic goes first.
func (t *topK) start(i int) {
	const some, many = 4, 6
	s, names := join.New(t.job, t.readings[i]), min(t.readings[i].Count(reading.Name), t.readings[0].Count(reading.Name))
	if t.searches[i] = s; names < some || len(t.found) > 0 {
		return
	}
	work := min(t.guessWork, workToTry)
	if names >= many {
		work = t.guessWork
	}
	if t.guessWork -= work - s.Guess(work, t.take); len(t.found) > 0 {
		t.job.Work = min(t.job.Work, t.scale*workForBest)
	}
}

func (t *topK) take(tree *join.Tree) {
	if t.consider(tree) {
		t.job.Trees--
	}
	t.job.Cutoff = t.cutoff()
	// Only a query for thousands of entities takes more memory than every query is allowed.
	const answerBytes = 768
	if extra := len(t.found) - 2*MaxAnswers; extra > 0 && !t.job.Account.Charge(extra*answerBytes) {
		t.job.Trees = 0
	}
}

// finishEarly ranks what a search that has run out of budget has come across. If that is nothing, it
// asks the heuristic.
func (t *topK) finishEarly(level cost.Cost) {
	if t.isFull() {
		return
	}
	t.job.Truncated, t.job.Work = true, 0
	for i, s := range t.searches {
		if s != nil && t.job.Trees > 0 {
			s.Advance(min(level+2*cost.Window, t.ceiling(t.readings[i])), t.take)
		}
	}
	for _, s := range t.searches {
		if s != nil && len(t.found) == 0 {
			t.guessWork = s.Guess(t.guessWork, t.take)
		}
	}
	t.settle(t.cutoff())
}
