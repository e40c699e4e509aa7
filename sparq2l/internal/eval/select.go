package eval

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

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
	if len(s.OrderBy) == 0 {
		return f.pipeline(s.Steps, func() bool {
			row = gather(row, f.row, slots)
			return emit(row)
		})
	}
	sorter := &sorter{run: f.run, keys: s.OrderBy, keep: math.MaxInt, account: account{run: f.run}}
	if s.Limit != ast.NoLimit && (!s.Distinct || skip != nil) {
		sorter.keep = s.Offset + s.Limit
	}
	keys, computes := make([]value.Value, len(s.OrderBy)), make([]expression, len(s.OrderBy))
	for i, key := range s.OrderBy {
		computes[i] = f.expr(key.Expr)
	}
	fill := f.pipeline(s.Steps, func() bool {
		if row = gather(row, f.row, slots); skip != nil && skip(row) {
			return f.err == nil
		}
		for i, compute := range computes {
			keys[i] = compute()
		}
		if s.Presorted && sorter.isPast(&keys[0]) && !sorter.flush(emit) {
			return false
		}
		return sorter.add(keys, row) && (!s.Presorted || len(keys) > 1 || sorter.flush(emit))
	})
	return func() bool {
		defer sorter.reset()
		return fill() && sorter.flush(emit)
	}
}

// A sorter sorts rows stably. If only the first few are wanted it holds about twice as many.
type sorter struct {
	*run
	keys    []ast.SortKey
	keep    int
	entries []sortEntry
	trimmed bool // the first keep entries are in order, and no worse one is wanted
	added   int
	account account
}

type sortEntry struct {
	keys   []value.Value
	row    []id
	number int
}

func (e sortEntry) bytes() int {
	bytes := 2*int(unsafe.Sizeof(e)) + 4*len(e.row)
	for i := range e.keys {
		bytes += e.keys[i].Bytes()
	}
	return bytes
}

func (s *sorter) compare(a, b sortEntry) int {
	for i, key := range s.keys {
		s.spend(min(a.keys[i].Bytes(), b.keys[i].Bytes()) / bytesPerStep)
		if order := value.Order(&a.keys[i], &b.keys[i]); order != 0 && key.Descending {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return cmp.Compare(a.number, b.number)
}

func (s *sorter) add(keys []value.Value, row []id) bool {
	s.added++
	if s.trimmed && s.compare(sortEntry{keys, row, s.added}, s.entries[s.keep-1]) > 0 {
		return true
	}
	e := sortEntry{slices.Clone(keys), slices.Clone(row), s.added}
	if s.entries = append(s.entries, e); len(s.entries)/2 > s.keep {
		value.Sort(s.entries, s.spend, s.compare)
		for _, dropped := range s.entries[s.keep:] {
			s.account.charge(-dropped.bytes())
		}
		s.entries, s.trimmed = s.entries[:s.keep], true
	}
	return s.account.charge(e.bytes())
}

// isPast reports whether a first key comes after that of the rows held.
func (s *sorter) isPast(key *value.Value) bool {
	return len(s.entries) > 0 && value.Order(key, &s.entries[0].keys[0]) > 0
}

func (s *sorter) flush(emit func(row []id) bool) bool {
	defer s.reset()
	value.Sort(s.entries, s.spend, s.compare)
	return !slices.ContainsFunc(s.entries, func(e sortEntry) bool { return !s.tick() || !emit(e.row) })
}

func (s *sorter) reset() {
	s.entries, s.trimmed = nil, false
	s.account.release()
}
