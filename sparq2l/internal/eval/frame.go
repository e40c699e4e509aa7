package eval

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
)

// A frame is the solution at hand in one scope: a query, a subquery, a table or an EXISTS.
type frame struct {
	*run
	row       []id // by slot
	constants []id // by slot: what EXISTS has put in the place of variables
	graph     id   // the active graph: a name, defaultGraph or anyGraph
}

func (r *run) newFrame() *frame {
	r.charge(8 * r.slots)
	cells := make([]id, 2*r.slots)
	return &frame{run: r, row: cells[:r.slots], constants: cells[r.slots:]}
}

// enter readies f to run within parent, with some of the values as its constants.
func (f *frame) enter(parent *frame, values []id, slots []int) {
	f.graph = parent.graph
	for _, slot := range slots {
		f.row[slot], f.constants[slot] = values[slot], values[slot]
	}
}

// cell returns where the value of a variable or a constant is.
func (f *frame) cell(n ast.Node) *id {
	if n.Var != nil {
		return &f.row[n.Var.Slot]
	}
	constant := f.intern(n.Term)
	return &constant
}

// bind goes on with a value in a cell, unless the cell has another.
func bind(cell *id, value id, next step) bool {
	if *cell != unbound {
		return value != *cell && value != unbound || next()
	}
	*cell = value
	more := next()
	*cell = unbound
	return more
}

// binder returns bind for several variables at once.
func (f *frame) binder(slots []int, next step) func(values []id) bool {
	before := make([]id, len(slots))
	return func(values []id) bool {
		for i, slot := range slots {
			if before[i] = f.row[slot]; before[i] != unbound && values[i] != unbound && before[i] != values[i] {
				return f.tick()
			}
		}
		for i, slot := range slots {
			f.row[slot] = max(before[i], values[i])
		}
		more := f.spend(1+len(slots)/8) && next()
		scatter(f.row, before, slots)
		return more
	}
}

// gather returns the values of some variables, in the space of into.
func gather(into, row []id, slots []int) []id {
	into = into[:0]
	for _, slot := range slots {
		into = append(into, row[slot])
	}
	return into
}

// scatter is the reverse of gather.
func scatter(row, values []id, slots []int) {
	for i, slot := range slots {
		row[slot] = values[i]
	}
}

func slotsOf(vars []*ast.Var) []int {
	slots := make([]int, len(vars))
	for i, v := range vars {
		slots[i] = v.Slot
	}
	return slots
}

// pipeline compiles steps that lead to next.
func (f *frame) pipeline(steps plan.Steps, next step) step {
	for _, s := range slices.Backward(steps) {
		next = f.compile(s, next)
	}
	return next
}

func (f *frame) compile(s plan.Step, next step) step {
	switch s := s.(type) {
	case *plan.Lookup:
		return f.lookup(s.Pattern, next)
	case *plan.Ordered:
		return f.throughValues(s, next)
	case *plan.Filter:
		return f.filter(s, next)
	case *plan.Extend:
		return f.extend(s, next)
	case *plan.Optional:
		return f.optional(s, next)
	case *plan.Without:
		found := f.any(s.Steps)
		return func() bool { return (found() || next()) && f.err == nil }
	case *plan.SemiJoin:
		found := f.any(s.Steps)
		return func() bool { return (!found() || f.err == nil && next()) && f.err == nil }
	case *plan.Reduce:
		return f.reduce(s, next)
	case *plan.Bulk:
		return f.bulk(s, next)
	case *plan.Minus:
		return f.minus(s, next)
	case *plan.Union:
		return f.union(s, next)
	case *plan.Hide:
		return f.hide(s, next)
	case *plan.Graph:
		return f.inGraph(s, next)
	case *plan.Table:
		return f.hashJoin(s, next)
	case *plan.Trails:
		return f.trails(s, next)
	case *plan.Group:
		return f.group(s, next)
	case *plan.Select:
		return f.subquery(s, next)
	}
	panic("eval: unknown step")
}

func (f *frame) lookup(pattern algebra.Op, next step) step {
	switch p := pattern.(type) {
	case *ast.Triple:
		return f.scan(p, next)
	case *ast.PropertyPath:
		return f.reach(p, next)
	case *ast.Values:
		return f.values(p, next)
	case *algebra.Match:
		return f.match(p, next)
	case *algebra.TripleTerm:
		return f.tripleTerm(p, next)
	case *algebra.Members:
		return f.members(p, next)
	}
	panic("eval: unknown pattern")
}
