package join

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// pickUp covers what terms it can without leaving the state's node: by its IRI, its classes and its
// literals. It reports whether that made it pointless to go on without.
func (s *Search) pickUp(id stateID) (done bool) {
	n := s.states[id].node
	for i := range (s.all &^ s.states[id].terms &^ s.leaders).each {
		if !s.job.spend(0) {
			return true
		}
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
	least := cost.Never
	s.matchesAt(n, term, func(h reading.Hit, t graph.Triple) { least = min(least, s.matchName(from, term, h, t)) })
	return least
}

// nameCost returns what it costs more than a name's floor to match it by a fact of [schema.View.Holders]:
// for the text, and for where the text stands.
func (s *Search) nameCost(term *reading.Term, h reading.Hit, t graph.Triple) (text, place cost.Cost) {
	text = h.Cost - term.Floor
	switch {
	case t.P == graph.None:
		return text, s.view.Place(h.ID, graph.None)
	case s.graph.Kind(h.ID) != rdf.KindLiteral:
		return text, cost.Alias // an outside id
	case s.view.Role(t.P) == schema.Value:
		text += term.AsValue(h)
	}
	return text, s.view.Place(t.S, t.P)
}

// matchName covers a name by a fact of [schema.View.Holders], and returns what that costs more than the
// name's floor. It starts a state if from is 0.
func (s *Search) matchName(from stateID, term int, h reading.Hit, t graph.Triple) cost.Cost {
	text, place := s.nameCost(s.reading.Terms[term], h, t)
	covered, extra := s.states[from].terms|1<<term, s.obscurity(t.S)-s.followers[term].least
	if !s.job.spend(2) {
		return text + place
	}
	s.reach(t.S, covered, true, arc{from: from, cost: text + place + extra, gains: 1 << term, triple: t})
	// In "country japan" one edge has both words, and it no longer matters that it gives no name.
	for i := range (s.predicates &^ covered).each {
		if e, ok := s.reading.Terms[i].Elements[t.P]; ok {
			c := text + e.Cost - s.reading.Terms[i].Floor + cost.Alias + extra
			s.reach(t.S, covered|1<<i, true, arc{from: from, cost: c, gains: 1<<term | 1<<i, triple: t})
		}
	}
	return text + place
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
	s.job.spend(1)
	for class := range s.view.Types(n) {
		e, ok := t.Elements[class]
		if excess := e.Cost - t.Floor; ok && (excess < least || excess == least && s.graph.Term(class) < s.graph.Term(best.O)) {
			best, least = graph.Triple{S: n, P: s.view.Type, O: class}, excess
		}
	}
	return best, least
}

// pickUpValues covers a predicate by the facts at n that lead to no other entity.
func (s *Search) pickUpValues(from stateID, n graph.NodeID, term int) {
	t, st := s.reading.Terms[term], s.states[from]
	if t.Any {
		return
	}
	asked := func(p graph.NodeID) bool { return s.asks(1<<term, p) }
	s.job.spend(3) // finding the predicate among the node's edges takes as long as three steps
	for fact := range s.view.Values(n, asked) {
		if !s.job.spend(1) {
			return
		} else if predicate, ok := t.Elements[fact.P]; ok {
			s.reach(n, st.terms|1<<term, st.paid, arc{from: from, cost: cost.Edge + predicate.Cost - t.Floor, gains: 1 << term, triple: fact})
		}
	}
}
