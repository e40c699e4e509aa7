package join

import (
	"cmp"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A name that more entities have does not lead, unless it is the rarest. Of three names or more,
// neither does one whose entities have more edges, since all leaders but one must then be opened.
const (
	maxLeaderNodes = 1024
	maxLeaderEdges = 8192
)

// chooseLeaders picks the names that the search starts from.
func (s *Search) chooseLeaders() {
	least := 0
	for i, t := range s.reading.Terms {
		if t.Kind != reading.Name {
			continue
		}
		nodes, edges := s.weigh(t)
		if s.rarest == 0 || edges < least {
			s.rarest, least = 1<<i, edges
		}
		if nodes <= maxLeaderNodes && (edges <= maxLeaderEdges || s.reading.Count(reading.Name) == 2) {
			s.leaders |= 1 << i
		}
	}
	s.leaders |= s.rarest
}

// weigh returns how many entities have a name, and how many edges they have. Past what a leader may
// have, it estimates.
func (s *Search) weigh(t *reading.Term) (nodes, edges int) {
	const typicalDegree = 8
	if len(t.Hits) > maxLeaderNodes {
		return len(t.Hits), typicalDegree * len(t.Hits)
	}
	for _, h := range t.Hits {
		if s.graph.Kind(h.ID) != rdf.KindLiteral {
			nodes, edges = nodes+1, edges+Degree(s.graph, h.ID)
		} else if owners := s.graph.InDegree(h.ID); owners > 4 || len(t.Hits) > 64 {
			nodes, edges = nodes+owners, edges+typicalDegree*owners
		} else {
			for _, e := range s.graph.In(h.ID) {
				nodes, edges = nodes+1, edges+Degree(s.graph, e.Node())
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
		t := s.reading.Terms[i]
		for _, h := range t.Hits {
			if c := h.Cost - t.Floor; c > s.level {
				s.nextSeed = min(s.nextSeed, c)
			} else if c > s.seeded && !s.seedAt(i, h) {
				break
			}
		}
	}
	s.seeded = s.level
}

// seedAt starts a state at each entity that a hit names, and reports whether the search may go on.
func (s *Search) seedAt(term int, h reading.Hit) bool {
	if s.graph.Kind(h.ID) != rdf.KindLiteral {
		if s.graph.IsNode(h.ID) {
			s.matchName(0, term, h, graph.Triple{})
		}
		return !s.exhausted()
	}
	var last graph.Triple
	for p := range s.job.Paths.Ending(h.ID) {
		if s.exhausted() {
			return false
		}
		// The stored paths that end with the same edge come one after another.
		if t := p.Triple(p.Len() - 1); t != last {
			s.matchName(0, term, h, t)
			last = t
		}
	}
	return true
}

// seedNameless starts a reading that has no name at the instances of its first class, or else at the
// subjects of its first predicate. They may be millions, so it takes no more than can be answers.
func (s *Search) seedNameless() {
	t := s.reading.Terms[max(0, slices.IndexFunc(s.reading.Terms, func(t *reading.Term) bool { return t.Kind == reading.Class }))]
	ids := slices.SortedFunc(maps.Keys(t.Elements), func(a, b graph.NodeID) int {
		return cmp.Or(cmp.Compare(t.Elements[a].Cost, t.Elements[b].Cost), cmp.Compare(s.graph.Term(a), s.graph.Term(b)))
	})
	room := s.job.Trees
	start := func(n graph.NodeID) bool {
		if room--; room < 0 {
			s.job.Truncated = true
			return false
		}
		s.job.Work--
		s.reach(n, 0, true, arc{})
		return true
	}
	for _, id := range ids {
		if t.Kind == reading.Class {
			for _, e := range s.job.Schema.Instances(id) {
				if !start(e.Node()) {
					return
				}
			}
			continue
		}
		for _, pair := range s.graph.Pairs(id) {
			if !start(pair.Subject()) {
				return
			}
		}
	}
}
