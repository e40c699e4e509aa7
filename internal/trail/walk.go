package trail

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Step crosses one edge and arrives at Node.
type Step struct {
	Predicate, Node graph.NodeID
	Backward        bool // the edge points from Node to where the step began
}

// Triple returns the edge that the step crosses when it begins at from.
func (s Step) Triple(from graph.NodeID) graph.Triple {
	if s.Backward {
		return graph.Triple{S: s.Node, P: s.Predicate, O: from}
	}
	return graph.Triple{S: from, P: s.Predicate, O: s.Node}
}

// A Walk is a node and the steps taken from it.
type Walk struct {
	Start graph.NodeID
	Steps []Step
}

// Len returns the number of edges, which is the walk's cost.
func (w Walk) Len() int { return len(w.Steps) }

// Node returns the node reached after i steps.
func (w Walk) Node(i int) graph.NodeID {
	if i == 0 {
		return w.Start
	}
	return w.Steps[i-1].Node
}

// End returns the last node.
func (w Walk) End() graph.NodeID { return w.Node(w.Len()) }

// Nodes returns the nodes in walking order.
func (w Walk) Nodes() []graph.NodeID {
	nodes := make([]graph.NodeID, w.Len()+1)
	for i := range nodes {
		nodes[i] = w.Node(i)
	}
	return nodes
}

// Triple returns the edge that step i crosses, counted from 0. It points as it does in the graph.
func (w Walk) Triple(i int) graph.Triple { return w.Steps[i].Triple(w.Node(i)) }

// IsSimple reports whether no node occurs twice.
func (w Walk) IsSimple() bool {
	nodes := w.Nodes()
	slices.Sort(nodes)
	return len(slices.Compact(nodes)) == w.Len()+1
}

// Slice returns the part of w from node i to node j. It shares w's steps.
func (w Walk) Slice(i, j int) Walk { return Walk{w.Node(i), w.Steps[i:j:j]} }

// Reverse returns the same edges walked from the other end.
func (w Walk) Reverse() Walk {
	steps := make([]Step, 0, w.Len())
	for i, s := range slices.Backward(w.Steps) {
		steps = append(steps, Step{s.Predicate, w.Node(i), !s.Backward})
	}
	return Walk{w.End(), steps}
}

// touches reports whether a node or a predicate of w is one of the terms.
func (w Walk) touches(terms Set) bool {
	return terms.Has(w.Start) || slices.ContainsFunc(w.Steps, func(s Step) bool {
		return terms.Has(s.Node) || terms.Has(s.Predicate)
	})
}
