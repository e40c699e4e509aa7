package eval

import (
	"math/bits"
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/plan"
)

// throughValues compiles a step through the values of a predicate.
func (f *frame) throughValues(s *plan.Ordered, next step) step {
	cell, predicate := &f.row[s.Var.Slot], f.g.Lookup(s.Predicate)
	visit := func(n id) bool { return f.tick() && bind(cell, n, next) }
	return func() bool {
		sorting := account{run: f.run}
		column := f.decoded.Column(predicate, sorting.charge, f.spend)
		if sorting.release(); column == nil {
			return false
		}
		parts := [][]id{column.Objects}
		if s.Within != nil {
			parts = f.decoded.Within(column, *s.Within)
		}
		if !s.Sorted {
			return f.byID(parts, visit)
		}
		each := slices.All[[]id]
		if s.Descending {
			slices.Reverse(parts)
			each = slices.Backward[[]id]
		}
		for _, part := range parts {
			for _, n := range each(part) {
				if !visit(n) {
					return false
				}
			}
		}
		return true
	}
}

// byID is a bitmap scan. It visits ids in ascending order, which is that of their lists in the graph's file.
func (r *run) byID(parts [][]id, visit func(id) bool) bool {
	held := account{run: r}
	defer held.release()
	if !held.charge(int(r.g.Limit() / 8)) {
		return false
	}
	bitmap := make([]uint64, r.g.Limit()/64+1)
	for _, part := range parts {
		for _, n := range part {
			bitmap[n/64] |= 1 << (n % 64)
		}
	}
	for i, word := range bitmap {
		for ; word != 0; word &= word - 1 {
			if !visit(id(i*64 + bits.TrailingZeros64(word))) {
				return false
			}
		}
	}
	return true
}
