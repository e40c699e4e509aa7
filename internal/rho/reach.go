package rho

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// maxHops bounds the entries that one question to the index may visit. Past it the question is left to
// the search for the paths themselves, which is shortest first and so can stop early.
const maxHops = 1 << 11

// covers reports whether the index reflects g and has all the nodes.
func (x *Index) covers(g *graph.Graph, nodes []graph.NodeID) bool {
	return x != nil && x.version == g.Version() &&
		!slices.ContainsFunc(nodes, func(n graph.NodeID) bool { return int(n) >= len(x.home) || x.home[n] == 0 })
}

// closure visits the starts and all that next leads to, each once. It returns what next led to, or
// false if that is too much.
func closure(starts []graph.NodeID, limit int, next func(graph.NodeID) []rank, node func(rank) graph.NodeID) ([]graph.NodeID, bool) {
	var found []graph.NodeID
	seen, hops := map[graph.NodeID]bool{}, 0
	for todo := slices.Clone(starts); len(todo) > 0; todo = todo[1:] {
		entries := next(todo[0])
		if hops += len(entries); hops > limit {
			return nil, false
		}
		for _, r := range entries {
			if n := node(r); !seen[n] {
				seen[n], found, todo = true, append(found, n), append(todo, n)
			}
		}
	}
	return found, true
}

func (x *Index) nodeAt(r rank) graph.NodeID { return x.signatures[r].node }

// dividedBelow returns the divided nodes that paths from the given ones reach. It goes from tree to
// tree, and never looks at the nodes within one.
func (x *Index) dividedBelow(nodes []graph.NodeID, limit int) ([]graph.NodeID, bool) {
	return closure(nodes, limit, func(n graph.NodeID) []rank { return x.leavesUnder(x.home[n]) }, x.nodeAt)
}

// ancestors returns the nodes from which paths reach the given ones.
func (x *Index) ancestors(nodes []graph.NodeID, limit int) ([]graph.NodeID, bool) {
	entries := func(n graph.NodeID) []rank {
		if home := x.home[n : n+1]; x.signatures[home[0]].firstAncestor != 0 {
			return home
		}
		return x.leavesOf(n)
	}
	return closure(nodes, limit, entries, func(r rank) graph.NodeID { return x.nodeAt(x.signatures[r].firstAncestor) })
}

// mayReach is the paper's findPathUp: it climbs from the targets, tree by tree, until it stands below
// a source. It takes turns with the way down, which may be shorter. It is false only where no path is.
func (x *Index) mayReach(sources, targets []graph.NodeID) bool {
	var roots []graph.NodeID
	for _, n := range targets {
		if x.isUnder(x.home[n], sources) {
			return true
		}
		roots = append(roots, x.rootAbove(x.home[n]))
	}
	for limit := maxHops / 64; limit <= maxHops; limit *= 8 {
		found := false
		_, complete := closure(roots, limit, x.leavesOf, func(leaf rank) graph.NodeID {
			found = found || x.isUnder(leaf, sources)
			return x.rootAbove(leaf)
		})
		if found || complete {
			return found
		}
		if below, complete := x.dividedBelow(sources, limit); complete {
			return slices.ContainsFunc(below, trail.Only(roots...).Has)
		}
	}
	return true
}

func (x *Index) isUnder(r rank, nodes []graph.NodeID) bool {
	return slices.ContainsFunc(nodes, func(n graph.NodeID) bool { return x.isAncestorOrSelf(x.home[n], r) })
}

// meetingPoints is the paper's findConnection: it returns a set that holds every node where a path from
// a can meet one from b. Two paths can first meet only in a divided node. Backward asks instead where
// paths to a and to b can part.
func (x *Index) meetingPoints(a, b []graph.NodeID, backward bool) trail.Set {
	reached := x.dividedBelow
	if backward {
		reached = x.ancestors
	}
	var points trail.Set
	for _, end := range [][]graph.NodeID{a, b} {
		if nodes, complete := reached(end, maxHops); complete {
			points = points.Intersect(trail.Only(nodes...))
		}
	}
	return points
}
