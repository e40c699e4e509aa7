package join

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/keyword/internal/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
	"github.com/keytrail/keytrail/keyword/internal/schema"
)

// hubDegree is the number of edges on one side of a node above which they are taken predicate by
// predicate, so that those which lead nowhere are never read.
const hubDegree = 64

// open extends a state by the stored paths that hold its node: the paper's Q2.
func (s *Search) open(id stateID) {
	n, walked := s.states[id].node, s.states[id].walked
	s.job.Work--
	switch {
	case walked&forward != 0:
	case s.job.OneEdge || s.graph.OutDegree(n) > hubDegree:
		s.followEdges(id, forward, s.graph.Out(n))
	default:
		s.followLeaving(id, n)
	}
	switch {
	case walked&backward != 0:
	case s.job.OneEdge || s.graph.InDegree(n) > hubDegree:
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
		if p == s.job.Schema.Type && d == backward && !s.asks(s.predicates&^s.states[from].terms, p) {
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
	st, to := s.states[from], t.O
	if d == backward {
		to = t.S
	}
	a := arc{from: from, cost: st.toll + cost.Edge, step: true, triple: t}
	if to == st.node {
		return 0
	}
	if d == forward && s.graph.Kind(to) == rdf.KindLiteral {
		s.bridge(a)
		return 0
	}
	isType := t.P == s.job.Schema.Type
	for i := range (s.predicates &^ st.terms).each {
		term := s.reading.Terms[i]
		if e, ok := term.Elements[t.P]; ok || term.Any && !isType {
			gaining := a
			gaining.gains, gaining.cost = 1<<i, a.cost+e.Cost-term.Floor
			next = s.reach(to, st.terms|1<<i, false, gaining)
			if e.Cost == term.Floor && s.leaders.len() <= 1 && s.predicates&^st.terms == 1<<i {
				return next // no later edge could cover the term better
			}
		}
	}
	if !isType {
		a.cost += s.detour
		return s.reach(to, st.terms, false, a)
	}
	if d == forward {
		s.bridge(a)
	}
	return next
}

// bridge steps onto a literal or a class. Having one in common connects nothing, unless a word asks
// for it.
func (s *Search) bridge(a arc) {
	if !s.bridges {
		return
	}
	asked := s.asks(s.all, a.triple.P) || s.asks(s.all, a.triple.O)
	for i := range (s.all &^ s.predicates).each {
		if !asked && s.reading.Count(reading.Name) > 2 && s.graph.InDegree(a.triple.O) > 1 {
			_, asked = reading.Find(s.reading.Terms[i].Hits, a.triple.O)
		}
	}
	if asked {
		a.cost += cost.Bridge / 2
		s.reach(a.triple.O, s.states[a.from].terms, false, a)
	}
}
