package graph

import (
	"hash/maphash"
	"iter"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Dictionary numbers terms from 1 as it first sees them. It keeps their text in large blocks and
// has no pointer for each term, so that millions cost the garbage collector nothing. The zero
// Dictionary is ready to use.
type Dictionary struct {
	seed   maphash.Seed
	blocks []*strings.Builder
	spans  []span   // by id-1
	slots  []uint64 // open-addressed: the high half of the term's hash, then its id
}

type span struct{ block, from, to uint32 }

const blockSize = 1 << 20

// Limit returns one more than the highest id.
func (d *Dictionary) Limit() NodeID { return NodeID(len(d.spans) + 1) }

// Term returns the term with that id.
func (d *Dictionary) Term(id NodeID) rdf.Term {
	if id == None {
		return ""
	}
	s := d.spans[id-1]
	return rdf.Term(d.blocks[s.block].String()[s.from:s.to])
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

// Spell returns the terms of q.
func (d *Dictionary) Spell(q Quad) rdf.Quad {
	return rdf.Quad{S: d.Term(q.S), P: d.Term(q.P), O: d.Term(q.O), G: d.Term(q.G)}
}

func (d *Dictionary) keep(term rdf.Term) {
	last := len(d.blocks) - 1
	if last < 0 || d.blocks[last].Len()+len(term) > blockSize {
		d.blocks = append(d.blocks, new(strings.Builder))
		if last++; last > 0 { // the first block grows as needed, for most dictionaries stay small
			d.blocks[last].Grow(max(blockSize, len(term)))
		}
	}
	from := d.blocks[last].Len()
	d.blocks[last].WriteString(string(term))
	d.spans = append(d.spans, span{uint32(last), uint32(from), uint32(from + len(term))})
}

func (d *Dictionary) grow() {
	if d.slots == nil {
		d.seed = maphash.MakeSeed()
	}
	old := d.slots
	d.slots = make([]uint64, max(64, 2*len(old)))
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
