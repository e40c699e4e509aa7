package explore

import (
	"cmp"
	"container/heap"
	"context"
	"iter"
	"math/bits"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
)

const (
	// maxEffort is the most edges that each side of a search looks at, and bytesPerEdge the memory for each.
	maxEffort    = 1 << 18
	bytesPerEdge = 160
	// spareVisits is how many more than K paths go on from one node. K would do for walks, but some of the
	// best paths to a node may block their own way from there.
	spareVisits = 16
	// pollEvery is how many edges of one node are read between two looks at the context.
	pollEvery = 256
)

// cheapest finds the cheapest paths of a route by A* over partial paths. The estimates come from
// Dijkstra's algorithm, run backwards from the far end. The two take turns with an effort that doubles,
// so neither opens a hub that the other can do without.
//
// Package trail cannot do this: it lists by length, and a hub has more short paths than can be ranked.
type cheapest struct {
	*tariff
	ctx       context.Context
	k         int
	bound     price // only paths that cost less are wanted
	maxLength int
	from      []graph.NodeID
	through   []trail.Set
	// guarded says that sharing a class or a literal connects nothing, unless it is one of those asked for.
	guarded bool
	asked   trail.Set

	// The search from the far end.
	remaining map[graph.NodeID]price // from a node, its own toll aside
	rim       queue                  // the nodes that are yet to be opened
	backSpent int

	// The search from the start.
	partials []partial
	open     queue
	visits   map[state]int
	refused  []graph.NodeID // where a partial path was one too many
	spent    int
	found    []Path
}

// A state is all that decides how a partial path may go on, apart from the nodes that it has used.
type state struct {
	met     uint64 // which of the things to go through it has
	node    graph.NodeID
	climbed bool // it has gone up an rdf:type edge
	bound   bool // it has come from the source of an arrow against an edge, and must go on to the target
}

// A partial is a path, as its last step and the partial path before that.
type partial struct {
	state
	price      price
	before     int32 // -1 at the start
	length     int32
	predicate  graph.NodeID
	backward   bool
	surcharged bool
	isWhole    bool // it ends here
}

// newCheapest returns the search for better paths than those that the lister has found, or nil if there
// can be none.
func newCheapest(ctx context.Context, t *tariff, r Route, listed Found) *cheapest {
	c := &cheapest{tariff: t, ctx: ctx, k: r.K, bound: never, maxLength: cmp.Or(r.MaxLength, trail.Unbounded), from: r.From}
	if n := len(listed.Paths); n == r.K && listed.Truncated {
		worst := listed.Paths[n-1]
		if c.bound = worst.price; r.Mode == trail.Shortest {
			c.maxLength = worst.Len()
		}
	} else if !t.mayTurn && (!listed.unsure || r.Mode == trail.Shortest) {
		return nil
	}
	for _, constraint := range r.Constraints {
		if constraint.Parameter == Through {
			c.through = append(c.through, trail.Only(constraint.terms()...))
		}
	}
	_, hasPredicates := t.query.Predicates.Members()
	c.guarded, c.asked = r.Direction == trail.AnyDirection && !r.Shared && !hasPredicates, trail.Only(t.query.Through...)
	c.remaining, c.visits = map[graph.NodeID]price{}, map[state]int{}
	for _, n := range r.To {
		c.remaining[n] = 0
		c.rim = append(c.rim, entry{0, int32(n)})
	}
	heap.Init(&c.rim)
	return c
}

// run returns up to K paths, whether there may be more below the bound, and whether it came to an end
// within its limits.
func (c *cheapest) run() (paths []Path, more, complete bool) {
	account := c.Graph.Memory().Open()
	defer account.Close()
	for _, n := range c.from {
		c.push(partial{state: state{node: n, met: c.meets(n)}, before: -1, surcharged: true})
	}
	for effort := 256; effort <= maxEffort && account.Charge(effort*bytesPerEdge) && c.ctx.Err() == nil; effort *= 2 {
		c.searchBack(effort)
		for i, e := range c.open {
			if i%pollEvery == 0 && c.ctx.Err() != nil {
				return nil, true, false
			}
			c.open[i].key = c.estimate(&c.partials[e.id])
		}
		if heap.Init(&c.open); c.searchOn(effort) {
			if len(c.found) <= c.k && len(c.refused) > 0 && c.bound == never {
				c.searchBack(2 * effort)
			}
			more = len(c.found) > c.k || slices.ContainsFunc(c.refused, func(n graph.NodeID) bool { return c.toGo(n) < never })
			return c.found[:min(len(c.found), c.k)], more, true
		}
	}
	return c.found, true, false
}

// steps yields the steps from a node, whether they are allowed or not.
func (c *cheapest) steps(n graph.NodeID, along, against bool) iter.Seq[trail.Step] {
	return func(yield func(trail.Step) bool) {
		for i, edges := range [...][]graph.Edge{c.Graph.Out(n), c.Graph.In(n)} {
			if backward := i == 1; backward && against || !backward && along {
				for j, e := range edges {
					if j%pollEvery == pollEvery-1 && c.ctx.Err() != nil || !yield(trail.Step{Predicate: e.Predicate(), Node: e.Node(), Backward: backward}) {
						return
					}
				}
			}
		}
	}
}

func (c *cheapest) isTwoWay() bool { return c.query.Direction == trail.AnyDirection || c.mayTurn }

func (c *cheapest) isPassable(n graph.NodeID) bool {
	return c.Graph.Kind(n) != rdf.KindLiteral || c.query.Direction == trail.AnyDirection && (!c.guarded || c.asked.Has(n))
}

// isDeadEnd reports whether a search that has come to n can go no further, and has not come to an end
// that it seeks. That is so for most neighbours of most nodes, and is quick to tell.
func (c *cheapest) isDeadEnd(n graph.NodeID, sought trail.Set) bool {
	return (!c.isPassable(n) || c.Graph.OutDegree(n)+c.Graph.InDegree(n) == 1) && !sought.Has(n)
}

// searchBack goes on from the far end until the next node would take it past an effort.
func (c *cheapest) searchBack(effort int) {
	for len(c.rim) > 0 && c.rim[0].key < c.bound && c.ctx.Err() == nil {
		key, n := c.rim[0].key, graph.NodeID(c.rim[0].id)
		edges := 1 + c.Graph.InDegree(n)
		if c.isTwoWay() {
			edges += c.Graph.OutDegree(n)
		}
		if key > 0 && key != c.remaining[n]+c.toll(n) { // it has been reached more cheaply since
			heap.Pop(&c.rim)
			continue
		} else if c.backSpent+edges > effort {
			return
		}
		heap.Pop(&c.rim)
		c.backSpent += edges
		for step := range c.steps(n, c.isTwoWay(), true) {
			e, m := step.Triple(n), step.Node
			if c.isDeadEnd(m, c.query.From) {
				continue
			}
			old, known := c.remaining[m]
			if known && old <= key+leastEdge || !c.allows(e, !step.Backward) {
				continue
			}
			if toGo := key + c.edge(e); !known || toGo < old {
				c.remaining[m] = toGo
				if c.isPassable(m) {
					heap.Push(&c.rim, entry{toGo + c.toll(m), int32(m)})
				}
			}
		}
	}
}

// toGo returns a price that no path from a node to the far end is below, the node's own toll aside.
func (c *cheapest) toGo(n graph.NodeID) price {
	least := never
	if len(c.rim) > 0 {
		least = c.rim[0].key + leastEdge
	}
	if known, ok := c.remaining[n]; ok {
		return min(known, least)
	}
	return least
}

// estimate returns a price that no whole path that begins with p is below.
func (c *cheapest) estimate(p *partial) price {
	if p.isWhole {
		return p.price
	}
	return min(p.price+max(c.toGo(p.node), leastEdge), never)
}

// meets returns which of the things to go through a node or a predicate is.
func (c *cheapest) meets(id graph.NodeID) (met uint64) {
	for i, things := range c.through {
		if things.Has(id) {
			met |= 1 << i
		}
	}
	return met
}

func (c *cheapest) push(p partial) {
	if key := c.estimate(&p); key < c.bound {
		c.partials = append(c.partials, p)
		heap.Push(&c.open, entry{key, int32(len(c.partials) - 1)})
	}
}

// lastEdge returns the edge that a partial path ends with, which is zero at the start.
func (c *cheapest) lastEdge(p *partial) graph.Triple {
	if p.before < 0 {
		return graph.Triple{}
	}
	return trail.Step{Predicate: p.predicate, Node: p.node, Backward: p.backward}.Triple(c.partials[p.before].node)
}

func (c *cheapest) walk(p *partial) trail.Walk {
	steps := make([]trail.Step, p.length)
	for ; p.before >= 0; p = &c.partials[p.before] {
		steps[p.length-1] = trail.Step{Predicate: p.predicate, Node: p.node, Backward: p.backward}
	}
	return trail.Walk{Start: p.node, Steps: steps}
}

// searchOn extends the most promising paths until the next would take it past an effort, and reports
// whether the search is over.
func (c *cheapest) searchOn(effort int) (over bool) {
	for len(c.open) > 0 && c.open[0].key < c.bound && len(c.found) <= c.k {
		id := c.open[0].id
		p := &c.partials[id]
		edges := int(p.length) + c.Graph.OutDegree(p.node)
		if c.isTwoWay() {
			edges += c.Graph.InDegree(p.node)
		}
		switch {
		case c.ctx.Err() != nil:
			return false
		case !p.surcharged:
			before := &c.partials[p.before]
			p.price, p.surcharged = p.price+c.surcharge(c.lastEdge(before), before.node, c.lastEdge(p)), true
			c.open[0].key = c.estimate(p)
			heap.Fix(&c.open, 0)
		case p.isWhole:
			heap.Pop(&c.open)
			c.found = append(c.found, Path{c.walk(p), p.price})
		case c.visits[p.state] == c.k+spareVisits:
			heap.Pop(&c.open)
			c.refused = append(c.refused, p.node)
		case c.spent+edges > effort:
			return false
		default:
			heap.Pop(&c.open)
			c.visits[p.state]++
			c.spent += edges
			c.extend(id)
		}
	}
	return true
}

// extend queues a partial path with each step that it may take next.
func (c *cheapest) extend(id int32) {
	p := c.partials[id]
	w, in := c.walk(&p), c.lastEdge(&p)
	used := map[graph.Triple]bool{} // its edges, or if no node may come twice, its nodes
	for i := range w.Len() + 1 {
		if c.query.Mode == trail.Simple {
			used[graph.Triple{S: w.Node(i)}] = true
		} else if i < w.Len() {
			used[w.Triple(i)] = true
		}
	}
	for step := range c.steps(p.node, true, c.isTwoWay()) {
		e, n := step.Triple(p.node), step.Node
		isTyping := c.guarded && e.P == c.Type && !c.asked.Has(e.O)
		if c.isDeadEnd(n, c.query.To) || used[e] || used[graph.Triple{S: n}] || step.Backward && (n == p.node || isTyping && p.climbed) ||
			!c.allows(e, step.Backward) || p.bound && !c.arrows.Cross(c.Graph, in, p.node, e) {
			continue
		}
		next := partial{
			state: state{
				node: n, met: p.met | c.meets(n) | c.meets(e.P), climbed: p.climbed || isTyping && !step.Backward,
				bound: step.Backward && c.query.Direction == trail.Forward && !c.IsIdentity(e),
			},
			price: p.price + c.edge(e), before: id, length: p.length + 1, predicate: e.P, backward: step.Backward,
		}
		if c.query.To.Has(n) && !next.bound && bits.OnesCount64(next.met) == len(c.through) {
			whole := next
			whole.isWhole = true
			c.push(whole)
		}
		if next.price += c.toll(n); int(next.length) < c.maxLength && c.isPassable(n) && !c.isLastStop(n) {
			c.push(next)
		}
	}
}

// isLastStop reports whether n is the only far end, to which a path that leaves it may not come back.
func (c *cheapest) isLastStop(n graph.NodeID) bool {
	ends, _ := c.query.To.Members()
	return c.query.Mode == trail.Simple && len(ends) == 1 && ends[0] == n
}

// An entry is a node or a partial path in a queue.
type entry struct {
	key price
	id  int32
}

// A queue is a heap with the lowest key first.
type queue []entry

func (q queue) Len() int { return len(q) }
func (q queue) Less(i, j int) bool {
	return q[i].key < q[j].key || q[i].key == q[j].key && q[i].id < q[j].id
}
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(e any)   { *q = append(*q, e.(entry)) }

// Pop drops the last entry. Callers read the first before they pop it.
func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
