package join

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
)

// siblingsPerEdge is how many states at one node can be passed over in the time that an edge takes.
const siblingsPerEdge = 8

// reach notes a way to reach a state. If that is its cheapest way so far, it extends the state as far
// as it can without leaving the node, and queues it.
func (s *Search) reach(n graph.NodeID, terms termSet, paid bool, a arc) {
	total := s.states[a.from].best + s.states[a.with].best + a.cost
	// A step to a node that no state is at is of use only if the other side can still get there.
	room := s.job.limit() - s.floor - total
	if s.owed(terms) > room || a.kind == step && s.across[s.queueOf(terms)] > room && s.slotOf(n).first == 0 {
		return
	}
	id, passed := s.stateAt(n, terms, paid)
	if passed >= siblingsPerEdge {
		s.job.spend(passed / siblingsPerEdge)
	}
	st := &s.states[id]
	isNew := st.arcs == 0
	if !s.repeats(st, &a) {
		a.next, st.arcs = st.arcs, arcID(len(s.arcs))
		s.arcs = spill.Append(s.account, s.arcs, a)
	}
	if terms&s.rarest != 0 {
		s.met |= terms
	}
	if terms == s.all {
		s.finish(id, total, isNew)
		return
	}
	if total >= st.best {
		return
	}
	st.best, st.putOff = total, 0
	if s.leaders.len() > 1 {
		s.joinAt(id)
	}
	if !s.pickUp(id) {
		s.enqueue(id)
	}
}

// repeats reports whether one of a state's latest arcs gives the same answers as a. That happens for
// parallel edges, and when a state is extended again because it has become cheaper. A repeat that
// goes unnoticed only costs time.
func (s *Search) repeats(st *state, a *arc) bool {
	const latest = 16
	for id, i := st.arcs, 0; id != 0 && i < latest; id, i = s.arcs[id].next, i+1 {
		old := &s.arcs[id]
		if old.from == a.from && old.with == a.with && old.kind == a.kind && old.cost == a.cost && old.gains == a.gains &&
			(a.gains == 0 || old.triple == a.triple) {
			return true
		}
	}
	return false
}

// toll returns the cost of passing through a state's node.
func (s *Search) toll(id stateID) cost.Cost {
	st := &s.states[id]
	if !st.tolled {
		st.toll, st.tolled = s.tollAt(st.node), true
	}
	return st.toll
}

func (s *Search) tollAt(n graph.NodeID) cost.Cost {
	toll := cost.Hub(s.view.Degree(n))
	if s.view.IsFiller(n) {
		toll += cost.Filling
	}
	return toll
}

func (s *Search) finish(id stateID, total cost.Cost, isNew bool) {
	s.states[id].best = min(s.states[id].best, total)
	if isNew {
		s.finals = spill.Append(s.account, s.finals, id)
		if s.leaders.len() > 1 && total > s.level {
			s.ahead = spill.Append(s.account, s.ahead, id)
		}
		s.job.Connected = s.job.Connected || s.leaders == s.all
		if total <= s.level {
			s.complete++
		}
	}
}

// joinAt joins a state with those at its node that cover other terms.
func (s *Search) joinAt(id stateID) {
	st, passed := s.states[id], 0
	for other := s.slotOf(st.node).first; other != 0; other = s.states[other].sibling {
		with := s.states[other].terms
		if with&st.terms != 0 {
			if passed++; passed%siblingsPerEdge == 0 && !s.job.spend(1) {
				return
			}
			continue
		}
		if s.leaders.len() > 2 {
			s.touch(id, other)
		}
		a := arc{kind: meet, from: id, with: other, cost: min(s.toll(id), s.toll(other))}
		if with > st.terms {
			a.from, a.with = other, id
		}
		if !s.job.spend(1) {
			return
		}
		s.reach(st.node, st.terms|with, true, a)
	}
}
