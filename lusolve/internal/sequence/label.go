package sequence

import (
	"cmp"

	"github.com/keytrail/keytrail/internal/graph"
)

// A label is the paper's three identifiers of a component, and what makes their test exact in trees.
type label struct {
	// subgraph names a connected non-tree subgraph or, with treeBit set, a dangling tree.
	subgraph uint32
	// level is the length of the longest path to the component: its depth in the optimal spanning tree.
	level uint32
	// traversal is its rank in a depth-first postorder, and lowest the least rank that it reaches.
	traversal, lowest uint32
	// In a tree, parent is the component above it, and cut the one from which the tree dangles.
	parent, cut componentID
}

// treeBit numbers the dangling trees after all other subgraphs.
const treeBit = 1 << 31

func (l *label) inTree() bool { return l.subgraph&treeBit != 0 }

// compare is the order of the 2-Color Code: level by level in a non-tree subgraph, and depth first in
// a tree.
func (l *label) compare(m *label) int {
	if l.subgraph != m.subgraph {
		return cmp.Compare(l.subgraph, m.subgraph)
	}
	if !l.inTree() && l.level != m.level {
		return cmp.Compare(l.level, m.level)
	}
	return cmp.Compare(m.traversal, l.traversal)
}

// InTree reports whether a node lies in a dangling tree.
func (s *Sequence) InTree(n graph.NodeID) bool { return s.components[s.component(n)].inTree() }

// MayReach is the non-reachability test. If it is false, no path led from one node to the other.
func (s *Sequence) MayReach(from, to graph.NodeID) bool {
	return from == to || s.mayReach(s.component(from), s.component(to))
}

// mayReach differs from the paper's test, which takes any two subgraphs to be unconnected although a
// tree is reached from the subgraph that it dangles from. It also compares traversal ranks.
func (s *Sequence) mayReach(from, to componentID) bool {
	if from == 0 || to == 0 {
		return false
	}
	source, target := &s.components[from].label, &s.components[to].label
	if target.inTree() && target.subgraph != source.subgraph {
		to = target.cut
		target = &s.components[to].label
	}
	return from == to || source.subgraph == target.subgraph && source.level < target.level &&
		source.lowest <= target.lowest && target.traversal < source.traversal
}
