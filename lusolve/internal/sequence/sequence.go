// Package sequence builds, stores and scans a graph's path sequence.
//
// The graph is cut into strong components. Each gets a label and a block of the sequence: the
// p-expressions that LU elimination leaves within it, and its edges to other components. The blocks
// lie in the order of the paper's 2-Color Code, in which every edge leads forward, so one scan composes
// all paths between two nodes.
//
// As in the paper, literals are left out. No path goes on from one.
package sequence

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/lusolve/internal/pexpr"
)

// A Sequence never changes, and is safe for concurrent use.
type Sequence struct {
	Version graph.Version
	Files   *spill.Account // of the arrays, under a memory limit

	componentOf []componentID // by node
	components  []component   // between an empty first and an empty last
	inner       []element
	crossing    []graph.Triple
	terms       []pexpr.Term
}

// A componentID is a component's place in the order, from 1. A term that was no node has 0.
type componentID uint32

type component struct {
	label
	// inner and crossing say where its block starts in those lists. A component in a dangling tree has
	// the edges that enter it. Any other has those that leave it, but for those that enter a tree.
	inner, crossing uint32
	// weight is the number of terms that its elimination made, or overBudget.
	weight uint32
}

const overBudget = ^uint32(0)

// An element says that the paths of an expression lead from one node of a component to another.
type element struct {
	from, to graph.NodeID
	paths    pexpr.ID
}

func (s *Sequence) component(n graph.NodeID) componentID {
	if int(n) < len(s.componentOf) {
		return s.componentOf[n]
	}
	return 0
}

func (s *Sequence) block(c componentID) ([]element, []graph.Triple) {
	this, next := &s.components[c], &s.components[c+1]
	return s.inner[this.inner:next.inner], s.crossing[this.crossing:next.crossing]
}

// Stats are the sizes of a sequence.
type Stats struct {
	Components int // strong components
	OverBudget int // those of them whose elimination was given up
	Elements   int // p-expressions in the sequence
	Terms      int // edges and operators that elimination made
}

// Stats returns the sizes of s.
func (s *Sequence) Stats() Stats {
	stats := Stats{Components: len(s.components) - 2, Elements: len(s.inner) + len(s.crossing), Terms: len(s.terms)}
	for _, c := range s.components {
		if c.weight == overBudget {
			stats.OverBudget++
		}
	}
	return stats
}
