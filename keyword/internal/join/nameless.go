package join

import (
	"cmp"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// seedNameless starts a reading that has no name at the instances of its first class, or else at the
// subjects of its first predicate. They may be millions, so it takes no more than can be answers.
func (s *Search) seedNameless() {
	t := s.reading.Terms[max(0, slices.IndexFunc(s.reading.Terms, func(t *reading.Term) bool { return t.Kind == reading.Class }))]
	ids := slices.SortedFunc(maps.Keys(t.Elements), func(a, b graph.NodeID) int {
		return cmp.Or(cmp.Compare(t.Elements[a].Cost, t.Elements[b].Cost), cmp.Compare(s.graph.Term(a), s.graph.Term(b)))
	})
	if len(s.reading.Terms) == 1 && t.Kind == reading.Class && s.job.Wanted > 0 {
		s.seedClassAlone(t, ids)
		return
	}
	room := s.job.Starts
	start := func(n graph.NodeID) bool {
		if room--; room < 0 {
			s.job.Truncated = true
			return false
		}
		if !s.view.IsHidden(n) {
			s.reach(s.view.Thing(n), 0, true, arc{})
		}
		return s.spend(1)
	}
	for _, id := range ids {
		if t.Kind == reading.Class {
			for _, e := range s.view.Instances(id) {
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

// seedClassAlone starts a reading of one class term, whose classes are given cheapest first. Instances of equal
// cost are ranked by their spelling, so it is known beforehand which of them are wanted.
func (s *Search) seedClassAlone(t *reading.Term, classes []graph.NodeID) {
	for len(classes) > 0 && s.nodes < s.job.Wanted {
		alike := 1
		for alike < len(classes) && t.Elements[classes[alike]].Cost == t.Elements[classes[0]].Cost {
			alike++
		}
		for _, thing := range s.firstInstances(classes[:alike]) {
			if s.reach(thing, 0, true, arc{}); !s.spend(1) {
				return
			}
		}
		classes = classes[alike:]
	}
}
