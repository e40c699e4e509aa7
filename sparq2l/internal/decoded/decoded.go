// Package decoded keeps the numbers and dates of a graph ready for queries: by id, and in order within each
// predicate.
//
// Both are made when first asked for, from the graph's base, and last until the next fold. What the overlay
// adds is read as it is needed, so every generation gets its own answer and a change costs nothing here.
package decoded

import (
	"math/bits"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// Values reads the values of one generation. It is safe for concurrent use.
type Values struct {
	graph *graph.Graph
	*cache
}

// A cache is what the generations of one base share.
type cache struct {
	base  *graph.Graph
	room  int // in bytes, for the pages and again for the columns
	pages []atomic.Pointer[page]
	bytes atomic.Int64 // of the pages

	mutex       sync.Mutex
	columns     map[columnKey]*Column
	columnBytes int
}

// A page has the scalars of 64 ids in a row. It never changes.
type page struct {
	present uint64 // a bit for each id that has one
	scalars []value.Scalar
}

const pageSize = 64

// Of returns the values of a graph. Under a memory limit only some stay decoded.
func Of(g *graph.Graph) Values {
	room := g.Memory().Bytes(spill.Queries) / 8
	return Values{g, graph.Derived(g, func(base *graph.Graph) *cache {
		return &cache{base: base, room: room, pages: make([]atomic.Pointer[page], base.Limit()/pageSize), columns: map[columnKey]*Column{}}
	})}
}

// Scalar returns the scalar of a term.
func (v Values) Scalar(id graph.NodeID) value.Scalar {
	if int(id/pageSize) >= len(v.pages) {
		return value.ScalarOf(v.term(id))
	}
	p := v.pages[id/pageSize].Load()
	if p == nil {
		if v.bytes.Load() > int64(v.room) {
			return value.ScalarOf(v.term(id))
		}
		p = v.decode(id / pageSize)
	}
	bit := uint64(1) << (id % pageSize)
	if p.present&bit == 0 {
		return value.Scalar{}
	}
	return p.scalars[bits.OnesCount64(p.present&(bit-1))]
}

func (c *cache) decode(number graph.NodeID) *page {
	p, scalars := new(page), make([]value.Scalar, 0, pageSize)
	for i := range graph.NodeID(pageSize) {
		if id := number*pageSize + i; c.base.Kind(id) == rdf.KindLiteral {
			if s := value.ScalarOf(c.base.Peek(id)); s != (value.Scalar{}) {
				p.present, scalars = p.present|1<<i, append(scalars, s)
			}
		}
	}
	p.scalars = append(p.scalars, scalars...)
	if c.pages[number].CompareAndSwap(nil, p) {
		c.bytes.Add(int64(unsafe.Sizeof(*p)) + int64(cap(p.scalars))*int64(unsafe.Sizeof(value.Scalar{})))
	}
	return p
}

// term also knows the terms of the base that the generation has lost.
func (v Values) term(id graph.NodeID) rdf.Term {
	if id < v.base.Limit() {
		return v.base.Peek(id)
	}
	return v.graph.Peek(id)
}
