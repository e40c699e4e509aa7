// Package fullpath is the bounded path index, after "A Path-Oriented RDF Index for Keyword Search
// Query Processing".
//
// The paper stores every path from every source, which explodes on real graphs. Here a stored path
// has one edge or more, starts at a source or a junction, and passes through no junction (see
// [PassThrough]); its prefixes are stored paths too. So every triple is the last edge of one to four
// stored paths, cycles need no special case, and the paths depend on nothing but the graph.
package fullpath

import (
	"context"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/templates"
)

// An Index is the path index of one generation, and is safe for concurrent use. It lists the very
// rows of PATHS and PATHNODES, from the compact copy and without a call to the database.
type Index struct {
	Graph     *graph.Graph
	Templates *templates.Set
}

// shape is a template as a map key.
type shape [graph.MaxPathEdges]graph.NodeID

func shapeOf(predicates []graph.NodeID) (s shape) {
	copy(s[:], predicates)
	return s
}

// Build counts the templates of a graph that was built with [PassThrough] as its rule.
func Build(ctx context.Context, g *graph.Graph) (*Index, error) {
	x := &Index{Graph: g}
	var found []graph.Template
	place := map[shape]int{}
	seen := 0
	for p := range x.All() {
		if seen++; seen%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		s := shapeOf(p.Predicates())
		at, ok := place[s]
		if !ok {
			at, place[s] = len(found), len(found)
			kept := s
			found = append(found, graph.Template{ID: graph.TemplateID(at + 1), Predicates: kept[:p.Len()]})
		}
		found[at].Count++
	}
	x.Templates = templates.NewSet(found, 0)
	return x, nil
}

// All yields every stored path, in order of final node.
func (x *Index) All() iter.Seq[graph.Path] {
	return func(yield func(graph.Path) bool) {
		for n := range x.Graph.Limit() {
			if !x.back(graph.PathAt(n), yield) {
				return
			}
		}
	}
}

// Rows yields every stored path with its template, in order of final node.
func (x *Index) Rows() iter.Seq[graph.StoredPath] {
	return func(yield func(graph.StoredPath) bool) {
		ids := map[shape]graph.TemplateID{}
		for t := range x.Templates.All() {
			ids[shapeOf(t.Predicates)] = t.ID
		}
		for p := range x.All() {
			if !yield(graph.StoredPath{Path: p, Template: ids[shapeOf(p.Predicates())]}) {
				return
			}
		}
	}
}

// Ending is the paper's Q1: it yields the stored paths whose final node is one of those given.
func (x *Index) Ending(nodes ...graph.NodeID) iter.Seq[graph.Path] {
	return func(yield func(graph.Path) bool) {
		for _, n := range nodes {
			if !x.back(graph.PathAt(n), yield) {
				return
			}
		}
	}
}

// back yields the stored paths that end with tail and are longer than it.
func (x *Index) back(tail graph.Path, yield func(graph.Path) bool) bool {
	for _, e := range x.Graph.In(tail.Start()) {
		p := tail.Prepend(e.Node(), e.Predicate())
		if x.Graph.PassThrough(e.Node()) {
			if !x.back(p, yield) {
				return false
			}
		} else if !yield(p) {
			return false
		}
	}
	return true
}

// Leaving yields the parts of stored paths that lead on from n, each once. Where n is a source or a
// junction, these are the stored paths that start at it.
func (x *Index) Leaving(n graph.NodeID) iter.Seq[graph.Path] {
	return func(yield func(graph.Path) bool) { x.forward(graph.PathAt(n), yield) }
}

// forward yields the ways in which stored paths go on after head, with head before them.
func (x *Index) forward(head graph.Path, yield func(graph.Path) bool) bool {
	for _, e := range x.Graph.Out(head.End()) {
		p := head.Append(e.Predicate(), e.Node())
		if !yield(p) || x.Graph.PassThrough(e.Node()) && !x.forward(p, yield) {
			return false
		}
	}
	return true
}

// Containing is the paper's Q2: it yields the stored paths that hold n, with its position counted
// from 1. Each path that ends at n is followed by those that go on from it. A path that starts and
// ends at n comes once for each position.
func (x *Index) Containing(n graph.NodeID) iter.Seq2[graph.Path, int] {
	return func(yield func(graph.Path, int) bool) {
		passes := x.Graph.PassThrough(n)
		for head := range x.Ending(n) {
			at := func(p graph.Path) bool { return yield(p, head.Len()+1) }
			if !at(head) || passes && !x.forward(head, at) {
				return
			}
		}
		if !passes {
			x.forward(graph.PathAt(n), func(p graph.Path) bool { return yield(p, 1) })
		}
	}
}

// Intersecting is the paper's Q3: it yields, each once, the stored paths that share a node with p.
func (x *Index) Intersecting(p graph.Path) iter.Seq[graph.Path] {
	return func(yield func(graph.Path) bool) {
		seen := map[graph.Path]bool{}
		for _, n := range p.Nodes() {
			for other := range x.Containing(n) {
				if !seen[other] && !yield(other) {
					return
				}
				seen[other] = true
			}
		}
	}
}

// FullPaths yields the paper's full-paths, from a source to a sink with no node twice, each as the
// stored paths that it joins at junctions. There may be astronomically many, so they are found as
// they are asked for, until ctx ends. The slice is used again.
func (x *Index) FullPaths(ctx context.Context) iter.Seq[[]graph.Path] {
	return func(yield func([]graph.Path) bool) {
		g, visited := x.Graph, map[graph.NodeID]bool{}
		var extend func(parts []graph.Path, from graph.NodeID) bool
		extend = func(parts []graph.Path, from graph.NodeID) bool {
			if g.OutDegree(from) == 0 {
				return yield(parts)
			}
			for p := range x.Leaving(from) {
				if g.PassThrough(p.End()) || !claim(visited, p.Nodes()[1:]) {
					continue
				}
				if ctx.Err() != nil || !extend(append(parts, p), p.End()) {
					return false
				}
				for _, n := range p.Nodes()[1:] {
					delete(visited, n)
				}
			}
			return true
		}
		for n := range g.Limit() {
			if g.InDegree(n) == 0 && g.OutDegree(n) > 0 && !extend(nil, n) {
				return
			}
		}
	}
}

// claim marks the nodes as visited, unless one of them is already.
func claim(visited map[graph.NodeID]bool, nodes []graph.NodeID) bool {
	for _, n := range nodes {
		if visited[n] {
			return false
		}
	}
	for _, n := range nodes {
		visited[n] = true
	}
	return true
}
