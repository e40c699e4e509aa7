// Package maintain turns a change to the graph into the least change to the path index, with the
// routines of "A Path-Oriented RDF Index for Keyword Search Query Processing".
//
// It promises that a maintained index equals a rebuilt one, ids aside, and that a change costs the
// paths that it adds and removes, all of which lie within a few steps of it.
package maintain

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
)

// A Result is the next generation of a path index and the rows in which it differs from the last.
type Result struct {
	Index          *fullpath.Index
	Removed, Added []graph.StoredPath
	Templates      []graph.Template // those whose count changed; a count of zero means that it is gone
}

// Apply carries out a change that [graph.Graph.Diff] made, and fills in its Flipped nodes.
//
// A path ceases to be stored if it loses an edge, if a node inside it turns junction, or if its start
// ceases to be one. A path comes to be stored for the same reasons in reverse. In the last two cases
// the path holds an edge that leaves a flipped node, so all of them are found from edges: the removed
// ones in the graph before, the added ones in the graph after.
func Apply(before *fullpath.Index, c *graph.Change) *Result {
	return ApplyWithin(before, c, math.MaxInt)
}

// ApplyWithin is [Apply], but gives up and returns nil at about most paths. One edge may lie on 100,000.
func ApplyWithin(before *fullpath.Index, c *graph.Change, most int) *Result {
	g, ok := before.Graph.Apply(c), false
	if c.Flipped, ok = fullpath.Flipped(before.Graph, g, c.Touched(), most); !ok {
		return nil
	}
	after := &fullpath.Index{Graph: g.Flip(c.Flipped), Templates: before.Templates.With(nil)}
	added, removed := pathsOnlyIn(after, before, c.Inserted, c.Flipped, most), pathsOnlyIn(before, after, c.Deleted, c.Flipped, most)
	if len(added)+len(removed) > most {
		return nil
	}

	r := &Result{Index: after}
	counted := map[graph.TemplateID]graph.Template{}
	count := func(paths []graph.Path, n int) []graph.StoredPath {
		stored := make([]graph.StoredPath, len(paths))
		for i, p := range paths {
			t := after.Templates.Count(p.Predicates(), n)
			counted[t.ID], stored[i] = t, graph.StoredPath{Path: p, Template: t.ID}
		}
		return stored
	}
	// Adding first lets a template that only changes its paths keep its id.
	r.Added = count(added, +1)
	r.Removed = count(removed, -1)
	r.Templates = slices.SortedFunc(maps.Values(counted), func(a, b graph.Template) int { return cmp.Compare(a.ID, b.ID) })
	return r
}

// pathsOnlyIn returns the stored paths of x that other lacks, given the quads that other lacks and
// the nodes that paths pass through in just one of the two. It may stop once it has more than most.
func pathsOnlyIn(x, other *fullpath.Index, quads []graph.Quad, flipped []graph.NodeID, most int) []graph.Path {
	var paths []graph.Path
	seen := map[graph.Path]bool{}
	collect := func(t graph.Triple) {
		if len(paths) > most {
			return
		}
		for _, p := range holding(x, t, most) {
			if !seen[p] {
				seen[p] = true
				paths = append(paths, p)
			}
		}
	}
	for _, q := range quads {
		if t := q.Triple(); !other.Graph.Has(t) { // else the triple only moves among the graphs
			collect(t)
		}
	}
	for _, n := range flipped {
		for _, e := range x.Graph.Out(n) {
			collect(graph.Triple{S: n, P: e.Predicate(), O: e.Node()})
		}
	}
	return paths
}

// holding returns the stored paths that hold an edge, or else more than most of them.
func holding(x *fullpath.Index, t graph.Triple, most int) []graph.Path {
	tails := tailPaths(x, t.O, most)
	if !x.Graph.PassThrough(t.S) {
		return ForwardConcatenate(tails, graph.PathAt(t.S), t.P)
	}
	var paths []graph.Path
	for head := range x.Ending(t.S) {
		if paths = append(paths, ForwardConcatenate(tails, head, t.P)...); len(paths) > most {
			break
		}
	}
	return paths
}

// tailPaths returns the ways in which a stored path that has reached n can end, each once, or else more
// than most of them.
func tailPaths(x *fullpath.Index, n graph.NodeID, most int) []graph.Path {
	if !x.Graph.PassThrough(n) {
		return []graph.Path{graph.PathAt(n)}
	}
	var tails []graph.Path
	for p, position := range x.Containing(n) {
		tail := TailPath(p, position)
		if tail.Len() == 0 && len(tails) > 0 {
			break // here comes the next way to reach n, and the same tails follow each
		}
		if tails = append(tails, tail); len(tails) > most {
			break
		}
	}
	return tails
}

// TailPath is the paper's Algorithm 2. It returns the part of p from a position, counted from 1.
func TailPath(p graph.Path, position int) graph.Path {
	tail := graph.PathAt(p.Nodes()[position-1])
	for i := position - 1; i < p.Len(); i++ {
		t := p.Triple(i)
		tail = tail.Append(t.P, t.O)
	}
	return tail
}

// ForwardConcatenate is the paper's Algorithm 3. It returns the paths that go along head, then by
// predicate to the start of a tailpath, and then along that.
func ForwardConcatenate(tails []graph.Path, head graph.Path, predicate graph.NodeID) []graph.Path {
	paths := make([]graph.Path, len(tails))
	for i, tail := range tails {
		p := head.Append(predicate, tail.Start())
		for j := range tail.Len() {
			t := tail.Triple(j)
			p = p.Append(t.P, t.O)
		}
		paths[i] = p
	}
	return paths
}
