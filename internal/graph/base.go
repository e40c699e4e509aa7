package graph

import (
	"slices"
	"sort"
	"sync"
	"unsafe"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A base is a graph laid out in one run of bytes, in the machine's byte order: a header, then the
// arrays below in the order of lay, each padded to 8 bytes. Its counts fix every array's place.
//
//	flags      by id: the term's kind, and whether paths pass through it
//	textStart  by id: where its spelling starts in texts
//	slots      an open-addressed hash table from a spelling to its id
//	out, in    by id: its edges
//	pairs      by predicate: its triples
//	named      by graph name: its quads
//	placed     see Graph.placed
type base struct {
	header    *header
	flags     []flags
	textStart []uint64
	texts     []byte
	slots     []NodeID
	out, in   dense[Edge]
	pairs     sparse[Pair]
	named     sparse[Quad]
	placed    []Quad

	derived sync.Map // see [Derived]
}

// magic changes with the layout, and reads differently in the other byte order. The file is derived,
// so one that this code cannot read is simply written again.
const magic = 0x6b74_6772_6170_6801

type header struct {
	Magic    uint64
	Checksum uint64 // CRC-32C of all that follows it
	Version  Version

	Limit, Terms, TextBytes, Nodes, Triples uint64
	Predicates, Graphs, Named, Placed       uint64
}

const headerSize = int(unsafe.Sizeof(header{}))

// dense has a list for each id; sparse only for its keys.
type (
	dense[T any] struct {
		start []uint32
		items []T
	}
	sparse[T any] struct {
		keys []NodeID
		dense[T]
	}
)

func (d *dense[T]) of(id NodeID) []T {
	if int(id)+1 >= len(d.start) {
		return nil
	}
	from, to := d.start[id], d.start[id+1]
	return d.items[from:to:to]
}

func (d *dense[T]) count(id NodeID) int {
	if int(id)+1 >= len(d.start) {
		return 0
	}
	return int(d.start[id+1] - d.start[id])
}

func (s *sparse[T]) of(id NodeID) []T {
	if at, found := slices.BinarySearch(s.keys, id); found {
		return s.dense.of(NodeID(at))
	}
	return nil
}

func (s *sparse[T]) directory(NodeID) []NodeID { return s.keys }

func (b *base) placedOf(s NodeID) []Quad {
	from := sort.Search(len(b.placed), func(i int) bool { return b.placed[i].S >= s })
	rest := b.placed[from:]
	return rest[:sort.Search(len(rest), func(i int) bool { return rest[i].S > s })]
}

func (b *base) text(id NodeID) []byte { return b.texts[b.textStart[id]:b.textStart[id+1]] }

// slot returns the first slot of the hash table in which term may lie that is empty, or whose id fits.
func (b *base) slot(term rdf.Term, fits func(NodeID) bool) *NodeID {
	at := xxhash.Sum64String(string(term)) % uint64(len(b.slots))
	for b.slots[at] != None && !fits(b.slots[at]) {
		if at++; at == uint64(len(b.slots)) {
			at = 0
		}
	}
	return &b.slots[at]
}

func (b *base) lookup(term rdf.Term) NodeID {
	return *b.slot(term, func(id NodeID) bool { return string(b.text(id)) == string(term) })
}

// vacancy returns the slot for a new term, without reading any other.
func (b *base) vacancy(term rdf.Term) *NodeID {
	return b.slot(term, func(NodeID) bool { return false })
}

// lay places the arrays that h counts over data, and returns how many bytes they take. With no data
// it only measures.
func lay(h *header, data []byte) (*base, int) {
	c := &cursor{data: data}
	b := new(base)
	if headers := take[header](c, 1); headers != nil {
		b.header = &headers[0]
	}
	b.flags = take[flags](c, h.Limit)
	b.textStart = take[uint64](c, h.Limit+1)
	b.texts = take[byte](c, h.TextBytes)
	b.slots = take[NodeID](c, h.Terms+h.Terms/2+1)
	b.out = takeDense[Edge](c, h.Limit, h.Triples)
	b.in = takeDense[Edge](c, h.Limit, h.Triples)
	b.pairs = sparse[Pair]{take[NodeID](c, h.Predicates), takeDense[Pair](c, h.Predicates, h.Triples)}
	b.named = sparse[Quad]{take[NodeID](c, h.Graphs), takeDense[Quad](c, h.Graphs, h.Named)}
	b.placed = take[Quad](c, h.Placed)
	return b, c.at
}

type cursor struct {
	data []byte
	at   int
}

func take[T any](c *cursor, n uint64) []T {
	var item T
	from := c.at
	c.at += (int(n)*int(unsafe.Sizeof(item)) + 7) &^ 7
	if c.data == nil || n == 0 {
		return nil
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&c.data[from])), n)
}

func takeDense[T any](c *cursor, lists, items uint64) dense[T] {
	return dense[T]{take[uint32](c, lists+1), take[T](c, items)}
}
