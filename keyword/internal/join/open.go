package join

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// open extends a state by the facts at its node. The instances of a class are not even read, unless a word
// asks for them.
//
// Where it can, it first reads only the edges that may cover a term at once, and queues the state again
// for the rest, at the cost of the further edge that those need (the partial expansion of A*). Most searches
// are over by then, so most edges of a hub are never read.
func (s *Search) open(id stateID) {
	st := &s.states[id]
	n, term, putOff := st.node, -1, cost.Cost(0)
	if st.putOff == 0 {
		term, putOff = s.goal(st.terms)
	}
	lacking, instances := s.predicates&^st.terms, s.asksForInstances(n)
	filter := func(p graph.NodeID, edges []graph.Edge, leaving, plain bool) []graph.Edge {
		switch {
		case p == s.view.Type && !leaving && !instances:
			return nil
		case putOff == 0 || !plain:
			return edges
		case term >= 0:
			return s.leadingTo(edges, s.followers[term].holders)
		case s.job.spend(1) && s.asks(lacking, p):
			return edges
		}
		return nil
	}
	for t := range s.view.FactsBy(n, filter) {
		if !s.spend(1) {
			return
		}
		s.step(id, t)
	}
	if putOff > 0 {
		s.states[id].putOff = putOff
		s.enqueue(id)
	}
}

// goal returns what the next edge from a state must do to save one: lead to a match of some term, or, if that
// is -1, have a predicate that is asked for. It also returns what any other edge costs more, or 0 if it cannot tell.
func (s *Search) goal(terms termSet) (term int, putOff cost.Cost) {
	if s.leaders.len() > 1 {
		return -1, 0
	}
	if lacking := s.predicates &^ terms; lacking != 0 && terms&s.names == s.names {
		for i := range lacking.each {
			if s.reading.Terms[i].Any {
				return -1, 0
			}
		}
		return -1, cost.Edge + s.detour
	}
	for i := range (s.all &^ terms).each {
		if s.followers[i].holders != nil {
			return i, cost.Edge
		}
	}
	return -1, 0
}

// leadingTo returns those of some edges of one predicate whose nodes are in one of the lists. It is valid
// until the next call.
func (s *Search) leadingTo(edges []graph.Edge, lists [][]graph.Edge) []graph.Edge {
	const comparisonsPerEdge = 16
	p, picked := edges[0].Predicate(), s.picked[:0]
	for _, list := range lists {
		few, many := edges, list
		if len(many) < len(few) {
			few, many = many, few
		}
		for part := range slices.Chunk(few, comparisonsPerEdge) {
			if !s.job.spend(1) {
				return nil
			}
			for _, e := range part {
				if many = skipTo(many, e.Node()); len(many) > 0 && many[0].Node() == e.Node() {
					picked = spill.Append(s.account, picked, graph.NewEdge(p, e.Node()))
				}
			}
		}
	}
	s.picked = picked
	return picked
}

// skipTo returns the edges of one predicate from the first whose node is at least n. It gallops: the time
// grows with the logarithm of how far it goes.
func skipTo(edges []graph.Edge, n graph.NodeID) []graph.Edge {
	low, high := 0, 0
	for high < len(edges) && edges[high].Node() < n {
		low, high = high+1, 2*high+1
	}
	for high = min(high, len(edges)); low < high; {
		if middle := (low + high) / 2; edges[middle].Node() < n {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return edges[low:]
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
