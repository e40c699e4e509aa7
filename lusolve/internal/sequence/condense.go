package sequence

import (
	"context"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/trail"
)

// A condensation is the acyclic graph of the strong components, numbered as [trail.Components] has
// them: every edge leads to a lower number.
type condensation struct {
	*trail.Components
	graph    *graph.Graph
	scratch  *spill.Account
	nodes    groups[graph.NodeID] // none for a literal's component
	children groups[componentID]  // once for each edge
	labels   []label
}

// groups are lists that are made one after another, numbered from 0.
type groups[T any] struct {
	ends  []uint32
	items []T
}

func (g *groups[T]) of(c componentID) []T {
	if c == 0 {
		return nil
	}
	return g.items[g.ends[c-1]:g.ends[c]]
}

// condense looks at the context between its passes, each of which reads the components once.
func condense(ctx context.Context, g *graph.Graph, strong *trail.Components, scratch *spill.Account) (*condensation, error) {
	d := &condensation{Components: strong, graph: g, scratch: scratch, labels: spill.Make[label](scratch, len(strong.Cyclic))}
	labelSubgraphs := func() { d.labelSubgraphs(d.findTrees()) }
	for _, pass := range []func(){d.groupNodes, d.listChildren, d.labelLevels, d.labelTraversal, labelSubgraphs} {
		if pass(); ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return d, nil
}

func (d *condensation) listChildren() {
	d.children.ends = spill.Make[uint32](d.scratch, len(d.labels))
	for c := range d.count() {
		for t := range d.edgesFrom(c) {
			if child := d.of(t.O); child != c {
				d.children.items = spill.Append(d.scratch, d.children.items, child)
			}
		}
		d.children.ends[c] = uint32(len(d.children.items))
	}
}

func (d *condensation) count() componentID            { return componentID(len(d.labels)) }
func (d *condensation) of(n graph.NodeID) componentID { return componentID(d.Of[n]) }

// groupNodes is a counting sort of the nodes by component.
func (d *condensation) groupNodes() {
	next := spill.Make[uint32](d.scratch, len(d.labels)+1)
	for n := range d.graph.Limit() {
		if d.graph.Kind(n) == rdf.KindLiteral {
			d.Of[n] = 0
		} else if d.Of[n] != 0 {
			next[d.Of[n]+1]++
		}
	}
	for c := range d.labels {
		next[c+1] += next[c]
	}
	d.nodes = groups[graph.NodeID]{next[:len(d.labels)], spill.Make[graph.NodeID](d.scratch, int(next[len(d.labels)]))}
	for n, c := range d.Of {
		if c != 0 {
			d.nodes.items[next[c]] = graph.NodeID(n)
			next[c]++
		}
	}
}

// edgesFrom yields the edges that start in a component, but for those to literals.
func (d *condensation) edgesFrom(c componentID) iter.Seq[graph.Triple] {
	return func(yield func(graph.Triple) bool) {
		for _, n := range d.nodes.of(c) {
			for _, e := range d.graph.Out(n) {
				if d.of(e.Node()) != 0 && !yield(graph.Triple{S: n, P: e.Predicate(), O: e.Node()}) {
					return
				}
			}
		}
	}
}

func (d *condensation) labelLevels() {
	for c := d.count() - 1; c > 0; c-- {
		for _, child := range d.children.of(c) {
			d.labels[child].level = max(d.labels[child].level, d.labels[c].level+1)
		}
	}
}

// labelTraversal searches from the sources, so that it enters each tree at its root and ranks the
// tree's components without a gap.
func (d *condensation) labelTraversal() {
	type call struct {
		component componentID
		followed  uint32 // how many of its children
	}
	var stack []call
	rank := uint32(0)
	for root := d.count() - 1; root > 0; root-- {
		if d.labels[root].level == 0 {
			stack = spill.Append(d.scratch, stack, call{component: root})
		}
		for len(stack) > 0 {
			top := &stack[len(stack)-1]
			children := d.children.of(top.component)[top.followed:]
			if len(children) == 0 {
				rank++
				d.labels[top.component].traversal, stack = rank, stack[:len(stack)-1]
				continue
			}
			if top.followed++; d.labels[children[0]].traversal == 0 {
				stack = spill.Append(d.scratch, stack, call{component: children[0]})
			}
		}
	}
	for c := range d.count() {
		l := &d.labels[c]
		l.lowest = l.traversal
		for _, child := range d.children.of(c) {
			l.lowest = min(l.lowest, d.labels[child].lowest)
		}
	}
}

// findTrees reports which components lie in dangling trees: those that have at most one parent, as
// all below them have. It notes their parents.
func (d *condensation) findTrees() (inTree []bool) {
	shared := spill.Make[bool](d.scratch, len(d.labels))
	for c := range d.count() {
		for _, child := range d.children.of(c) {
			l := &d.labels[child]
			shared[child] = shared[child] || l.parent != 0 && l.parent != c
			l.parent = c
		}
	}
	inTree = spill.Make[bool](d.scratch, len(d.labels))
	for c := componentID(1); c < d.count(); c++ {
		inTree[c] = !shared[c]
		for _, child := range d.children.of(c) {
			inTree[c] = inTree[c] && inTree[child]
		}
		if !inTree[c] {
			d.labels[c].parent = 0
		}
	}
	return inTree
}

// labelSubgraphs names each subgraph after one of its components.
func (d *condensation) labelSubgraphs(inTree []bool) {
	leader := spill.Make[componentID](d.scratch, len(d.labels))
	find := func(c componentID) componentID {
		for ; leader[c] != c; c = leader[c] {
			leader[c] = leader[leader[c]]
		}
		return c
	}
	for c := range d.count() {
		leader[c] = c
		for _, child := range d.children.of(c) {
			if !inTree[child] {
				leader[find(c)] = find(child)
			}
		}
	}
	for c := d.count() - 1; c > 0; c-- {
		switch l := &d.labels[c]; {
		case !inTree[c]:
			l.subgraph = uint32(find(c))
		case inTree[l.parent]:
			l.subgraph, l.cut = d.labels[l.parent].subgraph, d.labels[l.parent].cut
		default:
			l.subgraph, l.cut = treeBit|uint32(c), l.parent
		}
	}
}
