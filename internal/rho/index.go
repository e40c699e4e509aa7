package rho

import (
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

// An Index is one version of a graph as a forest. A node that has several parents, or closes a cycle,
// is divided: it is a leaf under each parent, and the root of a tree of its own. Literals are left out.
//
// An Index never changes, keeps nothing of the graph, and is safe for concurrent use.
type Index struct {
	version graph.Version
	kept    *spill.Account // of the arrays below

	// signatures has the extended signature of every tree, one after another. An entry's place in it
	// is its preorder rank. Place 0 is no entry.
	signatures []entry
	roots      []rank // in order
	home       []rank // by node: the entry that has its children

	// The two tables of divided nodes. Both list their leaves: by tree, and by node.
	leavesByTree []rank // in order, so that those of any subtree lie together
	leavesByNode []rank
	firstLeaf    []uint32 // by node: where its leaves start in leavesByNode
}

type rank uint32

type entry struct {
	node           graph.NodeID
	postorder      rank
	firstFollowing rank // the first entry after its descendants
	firstAncestor  rank // its parent, or 0
}

// Version returns the version of the graph that x was built from.
func (x *Index) Version() graph.Version { return x.version }

// Close ends an index that was built under a memory limit, where it lies in files. Any other needs no closing.
func (x *Index) Close() { x.kept.Close() }

// Build makes the index of g, in time and space linear in g.
func Build(ctx context.Context, g *graph.Graph) (*Index, error) {
	b := builder{graph: g, Index: &Index{version: g.Version(), signatures: make([]entry, 1)}}
	b.scratch, b.kept = g.Memory().Open(), g.Memory().OpenLasting()
	defer b.scratch.Close()
	b.home = spill.Make[rank](b.kept, int(g.Limit()))
	for n := range g.Limit() {
		if b.isResource(n) && g.InDegree(n) != 1 {
			b.plant(ctx, n)
		}
		if err := ctx.Err(); err != nil {
			b.Close()
			return nil, err
		}
	}
	// What is left has one parent each and no root above it, so it lies on or under a cycle.
	climbed := spill.Make[bool](b.scratch, int(g.Limit()))
	for n := range g.Limit() {
		if b.isResource(n) && b.home[n] == 0 {
			for ; !climbed[n] && ctx.Err() == nil; n = g.In(n)[0].Node() {
				climbed[n] = true
			}
			b.plant(ctx, n)
		}
		if err := ctx.Err(); err != nil {
			b.Close()
			return nil, err
		}
	}
	b.signatures, b.roots = spill.Clone(b.kept, b.signatures), spill.Clone(b.kept, b.roots)
	b.leavesByTree = spill.Clone(b.kept, b.leavesByTree)
	b.sortLeavesByNode()
	return b.Index, nil
}

type builder struct {
	*Index
	graph    *graph.Graph
	scratch  *spill.Account
	finished rank // the postorder rank last given
	open     []openEntry
}

type openEntry struct {
	rank     rank
	followed uint32 // how many of its node's edges
}

func (b *builder) isResource(n graph.NodeID) bool {
	return b.graph.Kind(n) != rdf.KindLiteral && b.graph.IsNode(n)
}

// plant adds the signature of the tree that has this root, or a part of it if ctx ends.
func (b *builder) plant(ctx context.Context, root graph.NodeID) {
	b.roots = spill.Append(b.scratch, b.roots, rank(len(b.signatures)))
	b.descend(root, 0)
	for len(b.open) > 0 && ctx.Err() == nil {
		top := &b.open[len(b.open)-1]
		edges := b.graph.Out(b.signatures[top.rank].node)[top.followed:]
		if len(edges) == 0 {
			b.finish(top.rank)
			b.open = b.open[:len(b.open)-1]
			continue
		}
		child := edges[0].Node()
		top.followed++
		switch {
		case b.graph.Kind(child) == rdf.KindLiteral:
		case b.graph.InDegree(child) > 1 || child == root:
			leaf := b.add(child, top.rank)
			b.leavesByTree = spill.Append(b.scratch, b.leavesByTree, leaf)
			b.finish(leaf)
		default:
			b.descend(child, top.rank)
		}
	}
}

func (b *builder) add(n graph.NodeID, parent rank) rank {
	b.signatures = spill.Append(b.scratch, b.signatures, entry{node: n, firstAncestor: parent})
	return rank(len(b.signatures) - 1)
}

func (b *builder) descend(n graph.NodeID, parent rank) {
	b.home[n] = b.add(n, parent)
	b.open = spill.Append(b.scratch, b.open, openEntry{rank: b.home[n]})
}

func (b *builder) finish(r rank) {
	b.finished++
	b.signatures[r].postorder, b.signatures[r].firstFollowing = b.finished, rank(len(b.signatures))
}

// sortLeavesByNode is a counting sort.
func (b *builder) sortLeavesByNode() {
	b.firstLeaf, b.leavesByNode = spill.Make[uint32](b.kept, len(b.home)+1), spill.Make[rank](b.kept, len(b.leavesByTree))
	for _, leaf := range b.leavesByTree {
		b.firstLeaf[b.signatures[leaf].node]++
	}
	for n := range b.home {
		b.firstLeaf[n+1] += b.firstLeaf[n]
	}
	for _, leaf := range b.leavesByTree {
		first := &b.firstLeaf[b.signatures[leaf].node]
		*first--
		b.leavesByNode[*first] = leaf
	}
}

// isAncestorOrSelf compares two entries by their preorder and postorder ranks.
func (x *Index) isAncestorOrSelf(a, b rank) bool {
	return a <= b && x.signatures[a].postorder >= x.signatures[b].postorder
}

// rootAbove returns the node at the root of an entry's tree.
func (x *Index) rootAbove(r rank) graph.NodeID {
	i, isRoot := slices.BinarySearch(x.roots, r)
	if !isRoot {
		i--
	}
	return x.signatures[x.roots[i]].node
}

// leavesUnder returns the leaves of divided nodes in an entry's subtree.
func (x *Index) leavesUnder(r rank) []rank {
	from, _ := slices.BinarySearch(x.leavesByTree, r)
	count, _ := slices.BinarySearch(x.leavesByTree[from:], x.signatures[r].firstFollowing)
	return x.leavesByTree[from : from+count]
}

// leavesOf returns the leaves of a node, which has none unless it is divided.
func (x *Index) leavesOf(n graph.NodeID) []rank {
	return x.leavesByNode[x.firstLeaf[n]:x.firstLeaf[n+1]]
}
