package tables

import (
	"iter"
	"math/bits"
	"strings"

	"github.com/cespare/xxhash/v2"
)

// An index finds the rows that have given values in some columns. It is a hash table with linear
// probing, and not a map, so that it keeps to a memory limit.
type index struct {
	*body
	columns []*Column
	// slots holds the upper half of a hash, and below it one more than the last row with those values.
	slots []uint64
	// earlier holds, for each row, one more than the previous row with its values. It is nil if there are none.
	earlier  []uint64
	distinct int
}

// absent stands for a missing value in a key. No cell holds it, since all are UTF-8.
const absent = "\xff"

// values appends a row's cells in some columns, and reports whether none is missing.
func (b *body) values(into []string, columns []*Column, row int) (_ []string, whole bool) {
	whole = true
	for _, c := range columns {
		text, ok := b.cell(c, row)
		if !ok {
			text, whole = absent, false
		}
		into = append(into, text)
	}
	return into, whole
}

func hashOf(values []string) (hash uint64) {
	for _, v := range values {
		hash = bits.RotateLeft64(hash, 23)*0x9E3779B97F4A7C15 + xxhash.Sum64String(v)
	}
	return hash
}

// newIndex indexes the rows, but for those that lack their one value. It returns nil once more than so
// many rows have repeated another.
func (b *body) newIndex(columns []*Column, repeats int) *index {
	const trial = 2000 // most columns repeat themselves soon, and need no large table to show it
	if b.size > 4*trial && repeats < trial && b.indexRows(columns, repeats, trial) == nil {
		return nil
	}
	return b.indexRows(columns, repeats, b.size)
}

func (b *body) indexRows(columns []*Column, repeats, rows int) *index {
	x := &index{body: b, columns: columns, slots: b.zeros(1 << bits.Len(uint(rows+rows/2)))}
	var values []string
	for row := range rows {
		var whole bool
		if values, whole = b.values(values[:0], columns, row); !whole && len(columns) == 1 {
			continue
		}
		hash := hashOf(values)
		slot := x.slot(hash, values)
		if *slot == 0 {
			x.distinct++
		} else if repeats--; repeats < 0 {
			return nil
		} else {
			if x.earlier == nil {
				x.earlier = b.zeros(rows)
			}
			x.earlier[row] = uint64(uint32(*slot))
		}
		*slot = hash>>32<<32 | uint64(row+1)
	}
	return x
}

// slot returns the slot that has the values, or the empty one where they belong.
func (x *index) slot(hash uint64, values []string) *uint64 {
	for at := hash; ; at++ {
		slot := &x.slots[at&uint64(len(x.slots)-1)]
		if *slot == 0 || *slot>>32 == hash>>32 && x.has(int(uint32(*slot))-1, values) {
			return slot
		}
	}
}

func (x *index) has(row int, values []string) bool {
	for i, c := range x.columns {
		if text, ok := x.cell(c, row); ok && text != values[i] || !ok && values[i] != absent {
			return false
		}
	}
	return true
}

// find yields the rows that have the values.
func (x *index) find(values []string) iter.Seq[int] {
	return func(yield func(int) bool) {
		next := uint64(uint32(*x.slot(hashOf(values), values)))
		for next != 0 && yield(int(next-1)) && x.earlier != nil {
			next = x.earlier[next-1]
		}
	}
}

// count returns how many rows have the values, or most if that is fewer.
func (x *index) count(values []string, most int) (n int) {
	for range x.find(values) {
		if n++; n == most {
			break
		}
	}
	return n
}

// indexOn returns the index on some columns, and keeps it for the next link.
func (t *Table) indexOn(names []string) *index {
	key := strings.Join(names, absent)
	if t.indexes[key] == nil {
		t.indexes[key] = t.newIndex(t.columns(names), t.size)
	}
	return t.indexes[key]
}
