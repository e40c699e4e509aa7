package eval

import (
	"slices"
	"unsafe"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A grouping is the state of a Group step while it takes in its solutions.
type grouping struct {
	keys     *rowSet   // numbers the groups
	distinct []*rowSet // by aggregate: the values that it has had in each group, under DISTINCT
	groups   []group
	account  account
}

type group struct {
	key          []id
	accumulators []value.Accumulator
}

func (g *grouping) reset() {
	for _, set := range append(g.distinct, g.keys) {
		set.reset()
	}
	g.groups = nil
	g.account.release()
}

// find returns the number of the group with that key, and makes the group if it is new.
func (g *grouping) find(key []id, aggregates int) int {
	if len(key) == 0 && len(g.groups) > 0 {
		return 0
	}
	number, isNew := g.keys.add(key...)
	if isNew {
		g.groups = append(g.groups, group{slices.Clone(key), make([]value.Accumulator, aggregates)})
		g.account.charge(2*entryBytes + 4*len(key) + aggregates*int(unsafe.Sizeof(value.Accumulator{})))
	}
	return number
}

func (f *frame) group(s *plan.Group, next step) step {
	g := &grouping{keys: f.newRowSet(), account: account{run: f.run}}
	keySlots := slotsOf(s.Keys)
	slots := slices.Clone(keySlots)
	var folds []func(group int)
	for i, a := range s.Aggregates {
		g.distinct = append(g.distinct, f.newRowSet())
		slots, folds = append(slots, a.Var.Slot), append(folds, f.fold(g, s, i))
	}
	var row []id
	fill := f.pipeline(s.Steps, func() bool {
		row = gather(row, f.row, keySlots)
		number := g.find(row, len(folds))
		for _, fold := range folds {
			fold(number)
		}
		return f.spend(len(folds))
	})
	emit := f.binder(slots, next)
	return func() bool {
		defer g.reset()
		if len(keySlots) == 0 {
			g.find(nil, len(folds)) // the one group exists even if it is empty
		}
		return fill() && !slices.ContainsFunc(g.groups, func(group group) bool {
			row = append(row[:0], group.key...)
			for i, a := range s.Aggregates {
				row = append(row, f.intern(setFunction(a).Result(&group.accumulators[i]).Term()))
			}
			return !emit(row)
		})
	}
}

func setFunction(a *ast.Aggregate) value.SetFunction {
	return value.SetFunction{Name: a.Name, Separator: a.Separator}
}

// fold compiles what adds the solution at hand to aggregate i of a group.
func (f *frame) fold(g *grouping, s *plan.Group, i int) func(group int) {
	a, function := s.Aggregates[i], setFunction(s.Aggregates[i])
	if a.Arg == nil {
		columns := slotsOf(s.Columns)
		var row []id
		return func(group int) {
			if a.Distinct {
				row = append(gather(row, f.row, columns), id(group))
				if _, isNew := g.distinct[i].add(row...); !isNew {
					return
				}
			}
			g.groups[group].accumulators[i].Count()
		}
	}
	if !a.Distinct && ast.VarOf(a.Arg) == nil {
		compute := f.expr(a.Arg)
		return func(group int) {
			g.account.charge(function.Add(&f.functions, &g.groups[group].accumulators[i], compute()))
		}
	}
	compute := f.exprID(a.Arg)
	return func(group int) {
		n, into := compute(), &g.groups[group].accumulators[i]
		if a.Distinct {
			if _, isNew := g.distinct[i].add(n, id(group)); !isNew {
				return
			}
		}
		if a.Name != "COUNT" {
			g.account.charge(function.Add(&f.functions, into, value.Of(f.term(n))))
		} else if n != unbound {
			into.Count()
		}
	}
}
