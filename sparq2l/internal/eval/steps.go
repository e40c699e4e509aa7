package eval

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
)

func (f *frame) filter(s *plan.Filter, next step) step {
	condition := f.condition(s)
	return func() bool {
		holds := condition()
		return f.tick() && (!holds || next())
	}
}

func (f *frame) extend(s *plan.Extend, next step) step {
	var solution uint64
	for _, b := range slices.Backward(s.Bindings) {
		cell, compute, rest := &f.row[b.Var.Slot], f.exprID(b.Expr), next
		next = func() bool {
			f.functions.Solution = solution
			return bind(cell, compute(), rest)
		}
	}
	return func() bool {
		f.solutions++
		solution = f.solutions
		return f.spend(len(s.Bindings)) && next()
	}
}

func (f *frame) optional(s *plan.Optional, next step) step {
	var matched bool
	right := f.pipeline(s.Steps, func() bool {
		matched = true
		return next()
	})
	return func() bool {
		matched = false
		return right() && (matched || next())
	}
}

// any compiles the question whether steps yield a solution.
func (f *frame) any(steps plan.Steps) func() bool {
	if len(steps) == 1 {
		if only, ok := steps[0].(*plan.SemiJoin); ok {
			steps = only.Steps
		}
	}
	first := f.pipeline(steps, func() bool { return false })
	return func() bool { return !first() }
}

// reduce remembers rows only to save work, so it forgets them when memory is short.
func (f *frame) reduce(s *plan.Reduce, next step) step {
	const fewRows = 1 << 12
	seen := f.newRowSet()
	var row []id
	inner := f.pipeline(s.Steps, func() bool {
		if seen.count >= fewRows && f.isTight() {
			seen.reset()
		}
		row = gather(row, f.row, s.Slots)
		_, isNew := seen.add(row...)
		return f.err == nil && (!isNew || next())
	})
	return func() bool {
		defer seen.reset()
		return inner()
	}
}

func (f *frame) union(s *plan.Union, next step) step {
	branches := make([]step, len(s.Branches))
	for i, branch := range s.Branches {
		branches[i] = f.pipeline(branch, next)
	}
	return func() bool {
		for _, branch := range branches {
			if !f.tick() || !branch() {
				return false
			}
		}
		return true
	}
}

func (f *frame) hide(s *plan.Hide, next step) step {
	var hidden []id
	rejoin := f.binder(s.Slots, next)
	inner := f.pipeline(s.Steps, func() bool { return rejoin(hidden) })
	return func() bool {
		hidden = gather(hidden, f.row, s.Slots)
		for _, slot := range s.Slots {
			f.row[slot] = f.constants[slot]
		}
		more := inner()
		scatter(f.row, hidden, s.Slots)
		return more
	}
}

func (f *frame) values(v *ast.Values, next step) step {
	rows, width := make([]id, 0, len(v.Rows)*len(v.Vars)), len(v.Vars)
	for _, row := range v.Rows {
		if !f.spend(len(row)) {
			return func() bool { return false }
		}
		for _, term := range row {
			rows = append(rows, f.intern(term))
		}
	}
	emit := f.binder(slotsOf(v.Vars), next)
	return func() bool {
		for i := range v.Rows {
			if !emit(rows[i*width:]) {
				return false
			}
		}
		return true
	}
}

func (f *frame) members(m *algebra.Members, next step) step {
	cell := f.cell(m.Node)
	return func() bool {
		if *cell != unbound {
			return !has(m.IDs, *cell) || next()
		}
		return !slices.ContainsFunc(m.IDs, func(n id) bool { return !f.tick() || !bind(cell, n, next) })
	}
}
