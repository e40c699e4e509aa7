package join

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/keyword/internal/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
	"github.com/keytrail/keytrail/keyword/internal/schema"
)

// reach notes a way to reach a state. It returns the state if that is its cheapest way so far and it
// is waiting to be opened, and otherwise 0.
func (s *Search) reach(n graph.NodeID, terms termSet, paid bool, a arc) stateID {
	total := s.states[a.from].best + s.states[a.with].best + a.cost
	if s.reading.Floor+total > s.job.Ceiling {
		return 0
	}
	id := s.stateAt(n, terms, paid)
	st := &s.states[id]
	isNew := st.arcs == 0
	if !s.repeats(st, &a) {
		a.next, st.arcs = st.arcs, arcID(len(s.arcs))
		s.arcs = append(s.arcs, a)
	}
	if terms == s.all {
		s.finish(id, total, isNew)
		return 0
	}
	if total >= st.best {
		return 0
	}
	st.best, st.walked = total, 0
	if s.leaders.len() > 1 {
		s.joinAt(id)
	}
	if s.pickUp(id) {
		return 0
	}
	s.enqueue(id)
	return id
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
	toll := cost.Hub(degree(s.graph, n))
	if s.job.Schema.IsFiller(n) {
		toll += cost.Blank
	}
	return toll
}

func (s *Search) finish(id stateID, total cost.Cost, isNew bool) {
	s.states[id].best = min(s.states[id].best, total)
	if isNew {
		s.finals = append(s.finals, id)
		s.job.Connected = s.job.Connected || s.leaders == s.all
		if total <= s.level {
			s.ripe++
		}
	}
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

// joinAt joins a state with those at its node that cover other terms.
func (s *Search) joinAt(id stateID) {
	st := s.states[id]
	for other := s.slotOf(st.node).first; other != 0; other = s.states[other].sibling {
		if with := s.states[other]; with.terms&st.terms == 0 {
			s.job.Work--
			a := arc{kind: meet, from: id, with: other, cost: min(s.toll(id), s.toll(other))}
			if with.terms > st.terms {
				a.from, a.with = other, id
			}
			s.reach(st.node, st.terms|with.terms, true, a)
		}
	}
}

// pickUp covers what terms it can without leaving the state's node: by its IRI, its classes and its
// literals. It reports whether that made it pointless to go on without.
func (s *Search) pickUp(id stateID) (done bool) {
	n := s.states[id].node
	for i := range (s.all &^ s.states[id].terms &^ s.leaders).each {
		excess := cost.Never
		switch t := s.reading.Terms[i]; t.Kind {
		case reading.Name:
			excess = s.pickUpName(id, n, i)
		case reading.Class:
			excess = s.pickUpClass(id, n, i)
		case reading.Predicate:
			s.pickUpValues(id, n, i)
		}
		// With several leaders, the term may have to be left to another side.
		if excess <= cost.StopWord && s.leaders.len() <= 1 {
			return true
		}
	}
	return false
}

// pickUpName returns the least by which a match at n costs more than the name's floor.
func (s *Search) pickUpName(from stateID, n graph.NodeID, term int) cost.Cost {
	hits, least := s.reading.Terms[term].Hits, cost.Never
	if h, ok := reading.Find(hits, n); ok && s.graph.Kind(n) != rdf.KindLiteral {
		least = s.matchName(from, term, h, graph.Triple{})
	}
	for _, e := range s.graph.Out(n) {
		s.job.Work--
		if h, ok := reading.Find(hits, e.Node()); ok && s.graph.Kind(h.ID) == rdf.KindLiteral {
			least = min(least, s.matchName(from, term, h, graph.Triple{S: n, P: e.Predicate(), O: h.ID}))
		}
	}
	return least
}

// matchName covers a name by a literal, or by an IRI if t is zero, and returns what that costs more
// than the name's floor. It starts a state if from is 0.
func (s *Search) matchName(from stateID, term int, h reading.Hit, t graph.Triple) cost.Cost {
	s.job.Work -= 2
	n, covered := t.S, s.states[from].terms|1<<term
	if n == graph.None {
		n = h.ID
	}
	text := h.Cost - s.reading.Terms[term].Floor
	if t.P != graph.None && s.job.Schema.Role(t.P) == schema.Value {
		text += s.reading.Terms[term].AsValue(h)
	}
	excess := text + s.job.Schema.Place(n, t.P)
	s.reach(n, covered, true, arc{from: from, cost: excess, gains: 1 << term, triple: t})
	// In "country japan" one edge has both words, and it no longer matters that it gives no name.
	for i := range (s.predicates &^ covered).each {
		if e, ok := s.reading.Terms[i].Elements[t.P]; ok {
			c := text + e.Cost - s.reading.Terms[i].Floor + cost.Alias
			s.reach(n, covered|1<<i, true, arc{from: from, cost: c, gains: 1<<term | 1<<i, triple: t})
		}
	}
	return excess
}

// pickUpClass is pickUpName for a class. That a named node is of the class does not end the search
// for what is near it, since "albums" after the name of an album asks for others.
func (s *Search) pickUpClass(from stateID, n graph.NodeID, term int) cost.Cost {
	st := s.states[from]
	triple, excess := s.classOf(n, term)
	if excess < cost.Never {
		s.reach(n, st.terms|1<<term, st.paid, arc{from: from, cost: excess, gains: 1 << term, triple: triple})
	}
	if s.reading.Terms[term].Plural && st.paid && s.leaders != 0 {
		return cost.Never
	}
	return excess
}

// classOf returns the edge to that class of n which fits a term best, and what it costs more than the
// term's floor.
func (s *Search) classOf(n graph.NodeID, term int) (best graph.Triple, least cost.Cost) {
	t, least := s.reading.Terms[term], cost.Never
	s.job.Work--
	for _, e := range s.job.Schema.ClassesOf(n) {
		class, ok := t.Elements[e.Node()]
		if excess := class.Cost - t.Floor; ok && (excess < least || excess == least && s.graph.Term(e.Node()) < s.graph.Term(best.O)) {
			best, least = graph.Triple{S: n, P: e.Predicate(), O: e.Node()}, excess
		}
	}
	return best, least
}

// pickUpValues covers a predicate by the edges from n that lead to no other entity.
func (s *Search) pickUpValues(from stateID, n graph.NodeID, term int) {
	t, st := s.reading.Terms[term], s.states[from]
	for p, run := range schema.Runs(s.graph.Out(n)) {
		s.job.Work--
		predicate, ok := t.Elements[p]
		for i := 0; ok && i < len(run); i++ {
			s.job.Work--
			if o := run[i].Node(); o == n || s.graph.Kind(o) == rdf.KindLiteral {
				a := arc{from: from, cost: cost.Edge + predicate.Cost - t.Floor, gains: 1 << term, triple: graph.Triple{S: n, P: p, O: o}}
				s.reach(n, st.terms|1<<term, st.paid, a)
			}
		}
	}
}
