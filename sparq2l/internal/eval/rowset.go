package eval

import "slices"

// A rowSet numbers the distinct rows that it is shown, from 0. They must all have the same length.
type rowSet struct {
	count   int
	cells   []id     // the rows, one after another
	slots   []uint32 // a hash table with open addressing: 1 more than a row's number, or 0
	account account
}

func (r *run) newRowSet() *rowSet { return &rowSet{account: account{run: r}} }

func (s *rowSet) add(row ...id) (number int, isNew bool) {
	if 2*s.count >= len(s.slots) {
		s.grow(len(row))
	}
	slot := s.slotFor(row)
	if *slot != 0 {
		return int(*slot - 1), false
	}
	s.count++
	s.cells, *slot = append(s.cells, row...), uint32(s.count)
	return s.count - 1, true
}

func (s *rowSet) has(row ...id) bool { return s.count > 0 && *s.slotFor(row) != 0 }

func (s *rowSet) row(number, width int) []id { return s.cells[number*width:][:width] }

// slotFor returns the slot of a row, or the empty one where it belongs.
func (s *rowSet) slotFor(row []id) *uint32 {
	var h uint64
	for _, n := range row {
		h = mix(h, n)
	}
	for at := h >> 32; ; at++ {
		slot := &s.slots[at&uint64(len(s.slots)-1)]
		if *slot == 0 || slices.Equal(s.row(int(*slot-1), len(row)), row) {
			return slot
		}
	}
}

func mix(hash uint64, n id) uint64 { return (hash ^ hash>>32 ^ uint64(n)) * 0x9E3779B97F4A7C15 }

func (s *rowSet) grow(width int) {
	size := max(8, 2*len(s.slots))
	s.account.charge((size - len(s.slots)) * (4 + 2*width))
	s.slots, s.cells = make([]uint32, size), append(make([]id, 0, size/2*width), s.cells...)
	for i := range s.count {
		*s.slotFor(s.row(i, width)) = uint32(i + 1)
	}
}

// reset empties the set, and gives back its memory unless that is little.
func (s *rowSet) reset() {
	const fewBytes = 1 << 10
	if s.count, s.cells = 0, s.cells[:0]; s.account.bytes > fewBytes {
		s.cells, s.slots = nil, nil
		s.account.release()
	}
	clear(s.slots)
}
