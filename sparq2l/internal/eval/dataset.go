package eval

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
)

// Two values of frame.graph that are no names.
const (
	defaultGraph = graph.None
	anyGraph     = ^graph.None // the next triple pattern chooses
)

// A dataset says which stored graphs a query sees. Its lists are sorted.
type dataset struct {
	union   bool // the default graph is all of them
	merged  []id // or else it is these, where None is the stored default graph
	named   []id
	scratch []id
}

// useDataset chooses the dataset: the protocol's, or the query's own, or the whole store.
func (r *run) useDataset(from *ast.Dataset) {
	if len(r.env.DefaultGraphs)+len(r.env.NamedGraphs) > 0 {
		from = &ast.Dataset{Default: r.env.DefaultGraphs, Named: r.env.NamedGraphs}
	}
	if from != nil {
		r.dataset = dataset{merged: r.graphsNamed(from.Default), named: r.graphsNamed(from.Named)}
		return
	}
	named := r.g.Graphs()
	r.dataset = dataset{union: !r.env.PlainDefault || len(named) == 0, merged: []id{graph.None}, named: named}
}

// graphsNamed returns the ids of those of the graphs that exist.
func (r *run) graphsNamed(names []rdf.Term) (ids []id) {
	for _, name := range names {
		if n := r.g.Lookup(name); has(r.g.Graphs(), n) {
			ids = append(ids, n)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

func has(sorted []id, n id) bool {
	_, found := slices.BinarySearch(sorted, n)
	return found
}

// holds reports whether a graph of the dataset has a triple that the store is known to have.
func (r *run) holds(name id, t graph.Triple) bool {
	d := &r.dataset
	switch {
	case name != defaultGraph:
		return r.g.HasQuad(t.In(name))
	case d.union:
		return true
	}
	d.scratch = r.g.AppendGraphs(d.scratch[:0], t)
	r.spend(len(d.scratch))
	return slices.ContainsFunc(d.scratch, func(n id) bool { return has(d.merged, n) })
}

// soleGraph returns the one stored named graph that the active graph consists of, or None.
func (f *frame) soleGraph() id {
	switch d := &f.dataset; {
	case f.graph == defaultGraph && !d.union && len(d.merged) == 1:
		return d.merged[0]
	case f.graph == anyGraph:
		return graph.None
	}
	return f.graph
}

func (f *frame) inGraph(s *plan.Graph, next step) step {
	name := f.cell(s.Name)
	var outer id
	inner := f.pipeline(s.Steps, func() bool {
		active := f.graph
		f.graph = outer
		more := bind(name, active, next)
		f.graph = active
		return more
	})
	within := func(active id) bool {
		outer, f.graph = f.graph, active
		more := f.tick() && inner()
		f.graph = outer
		return more
	}
	return func() bool {
		switch {
		case *name != unbound:
			return !has(f.dataset.named, *name) || within(*name)
		case s.ByPattern && len(f.dataset.named) > 1:
			return within(anyGraph)
		}
		return !slices.ContainsFunc(f.dataset.named, func(n id) bool { return !within(n) })
	}
}
