// Package join finds the trees that connect the terms of one reading, by joining stored paths at the
// nodes that they share.
//
// A state is a node together with the set of terms that a tree ending there covers. States start at
// the matches of the rare names, grow along stored paths in both directions, cheapest first, and are
// joined where they meet. A common name, a class or a predicate starts nothing: it is picked up when
// a state comes by. Each state keeps every way in which it was reached, so the states are a compact
// form of all trees, from which those up to a given cost are then spelt out.
//
// Inside the package, costs are counted from the reading's floor.
package join

import (
	"context"
	"math/bits"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A Job is what the searches for all readings of a query share.
type Job struct {
	Paths   *fullpath.Index
	Schema  *schema.Schema
	Account *spill.Account
	// OneEdge walks the graph edge by edge, as if no longer path were stored.
	OneEdge bool

	// Work is how many more edges may be looked at, and Trees how many more answers. They are
	// counted rather than timed, so that a query gets the same answers on a busy machine.
	Work, Trees int
	// Ceiling is the cost above which no tree will be asked for. It may only fall.
	Ceiling cost.Cost
	// Connected says that some tree is sure to be found, though perhaps only at a higher level.
	Connected bool
	// Truncated says that the search left out something for lack of either.
	Truncated bool
}

// The three queues, by which of the leaders a state covers.
const (
	near  = iota // the rarest, but not all
	far          // not the rarest
	whole        // all
)

// A Search is the search for one reading.
type Search struct {
	*arena
	job     *Job
	graph   *graph.Graph
	reading *reading.Reading

	all        termSet
	leaders    termSet // the names at whose matches states start
	rarest     termSet
	met        termSet // what the states that have the rarest cover between them
	predicates termSet
	values     [reading.MaxTerms][]value // of the names that do not lead
	detour     cost.Cost                 // what an edge costs more if it covers no term
	bridges    bool                      // whether trees may meet at a literal or a class

	level    cost.Cost // the cost up to which trees are wanted in this round
	seeded   cost.Cost // the hits up to this cost have become states
	nextSeed cost.Cost // the cost of the cheapest hit that has not
	spelt    cost.Cost // the trees up to this cost have been yielded
	nextTree cost.Cost // the cost of the cheapest tree found that has not
	ripe     int       // how many states have come to cover all terms within the level, in this round
	effort   [2]int    // the edges looked at from near and from far
}

// A termSet is a set of places in Reading.Terms.
type termSet uint16

func (s termSet) len() int { return bits.OnesCount16(uint16(s)) }

// each yields the members in order.
func (s termSet) each(yield func(int) bool) {
	for ; s != 0 && yield(bits.TrailingZeros16(uint16(s))); s &= s - 1 {
	}
}

// New returns the search for a reading. Close it after use.
func New(job *Job, r *reading.Reading) *Search {
	s := &Search{arena: newArena(job.Account), job: job, graph: job.Paths.Graph, reading: r, seeded: -1, spelt: -1, nextTree: cost.Never}
	for i, t := range r.Terms {
		s.all |= 1 << i
		if t.Kind == reading.Predicate {
			s.predicates |= 1 << i
		}
	}
	s.chooseLeaders()
	for i := range (s.all &^ s.leaders).each {
		s.values[i] = s.valuesOf(r.Terms[i])
	}
	if s.predicates != 0 && r.Count(reading.Name) <= 1 {
		s.detour = cost.Detour
	}
	s.bridges = s.leaders.len() > 1 && len(r.Terms) > 2
	return s
}

// Close gives the search's memory to later ones.
func (s *Search) Close() { s.release() }

// Next returns a cost below which Advance has nothing more to yield, or cost.Never.
func (s *Search) Next() cost.Cost {
	_, frontier := s.frontier()
	return min(s.reading.Floor+min(s.nextSeed, s.nextTree, frontier), cost.Never)
}

// Advance yields each tree that costs at most level and has not been yielded before. It may yield a
// tree more than once. The tree is valid only during the call.
func (s *Search) Advance(ctx context.Context, level cost.Cost, yield func(*Tree)) {
	s.level, s.ripe = level-s.reading.Floor, 0
	s.seed()
	for opened := 1; ; opened++ {
		queue, bound := s.frontier()
		if bound > s.level || s.exhausted() || opened%256 == 0 && ctx.Err() != nil {
			break
		}
		before := s.job.Work
		id := s.queues[queue].pop()
		s.states[id].queued = cost.Never
		s.open(id)
		if queue != whole {
			s.effort[queue] += before - s.job.Work
		}
	}
	s.spell(yield)
}

// exhausted reports whether the search must stop although it has more to do, and notes if so.
func (s *Search) exhausted() bool {
	out := s.job.Work <= 0 || s.ripe > s.job.Trees
	s.job.Truncated = s.job.Truncated || out
	return out
}

// frontier returns the queue to take from next, and the least that a tree can cost which the states
// do not yet hold.
//
// Such a tree has a state that is not open on the rarest leader's side, another on the far side, and
// an edge between them. So the two sides need only reach half way, and the side with less to do goes
// further: a hub is opened only if there is no cheaper way to be sure. With three leaders or more,
// the unopened states may also be on two far branches.
func (s *Search) frontier() (queue int, bound cost.Cost) {
	nearKey, farKey := s.peek(near), s.peek(far)
	queue, bound = whole, s.peek(whole)+cost.Edge
	if meeting := nearKey + farKey + cost.Edge; meeting < bound && meeting < cost.Never {
		queue, bound = near, meeting
		if s.effort[far]+s.degreeOfNext(far) < s.effort[near]+s.degreeOfNext(near) {
			queue = far
		}
	}
	if nearKey == cost.Never && s.met&s.leaders != s.leaders && s.nextSeed == cost.Never {
		return queue, cost.Never // all that the rarest leader can reach lacks one of the others
	}
	if branches := 2 * (farKey + cost.Edge); s.leaders.len() > 2 && branches < bound {
		queue, bound = far, branches
	}
	return queue, min(bound, cost.Never)
}

// peek returns the key of a queue's first state. A state is queued without its toll, and again with
// it once it comes first. Entries that have been outdone are dropped.
func (s *Search) peek(queue int) cost.Cost {
	q := &s.queues[queue]
	for len(*q) > 0 {
		key, id := q.first()
		s.toll(id)
		st := &s.states[id]
		if key == st.key() && key == st.queued {
			return key
		}
		if q.pop(); key == st.queued {
			s.enqueue(id)
		}
	}
	return cost.Never
}

func (s *Search) enqueue(id stateID) {
	st := &s.states[id]
	st.queued = st.key()
	s.queues[s.queueOf(st.terms)].push(s.account, st.queued, id)
}

func (s *Search) degreeOfNext(queue int) int {
	_, id := s.queues[queue].first()
	return Degree(s.graph, s.states[id].node)
}

// Degree returns the number of edges at a node.
func Degree(g *graph.Graph, n graph.NodeID) int { return g.OutDegree(n) + g.InDegree(n) }
