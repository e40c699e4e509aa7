package join

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// open extends a state by each fact at its node. The instances of a class are not even read, unless a
// word asks for them.
func (s *Search) open(id stateID) {
	n, unwanted := s.states[id].node, s.view.Type
	if s.asksForInstances(n) {
		unwanted = graph.None
	}
	for t := range s.view.FactsExcept(n, unwanted) {
		if !s.spend(1) {
			return
		}
		s.step(id, t)
	}
}

// asksForInstances reports whether a tree may lead from a class to its instances.
func (s *Search) asksForInstances(class graph.NodeID) bool {
	return s.asks(s.predicates, s.view.Type) || s.bridges && s.asks(s.all, class)
}

// asks reports whether one of the terms may mean that class or predicate.
func (s *Search) asks(terms termSet, id graph.NodeID) bool {
	for i := range terms.each {
		if _, ok := s.reading.Terms[i].Elements[id]; ok {
			return true
		}
	}
	return false
}

// step extends a state by a fact.
func (s *Search) step(from stateID, t graph.Triple) {
	n, terms := s.states[from].node, s.states[from].terms
	to := schema.OtherEnd(t, n)
	if to == n {
		return
	}
	a := arc{kind: step, from: from, cost: s.toll(from) + cost.Edge, triple: t}
	if (to == t.O || s.bridges) && s.graph.Kind(t.O) == rdf.KindLiteral {
		s.bridge(a, to)
		return
	}
	if s.leaders.len() > 1 {
		if s.addSpurs(a, to); terms&s.leaders == s.leaders {
			return
		}
	}
	for i := range (s.predicates &^ terms).each {
		if excess, ok := s.predicateCost(i, t.P); ok {
			s.reach(to, terms|1<<i, false, a.gaining(i, excess))
			if excess == 0 && s.leaders.len() <= 1 && s.predicates&^terms == 1<<i {
				return // no later edge could cover the term better
			}
		}
	}
	switch {
	case terms == 0: // a reading with no name starts at what it asks for
	case t.P == s.view.Type:
		s.bridge(a, to)
	default:
		a.cost += s.detour
		s.reach(to, terms, false, a)
	}
}

func (a arc) gaining(term int, excess cost.Cost) arc {
	a.gains, a.cost = 1<<term, a.cost+excess
	return a
}

// predicateCost returns what it costs more than the term's floor to take it for a predicate.
func (s *Search) predicateCost(term int, p graph.NodeID) (excess cost.Cost, ok bool) {
	t := s.reading.Terms[term]
	e, ok := t.Elements[p]
	return e.Cost - t.Floor, ok || t.Any && p != s.view.Type
}

// addSpurs lets an edge cover a class or a predicate off the way between the leaders.
//
// Where two sides meet depends on which had less to do, so the joined state must not walk on from
// there: which trees are found would depend on it too. A longer branch is walked out and back.
func (s *Search) addSpurs(a arc, to graph.NodeID) {
	n, terms := s.states[a.from].node, s.states[a.from].terms
	a.kind = spur
	for i := range (s.all &^ s.leaders &^ terms).each {
		excess, ok := s.predicateCost(i, a.triple.P)
		if kind := s.reading.Terms[i].Kind; kind != reading.Predicate {
			if ok = kind == reading.Class && a.triple.P != s.view.Type; ok {
				_, excess = s.classOf(to, i)
			}
		}
		if ok && excess < cost.Never {
			s.reach(n, terms|1<<i, true, a.gaining(i, excess))
		}
	}
}

// bridge steps onto a literal or a class, or off one. Having one in common connects nothing, unless a word asks
// for it.
func (s *Search) bridge(a arc, to graph.NodeID) {
	terms := s.states[a.from].terms
	if s.bridges && terms&s.leaders != s.leaders && s.asksFor(a.triple) {
		a.cost += cost.Bridge / 2
		s.reach(to, terms, false, a)
	}
}

// asksFor reports whether a word asks for an edge to a literal or a class. Two entities of the same
// name have nothing in common.
func (s *Search) asksFor(t graph.Triple) bool {
	if s.asks(s.all, t.P) || s.asks(s.all, t.O) {
		return true
	}
	if s.names.len() < 3 || s.view.Role(t.P) != schema.Value {
		return false
	}
	return slices.ContainsFunc(s.reading.Terms, func(term *reading.Term) bool {
		_, ok := reading.Find(term.Hits, t.O)
		return ok
	})
}
