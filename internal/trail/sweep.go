package trail

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
)

// A sweep lists walks that have no end to set out from, or that must return to their start, by one
// small search for each start and length. Between lengths it remembers only when a start is next due.
type sweep struct {
	*search
	closed bool

	starts Set
	due    []dueStart // in order of node
	swept  bool       // all starts are in due, or dropped, or will come from the searches from the anchors

	// Where every walk must touch one of a few nodes, starts are found by spreading out from those:
	// backward, and for a closed walk forward as well.
	fromAnchors []*anchorSearch

	joined     bool // one search from all starts has taken over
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
	first := w.starts.ids
	if w.swept = w.starts.listed; !w.swept {
		first, w.swept = anchors(s.graph, q.Condition())
		first = Only(first...).ids
		w.fromAnchors = append(w.fromAnchors, newAnchorSearch(tail, first))
		if w.closed {
			w.fromAnchors = append(w.fromAnchors, newAnchorSearch(head, first))
		}
	}
	for _, node := range first {
		if w.starts.Has(node) {
			w.due = append(w.due, dueStart{node: node})
		}
	}
	return w
}

// round is [search.round] over all starts.
func (w *sweep) round(length int) (next int) {
	if w.joined {
		return w.search.round(length)
	}
	next = w.spread(length)
	for start := range w.takeDue {
		if !w.closed && w.spent-w.renewedAt > w.graph.TripleCount() {
			return w.join(start.node, length)
		}
		if int(start.length) <= length {
			start.length = int32(w.roundFrom(start.node, length))
		}
		if int(start.length) <= w.most && start.length < Unbounded {
			w.due, next = spill.Append(w.account, w.due, start), min(next, int(start.length))
		}
		if w.refused || !w.spend(1) {
			return Unbounded
		}
	}
	return next
}

// takeDue empties due, and yields the starts in order.
func (w *sweep) takeDue(yield func(dueStart) bool) {
	due, swept := w.due, w.swept
	w.due, w.swept = due[:0], true
	for _, start := range due {
		if !yield(start) {
			return
		}
	}
	for node := graph.NodeID(1); !swept && node < w.graph.Limit(); node++ {
		if !w.idle() || w.canStart(node) && !yield(dueStart{node: node}) {
			return
		}
	}
}

func (w *sweep) canStart(node graph.NodeID) bool {
	return (w.graph.OutDegree(node) > 0 || w.ways == bothWays && w.graph.InDegree(node) > 0) && w.starts.Has(node)
}

// join gives up the small searches, once they have done a whole graph's work in vain, for a single one
// that explores each edge once. It finishes the round from the given start on.
func (w *sweep) join(first graph.NodeID, length int) (next int) {
	all := Set{listed: true}
	for node := graph.NodeID(1); node < w.graph.Limit() && w.idle(); node++ {
		if w.canStart(node) {
			all.ids = spill.Append(w.account, all.ids, node)
		}
	}
	w.reset(all, w.to)
	w.joined, w.firstStart = true, first
	w.search.round(length)
	if w.firstStart = graph.None; w.refused {
		return Unbounded
	}
	return length + 1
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
		if w.components, err = StrongComponents(w.ctx, w.graph, w.account); err != nil {
			w.err = err
		}
	}
	return w.graph.InDegree(node) > 0 && (w.components == nil || w.components.Cyclic[w.components.Of[node]])
}

// An anchorSearch is a breadth-first search from the anchors that heeds no filter.
type anchorSearch struct {
	like     end
	steps    map[graph.NodeID]int32
	frontier []graph.NodeID
	radius   int32
}

func newAnchorSearch(like end, anchors []graph.NodeID) *anchorSearch {
	r := &anchorSearch{like: like, steps: map[graph.NodeID]int32{}, frontier: anchors}
	for _, node := range anchors {
		r.steps[node] = 0
	}
	return r
}

// spread enters the starts that are up to length steps from an anchor, and returns a least length for
// the walks from any others.
func (w *sweep) spread(length int) (next int) {
	entered, next := len(w.due), Unbounded
	for _, r := range w.fromAnchors {
		for int(r.radius) < length && len(r.frontier) > 0 && w.err == nil {
			w.widen(r)
		}
		if len(r.frontier) > 0 {
			next = length + 1
		}
	}
	if len(w.due) > entered {
		slices.SortFunc(w.due, func(a, b dueStart) int { return cmp.Compare(a.node, b.node) })
	}
	return next
}

func (w *sweep) widen(r *anchorSearch) {
	frontier := r.frontier
	r.frontier = nil
	r.radius++
	for _, node := range frontier {
		for way := along; way <= w.ways; way <<= 1 {
			for _, e := range w.edgesAt(r.like, node, way) {
				if !w.spend(1) {
					return
				}
				if _, seen := r.steps[e.Node()]; !seen && w.predicates.Has(e.Predicate()) {
					r.steps[e.Node()], r.frontier = r.radius, append(r.frontier, e.Node())
					w.enter(e.Node())
					w.nearAnchors++
					w.weigh()
				}
			}
		}
	}
}

// enter makes a node due if all searches from the anchors have come to it.
func (w *sweep) enter(node graph.NodeID) {
	start := dueStart{node: node}
	for _, r := range w.fromAnchors {
		steps, reached := r.steps[node]
		if start.length += steps; !reached {
			return
		}
	}
	if w.starts.Has(node) {
		w.due = spill.Append(w.account, w.due, start)
	}
}
