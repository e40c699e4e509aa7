package trail

// A sideID names one of a region's breadth-first searches. Each runs as the walk does or against it,
// which its lowest bit tells.
//
// Where every walk must pass a waypoint, two more sides set out from there. The walk is then two legs,
// each searched from both of its ends, which about halves the depth once more.
type sideID int

const (
	fromHead     = sideID(head)
	fromTail     = sideID(tail)
	fromWaypoint = 2 + fromHead
	toWaypoint   = 2 + fromTail
)

// like returns the end whose side runs the same way.
func (id sideID) like() end { return end(id & 1) }

// partner returns the side that searches the same leg from its other end.
func (id sideID) partner() sideID { return toWaypoint - id }

// leg returns the end at which the side's leg lies.
func (id sideID) leg() end { return end(min(id, id.partner())) }

// A side is a breadth-first search. One that sets out from a free end never runs.
type side struct {
	frontier []position
	depth    int
	cost     int // about how many edges the next layer looks at
}

// span returns the length up to which two sides that run towards each other have recorded every walk.
func (r *region) span(a, b sideID) int {
	if r.sides[a].cost == 0 || r.sides[b].cost == 0 {
		return Unbounded
	}
	return r.sides[a].depth + r.sides[b].depth
}

func (r *region) legSpan(leg end) int { return r.span(sideID(leg), sideID(leg).partner()) }

// legHorizon returns the length of the walks up to which one of their legs lies in the region.
func (r *region) legHorizon(leg end) int {
	other := r.shortestLeg[1-leg]
	if other == notMet {
		other = plus(r.legSpan(1-leg), 1)
	}
	return plus(r.legSpan(leg), other)
}

// notMet is the length of a leg whose two sides have not met.
const notMet = -1

// horizon returns the length up to which every wanted walk lies in the region.
func (r *region) horizon() int {
	whole := r.span(fromHead, fromTail)
	if !r.waypoints.listed {
		return whole
	}
	return max(whole, min(r.legHorizon(head), r.legHorizon(tail)))
}

// nextSide returns the cheaper of the two sides that can push the horizon on.
func (r *region) nextSide() sideID {
	a, b := fromHead, fromTail
	if r.waypoints.listed {
		if r.legHorizon(tail) < r.legHorizon(head) {
			a = fromTail
		}
		b = a.partner()
	}
	if r.sides[b].cost < r.sides[a].cost {
		return b
	}
	return a
}

// extend explores until the horizon is at length. It goes on while that is cheap beside the work
// already done, so that a long, thin region is not measured again for each of its layers.
func (r *region) extend(length int) {
	spare := r.effort/2 + 16
	for r.err == nil && r.horizon() < r.most {
		id := r.nextSide()
		if spare -= r.sides[id].cost; spare < 0 && r.horizon() >= length {
			return
		}
		r.advance(id)
	}
}

// touch notes that a side has come to a vertex, and so may have met its partner.
func (r *region) touch(id sideID, v *vertex) {
	v.touched |= 1 << id
	if v.touched&(1<<id.partner()) != 0 && r.shortestLeg[id.leg()] == notMet {
		r.shortestLeg[id.leg()] = r.sides[id].depth + r.sides[id.partner()].depth
	}
}
