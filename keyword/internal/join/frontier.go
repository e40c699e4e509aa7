package join

import (
	"github.com/keytrail/keytrail/internal/schema/cost"
)

// States wait in queues, by which of the leaders they cover.
const (
	near    = iota // the rarest, but not all
	far            // not the rarest
	whole          // all
	touched        // those of far, once more, at whose nodes the near side has arrived
	queues
)

// frontier returns the queue to take from next, and the least that a tree can cost which the states
// do not yet hold.
//
// Such a tree has a state that is not open on the rarest leader's side, another on the far side, and
// an edge between them. So the two sides need only reach half way, and the side whose next layer is
// less work goes on: a hub is opened only if there is no cheaper way to be sure. With three leaders or more,
// the near side may also have come all the way to unopened states on two far branches.
func (s *Search) frontier() (queue int, bound cost.Cost) {
	nearKey, farKey := s.peek(near), s.peek(far)
	s.across[near], s.across[far] = min(farKey+cost.Edge, s.nextSeed), min(nearKey+cost.Edge, s.nextSeed)
	queue, bound = whole, s.peek(whole)+cost.Edge
	if meeting := nearKey + farKey + cost.Edge; meeting < bound && meeting < cost.Never {
		queue, bound = near, meeting
		if s.layerWork(far) < s.layerWork(near) {
			queue = far
		}
	}
	if nearKey == cost.Never && s.met&s.leaders != s.leaders && s.nextSeed == cost.Never {
		return queue, cost.Never // all that the rarest leader can reach lacks one of the others
	}
	if branches := 2 * (s.peek(touched) + cost.Edge); branches < bound {
		queue, bound = touched, branches
	}
	return queue, min(bound, cost.Never)
}

// peek returns the key of a queue's first state. A state is queued without its toll, and again with
// it once it comes first. Entries that have been outdone are dropped.
func (s *Search) peek(queue int) cost.Cost {
	q := &s.queues[queue]
	for !q.isEmpty() && s.job.Count(1) {
		key, id := q.first()
		s.toll(id)
		st := &s.states[id]
		if key == s.key(st) && key == st.queued {
			return key
		}
		if q.pop(); key == st.queued {
			s.enqueue(id)
		}
	}
	return cost.Never
}

// key returns the least that a tree costs which goes on from a state, less one edge. As in A*, it counts
// what is sure to come.
func (s *Search) key(st *state) cost.Cost {
	return st.best + st.toll + st.putOff + max(0, s.owed(st.terms)-cost.Edge)
}

// owed returns the least that the terms which a state lacks will cost. Once it has all names, each
// predicate needs an edge of its own.
func (s *Search) owed(terms termSet) cost.Cost {
	if terms&s.names != s.names || s.leaders.len() > 1 {
		return 0
	}
	return cost.Edge * cost.Cost((s.predicates &^ terms).len())
}

func (s *Search) enqueue(id stateID) {
	st := &s.states[id]
	st.queued = s.key(st)
	s.queues[s.queueOf(st.terms)].push(s.account, st.queued, id)
	if st.touched {
		s.queues[touched].push(s.account, st.queued, id)
	}
}

// layerWork estimates the edges that must be looked at before the key of a queue rises by a layer.
func (s *Search) layerWork(queue int) int {
	q := &s.queues[queue]
	key, id := q.first()
	return typicalDegree*int(*q.layer(key)) + s.view.Degree(s.states[id].node)
}

func (s *Search) queueOf(terms termSet) int {
	switch {
	case terms&s.leaders == s.leaders:
		return whole
	case terms&s.rarest != 0:
		return near
	}
	return far
}

// touch notes, of two states that meet, that one on the near side has arrived at one on the far side.
func (s *Search) touch(id, other stateID) {
	if s.states[id].terms&s.rarest != 0 {
		id = other
	} else if s.states[other].terms&s.rarest == 0 {
		return
	}
	if st := &s.states[id]; !st.touched {
		if st.touched = true; st.queued < cost.Never {
			s.queues[touched].push(s.account, st.queued, id)
		}
	}
}
