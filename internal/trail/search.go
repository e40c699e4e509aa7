package trail

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// minFruitless is the least value of search.fruitless.
const minFruitless = 512

// A search lists the walks of one length at a time, depth first within its region.
type search struct {
	region
	emit    func(Walk) bool
	found   bool // some walk has been emitted
	refused bool // emit wants no more

	firstStart graph.NodeID // walks that start at a lower node are left out
	shortlist  *shortlist   // nil unless the walks are ranked

	measured  bool
	distances distances
	starts    []vertexID // in order of node
	exits     [][]arcID  // by vertex, once asked for: its arcs that lead to the goal, in order
	exitSlab  []arcID

	walk    Walk
	earlier []int32  // for each node of the walk: its vertex's visit before this one
	frames  []frame  // one for the choice of a start, then one for each node of the walk
	options []option // those of all frames

	blocked   distances // with the walk in hand out of the way
	fruitless int       // how much work may pass without a walk before the search looks for a dead end
	recheckAt int       // the work spent at which it next does
	eager     bool      // look at once, which tests do to reach that code on small graphs
}

// A frame is a choice among options[from:to], of which those before next have been tried.
type frame struct {
	from, next, to int
	tightened      bool
}

// An option is a way to go on.
type option struct {
	position
	arc arcID
	// bound is a least length for the walks that take this option and are not yet listed.
	bound int
}

func (s *search) reset(from, to Set) {
	s.region.reset(from, to)
	s.measured = false
}

// round emits the walks of the given length, and returns a least length for any longer ones. That is
// Unbounded if there are none, or if the listing is to stop.
func (s *search) round(length int) (next int) {
	if !s.prepare(length) {
		return Unbounded
	}
	clear(s.tollsAhead)
	s.options, s.frames, s.walk.Steps = s.options[:0], s.frames[:0], s.walk.Steps[:0]
	for _, v := range s.starts {
		if s.vertices[v].node >= s.firstStart {
			s.offer(option{position: s.startAt(v)}, 0)
		}
	}
	s.frames = append(s.frames, frame{to: len(s.options)})
	s.recheckAt = s.spent + s.fruitless
	if next = s.descend(length); next == stopped {
		return Unbounded
	}
	return min(next, plus(s.horizon(), 1))
}

// prepare explores and measures the region for walks of up to a length, and reports whether to go on.
func (s *search) prepare(length int) bool {
	if !s.measured || s.horizon() < length {
		if s.extend(length); s.err == nil {
			s.survey()
		}
	}
	return s.err == nil
}

func (s *search) startAt(v vertexID) position {
	return position{v, s.automata[head].begin(s.vertices[v].node)}
}

// survey measures the region as it now is.
func (s *search) survey() {
	before := s.spent
	s.distances.measure(&s.region, nil)
	if s.err != nil {
		return
	}
	s.measured, s.fruitless = true, max(minFruitless, s.spent-before)
	s.exits, s.exitSlab = resize(s.exits, len(s.vertices)), s.exitSlab[:0]
	clear(s.exits)
	s.starts = slices.DeleteFunc(s.members(head), func(v vertexID) bool { return s.distances.known[v] == 0 })
	slices.SortFunc(s.starts, func(v, w vertexID) int { return cmp.Compare(s.vertices[v].node, s.vertices[w].node) })
}

const stopped = -1

// descend runs the depth-first search. It keeps its own stack, as a walk may be very long.
func (s *search) descend(length int) (next int) {
	for s.spend(1) {
		f := &s.frames[len(s.frames)-1]
		for f.next < f.to && s.options[f.next].bound > length {
			f.next++
		}
		if f.next < f.to && (s.spent >= s.recheckAt || s.eager) && !f.tightened && len(s.frames) > 1 {
			s.tighten(f, length)
			continue
		}
		if f.next < f.to {
			f.next++
			if !s.take(f.next-1, length) {
				break
			}
			continue
		}
		next = Unbounded
		for _, o := range s.options[f.from:] {
			next = min(next, o.bound)
		}
		if s.options, s.frames = s.options[:f.from], s.frames[:len(s.frames)-1]; len(s.frames) == 0 {
			return next
		}
		s.retreat(next)
	}
	return stopped
}

// take follows an option of the top frame, and reports whether the listing is to go on.
func (s *search) take(i, length int) bool {
	o := s.options[i]
	node := s.vertices[o.vertex].node
	s.earlier = append(s.earlier, s.vertices[o.vertex].visit)
	s.vertices[o.vertex].visit = int32(len(s.earlier))
	if o.arc == 0 {
		s.walk.Start = node
	} else {
		s.walk.Steps = append(s.walk.Steps, s.step(&s.arcs[o.arc]))
	}
	sifted := s.residueWork > 0
	if !s.spend(s.residueWork * s.walk.Len()) {
		return false
	}
	switch {
	case sifted && s.residue.rulesOut(s.walk):
		s.retreat(Unbounded)
	case s.shortlist != nil && s.isOutranked(o.vertex, length):
		s.retreat(length + 1)
	case s.walk.Len() == length:
		if !sifted || s.residue.Holds(s.walk) {
			s.found = true
			if s.refused = !s.emit(Walk{s.walk.Start, slices.Clone(s.walk.Steps)}); s.refused {
				return false
			}
			s.renew()
			s.recheckAt = s.spent + s.fruitless
		}
		if len(s.exitsOf(o.vertex)) == 0 {
			s.retreat(Unbounded)
		} else {
			s.retreat(length + 1)
		}
	case o.arc != 0 && !s.passable(node):
		s.retreat(Unbounded)
	default:
		s.branch(o.position)
	}
	return true
}

// retreat takes back the option that the top frame took last, and notes what was learnt of it.
func (s *search) retreat(bound int) {
	o := &s.options[s.frames[len(s.frames)-1].next-1]
	o.bound = bound
	s.vertices[o.vertex].visit, s.earlier = s.earlier[s.walk.Len()], s.earlier[:s.walk.Len()]
	if o.arc != 0 {
		s.walk.Steps = s.walk.Steps[:s.walk.Len()-1]
	}
}

// branch pushes the frame of the ways to go on from a position.
func (s *search) branch(at position) {
	from, exits := len(s.options), s.exitsOf(at.vertex)
	for _, id := range exits {
		if !s.spend(1) {
			break
		}
		if a := &s.arcs[id]; !s.repeats(a) {
			after := s.automata[head].cross(at.states, s.triple(a), a.way, s.vertices[a.to].node)
			s.offer(option{position: position{a.to, after}, arc: id}, s.walk.Len()+1)
		}
	}
	s.frames = append(s.frames, frame{from: from, next: from, to: len(s.options)})
}

// offer adds an option that is reached in so many steps, if it leads to the goal.
func (s *search) offer(o option, steps int) {
	if o.bound = plus(s.distances.from(o), steps); o.bound < Unbounded {
		s.options = append(s.options, o)
	}
}

// repeats reports whether the walk in hand rules an arc out.
func (s *search) repeats(a *arc) bool {
	if s.simple || s.vertices[a.to].visit == 0 {
		return s.vertices[a.to].visit != 0
	}
	t := s.triple(a)
	for visit := s.vertices[a.to].visit; visit != 0; visit = s.earlier[visit-1] {
		if i := int(visit) - 1; i > 0 && s.walk.Triple(i-1) == t || i < s.walk.Len() && s.walk.Triple(i) == t {
			return true
		}
	}
	return false
}

// exitsOf returns a vertex's arcs towards the goal: each once, and in an order that does not depend
// on how the region was explored.
func (s *search) exitsOf(v vertexID) []arcID {
	if s.exits[v] != nil {
		return s.exits[v]
	}
	from := len(s.exitSlab)
	for id := s.vertices[v].firstOut; id != 0; id = s.arcs[id].nextOut {
		if s.distances.known[s.arcs[id].to] != 0 {
			s.exitSlab = append(s.exitSlab, id)
		}
	}
	compare := func(i, j arcID) int {
		a, b := &s.arcs[i], &s.arcs[j]
		return cmp.Or(cmp.Compare(a.way, b.way), cmp.Compare(a.predicate, b.predicate),
			cmp.Compare(s.vertices[a.to].node, s.vertices[b.to].node))
	}
	exits := s.exitSlab[from:]
	slices.SortFunc(exits, compare)
	s.exits[v] = slices.CompactFunc(exits, func(i, j arcID) bool { return compare(i, j) == 0 })
	return s.exits[v]
}

// tighten raises the bounds of a frame's options to what they are with the walk in hand out of the
// way. If that leaves none for this length, the frame below is tightened next.
func (s *search) tighten(f *frame, length int) {
	before := s.spent
	s.blocked.measure(&s.region, s.repeats)
	f.tightened = true
	for i := f.from; i < f.to; i++ {
		o := &s.options[i]
		o.bound = max(o.bound, plus(s.blocked.from(*o), s.walk.Len()+1))
		if i >= f.next && o.bound <= length {
			s.recheckAt = s.spent + max(s.fruitless, s.spent-before)
		}
	}
}

// plus adds lengths, which may be Unbounded.
func plus(a, b int) int { return min(a, Unbounded-b) + b }
