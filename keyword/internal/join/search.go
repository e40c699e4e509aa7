// Package join finds the trees that connect the terms of one reading. That is the group Steiner tree
// problem: each term is a group of nodes, and a tree must touch every group.
//
// The method is nearest to the dynamic program of "Finding Top-k Min-Cost Connected Trees in Databases"
// (DPBF). A state is a node together with the set of terms that a tree ending there covers. States start
// at matches, grow by one fact at a time, cheapest first, and are joined where they meet. It differs in three ways:
//
//   - Only the rare names, the leaders, start states. A common name, a class or a predicate is picked
//     up when a state comes by.
//   - Two sides need only reach half way, as in a bidirectional search: see [Search.frontier].
//   - Each state keeps every way in which it was reached. So the states are a compact form of all
//     trees, from which those up to a given cost are then enumerated.
//
// The states of a node may double with each term, so a reading of many names first gets a good tree
// from a heuristic, in greedy.go. A reading of one name needs no states, and is in lookup.go.
//
// Inside the package, costs are counted from the floor: the least that any tree of the reading can cost.
package join

import (
	"math/bits"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A Search is the search for one reading.
type Search struct {
	*arena
	job     *Job
	view    *schema.View
	graph   *graph.Graph
	reading *reading.Reading

	all        termSet
	leaders    termSet // the names at whose matches states start
	rarest     termSet // the leader whose matches have the fewest edges
	met        termSet // what the states that have the rarest cover between them
	names      termSet
	predicates termSet
	followers  [reading.MaxTerms]follower // for the classes, and the names that do not lead
	floor      cost.Cost
	detour     cost.Cost // what an edge costs more if it covers no term
	bridges    bool      // whether trees may meet at a literal or a class

	level    cost.Cost // the cost up to which trees are wanted in this round
	seeded   cost.Cost // the hits up to this cost have become states
	nextSeed cost.Cost // the cost of the cheapest hit that has not
	yielded  cost.Cost // the trees up to this cost have been yielded
	nextTree cost.Cost // the cost of the cheapest tree found that has not
	complete int       // how many states have come to cover all terms within the level, in this round
	// across is, by queue, the least that it costs the other side to come to a node that has no state.
	across   [whole + 1]cost.Cost
	ahead    []stateID    // the states that have come to cover all terms above the level, in this round
	picked   []graph.Edge // what the filter of open last gave
	finished bool         // the heuristic has shown that there is nothing else to find
}

// A termSet is a set of places in Reading.Terms.
type termSet uint16

func (s termSet) len() int { return bits.OnesCount16(uint16(s)) }

func (s termSet) first() int { return bits.TrailingZeros16(uint16(s)) }

// each yields the members in order.
func (s termSet) each(yield func(int) bool) {
	for ; s != 0 && yield(s.first()); s &= s - 1 {
	}
}

// New returns the search for a reading. Close it after use.
func New(job *Job, r *reading.Reading) *Search {
	s := &Search{
		arena: newArena(job.Account), job: job, view: job.View, graph: job.View.Graph, reading: r,
		floor: r.Floor, seeded: -1, yielded: -1, nextTree: cost.Never,
	}
	for i, t := range r.Terms {
		switch s.all |= 1 << i; t.Kind {
		case reading.Name:
			s.names |= 1 << i
		case reading.Predicate:
			s.predicates |= 1 << i
		}
	}
	s.chooseLeaders()
	for i := range (s.all &^ s.predicates &^ s.leaders).each {
		s.followers[i] = s.newFollower(r.Terms[i])
		s.floor += s.followers[i].least
	}
	if s.predicates != 0 && s.names.len() <= 1 {
		s.detour = cost.Detour
	}
	s.bridges = s.leaders.len() > 1 && len(r.Terms) > 2
	return s
}

// Close gives the search's memory to later ones.
func (s *Search) Close() { s.release() }

// Next returns a cost below which Advance has nothing more to yield, or cost.Never.
func (s *Search) Next() cost.Cost {
	if s.finished {
		return cost.Never
	}
	_, frontier := s.frontier()
	return min(s.floor+min(s.nextSeed, s.nextTree, frontier), cost.Never)
}

// Advance yields each tree that costs at most level and has not been yielded before. It may yield a
// tree more than once, and some that cost more. The tree is valid only during the call.
func (s *Search) Advance(level cost.Cost, yield func(*Tree)) {
	if s.level, s.complete = level-s.floor, 0; s.finished || s.level < 0 {
		return
	} else if s.all == 1 && s.names == 1 {
		s.lookUp(yield)
		return
	}
	s.seed()
	for {
		queue, bound := s.frontier()
		if bound > s.level || !s.spend(1) {
			break
		}
		for i := range (s.names &^ s.leaders).each {
			s.listHolders(i)
		}
		id := s.queues[queue].pop()
		s.states[id].queued = cost.Never
		s.open(id)
	}
	s.enumerate(yield)
}

// spend notes work, and reports whether the search may go on. It may not if it has more trees at hand
// than the job may look at.
func (s *Search) spend(work int) bool {
	if s.complete > s.job.Trees {
		s.job.Truncated = true
		return false
	}
	return s.job.spend(work)
}
