package eval

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A sorter sorts rows stably. If only the first few are wanted it holds about twice as many.
type sorter struct {
	account
	by    []ast.SortKey
	width int
	keep  int

	entries     []sortEntry
	rows, spare sortRows
	trimmed     bool // the first keep entries are in order, and no worse one is wanted
}

type sortEntry struct {
	prefix uint64 // of the first key, and inverted if that is descending
	number int
}

// sortRows holds the keys and the cells of rows, one row after another.
type sortRows struct {
	keys  []value.Key
	cells []id
}

func (s *sorter) keysOf(e sortEntry) []value.Key { return s.rows.keys[e.number*len(s.by):][:len(s.by)] }
func (s *sorter) rowOf(e sortEntry) []id         { return s.rows.cells[e.number*s.width:][:s.width] }

func (s *sorter) compare(a, b sortEntry) int {
	if a.prefix != b.prefix {
		return cmp.Compare(a.prefix, b.prefix)
	}
	return s.compareKeys(s.keysOf(a), s.keysOf(b))
}

// compareKeys compares by as many keys as a has.
func (s *sorter) compareKeys(a, b []value.Key) int {
	for i := range a {
		s.run.spend(min(len(a[i].Term), len(b[i].Term)) / bytesPerStep)
		if order := a[i].Order(&b[i]); order != 0 && s.by[i].Descending {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return 0
}

// refuses reports whether the scalar of a row's first key is enough to tell that the row is not wanted.
func (s *sorter) refuses(first value.Scalar) bool {
	if !s.trimmed {
		return false
	}
	last := s.keysOf(s.entries[s.keep-1])[0].Scalar
	if s.by[0].Descending {
		return first.Precedes(last)
	}
	return last.Precedes(first)
}

func (s *sorter) add(keys []value.Key, row []id) bool {
	if s.trimmed && s.compareKeys(keys, s.keysOf(s.entries[s.keep-1])) >= 0 {
		return s.run.err == nil
	}
	e := sortEntry{keys[0].Prefix(), len(s.entries)}
	if s.by[0].Descending {
		e.prefix = ^e.prefix
	}
	s.entries, s.rows = append(s.entries, e), s.rows.with(keys, row)
	return s.charge(s.bytesOf(keys)) && (len(s.entries)/2 <= s.keep || s.trim())
}

func (r sortRows) with(keys []value.Key, row []id) sortRows {
	return sortRows{append(r.keys, keys...), append(r.cells, row...)}
}

// bytesOf includes the room that append leaves, and that the sort takes.
func (s *sorter) bytesOf(keys []value.Key) int {
	bytes := 2 * (int(unsafe.Sizeof(sortEntry{})) + len(keys)*int(unsafe.Sizeof(keys[0])) + 4*s.width)
	for i := range keys {
		if ast.VarOf(s.by[i].Expr) == nil { // a variable's term is held anyway
			bytes += len(keys[i].Term)
		}
	}
	return bytes
}

// trim keeps the first rows.
func (s *sorter) trim() bool {
	if !value.Sort(s.entries, s.run.spend, s.compare) {
		return false
	}
	for _, e := range s.entries[s.keep:] {
		s.charge(-s.bytesOf(s.keysOf(e)))
	}
	clear(s.spare.keys)
	kept := sortRows{s.spare.keys[:0], s.spare.cells[:0]}
	for i, e := range s.entries[:s.keep] {
		kept, s.entries[i].number = kept.with(s.keysOf(e), s.rowOf(e)), i
	}
	s.entries, s.rows, s.spare, s.trimmed = s.entries[:s.keep], kept, s.rows, true
	return true
}

// isPast reports whether a first key comes after that of the rows held.
func (s *sorter) isPast(keys []value.Key) bool {
	return len(s.entries) > 0 && s.compareKeys(keys[:1], s.keysOf(s.entries[0])) > 0
}

func (s *sorter) flush(emit func(row []id) bool) bool {
	defer s.reset()
	return value.Sort(s.entries, s.run.spend, s.compare) &&
		!slices.ContainsFunc(s.entries, func(e sortEntry) bool { return !s.run.tick() || !emit(s.rowOf(e)) })
}

func (s *sorter) reset() {
	s.entries, s.rows, s.spare, s.trimmed = nil, sortRows{}, sortRows{}, false
	s.release()
}
