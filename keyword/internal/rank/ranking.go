package rank

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A ranking holds the answers found so far, and gives them their places.
type ranking struct {
	scorer
	Options
	readings []*reading.Reading

	found    map[string]*Answer // by their entities
	pending  []*Answer          // those that an unseen tree might still beat
	ranked   []*Answer
	byEntity map[graph.NodeID][]*Answer // the ranked, each under its rarest entity
	best     cost.Cost

	// last is a copy of the answer that comes last of the Count best so far, or nil while there are not
	// so many. A tree that comes after it is dropped, most often before it is scored in full.
	last    *Answer
	keepAll bool // no tree is dropped
	trimAt  int  // the number of pending answers at which last is next worked out

	candidate Answer // the tree being considered
	key       []byte // its entities, as a key of found
}

func (r *ranking) isFull() bool { return len(r.ranked) >= r.Count }

// ceiling returns the most that an answer to a reading may cost. Connections get ever more and ever
// less telling, so they end at a window above the best. The entities that have all words do not.
func (r *ranking) ceiling(of *reading.Reading) cost.Cost {
	if len(of.Terms) == 1 && of.Terms[0].Kind == reading.Name && of.Skipped == r.readings[0].Skipped {
		return cost.Never - 1
	}
	return min(r.best+cost.Window, cost.Never-1)
}

// cutoff returns a cost up to which enough answers are known, or cost.Never.
func (r *ranking) cutoff() cost.Cost {
	if r.last == nil {
		return cost.Never
	}
	return r.last.Parts.Total()
}

// consider keeps a tree if it is the best so far over its entities, and reports whether they are new.
func (r *ranking) consider(t *join.Tree) (isNew bool) {
	a := &r.candidate
	a.Tree, a.View, a.spellings = *t, r.view, a.spellings[:0]
	if a.Parts = r.bound(t); a.Parts.Total() > r.cutoff() {
		return true
	}
	a.Entities = appendEntities(a.Entities[:0], t, r.view)
	r.key = appendKey(r.key[:0], a.Entities)
	old := r.found[string(r.key)]
	if old != nil && old.Parts.Total() < a.Parts.Total() || r.isOut(a) || !r.admits(a) {
		return old == nil
	}
	if r.finishScore(t, &a.Parts); r.isOut(a) {
		return old == nil
	}
	r.best = min(r.best, a.Parts.Total())
	if old == nil {
		kept := &Answer{Tree: t.Clone(), View: r.view, Parts: a.Parts, Entities: slices.Clone(a.Entities)}
		r.found[string(r.key)], r.pending = kept, append(r.pending, kept)
		r.trim()
		return true
	}
	if more := a.Parts.Total() - old.Parts.Total(); more < 0 || more == 0 && compareTrees(r.readings, a, old) < 0 {
		old.Tree, old.Parts, old.spellings = t.Clone(), a.Parts, nil
	}
	return false
}

func appendKey(key []byte, entities []graph.NodeID) []byte {
	for _, n := range entities {
		key = binary.LittleEndian.AppendUint32(key, uint32(n))
	}
	return key
}

func (r *ranking) isOut(a *Answer) bool { return r.last != nil && r.compare(a, r.last) > 0 }

// trim drops the pending answers that come after enough others. It does so only now and then, so that
// its sorting costs little for each.
func (r *ranking) trim() {
	wanted := r.Count - len(r.ranked)
	if r.keepAll || len(r.pending) < max(wanted, r.trimAt) {
		return
	}
	slices.SortFunc(r.pending, r.compare)
	for i, a := range r.pending {
		if r.isPadded(a) {
			continue
		} else if wanted--; wanted > 0 {
			continue
		}
		for _, dropped := range r.pending[i+1:] {
			delete(r.found, string(appendKey(r.key[:0], dropped.Entities)))
		}
		r.pending, r.last = r.pending[:i+1], new(*a)
		break
	}
	r.trimAt = len(r.pending) + len(r.pending)/2 + 1
}

// admits reports whether an answer passes the filters.
func (r *ranking) admits(a *Answer) bool {
	if r.Within != nil && !slices.ContainsFunc(a.Covers, r.isWithin) {
		return false
	}
	for _, hits := range r.query.Excluded {
		if slices.ContainsFunc(a.Entities, func(n graph.NodeID) bool { return r.has(n, hits) }) {
			return false
		}
	}
	return true
}

func (r *ranking) isWithin(c join.Cover) bool {
	for m := range r.view.Members(c.Node) {
		if r.Within(m) {
			return true
		}
	}
	return r.Within(c.Triple.O)
}

// has reports whether one of a thing's IRIs, literals or classes is among the hits.
func (r *ranking) has(n graph.NodeID, hits []reading.Hit) bool {
	isHit := func(id graph.NodeID) bool {
		_, ok := reading.Find(hits, id)
		return ok || !r.job.Count(1)
	}
	for m := range r.view.Members(n) {
		if isHit(m) {
			return true
		}
	}
	for class := range r.view.Types(n) {
		if isHit(class) {
			return true
		}
	}
	for t := range r.view.Values(n, nil) {
		if isHit(t.O) {
			return true
		}
	}
	return false
}

// compare orders answers by cost, and those of equal cost by [compareTied].
func (r *ranking) compare(x, y *Answer) int {
	if order := cmp.Compare(x.Parts.Total(), y.Parts.Total()); order != 0 || !r.job.Count(1) {
		return order
	}
	return compareTied(x, y)
}

// settle gives the pending answers up to a cost their places.
func (r *ranking) settle(level cost.Cost) {
	due := 0
	for i, a := range r.pending {
		if a.Parts.Total() <= level {
			r.pending[due], r.pending[i] = a, r.pending[due]
			due++
		}
	}
	slices.SortFunc(r.pending[:due], r.compare)
	for _, a := range r.pending[:due] {
		if r.isFull() || !r.job.Count(1) {
			break
		} else if a.Parts.Total() <= r.ceiling(a.Reading) && !r.isPadded(a) {
			rarest := r.rarest(a)
			r.ranked, r.byEntity[rarest] = append(r.ranked, a), append(r.byEntity[rarest], a)
		}
	}
	r.pending, r.trimAt = r.pending[due:], 0
}

// isPadded reports whether an answer only adds entities to a better one that says as much. One that
// takes a word for a class or a predicate says something else than one that does not.
func (r *ranking) isPadded(a *Answer) bool {
	plain := a.Reading.Count(reading.Name) == len(a.Reading.Terms)
	for _, n := range a.Entities {
		for _, better := range r.byEntity[n] {
			if len(better.Entities) < len(a.Entities) && r.includes(a, better) &&
				(better.Reading == a.Reading || plain && better.Reading.Skipped&^a.Reading.Skipped == 0) {
				return true
			}
		}
	}
	return false
}

// includes reports whether an answer has all entities of another, or passes through those that are rows.
func (r *ranking) includes(a, other *Answer) bool {
	has := func(n graph.NodeID) bool {
		_, ok := slices.BinarySearch(a.Entities, n)
		return ok
	}
	return !slices.ContainsFunc(other.Entities, func(n graph.NodeID) bool { return !has(n) && !r.view.IsRowBetween(n, has) })
}

// rarest returns the entity of an answer that the fewest others are likely to have.
func (r *ranking) rarest(a *Answer) graph.NodeID {
	weight := func(n graph.NodeID) int {
		if r.view.IsPlumbing(n) {
			return math.MaxInt32 // those that pass through it do not list it
		}
		return r.view.Degree(n)
	}
	return slices.MinFunc(a.Entities, func(m, n graph.NodeID) int { return weight(m) - weight(n) })
}
