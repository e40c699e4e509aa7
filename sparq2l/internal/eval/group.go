package eval

import (
	"slices"
	"unsafe"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A grouping is the state of a Group step while it takes in its solutions.
type grouping struct {
	account
	keys         *rowSet             // numbers the groups
	distinct     []*rowSet           // by aggregate: the values that it has had in each group, under DISTINCT
	accumulators []value.Accumulator // by group, and then by aggregate
}

// find returns the number of the group with that key, and makes the group if it is new.
func (g *grouping) find(key []id) int {
	if len(key) == 0 && g.keys.count > 0 {
		return 0
	}
	number, isNew := g.keys.add(key...)
	if isNew {
		g.accumulators = append(g.accumulators, make([]value.Accumulator, len(g.distinct))...)
		g.charge(2 * len(g.distinct) * int(unsafe.Sizeof(value.Accumulator{}))) // with the room that append leaves
	}
	return number
}

func (g *grouping) at(group, aggregate int) *value.Accumulator {
	return &g.accumulators[group*len(g.distinct)+aggregate]
}

func (g *grouping) reset() {
	for _, set := range append(g.distinct, g.keys) {
		set.reset()
	}
	g.accumulators = nil
	g.release()
}

func (f *frame) group(s *plan.Group, next step) step {
	g := &grouping{keys: f.newRowSet(), account: account{run: f.run}}
	slots := slotsOf(s.Keys)
	for _, a := range s.Aggregates {
		slots, g.distinct = append(slots, a.Var.Slot), append(g.distinct, f.newRowSet())
	}
	fill, emit := f.fill(g, s), f.binder(slots, next)
	var row []id
	return func() bool {
		defer g.reset()
		if len(s.Keys) == 0 {
			g.find(nil) // the one group exists even if it is empty
		}
		fill()
		for group := 0; group < g.keys.count && f.err == nil; group++ {
			row = append(row[:0], g.keys.row(group, len(s.Keys))...)
			for i, a := range s.Aggregates {
				row = append(row, f.internValue(setFunction(a).Result(g.at(group, i))))
			}
			if !emit(row) {
				return false
			}
		}
		return f.err == nil
	}
}

// fill compiles what puts the solutions of a Group step into their groups.
func (f *frame) fill(g *grouping, s *plan.Group) step {
	var key []id
	slots := slotsOf(s.Keys)
	if s.Counted != nil {
		return f.pipeline(s.Steps, f.count(s.Counted, s.Keys, func(n int) bool {
			key = gather(key, f.row, slots)
			group := g.find(key)
			for i := range s.Aggregates {
				g.at(group, i).Count(n)
			}
			return f.spend(len(s.Aggregates))
		}))
	}
	folds := make([]func(group int), len(s.Aggregates))
	for i := range folds {
		folds[i] = f.fold(g, s, i)
	}
	return f.pipeline(s.Steps, func() bool {
		key = gather(key, f.row, slots)
		group := g.find(key)
		for _, fold := range folds {
			fold(group)
		}
		return f.spend(len(folds)) && !s.FirstOnly
	})
}

// count compiles a triple pattern of which only the number of matches is wanted, for each value of the keys.
// Where that is the length of one of the graph's lists, it does not read the list.
func (f *frame) count(pattern *ast.Triple, keys []*ast.Var, add func(n int) bool) step {
	s, p, o := f.cell(pattern.S), f.cell(pattern.P), f.cell(pattern.O)
	keyS, keyP, keyO := slices.Contains(keys, pattern.S.Var), slices.Contains(keys, pattern.P.Var), slices.Contains(keys, pattern.O.Var)
	oneByOne := f.scan(pattern, func() bool { return add(1) })
	atOnce := func() bool {
		n := lengthOf(f.g, graph.Triple{S: *s, P: *p, O: *o})
		return f.tick() && (n == 0 || add(n))
	}
	return func() bool {
		freeS, freeP, freeO := *s == unbound, *p == unbound, *o == unbound
		switch {
		case f.graph != defaultGraph || !f.dataset.union, s == p || s == o || p == o, !freeS && !freeO, freeS && keyS, freeO && keyO:
		case !freeP || !keyP:
			return atOnce()
		case freeS && freeO:
			return !slices.ContainsFunc(f.g.Predicates(), func(n id) bool { return !bind(p, n, atOnce) })
		}
		return oneByOne()
	}
}

// lengthOf returns how many triples fit a pattern in which the subject or the object is free.
func lengthOf(g *graph.Graph, want graph.Triple) int {
	switch {
	case want.S != unbound:
		return len(edgesWith(g.Out(want.S), want.P))
	case want.O != unbound:
		return len(edgesWith(g.In(want.O), want.P))
	case want.P != unbound:
		return g.PairCount(want.P)
	}
	return g.TripleCount()
}

func setFunction(a *ast.Aggregate) value.SetFunction {
	return value.SetFunction{Name: a.Name, Separator: a.Separator}
}

// fold compiles what adds the solution at hand to aggregate i of a group.
func (f *frame) fold(g *grouping, s *plan.Group, i int) func(group int) {
	a, function, seen := s.Aggregates[i], setFunction(s.Aggregates[i]), g.distinct[i]
	addScalar := function.ScalarAdder()
	switch {
	case a.Arg == nil && !a.Distinct:
		return func(group int) { g.at(group, i).Count(1) }
	case a.Arg == nil:
		columns := slotsOf(s.Columns)
		var row []id
		return func(group int) {
			row = append(gather(row, f.row, columns), id(group))
			if _, isNew := seen.add(row...); isNew {
				g.at(group, i).Count(1)
			}
		}
	case !a.Distinct && ast.VarOf(a.Arg) == nil:
		quick, full := f.scalar(a.Arg).orUnknown(), f.expr(a.Arg)
		return func(group int) {
			if into := g.at(group, i); !addScalar(into, quick()) {
				g.charge(function.Add(&f.functions, into, full()))
			}
		}
	}
	compute, counts := f.exprID(a.Arg), a.Name == "COUNT"
	clustered := s.Clustered != nil && s.Clustered == ast.VarOf(a.Arg)
	var last id
	return func(group int) {
		n, into := compute(), g.at(group, i)
		if a.Distinct {
			if clustered && n != last { // no earlier value can come again
				seen.reset()
				last = n
			}
			if _, isNew := seen.add(n, id(group)); !isNew {
				return
			}
		}
		if counts {
			into.Count(int(min(n, 1)))
		} else if !addScalar(into, f.scalarOf(n)) {
			g.charge(function.Add(&f.functions, into, value.Of(f.term(n))))
		}
	}
}
