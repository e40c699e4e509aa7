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
	if last := &s.arcs[st.arcs]; a.step && a.gains == 0 && last.step && last.from == a.from && last.cost == a.cost {
		return 0 // a parallel edge makes no other answer
	}
	isNew := st.arcs == 0
	a.next, st.arcs = st.arcs, arcID(len(s.arcs))
	s.arcs = append(s.arcs, a)
	if terms == s.all {
		s.finish(id, total, isNew)
		return 0
	}
	if total >= st.best {
		return 0
	}
	if st.best, st.walked = total, 0; isNew && !paid {
		st.toll = s.tollAt(n)
	}
	if s.leaders.len() > 1 {
		s.joinAt(id)
	}
	if s.graph.Kind(n) == rdf.KindLiteral || s.pickUp(id) {
		return 0
	}
	s.queues[s.queueOf(terms)].push(s.states[id].key(), id)
	return id
}

func (s *Search) tollAt(n graph.NodeID) cost.Cost {
	toll := cost.Hub(degree(s.graph, n))
	if s.graph.Kind(n) == rdf.KindBlank {
		toll += cost.Blank
	}
	return toll
}

func (s *Search) finish(id stateID, total cost.Cost, isNew bool) {
	s.states[id].best = min(s.states[id].best, total)
	if isNew {
		s.finals = append(s.finals, id)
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
		s.job.Work--
		if with := s.states[other]; with.terms&st.terms == 0 && with.arcs != 0 {
			s.reach(st.node, st.terms|with.terms, true, arc{from: id, with: other, cost: min(st.toll, with.toll)})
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
	if h, ok := reading.Find(hits, n); ok {
		least = s.matchName(from, term, h, graph.Triple{})
	}
	for _, e := range s.graph.Out(n) {
		s.job.Work--
		if s.graph.Kind(e.Node()) != rdf.KindLiteral {
			continue
		}
		if h, ok := reading.Find(hits, e.Node()); ok {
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
	if s.reading.Terms[term].IsName && t.P != graph.None && s.job.Schema.Role(t.P) == schema.Value {
		text += cost.Mention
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

// pickUpClass is pickUpName for a class. What a named node is does not end the search for what is
// near it, since "albums" after the name of an album asks for others.
func (s *Search) pickUpClass(from stateID, n graph.NodeID, term int) cost.Cost {
	t, least, st := s.reading.Terms[term], cost.Never, s.states[from]
	s.job.Work--
	for _, e := range s.job.Schema.ClassesOf(n) {
		if class, ok := t.Elements[e.Node()]; ok {
			excess := class.Cost - t.Floor
			triple := graph.Triple{S: n, P: e.Predicate(), O: e.Node()}
			s.reach(n, st.terms|1<<term, st.paid, arc{from: from, cost: excess, gains: 1 << term, triple: triple})
			least = min(least, excess)
		}
	}
	if t.Plural && st.paid && s.leaders != 0 {
		return cost.Never
	}
	return least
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
				a := arc{from: from, cost: cost.Attribute + predicate.Cost - t.Floor, gains: 1 << term, triple: graph.Triple{S: n, P: p, O: o}}
				s.reach(n, st.terms|1<<term, st.paid, a)
			}
		}
	}
}
