package trail

import (
	"github.com/keytrail/keytrail/internal/graph"
)

// Edges is the part of a graph that a search may use. [graph.Graph] is the whole of it.
type Edges interface {
	// Out and In return the edges that leave and that reach a node, in order.
	Out(graph.NodeID) []graph.Edge
	In(graph.NodeID) []graph.Edge
}

// A region is the part of the graph that a search has explored, from either end.
type region struct {
	*plan
	*budget
	network Edges

	ends        [2]Set
	sides       [4]side
	shortestLeg [2]int // by end: a least length for the leg between it and a waypoint
	index       map[graph.NodeID]vertexID
	vertices    []vertex
	arcs        []arc         // arcs[0] is no arc
	weight      int           // the most bytes that it has needed
	effort      int           // the work of exploring so far
	nearAnchors int           // the nodes that a sweep's searches from its anchors hold
	tollsAhead  map[stage]int // see tollAhead
}

type (
	vertexID int32
	arcID    int32
)

type vertex struct {
	seen              [4]states // by side
	fresh             states    // those first seen in the layer being made
	touched           uint8     // a bit for each side that has come to it
	node              graph.NodeID
	firstOut, firstIn arcID
	visit             int32 // 1 more than the steps after which the walk in hand last stood here, or 0
}

// An arc is a step that a walk might take. Each side records it anew when it gets there in new states.
type arc struct {
	from, to        vertexID
	nextOut, nextIn arcID
	predicate       graph.NodeID
	way             ways
}

// A position is a place in the product of graph and automaton.
type position struct {
	vertex vertexID
	states states
}

// reset empties the region for a search between these ends, of which at least one is listed.
func (r *region) reset(from, to Set) {
	if r.index == nil || len(r.vertices) > 256 { // clearing a map costs its greatest size
		r.index = map[graph.NodeID]vertexID{}
	}
	clear(r.index)
	r.ends, r.effort = [2]Set{from, to}, 0
	r.vertices, r.arcs = r.vertices[:0], append(r.arcs[:0], arc{})
	for e, nodes := range r.ends {
		if r.shortestLeg[e] = 0; nodes.listed {
			r.shortestLeg[e] = notMet
		}
	}
	for id := range r.sides {
		r.sides[id] = side{frontier: r.sides[id].frontier[:0], cost: Unbounded}
	}
	r.seed(fromHead, from)
	r.seed(fromTail, to)
	r.seed(fromWaypoint, r.waypoints)
	r.seed(toWaypoint, r.waypoints)
}

func (r *region) seed(id sideID, nodes Set) {
	if !nodes.listed {
		return
	}
	for _, node := range nodes.ids {
		at := position{r.vertexOf(node), r.automata[id.like()].begin(node)}
		if id >= fromWaypoint {
			at.states = 1<<r.automata[head].size() - 1 // a walk may pass in any of them
		}
		r.vertices[at.vertex].seen[id] = at.states
		r.touch(id, &r.vertices[at.vertex])
		r.sides[id].frontier = append(r.sides[id].frontier, at)
		if r.weigh(); !r.spend(1) {
			return
		}
	}
	r.estimate(id)
}

func (r *region) vertexOf(node graph.NodeID) vertexID {
	v, known := r.index[node]
	if !known {
		v = vertexID(len(r.vertices))
		r.index[node], r.vertices = v, append(r.vertices, vertex{node: node})
	}
	return v
}

// advance adds one layer to a side.
func (r *region) advance(id sideID) {
	s, e := &r.sides[id], id.like()
	s.depth++
	var next []position
	for _, at := range s.frontier {
		if r.err != nil {
			return
		}
		for way := along; way <= r.ways; way <<= 1 {
			for edges := r.openEdges(e, r.vertices[at.vertex].node, at.states, way); len(edges) > 0 && r.spend(1); {
				run := graph.FirstRun(edges)
				if c := r.approach(e, at, run[0].Predicate(), way); !c.impossible() {
					next = r.follow(id, at.vertex, run, c, next)
				}
				edges = edges[len(run):]
			}
		}
	}
	for i := range next {
		v := &r.vertices[next[i].vertex]
		next[i].states, v.fresh = v.fresh, 0
	}
	r.effort += s.cost
	s.frontier = next
	r.estimate(id)
}

// edgesAt returns the edges by which a side leaves a node, for steps that go the given way.
func (r *region) edgesAt(e end, node graph.NodeID, way ways) []graph.Edge {
	if (e == head) == (way == along) {
		return r.network.Out(node)
	}
	return r.network.In(node)
}

// openEdges is edgesAt, or nothing if the automaton cannot go that way.
func (r *region) openEdges(e end, node graph.NodeID, set states, way ways) []graph.Edge {
	if r.automata[e].movers(set, way) == 0 {
		return nil
	}
	return r.edgesAt(e, node, way)
}

func (r *region) approach(e end, at position, predicate graph.NodeID, way ways) crossing {
	if !r.predicates.Has(predicate) {
		return crossing{}
	}
	return r.automata[e].approach(at.states, predicate, way)
}

// follow records the arcs for a run of edges, and adds the vertices that are new to the next layer.
func (r *region) follow(id sideID, from vertexID, run []graph.Edge, c crossing, next []position) []position {
	e, here := id.like(), r.vertices[from].node
	for _, edge := range run {
		there := edge.Node()
		t := Step{edge.Predicate(), there, (e == head) != (c.way == along)}.Triple(here)
		if !r.spend(1) {
			break
		}
		if r.barred(e, t, there, c.way) {
			continue
		}
		reached := r.automata[e].arrive(c, t, there)
		leadsOn := r.leadsOn(e, there, reached)
		if !leadsOn && (reached == 0 || !r.ends[1-e].Has(there)) {
			continue
		}
		to := r.vertexOf(there)
		if e == head {
			r.record(arc{from: from, to: to, predicate: t.P, way: c.way})
		} else {
			r.record(arc{from: to, to: from, predicate: t.P, way: c.way})
		}
		v := &r.vertices[to]
		r.touch(id, v)
		if reached &^= v.seen[id]; reached == 0 || !leadsOn {
			continue
		}
		if v.fresh == 0 {
			next = append(next, position{vertex: to})
		}
		v.seen[id] |= reached
		v.fresh |= reached
	}
	return next
}

// barred reports whether no wanted walk crosses the edge by which a side comes to a node. A loop is
// crossed forward only, or it would be listed twice.
func (r *region) barred(e end, t graph.Triple, node graph.NodeID, way ways) bool {
	return t.S == t.O && (r.simple || way == against) || r.simple && node == r.ends[e].sole() ||
		r.avoid.Has(node) || r.edges != nil && !r.edges(t)
}

// leadsOn reports whether a side that has come to a node has any reason to leave it again.
func (r *region) leadsOn(e end, node graph.NodeID, set states) bool {
	if r.simple && node == r.ends[1-e].sole() || !r.passable(node) {
		return false
	}
	if r.ways == along || r.automata[e].movers(set, against) == 0 {
		return len(r.openEdges(e, node, set, along)) > 0
	}
	return r.automata[e].movers(set, along) != 0 || len(r.edgesAt(e, node, against)) > 0
}

func (r *region) record(a arc) {
	from, to, id := &r.vertices[a.from], &r.vertices[a.to], arcID(len(r.arcs))
	a.nextOut, a.nextIn = from.firstOut, to.firstIn
	from.firstOut, to.firstIn = id, id
	r.arcs = append(r.arcs, a)
	r.weigh()
}

// weigh counts the region's memory against the budget.
func (r *region) weigh() {
	const arcBytes, vertexBytes, stateBytes, entryBytes = 32, 128, 24, 32 // with what the search keeps for each
	bytes := len(r.arcs)*arcBytes + len(r.vertices)*(vertexBytes+stateBytes*r.automata[head].size()) + (r.nearAnchors+len(r.tollsAhead))*entryBytes
	if bytes > r.weight {
		r.hold(bytes - r.weight)
		r.weight = bytes
	}
}

// estimate sets the cost of a side's next layer. At a hub it counts only the edges that may be
// crossed, or a class would look dear although none of its members is ever visited.
func (r *region) estimate(id sideID) {
	const hub = 64
	s, e := &r.sides[id], id.like()
	cost := 0
	for _, at := range s.frontier {
		if !r.spend(1) {
			return
		}
		for way := along; way <= r.ways; way <<= 1 {
			edges := r.openEdges(e, r.vertices[at.vertex].node, at.states, way)
			for len(edges) > hub {
				run := graph.FirstRun(edges)
				if !r.approach(e, at, run[0].Predicate(), way).impossible() {
					cost += len(run)
				}
				edges = edges[len(run):]
			}
			cost += len(edges)
		}
	}
	s.cost = min(cost, Unbounded-1)
}

// triple returns the edge that an arc crosses.
func (r *region) triple(a *arc) graph.Triple { return r.step(a).Triple(r.vertices[a.from].node) }

func (r *region) step(a *arc) Step {
	return Step{a.predicate, r.vertices[a.to].node, a.way == against}
}
