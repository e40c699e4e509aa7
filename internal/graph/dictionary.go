package graph

import (
	"hash/maphash"
	"iter"
	"unsafe"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

// A Dictionary numbers terms from 1 as it first sees them. It keeps their text in large blocks and
// has no pointer for each term, so that millions cost the garbage collector nothing. The zero
// Dictionary is ready to use.
type Dictionary struct {
	// Account, if not nil, gives the memory. The terms that the dictionary returns then end with it.
	Account *spill.Account

	seed      maphash.Seed
	blocks    [][]byte
	blockSize int
	spans     []span   // by id-1
	slots     []uint64 // open-addressed: the high half of the term's hash, then its id
}

type span struct{ block, from, to uint32 }

// Each block is an eighth larger than the one before, within these bounds.
const minBlock, maxBlock = 1 << 10, 64 << 20

// Limit returns one more than the highest id.
func (d *Dictionary) Limit() NodeID { return NodeID(len(d.spans) + 1) }

// Term returns the term with that id.
func (d *Dictionary) Term(id NodeID) rdf.Term {
	if id == None {
		return ""
	}
	s := d.spans[id-1]
	return rdf.Term(unsafe.String(&d.blocks[s.block][s.from], s.to-s.from))
}

// Terms yields all terms in order of id.
func (d *Dictionary) Terms() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for id := NodeID(1); id < d.Limit() && yield(Entry{id, d.Term(id)}); id++ {
		}
	}
}

// Intern returns the id of term, which is None for the empty term.
func (d *Dictionary) Intern(term rdf.Term) NodeID {
	if term == "" {
		return None
	}
	if 3*len(d.spans) >= 2*len(d.slots) {
		d.grow()
	}
	hash, mask := maphash.String(d.seed, string(term))>>32, uint64(len(d.slots)-1)
	at := hash & mask
	for ; d.slots[at] != 0; at = (at + 1) & mask {
		if slot := d.slots[at]; slot>>32 == hash && d.Term(NodeID(slot)) == term {
			return NodeID(slot)
		}
	}
	id := d.Limit()
	d.keep(term)
	d.slots[at] = hash<<32 | uint64(id)
	return id
}

// InternQuad interns the terms of q.
func (d *Dictionary) InternQuad(q rdf.Quad) Quad {
	return Quad{d.Intern(q.S), d.Intern(q.P), d.Intern(q.O), d.Intern(q.G)}
}

func (d *Dictionary) keep(term rdf.Term) {
	last := len(d.blocks) - 1
	if last < 0 || len(d.blocks[last])+len(term) > cap(d.blocks[last]) {
		d.blockSize = min(max(d.blockSize+d.blockSize/8, minBlock), maxBlock)
		d.blocks, last = append(d.blocks, spill.Make[byte](d.Account, max(d.blockSize, len(term)))[:0]), last+1
	}
	from := len(d.blocks[last])
	d.blocks[last] = append(d.blocks[last], term...)
	d.spans = spill.Append(d.Account, d.spans, span{uint32(last), uint32(from), uint32(from + len(term))})
}

func (d *Dictionary) grow() {
	if d.slots == nil {
		d.seed = maphash.MakeSeed()
	}
	old := d.slots
	d.slots = spill.Make[uint64](d.Account, max(64, 2*len(old)))
	mask := uint64(len(d.slots) - 1)
	for _, slot := range old {
		if slot != 0 {
			at := slot >> 32 & mask
			for d.slots[at] != 0 {
				at = (at + 1) & mask
			}
			d.slots[at] = slot
		}
	}
}
