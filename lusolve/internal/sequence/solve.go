package sequence

import (
	"errors"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/lusolve/internal/pexpr"
)

// The reasons why Solve may fail.
var (
	ErrOverBudget = errors.New("the paths may cross a strong component that is too dense for the fill budget")
	ErrTooLarge   = errors.New("the relevant part of the path sequence is too large")
)

// A Target is a node at which paths may end. If Last is an edge, they go on along it: that is how a
// literal is reached.
type Target struct {
	Node graph.NodeID
	Last graph.Triple
}

// Solve is the paper's Path-Solve. It returns the expression for all paths from the sources to the
// targets, and how many elements it read. It reads only the blocks that a source has reached and that
// the labels do not rule out, each once and in order, and fails where their weight would pass limit.
func (s *Sequence) Solve(sources []graph.NodeID, targets []Target, limit int) (pexpr.Expression, int, error) {
	x := scan{Sequence: s, arena: pexpr.Over(s.terms), result: map[graph.NodeID]pexpr.ID{}, limit: limit}
	for _, t := range targets {
		x.targets = append(x.targets, s.component(t.Node))
	}
	for _, n := range sources {
		x.result[n] = pexpr.Epsilon
		if c := s.component(n); x.relevant(c) {
			x.pending.push(uint64(c))
		}
	}
	x.climbTrees(sources)
	if err := x.run(); err != nil {
		return pexpr.Expression{}, x.read, err
	}
	all := pexpr.Nothing
	for _, t := range targets {
		paths := x.result[t.Node]
		if t.Last.P != graph.None {
			paths = x.arena.Concat(paths, x.arena.Edge(t.Last))
		}
		all = x.arena.Union(all, paths)
	}
	return x.arena.Extract(all), x.read, nil
}

type scan struct {
	*Sequence
	arena   *pexpr.Arena
	result  map[graph.NodeID]pexpr.ID // the paths found so far from the sources to each node
	targets []componentID
	pending queue // of components
	read    int
	limit   int
}

func (x *scan) relevant(c componentID) bool {
	return slices.ContainsFunc(x.targets, func(target componentID) bool { return x.mayReach(c, target) })
}

// climbTrees is the paper's tree cursor. A tree has one way down to a target, which is found from below.
func (x *scan) climbTrees(sources []graph.NodeID) {
	for _, c := range x.targets {
		reached := func(source graph.NodeID) bool { return x.mayReach(x.component(source), c) }
		for ; x.components[c].inTree() && x.limit >= 0 && slices.ContainsFunc(sources, reached); c = x.components[c].parent {
			x.pending.push(uint64(c))
			x.limit--
		}
	}
}

func (x *scan) run() error {
	for done := componentID(0); !x.pending.empty(); {
		c := componentID(x.pending.pop())
		if c <= done {
			continue
		}
		done = c
		inner, crossing := x.block(c)
		weight := x.components[c].weight
		if weight == overBudget {
			return ErrOverBudget
		}
		if x.limit -= int(weight) + len(inner) + len(crossing); x.limit < 0 {
			return ErrTooLarge
		}
		x.read += len(inner) + len(crossing)
		if x.components[c].inTree() {
			x.enter(crossing)
			x.compose(inner)
		} else {
			x.compose(inner)
			x.leave(crossing)
		}
	}
	return nil
}

// compose is the paper's processPE.
func (x *scan) compose(elements []element) {
	for _, e := range elements {
		if longer := x.arena.Concat(x.result[e.from], e.paths); e.from == e.to {
			x.result[e.to] = longer
		} else if longer != pexpr.Nothing {
			x.result[e.to] = x.arena.Union(x.result[e.to], longer)
		}
	}
}

func (x *scan) cross(t graph.Triple) {
	x.result[t.O] = x.arena.Union(x.result[t.O], x.arena.Concat(x.result[t.S], x.arena.Edge(t)))
}

func (x *scan) enter(edges []graph.Triple) {
	for _, t := range edges {
		x.cross(t)
	}
}

func (x *scan) leave(edges []graph.Triple) {
	for _, t := range edges {
		if next := x.component(t.O); x.relevant(next) {
			x.cross(t)
			x.pending.push(uint64(next))
		}
	}
}
