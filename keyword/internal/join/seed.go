package join

import (
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// The rarest name always leads. Another leads only if at most maxLeaderNodes entities have it. With three
// names or more, the matches of all leaders but one must be opened, so those entities may also have no
// more than maxLeaderEdges edges.
const (
	maxLeaderNodes = 1024
	maxLeaderEdges = 8192
)

// typicalDegree stands in for the degree of a node that has not been read.
const typicalDegree = 8

// chooseLeaders picks the names that the search starts from.
func (s *Search) chooseLeaders() {
	if s.names.len() == 1 {
		s.leaders, s.rarest = s.names, s.names
		return
	}
	least := 0
	for i := range s.names.each {
		nodes, edges := s.weigh(s.reading.Terms[i])
		if nodes <= maxLeaderNodes && (edges <= maxLeaderEdges || s.names.len() == 2) {
			s.leaders |= 1 << i
		}
		if nodes > maxLeaderNodes {
			edges *= 4 // to start at each takes longer than to pick them out of a hub's edges
		}
		if s.rarest == 0 || edges < least {
			s.rarest, least = 1<<i, edges
		}
	}
	s.leaders |= s.rarest
}

// weigh returns how many entities have a name, and how many edges they have. Past what a leader may
// have, it estimates.
func (s *Search) weigh(t *reading.Term) (nodes, edges int) {
	if len(t.Hits) > maxLeaderNodes {
		return len(t.Hits), typicalDegree * len(t.Hits)
	}
	s.job.Count(len(t.Hits))
	for _, h := range t.Hits {
		if s.graph.Kind(h.ID) != rdf.KindLiteral {
			nodes, edges = nodes+1, edges+s.view.Degree(h.ID)
		} else if owners := s.graph.InDegree(h.ID); owners > 4 || len(t.Hits) > 64 {
			nodes, edges = nodes+owners, edges+typicalDegree*owners
		} else {
			for _, e := range s.graph.In(h.ID) {
				nodes, edges = nodes+1, edges+s.view.Degree(e.Node())
			}
		}
	}
	return nodes, edges
}

// seed starts states at those matches of the leaders that the level has come to afford.
func (s *Search) seed() {
	if s.nextSeed > s.level {
		return
	}
	s.nextSeed = cost.Never
	if s.leaders == 0 {
		s.seedNameless()
	}
	for i := range s.leaders.each {
		s.nextSeed = min(s.nextSeed, s.hitsBetween(i, s.seeded, s.level, func(h reading.Hit) bool { return s.seedAt(i, h) }))
	}
	s.seeded = s.level
}

// hitsBetween yields the hits of a name that cost more than low above its floor, and at most high. It
// returns the least that one costs above high.
func (s *Search) hitsBetween(term int, low, high cost.Cost, yield func(reading.Hit) bool) (next cost.Cost) {
	const hitsPerEdge = 64
	t, next := s.reading.Terms[term], cost.Never
	for hits := range slices.Chunk(t.Hits, hitsPerEdge) {
		for _, h := range hits {
			if c := h.Cost - t.Floor; c > high {
				next = min(next, c)
			} else if c > low && !yield(h) {
				return next
			}
		}
		if !s.job.Count(1) {
			break
		}
	}
	return next
}

// seedAt starts a state at each thing that a hit names, and reports whether the search may go on.
func (s *Search) seedAt(term int, h reading.Hit) bool {
	for t := range s.view.Holders(h.ID) {
		if !s.spend(0) {
			return false
		}
		s.matchName(0, term, h, t)
	}
	return true
}
