package trail

import "slices"

// distances says how many steps each position of a region is from the end of a wanted walk, if a walk
// were free to repeat itself.
//
// It rules out one repetition, turning straight back, where the plan may detour. Else the way past
// a required node would mostly be in and out by the same edge. So each position has a second distance,
// for walks that come to it from where its best way leads.
type distances struct {
	region  *region
	width   int      // the automaton's states
	known   []states // by vertex: the states from which the goal can be reached
	settled []states // by vertex: the states that need no second distance, or have it
	cells   []cell   // by vertex and state; meaningful where known
	queue   []measured
}

type cell struct {
	best, second int32
	via          arcID // the first step of the best way
}

type measured struct {
	position
	steps int32
	via   arcID
}

// from returns the least distance among the states of an option, or Unbounded.
func (d *distances) from(o option) int {
	least := int32(Unbounded)
	for set := o.states & d.known[o.vertex]; set != 0; set = set.rest() {
		if c := d.cell(o.vertex, set); d.turnsBack(o.arc, c.via) {
			least = min(least, c.second)
		} else {
			least = min(least, c.best)
		}
	}
	return int(least)
}

func (d *distances) cell(v vertexID, set states) *cell { return &d.cells[int(v)*d.width+set.first()] }

// measure searches the region breadth first from its goals, but for the arcs that are blocked.
func (d *distances) measure(r *region, blocked func(*arc) bool) {
	back := r.automata[tail]
	d.region, d.width, d.queue = r, back.size(), d.queue[:0]
	d.known, d.settled = resize(d.known, len(r.vertices)), resize(d.settled, len(r.vertices))
	d.cells = resize(d.cells, len(r.vertices)*d.width)
	clear(d.known)
	clear(d.settled)
	r.spend(len(r.vertices) / 16)

	for _, v := range r.members(tail) {
		d.reach(measured{position: position{v, back.begin(r.vertices[v].node)}})
	}
	for i := 0; i < len(d.queue) && r.spend(1); i++ {
		at := d.queue[i]
		for id := r.vertices[at.vertex].firstIn; id != 0 && r.spend(1); id = r.arcs[id].nextIn {
			if a := &r.arcs[id]; !d.turnsBack(id, at.via) && (blocked == nil || !blocked(a)) {
				before := back.cross(at.states, r.triple(a), a.way, r.vertices[a.from].node)
				d.reach(measured{position{a.from, before}, at.steps + 1, id})
			}
		}
	}
}

func (d *distances) reach(m measured) {
	if !d.region.mayDetour {
		m.via = 0
	}
	open := m.states &^ d.settled[m.vertex]
	first, second := open&^d.known[m.vertex], states(0)
	for set := first; set != 0; set = set.rest() {
		*d.cell(m.vertex, set) = cell{m.steps, Unbounded, m.via}
	}
	for set := open &^ first; set != 0; set = set.rest() {
		if c := d.cell(m.vertex, set); !d.alike(c.via, m.via) {
			c.second, second = m.steps, second|1<<set.first()
		}
	}
	if m.states = first | second; m.states == 0 {
		return
	}
	d.known[m.vertex] |= first
	if d.settled[m.vertex] |= second; m.via == 0 {
		d.settled[m.vertex] |= first
	}
	d.queue = append(d.queue, m)
}

// turnsBack reports whether a walk may not take one arc right after another.
func (d *distances) turnsBack(first, then arcID) bool {
	if first == 0 || then == 0 {
		return false
	}
	a, b := &d.region.arcs[first], &d.region.arcs[then]
	return a.from == b.to && (d.region.simple || a.predicate == b.predicate && a.way != b.way)
}

// alike reports whether two arcs that leave one vertex turn back on the same arcs.
func (d *distances) alike(i, j arcID) bool {
	a, b := &d.region.arcs[i], &d.region.arcs[j]
	return a.to == b.to && (d.region.simple || a.predicate == b.predicate && a.way == b.way)
}

// members returns the vertices at which a walk may start, or end.
func (r *region) members(e end) []vertexID {
	var members []vertexID
	for _, node := range r.ends[e].ids {
		members = append(members, r.index[node])
	}
	for v := 0; !r.ends[e].listed && v < len(r.vertices); v++ {
		if r.ends[e].Has(r.vertices[v].node) {
			members = append(members, vertexID(v))
		}
	}
	return members
}

// resize returns a slice of length n whose contents are arbitrary.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
