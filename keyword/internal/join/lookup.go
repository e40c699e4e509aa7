package join

import (
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// lookUp is Advance for a reading of one name, whose trees are single things. It takes the hits cheapest
// first, and stops at the job's cutoff, so of a common word it reads only the texts that may be among
// the best.
func (s *Search) lookUp(yield func(*Tree)) {
	term, tree := s.reading.Terms[0], Tree{Reading: s.reading, Covers: make([]Cover, 1)}
	take := func(h reading.Hit) bool {
		for t := range s.view.Holders(h.ID) {
			if s.job.Trees <= 0 || !s.job.spend(2) {
				s.job.Truncated = true
				return false
			}
			text, place := s.nameCost(term, h, t)
			tree.Covers[0], tree.Cost = Cover{t.S, t}, s.floor+text+place
			yield(&tree)
		}
		return true
	}
	// Hits have few different costs, so a pass for each is quicker than sorting them.
	for s.nextSeed <= min(s.level, s.job.Cutoff-s.floor) && s.nextSeed < cost.Never && s.job.Work > 0 && s.job.Trees > 0 && s.job.Err == nil {
		s.nextSeed = s.hitsBetween(0, s.nextSeed-1, s.nextSeed, take)
	}
}
