package rank

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/keyword/internal/cost"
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
	// round is how much the cost up to which trees are sought rises at a time.
	round = cost.Edge / 4
)

// Options says which answers are wanted.
type Options struct {
	Count   int
	Within  func(graph.NodeID) bool // if not nil, a word must match an entity for which it is true
	OneEdge bool                    // see join.Job
}

// A ranking is the search for one query.
type ranking struct {
	scorer
	Options
	job      join.Job
	readings []*reading.Reading
	searches []*join.Search // by reading; nil until the level reaches its floor

	found    map[string]*Answer // by their entities
	pending  []*Answer          // those that an unseen tree might still beat
	ranked   []*Answer
	smallest map[graph.NodeID][]*Answer // the ranked, by their first entity
	best     cost.Cost

	entities []graph.NodeID
	key      []byte
}

// Top returns the best answers in order, and whether a budget ended the search before they were sure.
func Top(ctx context.Context, src reading.Sources, q *reading.Query, opts Options) ([]*Answer, bool, error) {
	answers, truncated, err := search(ctx, src, q, q.Readings, opts)
	if len(answers) == 0 && !truncated && err == nil {
		return search(ctx, src, q, q.Fallbacks, opts)
	}
	return answers, truncated, err
}

// search searches all readings up to a level of cost, and raises the level round by round. An answer that
// costs no more than the level has its final place, since no tree is ranked below its own cost.
func search(ctx context.Context, src reading.Sources, q *reading.Query, readings []*reading.Reading, opts Options) ([]*Answer, bool, error) {
	r := &ranking{
		readings: readings,
		scorer:   scorer{query: q, schema: src.Schema, graph: src.Paths.Graph, fits: map[fitKey]fit{}},
		Options:  opts, searches: make([]*join.Search, len(readings)),
		found: map[string]*Answer{}, smallest: map[graph.NodeID][]*Answer{}, best: cost.Never,
	}
	r.job = join.Job{Paths: src.Paths, Schema: src.Schema, OneEdge: opts.OneEdge, Ceiling: cost.Never}
	r.job.Trees = max(MaxAnswers, opts.Count) * r.patience()
	r.job.Work = max(workToFind, r.scaled(workForBest))
	defer r.close()

	for level := r.next(); level < cost.Never && len(r.ranked) < r.Count; level = max(r.next(), level+1) {
		level = r.roundUp(level)
		r.advance(ctx, level)
		if err := ctx.Err(); err != nil {
			return nil, false, err
		}
		if r.job.Work <= 0 || r.job.Trees <= 0 {
			r.finishEarly(ctx, level)
			break
		}
		r.settle(level)
		if len(r.ranked) > 0 {
			r.job.Work = min(r.job.Work, r.scaled(workForRest))
		} else if r.job.Connected {
			r.job.Work = min(r.job.Work, r.scaled(workForBest))
		}
	}
	return r.ranked[:min(len(r.ranked), r.Count)], r.job.Truncated || q.Truncated, nil
}

// patience is how many times the usual number of trees are looked at. A filter may reject most.
func (r *ranking) patience() int {
	if r.Within != nil || len(r.query.Excluded) > 0 {
		return 20
	}
	return 1
}

func (r *ranking) scaled(work int) int { return work * max(1, 4*r.Count/MaxAnswers-3) * r.patience() }

func (r *ranking) close() {
	for _, s := range r.searches {
		if s != nil {
			s.Close()
		}
	}
}

// roundUp returns the end of the round that a cost falls in.
func (r *ranking) roundUp(c cost.Cost) cost.Cost { return (c/round+1)*round - 1 }

// ceiling returns the most that an answer to a reading may cost. Connections get ever more and ever
// less telling, so they end at a window above the best. Mere namesakes of a best answer do not.
func (r *ranking) ceiling(of *reading.Reading) cost.Cost {
	if len(of.Terms) == 1 && of.Terms[0].Kind == reading.Name && of.Skipped == r.leastSkipped() {
		return cost.Never - 1
	}
	return min(r.best+cost.Window, cost.Never-1)
}

func (r *ranking) leastSkipped() reading.WordSet { return r.readings[0].Skipped }

// next returns the lowest cost at which anything is left to do, or cost.Never.
func (r *ranking) next() cost.Cost {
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

func (r *ranking) advance(ctx context.Context, level cost.Cost) {
	for i, of := range r.readings {
		r.job.Ceiling = r.ceiling(of)
		level := min(level, r.job.Ceiling)
		if r.searches[i] == nil && of.Floor <= level {
			r.searches[i] = join.New(&r.job, of)
		}
		if s := r.searches[i]; s != nil && s.Next() <= level {
			s.Advance(ctx, level, r.consider)
		}
	}
}

// finishEarly ranks what a search that has run out of budget has come across.
func (r *ranking) finishEarly(ctx context.Context, level cost.Cost) {
	r.settle(level)
	if len(r.ranked) >= r.Count && !r.job.Truncated {
		return
	}
	r.job.Truncated, r.job.Work = true, 0
	for i, s := range r.searches {
		if s != nil && r.job.Trees > 0 {
			s.Advance(ctx, min(level+2*cost.Window, r.ceiling(r.readings[i])), r.consider)
		}
	}
	r.settle(cost.Never)
}

// consider keeps a tree if it is the best so far over its entities.
func (r *ranking) consider(t *join.Tree) {
	r.entities = appendEntities(r.entities[:0], t, r.schema)
	r.key = r.key[:0]
	for _, n := range r.entities {
		r.key = binary.LittleEndian.AppendUint32(r.key, uint32(n))
	}
	old := r.found[string(r.key)]
	if old == nil {
		r.job.Trees--
	} else if old.Parts.Total() < t.Cost {
		return
	}
	if !r.admits(t) {
		return
	}
	parts := r.score(t)
	switch {
	case old == nil:
		a := &Answer{Tree: t.Clone(), Parts: parts, Entities: slices.Clone(r.entities)}
		r.found[string(r.key)], r.pending = a, append(r.pending, a)
	case parts.Total() < old.Parts.Total(), parts.Total() == old.Parts.Total() && compareTrees(r.readings, r.schema, t, &old.Tree) < 0:
		old.Tree, old.Parts = t.Clone(), parts
	}
	r.best, r.job.Connected = min(r.best, parts.Total()), true
}

// admits reports whether a tree, whose entities are r.entities, passes the filters.
func (r *ranking) admits(t *join.Tree) bool {
	if r.Within != nil && !slices.ContainsFunc(t.Covers, func(c join.Cover) bool { return r.Within(c.Node) || r.Within(c.Triple.O) }) {
		return false
	}
	for _, hits := range r.query.Excluded {
		for _, n := range r.entities {
			if r.has(n, hits) {
				return false
			}
		}
	}
	return true
}

// has reports whether an entity's IRI, or one of its literals or classes, is among the hits.
func (r *ranking) has(n graph.NodeID, hits []reading.Hit) bool {
	if _, ok := reading.Find(hits, n); ok {
		return true
	}
	return slices.ContainsFunc(r.graph.Out(n), func(e graph.Edge) bool {
		_, ok := reading.Find(hits, e.Node())
		return ok && (e.Predicate() == r.schema.Type || r.graph.Kind(e.Node()) == rdf.KindLiteral)
	})
}

// settle gives the pending answers up to a cost their places.
func (r *ranking) settle(level cost.Cost) {
	var sure []*Answer
	r.pending = slices.DeleteFunc(r.pending, func(a *Answer) bool {
		if a.Parts.Total() <= level {
			sure = append(sure, a)
		}
		return a.Parts.Total() <= level
	})
	slices.SortFunc(sure, func(a, b *Answer) int { return cmp.Compare(a.Parts.Total(), b.Parts.Total()) })
	for len(sure) > 0 && len(r.ranked) < r.Count {
		n := 1
		for n < len(sure) && sure[n].Parts.Total() == sure[0].Parts.Total() {
			n++
		}
		slices.SortFunc(sure[:n], func(a, b *Answer) int {
			return cmp.Or(len(a.Entities)-len(b.Entities), strings.Compare(a.sortKey(r.graph), b.sortKey(r.graph)))
		})
		for _, a := range sure[:n] {
			if len(r.ranked) < r.Count && a.Parts.Total() <= r.ceiling(a.Reading) && !r.isPadded(a) {
				r.ranked = append(r.ranked, a)
				r.smallest[a.Entities[0]] = append(r.smallest[a.Entities[0]], a)
			}
		}
		sure = sure[n:]
	}
}

// isPadded reports whether an answer only adds entities to a better one that says as much. One that
// takes a word for a class or a predicate says something else than one that does not.
func (r *ranking) isPadded(a *Answer) bool {
	plain := a.Reading.Count(reading.Name) == len(a.Reading.Terms)
	for _, n := range a.Entities {
		for _, better := range r.smallest[n] {
			if len(better.Entities) < len(a.Entities) && isSubset(better.Entities, a.Entities) &&
				(better.Reading == a.Reading || plain && better.Reading.Skipped&^a.Reading.Skipped == 0) {
				return true
			}
		}
	}
	return false
}

func isSubset(some, all []graph.NodeID) bool {
	return !slices.ContainsFunc(some, func(n graph.NodeID) bool { return !slices.Contains(all, n) })
}
