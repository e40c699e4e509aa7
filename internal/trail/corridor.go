package trail

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// Bounds on the use of a corridor.
const (
	maxStops = 3 // required sets that it goes by; it has a leg for each pair, and a route for each order
	maxSlack = 6 // edges by which a walk may be longer than the shortest route
)

// A corridor narrows the graph for walks between two ends that must pass some nodes.
//
// Such a walk is a route of legs, from one of those stops to the next. Each leg is searched by itself and
// without the filter, which takes far less than one search that must remember the stops it has passed. For
// each length, the walks are then listed from only those edges that lie on a route which is short enough.
// Where that no longer narrows much, the whole graph takes over.
type corridor struct {
	*search
	whole  Edges
	legs   []*leg
	routes [][]*leg
}

type leg struct {
	search
	least int  // no walk of the leg is shorter
	met   bool // and one is that long
}

// newCorridor returns the corridor for a search that has stops and two listed ends.
func newCorridor(s *search) *corridor {
	c := &corridor{search: s, whole: s.network}
	free := *s.plan
	free.simple, free.mayDetour, free.waypoints, free.automata = false, false, Set{}, newAutomata(s.unfiltered)
	places := append([]Set{s.from, s.to}, s.stops...)
	byEnds := map[[2]int]*leg{}
	between := func(a, b int) *leg {
		if byEnds[[2]int{a, b}] == nil {
			l := &leg{search: search{region: region{plan: &free, budget: s.budget, network: c.whole}}}
			l.reset(places[a], places[b])
			byEnds[[2]int{a, b}], c.legs = l, append(c.legs, l)
		}
		return byEnds[[2]int{a, b}]
	}
	var goOn func(route []*leg, passed []int)
	goOn = func(route []*leg, passed []int) {
		last := passed[len(passed)-1]
		if len(route) == len(s.stops) {
			c.routes = append(c.routes, append(slices.Clip(route), between(last, 1)))
		}
		for next := 2; next < len(places); next++ {
			if !slices.Contains(passed, next) {
				goOn(append(slices.Clip(route), between(last, next)), append(slices.Clip(passed), next))
			}
		}
	}
	goOn(nil, []int{0})
	return c
}

func lengthOf(route []*leg) (least int) {
	for _, l := range route {
		least = plus(least, l.least)
	}
	return least
}

// round is [search.round] within the corridor.
func (c *corridor) round(length int) (next int) {
	if c.legs == nil {
		return c.search.round(length)
	}
	shortest := c.measure(length)
	if shortest > length {
		return shortest
	}
	if length > shortest+maxSlack || c.spent > 4*c.graph.TripleCount()+cutNodeAfter {
		c.giveUp()
		return c.search.round(length)
	}
	longest := map[*leg]int{}
	for _, route := range c.routes {
		for _, l := range route {
			if slack := length - lengthOf(route); slack >= 0 {
				longest[l] = max(longest[l], 1+l.least+slack)
			}
		}
	}
	var edges []graph.Triple
	for _, l := range c.legs {
		if longest[l] > 0 {
			edges = l.appendEdges(edges, longest[l]-1)
		}
	}
	c.network = NewSubgraph(edges)
	c.reset(c.from, c.to)
	if c.search.round(length); c.refused {
		return Unbounded
	}
	return length + 1
}

// measure searches the legs until each route is known to fit in a length or not, and returns a least length
// for all routes.
func (c *corridor) measure(length int) (shortest int) {
	shortest = Unbounded
	for _, route := range c.routes {
		for lengthOf(route) <= length && c.err == nil {
			var cheapest *leg
			for _, l := range route {
				if !l.met && (cheapest == nil || l.effort < cheapest.effort) {
					cheapest = l
				}
			}
			if cheapest == nil {
				break
			}
			cheapest.cover(cheapest.least)
		}
		shortest = min(shortest, lengthOf(route))
	}
	return shortest
}

func (c *corridor) giveUp() {
	for _, l := range c.legs {
		c.hold(-l.weight)
	}
	c.legs, c.routes, c.network = nil, nil, c.whole
	c.reset(c.from, c.to)
}

// cover sees to it that the leg's region has all of its walks up to a length.
func (l *leg) cover(length int) {
	if !l.prepare(length) {
		return
	}
	found := Unbounded
	for _, v := range l.starts {
		found = min(found, l.distances.from(option{position: l.startAt(v)}))
	}
	l.least = min(found, plus(l.horizon(), 1))
	l.met = l.least == found
}

// appendEdges appends the edges that lie on the leg's walks of up to a length.
func (l *leg) appendEdges(edges []graph.Triple, length int) []graph.Triple {
	if !l.prepare(length) {
		return edges
	}
	seen := make([]states, len(l.vertices))
	var layer, next []position
	for _, v := range l.starts {
		layer = append(layer, l.startAt(v))
	}
	for left := length - 1; left >= 0 && len(layer) > 0; left-- {
		for _, at := range layer {
			for id := l.vertices[at.vertex].firstOut; id != 0; id = l.arcs[id].nextOut {
				if !l.spend(1) {
					return edges
				}
				a := &l.arcs[id]
				to := position{a.to, l.automata[head].cross(at.states, l.triple(a), a.way, l.vertices[a.to].node)}
				if l.distances.from(option{position: to}) > left {
					continue
				}
				if edges = append(edges, l.triple(a)); to.states&^seen[a.to] != 0 {
					next, seen[a.to] = append(next, to), seen[a.to]|to.states
				}
			}
		}
		layer, next = next, layer[:0]
	}
	return edges
}
