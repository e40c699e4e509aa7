package trail

import (
	"slices"
	"sort"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Ranking asks for only the first few walks, and orders those of one length by the tolls of the nodes
// that they pass through. The zero Ranking asks for all walks, as they come.
type Ranking struct {
	First int
	Toll  func(graph.NodeID) int // never negative
}

// A shortlist holds the best walks of the length that is being listed. Once it is full, the search is a
// branch and bound: a hub has far more walks of one length than could be looked at.
type shortlist struct {
	toll  func(graph.NodeID) int
	room  int // how many more walks the whole listing wants
	walks []tolledWalk
	paid  []int // for each node of the walk in hand: the tolls up to it, its own among them
}

type tolledWalk struct {
	Walk
	paid int
}

// add offers the walk in hand. Of two that pay the same, the earlier stays ahead.
func (l *shortlist) add(w Walk) bool {
	paid := l.paid[w.Len()-1]
	at := sort.Search(len(l.walks), func(i int) bool { return l.walks[i].paid > paid })
	l.walks = slices.Insert(l.walks, at, tolledWalk{w, paid})
	l.walks = l.walks[:min(len(l.walks), l.room)]
	return true
}

// flush passes on the walks of a length, and reports whether more are wanted.
func (l *shortlist) flush(emit func(Walk) bool) bool {
	walks := l.walks
	l.walks, l.room = nil, l.room-len(walks)
	for _, w := range walks {
		if !emit(w.Walk) {
			return false
		}
	}
	return l.room > 0
}

// isOutranked notes that the walk in hand has come to a vertex, and reports whether it can no longer make the
// shortlist.
func (s *search) isOutranked(v vertexID, length int) bool {
	l, steps, paid := s.shortlist, s.walk.Len(), 0
	if steps > 0 {
		if paid = l.paid[steps-1]; steps < length {
			paid += l.toll(s.vertices[v].node)
		}
	}
	l.paid = append(l.paid[:steps], paid)
	return len(l.walks) == l.room && plus(paid, s.tollAhead(v, length-steps)) >= l.walks[l.room-1].paid
}

// A stage is a vertex and the number of steps that a walk has left there.
type stage struct {
	vertex vertexID
	left   int32
}

// tollAhead returns the least toll for going from a vertex to the goal in so many steps, if a walk were
// free to repeat itself.
func (s *search) tollAhead(v vertexID, left int) int {
	if left <= 1 {
		return 0
	}
	at := stage{v, int32(left)}
	least, known := s.tollsAhead[at]
	if known {
		return least
	}
	least = Unbounded
	for id := s.vertices[v].firstOut; id != 0 && least > 0 && s.spend(1); id = s.arcs[id].nextOut {
		to := s.arcs[id].to
		if s.distances.from(option{position: position{to, ^states(0)}}) < left {
			if toll := s.shortlist.toll(s.vertices[to].node); toll < least {
				least = min(least, plus(toll, s.tollAhead(to, left-1)))
			}
		}
	}
	s.tollsAhead[at] = least
	s.weigh()
	return least
}
