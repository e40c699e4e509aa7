package eval

import (
	"math"
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

func (f *frame) subquery(s *plan.Select, next step) step {
	inner, slots := f.newFrame(), slotsOf(s.Vars)
	evaluate := inner.selection(s, f.binder(slots, next))
	return func() bool {
		inner.enter(f, f.constants, slots)
		return evaluate()
	}
}

// selection compiles a query whose rows go to emit, which must not keep them.
func (f *frame) selection(s *plan.Select, emit func(row []id) bool) step {
	seen := f.newRowSet()
	var count int
	var wanted bool
	repeated := func(row []id) bool {
		_, isNew := seen.add(row...)
		return !isNew
	}
	// Where repeated rows have the same keys, they can go before the sort, which may then keep few.
	var before, after func(row []id) bool
	if s.Distinct && len(s.OrderBy) > 0 && sortsByProjection(s) {
		before = repeated
	} else if s.Distinct {
		after = repeated
	}
	slice := func(row []id) bool {
		if after != nil && after(row) {
			return f.err == nil
		}
		if count++; count > s.Offset {
			wanted = f.err == nil && emit(row)
		}
		return wanted && (s.Limit == ast.NoLimit || count < s.Offset+s.Limit)
	}
	produce := f.ordered(s, before, slice)
	return func() bool {
		if count, wanted = 0, true; s.Limit != 0 {
			produce()
		}
		seen.reset()
		return wanted && f.err == nil
	}
}

func sortsByProjection(s *plan.Select) bool {
	return !slices.ContainsFunc(s.OrderBy, func(key ast.SortKey) bool { return !slices.Contains(s.Vars, ast.VarOf(key.Expr)) })
}

// ordered compiles the steps of a query, and yields their projections in the query's order. It does
// not sort those for which skip, which may be nil, is true.
func (f *frame) ordered(s *plan.Select, skip, emit func(row []id) bool) step {
	slots := slotsOf(s.Vars)
	var row []id
	if len(s.OrderBy) == 0 || s.Presorted && len(s.OrderBy) == 1 {
		return f.pipeline(s.Steps, func() bool {
			row = gather(row, f.row, slots)
			return (skip != nil && skip(row) || emit(row)) && f.err == nil
		})
	}
	sorter := &sorter{account: account{run: f.run}, by: s.OrderBy, width: len(slots), keep: math.MaxInt}
	if s.Limit != ast.NoLimit && (!s.Distinct || skip != nil) {
		sorter.keep = s.Offset + s.Limit
	}
	var scalars []scalar
	var keyOf []func(value.Scalar) value.Key
	for _, key := range s.OrderBy {
		scalars, keyOf = append(scalars, f.scalar(key.Expr).orUnknown()), append(keyOf, f.sortKey(key.Expr))
	}
	keys := make([]value.Key, len(s.OrderBy))
	fill := f.pipeline(s.Steps, func() bool {
		first := scalars[0]()
		if !s.Presorted && sorter.refuses(first) {
			return true
		}
		if row = gather(row, f.row, slots); skip != nil && skip(row) {
			return f.err == nil
		}
		keys[0] = keyOf[0](first)
		for i := 1; i < len(keys); i++ {
			keys[i] = keyOf[i](scalars[i]())
		}
		return f.spend(len(keys)) && (!s.Presorted || !sorter.isPast(keys) || sorter.flush(emit)) && sorter.add(keys, row)
	})
	return func() bool {
		defer sorter.reset()
		return fill() && sorter.flush(emit)
	}
}
