package eval

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// scan compiles a triple pattern. It chooses a list of the graph for each solution that comes in, by
// what that has bound.
func (f *frame) scan(pattern *ast.Triple, next step) step {
	s, p, o := f.cell(pattern.S), f.cell(pattern.P), f.cell(pattern.O)
	inGraphs := f.inGraphsOf(next)
	visit := func(t graph.Triple) bool {
		// The cells are one and the same where the pattern repeats a variable.
		if s == p && t.S != t.P || s == o && t.S != t.O || p == o && t.P != t.O {
			return true
		}
		*s, *p, *o = t.S, t.P, t.O
		if f.graph == defaultGraph && f.dataset.union {
			return next()
		}
		return inGraphs(t)
	}
	return func() bool {
		want := graph.Triple{S: *s, P: *p, O: *o}
		more := f.tick() && f.triples(want, visit)
		*s, *p, *o = want.S, want.P, want.O
		return more
	}
}

// inGraphsOf goes on if the active graph holds a triple or, under anyGraph, in each graph that does.
func (f *frame) inGraphsOf(next step) func(graph.Triple) bool {
	var names []id
	return func(t graph.Triple) bool {
		if f.graph != anyGraph {
			return !f.holds(f.graph, t) || next()
		}
		more := true
		names = f.g.AppendGraphs(names[:0], t)
		for _, f.graph = range names {
			if more = f.tick() && (!has(f.dataset.named, f.graph) || next()); !more {
				break
			}
		}
		f.graph = anyGraph
		return more
	}
}

// triples visits at least those triples of the active graph that fit want, and only ones that fit.
func (f *frame) triples(want graph.Triple, visit func(graph.Triple) bool) bool {
	g := f.g
	switch sole := f.soleGraph(); {
	case want.S != unbound && want.P != unbound && want.O != unbound:
		return !g.Has(want) || visit(want)
	case want.S != unbound && (want.O == unbound || g.OutDegree(want.S) <= g.InDegree(want.O)):
		for _, e := range edgesWith(g.Out(want.S), want.P) {
			if !f.tick() || (want.O == unbound || want.O == e.Node()) && !visit(graph.Triple{S: want.S, P: e.Predicate(), O: e.Node()}) {
				return false
			}
		}
	case want.O != unbound:
		for _, e := range edgesWith(g.In(want.O), want.P) {
			if !f.tick() || (want.S == unbound || want.S == e.Node()) && !visit(graph.Triple{S: e.Node(), P: e.Predicate(), O: want.O}) {
				return false
			}
		}
	case sole != graph.None && (want.P == unbound || len(g.Named(sole)) < g.PairCount(want.P)):
		for _, q := range g.Named(sole) {
			if !f.tick() || (want.P == unbound || want.P == q.P) && !visit(q.Triple()) {
				return false
			}
		}
	case want.P != unbound:
		for _, pair := range g.Pairs(want.P) {
			if !f.tick() || !visit(graph.Triple{S: pair.Subject(), P: want.P, O: pair.Object()}) {
				return false
			}
		}
	default:
		return !slices.ContainsFunc(g.Predicates(), func(p id) bool { return !f.triples(graph.Triple{P: p}, visit) })
	}
	return true
}

// edgesWith is [graph.With], or all edges for no predicate. Most nodes have so few that reading them all is quickest.
func edgesWith(edges []graph.Edge, predicate id) []graph.Edge {
	const few = 32
	switch {
	case predicate == unbound:
		return edges
	case len(edges) > few:
		return graph.With(edges, predicate)
	}
	from, to := 0, 0
	for _, e := range edges {
		if e.Predicate() < predicate {
			from++
		}
		if e.Predicate() <= predicate {
			to++
		}
	}
	return edges[from:to]
}
