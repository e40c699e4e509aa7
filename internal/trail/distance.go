package trail

import "slices"

// distances says how many steps each position of a region is from the end of a wanted walk, if a walk
// were free to repeat itself.
type distances struct {
	width int      // the guide's states
	known []states // by vertex: the states from which the goal can be reached
	steps []int32  // by vertex and state; meaningful where known
	queue []measured
}

type measured struct {
	position
	steps int32
}

// from returns the least distance among the states of a position, or Unbounded.
func (d *distances) from(at position) int {
	least := int32(Unbounded)
	for set := at.states & d.known[at.vertex]; set != 0; set = set.rest() {
		least = min(least, d.steps[int(at.vertex)*d.width+set.first()])
	}
	return int(least)
}

// measure searches the region breadth first from its goals, but for the arcs that are blocked.
func (d *distances) measure(r *region, blocked func(*arc) bool) {
	back := r.guides[tail]
	d.width, d.queue = back.size(), d.queue[:0]
	d.known = resize(d.known, len(r.vertices))
	d.steps = resize(d.steps, len(r.vertices)*d.width)
	clear(d.known)
	r.spend(len(r.vertices) / 16)

	for _, v := range r.members(tail) {
		d.reach(position{v, back.begin(r.vertices[v].node)}, 0)
	}
	for i := 0; i < len(d.queue) && r.spend(1); i++ {
		at := d.queue[i]
		for id := r.vertices[at.vertex].firstIn; id != 0 && r.spend(1); id = r.arcs[id].nextIn {
			if a := &r.arcs[id]; blocked == nil || !blocked(a) {
				before := back.cross(at.states, r.triple(a), a.way, r.vertices[a.from].node)
				d.reach(position{a.from, before}, at.steps+1)
			}
		}
	}
}

func (d *distances) reach(at position, steps int32) {
	if at.states &^= d.known[at.vertex]; at.states == 0 {
		return
	}
	d.known[at.vertex] |= at.states
	d.queue = append(d.queue, measured{at, steps})
	for set := at.states; set != 0; set = set.rest() {
		d.steps[int(at.vertex)*d.width+set.first()] = steps
	}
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
