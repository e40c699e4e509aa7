package trail

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// A sweep lists walks that have no end to set out from, or that must return to their start, by one
// small search for each start and length. Between lengths it remembers only when a start is next due.
type sweep struct {
	*search
	closed bool

	starts Set
	due    []dueStart // in order of node
	swept  bool       // all starts have been entered in due, or dropped

	// Where every walk must touch one of a few nodes, starts are found by spreading out from those.
	anchored bool
	near     map[graph.NodeID]bool
	rim      []graph.NodeID
	radius   int

	components *Components
}

type dueStart struct {
	node   graph.NodeID
	length int32
}

func newSweep(s *search, q Query) *sweep {
	w := &sweep{search: s, closed: q.Closed, starts: s.from}
	if w.closed {
		w.starts = s.from.Intersect(s.to)
	}
	if w.starts.listed {
		w.enter(w.starts.ids)
		w.swept = true
	} else if w.rim, w.anchored = anchors(s.graph, q.Condition()); w.anchored {
		w.rim, w.near, w.swept = Only(w.rim...).ids, map[graph.NodeID]bool{}, true
		for _, node := range w.rim {
			w.near[node] = true
		}
		w.enter(w.rim)
	}
	return w
}

func (w *sweep) enter(nodes []graph.NodeID) {
	for _, node := range nodes {
		if w.starts.Has(node) {
			w.due = append(w.due, dueStart{node: node})
		}
	}
}

// round is [search.round] over all starts.
func (w *sweep) round(length int) (next int) {
	w.spread(length)
	next = Unbounded
	if len(w.rim) > 0 {
		next = length + 1
	}
	due := w.due
	w.due = w.due[:0]
	visit := func(start dueStart) bool {
		if int(start.length) <= length {
			start.length = int32(w.roundFrom(start.node, length))
		}
		if int(start.length) <= w.most && start.length < Unbounded {
			w.due, next = append(w.due, start), min(next, int(start.length))
		}
		return !w.refused && w.spend(1)
	}
	for _, start := range due {
		if !visit(start) {
			return Unbounded
		}
	}
	for node := graph.NodeID(1); !w.swept && node < w.graph.Limit(); node++ {
		if w.canStart(node) && w.starts.Has(node) && !visit(dueStart{node: node}) {
			return Unbounded
		}
	}
	w.swept = true
	return next
}

func (w *sweep) canStart(node graph.NodeID) bool {
	return w.graph.OutDegree(node) > 0 || w.ways == bothWays && w.graph.InDegree(node) > 0
}

func (w *sweep) roundFrom(node graph.NodeID, length int) (next int) {
	start, to := Set{ids: []graph.NodeID{node}, listed: true}, w.to
	if w.closed {
		if !w.mayLieOnCycle(node) {
			return Unbounded
		}
		to = start
	}
	w.reset(start, to)
	return w.search.round(length)
}

// mayLieOnCycle consults the strong components, once the sweep has done as much work as they cost.
func (w *sweep) mayLieOnCycle(node graph.NodeID) bool {
	if w.ways != along {
		return true
	}
	if w.components == nil && w.spent > w.graph.TripleCount() {
		var err error
		if w.components, err = StrongComponents(w.ctx, w.graph); err != nil {
			w.err = err
		}
	}
	return w.graph.InDegree(node) > 0 && (w.components == nil || w.components.Cyclic[w.components.Of[node]])
}

// spread enters the starts that are up to length steps before an anchor.
func (w *sweep) spread(length int) {
	entered := len(w.due)
	for ; w.radius < length && len(w.rim) > 0 && w.err == nil; w.radius++ {
		var rim []graph.NodeID
		for _, node := range w.rim {
			for way := along; way <= w.ways; way <<= 1 {
				for _, e := range w.edgesAt(tail, node, way) {
					if w.spend(1) && !w.near[e.Node()] && w.predicates.Has(e.Predicate()) {
						w.near[e.Node()], rim = true, append(rim, e.Node())
					}
				}
			}
		}
		w.rim = rim
		w.enter(rim)
	}
	if len(w.due) > entered {
		slices.SortFunc(w.due, func(a, b dueStart) int { return cmp.Compare(a.node, b.node) })
	}
}
