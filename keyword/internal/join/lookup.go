package join

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// lookUpBatch is how many hits are weighed at a time.
const lookUpBatch = 32

// lookUp is Advance for a reading of one name, whose trees are single things. It takes the hits cheapest
// first, and stops at the job's cutoff, so of a common word it reads only the texts that may be among
// the best.
func (s *Search) lookUp(yield func(*Tree)) {
	term, tree := s.reading.Terms[0], s.newTree()
	batch := make([]reading.Hit, 0, lookUpBatch)
	var hit reading.Hit
	take := func(t graph.Triple) bool {
		if s.job.Trees <= 0 || !s.job.spend(2) {
			s.job.Truncated = true
			return false
		}
		text, place := s.nameCost(term, hit, t)
		tree.Covers[0], tree.Cost = Cover{t.S, t}, s.floor+text+place
		s.addObscurity(&tree)
		yield(&tree)
		return true
	}
	flush := func() bool {
		for _, hit = range s.dropObscure(batch) {
			s.view.Holders(hit.ID)(take)
		}
		batch = batch[:0]
		return s.job.spend(1) && s.job.Trees > 0
	}
	add := func(h reading.Hit) bool {
		if s.floor+h.Cost-term.Floor <= s.job.Cutoff {
			batch = append(batch, h)
		}
		return len(batch) < lookUpBatch || flush()
	}
	// Until there is a cutoff, each cost has a pass of its own: hits have few, so that is quicker than sorting them.
	// One pass then does for a whole round, and reads the graph in order of id.
	for s.nextSeed <= min(s.level, s.job.Cutoff-s.floor) && s.nextSeed < cost.Never {
		high := s.nextSeed
		if s.job.Cutoff < cost.Never {
			high = min(s.level, s.job.Cutoff-s.floor)
		}
		if s.nextSeed = s.hitsBetween(0, s.nextSeed-1, high, add); !flush() {
			return
		}
	}
}

// dropObscure deletes the hits that one thing holds, if its obscurity, which the ranking adds to every tree,
// puts it above the cutoff. That is the end of nearly all hits of a common word. Each needs three reads from
// far apart in the graph, one after the other; in short loops, those of different hits overlap.
func (s *Search) dropObscure(hits []reading.Hit) []reading.Hit {
	if s.job.Cutoff == cost.Never {
		return hits
	}
	var holders [lookUpBatch][]graph.Edge
	var only [lookUpBatch]graph.Edge
	var degrees [lookUpBatch]int
	for i, h := range hits {
		if s.graph.Kind(h.ID) == rdf.KindLiteral {
			holders[i] = s.graph.In(h.ID)
		}
	}
	for i := range hits {
		if len(holders[i]) == 1 {
			only[i] = holders[i][0]
		}
	}
	for i := range hits {
		degrees[i] = s.graph.InDegree(only[i].Node()) + s.graph.OutDegree(only[i].Node())
	}
	s.job.Count(len(hits) / 4)
	kept := hits[:0]
	for i, h := range hits {
		if p := only[i].Predicate(); p != graph.None && s.view.HoldsAsStored(p) {
			text, place := s.nameCost(s.reading.Terms[0], h, graph.Triple{P: p, O: h.ID})
			if s.floor+text+place+cost.Obscurity(degrees[i]) > s.job.Cutoff {
				continue
			}
		}
		kept = append(kept, h)
	}
	return kept
}
