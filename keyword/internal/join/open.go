package join

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

const (
	// hubDegree is the number of edges on one side of a node above which they are taken predicate by
	// predicate, so that those which lead nowhere are never read.
	hubDegree = 64
	// wideSearch is the number of states from which stored paths are taken one edge at a time. Most
	// states of so wide a search are never opened, and the rest of their paths would be read in vain.
	wideSearch = 4096
)

// open extends a state by the stored paths that hold its node: the paper's Q2.
func (s *Search) open(id stateID) {
	n, walked := s.states[id].node, s.states[id].walked
	byEdges := s.job.OneEdge || len(s.states) > wideSearch
	s.job.Work--
	switch {
	case walked&forward != 0:
	case byEdges || s.graph.OutDegree(n) > hubDegree:
		s.followEdges(id, forward, s.graph.Out(n))
	default:
		s.followLeaving(id, n)
	}
	switch {
	case walked&backward != 0:
	case byEdges || s.graph.InDegree(n) > hubDegree:
		s.followEdges(id, backward, s.graph.In(n))
	default:
		s.followEnding(id, n)
	}
}

// A trail has the state reached at each node of the stored path being followed, or 0 from where it
// is not worth following.
type trail [graph.MaxPathEdges + 1]stateID

// followLeaving follows the stored paths on from n. Each is an earlier one with one more edge.
func (s *Search) followLeaving(id stateID, n graph.NodeID) {
	at := trail{id}
	for p := range s.job.Paths.Leaving(n) {
		last := p.Len() - 1
		at[last+1] = s.stepAlong(at[last], forward, p.Triple(last))
	}
}

// followEnding follows the stored paths that end at n back to their start. Those that end alike come
// one after another, and what they share is followed once.
func (s *Search) followEnding(id stateID, n graph.NodeID) {
	at := trail{id}
	var previous graph.Path
	for p := range s.job.Paths.Ending(n) {
		steps := 0
		for steps < min(p.Len(), previous.Len()) && p.Triple(p.Len()-1-steps) == previous.Triple(previous.Len()-1-steps) {
			steps++
		}
		for ; steps < p.Len(); steps++ {
			at[steps+1] = s.stepAlong(at[steps], backward, p.Triple(p.Len()-1-steps))
		}
		previous = p
	}
}

// stepAlong is step on a stored path. If the path goes on, then so will the walk, and the state need
// not be opened in that direction again.
func (s *Search) stepAlong(from stateID, d direction, t graph.Triple) stateID {
	if from == 0 {
		return 0
	}
	next := s.step(from, d, t)
	if next != 0 && s.graph.PassThrough(s.states[next].node) {
		s.states[next].walked |= d
	}
	return next
}

func (s *Search) followEdges(from stateID, d direction, edges []graph.Edge) {
	n := s.states[from].node
	for p, run := range schema.Runs(edges) {
		if p == s.job.Schema.Type && d == backward && !s.asksForInstances(n) {
			continue
		}
		for _, e := range run {
			if s.exhausted() {
				return
			}
			if d == forward {
				s.step(from, d, graph.Triple{S: n, P: p, O: e.Node()})
			} else {
				s.step(from, d, graph.Triple{S: e.Node(), P: p, O: n})
			}
		}
	}
}

// asksForInstances reports whether a tree may lead from a class to its instances.
func (s *Search) asksForInstances(class graph.NodeID) bool {
	return s.asks(s.predicates, s.job.Schema.Type) || s.bridges && s.asks(s.all, class)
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

// step extends a state by an edge, and returns as reach does.
func (s *Search) step(from stateID, d direction, t graph.Triple) (next stateID) {
	s.job.Work--
	n, terms, to := s.states[from].node, s.states[from].terms, t.O
	if d == backward {
		to = t.S
	}
	if to == n {
		return 0
	}
	a := arc{kind: step, from: from, cost: s.toll(from) + cost.Edge, triple: t}
	if (d == forward || s.bridges) && s.graph.Kind(t.O) == rdf.KindLiteral {
		s.bridge(a, to)
		return 0
	}
	if s.leaders.len() > 1 {
		if s.addSpurs(a, to); terms&s.leaders == s.leaders {
			return 0
		}
	}
	for i := range (s.predicates &^ terms).each {
		if excess, ok := s.predicateCost(i, t.P); ok {
			next = s.reach(to, terms|1<<i, false, a.gaining(i, excess))
			if excess == 0 && s.leaders.len() <= 1 && s.predicates&^terms == 1<<i {
				return next // no later edge could cover the term better
			}
		}
	}
	if terms == 0 {
		return next // a reading with no name starts at what it asks for
	}
	if t.P != s.job.Schema.Type {
		a.cost += s.detour
		return s.reach(to, terms, false, a)
	}
	s.bridge(a, to)
	return next
}

func (a arc) gaining(term int, excess cost.Cost) arc {
	a.gains, a.cost = 1<<term, a.cost+excess
	return a
}

// predicateCost returns what it costs more than the term's floor to take it for a predicate.
func (s *Search) predicateCost(term int, p graph.NodeID) (excess cost.Cost, ok bool) {
	t := s.reading.Terms[term]
	e, ok := t.Elements[p]
	return e.Cost - t.Floor, ok || t.Any && p != s.job.Schema.Type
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
			if ok = kind == reading.Class && a.triple.P != s.job.Schema.Type; ok {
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
	if s.reading.Count(reading.Name) < 3 || s.job.Schema.Role(t.P) != schema.Value {
		return false
	}
	return slices.ContainsFunc(s.reading.Terms, func(term *reading.Term) bool {
		_, ok := reading.Find(term.Hits, t.O)
		return ok
	})
}
