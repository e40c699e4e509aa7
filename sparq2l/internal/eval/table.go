package eval

import (
	"hash/maphash"
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A table holds rows of ids, and finds those that may be compatible with a solution.
//
// An unbound variable is compatible with anything, so there is no one key to hash by. Rows are kept
// apart by the columns that they bind, and each such part is indexed, when first asked, by the
// columns that it shares with the solution.
type table struct {
	width   int
	parts   []*part
	account *account
}

// columns is a set of the first 64 columns of a table. Any others are compared but not hashed.
type columns uint64

type part struct {
	bound   columns
	rows    int
	cells   []id
	indexes map[columns]*index
}

// An index is a hash table that chains the rows of each bucket, in order. Rows are numbered from 1.
type index struct{ first, next []int32 }

// bucket returns where the chain begins of the rows that may agree with one in some columns.
func (x *index) bucket(row []id, by columns) *int32 {
	var h uint64
	for i, n := range row {
		if by&(1<<i) != 0 {
			h = mix(h, n)
		}
	}
	return &x.first[h>>32%uint64(len(x.first))]
}

func boundIn(row []id) (bound columns) {
	for i, n := range row {
		if n != unbound {
			bound |= 1 << i
		}
	}
	return bound
}

func (t *table) add(row []id) bool {
	bound := boundIn(row)
	at := slices.IndexFunc(t.parts, func(p *part) bool { return p.bound == bound })
	if at < 0 {
		at, t.parts = len(t.parts), append(t.parts, &part{bound: bound})
		t.account.charge(2 * entryBytes)
	}
	p := t.parts[at]
	p.rows, p.cells = p.rows+1, append(p.cells, row...)
	return t.account.run.spend(at) && t.account.charge(8*len(row)) // with the room that append leaves
}

// probe visits at least the rows that are compatible with want, which may be nil to visit all.
func (t *table) probe(want []id, visit func(row []id) bool) bool {
	return !slices.ContainsFunc(t.parts, func(p *part) bool { return !t.probePart(p, want, visit) })
}

func (t *table) probePart(p *part, want []id, visit func(row []id) bool) bool {
	const fewRows = 8
	r, by := t.account.run, p.bound&boundIn(want)
	if by == 0 || p.rows <= fewRows {
		for i := range p.rows {
			if !r.tick() || !visit(p.cells[i*t.width:][:t.width]) {
				return false
			}
		}
		return true
	}
	x := t.index(p, by)
	for i := *x.bucket(want, by); i != 0; i = x.next[i-1] {
		if !r.tick() || !visit(p.cells[int(i-1)*t.width:][:t.width]) {
			return false
		}
	}
	return r.tick()
}

func (t *table) index(p *part, by columns) *index {
	if x := p.indexes[by]; x != nil {
		return x
	}
	x := &index{make([]int32, 2*p.rows), make([]int32, p.rows)}
	for i := p.rows - 1; i >= 0 && t.account.run.tick(); i-- {
		first := x.bucket(p.cells[i*t.width:][:t.width], by)
		x.next[i], *first = *first, int32(i+1)
	}
	if p.indexes == nil {
		p.indexes = map[columns]*index{}
	}
	p.indexes[by] = x
	t.account.charge(4 * (len(x.first) + len(x.next)))
	return x
}

// tableOf compiles the steps of a table. The result evaluates them unless it has done so in the active
// graph for the same values of the mentioned variables. They see the solution at hand if within is
// set, and otherwise only its constants. A Build expression adds a last column, for its hash.
func (f *frame) tableOf(s *plan.Table, within bool) func() *table {
	inner, given := f, f.row
	if !within {
		inner, given = f.newFrame(), f.constants
	}
	key := inner.hashKey(s.Build)
	var filling *table
	var row, values, valuesBefore []id
	fill := inner.pipeline(s.Steps, func() bool {
		row = key(gather(row, inner.row, s.Columns))
		filling.width = len(row)
		return filling.add(row)
	})
	byGraph, spent := map[id]*table{}, &account{run: f.run}
	return func() *table {
		if values = gather(values, given, s.Mentioned); !slices.Equal(values, valuesBefore) {
			values, valuesBefore = valuesBefore, values
			clear(byGraph)
			spent.release()
		}
		if byGraph[f.graph] == nil {
			if filling = (&table{account: spent}); !within {
				inner.enter(f, given, s.Mentioned)
			}
			fill()
			byGraph[f.graph] = filling
		}
		return byGraph[f.graph]
	}
}

// hashKey returns what appends to a row a hash of the value of e, which may be nil for no hash.
func (f *frame) hashKey(e ast.Expr) func(row []id) []id {
	if e == nil {
		return func(row []id) []id { return row }
	}
	compute := f.expr(e)
	return func(row []id) []id {
		return append(row, id(maphash.String(f.seed, value.HashKey(compute())))|1)
	}
}

func (f *frame) hashJoin(s *plan.Table, next step) step {
	rows, key, emit := f.tableOf(s, false), f.hashKey(s.Probe), f.binder(s.Columns, next)
	var want []id
	return func() bool {
		want = key(gather(want, f.row, s.Columns))
		return rows().probe(want, emit) && f.err == nil
	}
}

func (f *frame) minus(s *plan.Minus, next step) step {
	rows := f.tableOf(s.Table, false)
	var want []id
	spares := func(row []id) bool {
		shared := false
		for i, n := range row {
			if n != unbound && want[i] != unbound {
				if n != want[i] {
					return true
				}
				shared = shared || slices.Contains(s.Shared, s.Table.Columns[i])
			}
		}
		return !shared
	}
	return func() bool {
		want = gather(want, f.row, s.Table.Columns)
		t, wanted := rows(), boundIn(want)
		for _, p := range t.parts {
			if mayShare := p.bound&wanted != 0 || len(want) > 64; !f.tick() || mayShare && !t.probePart(p, want, spares) {
				return f.err == nil
			}
		}
		return f.err == nil && next()
	}
}
