// Package decoded keeps the numbers and dates of a graph ready for queries: by id, and in order within each
// predicate.
//
// Both are made when first asked for, from the graph's base, and last until the next fold. What the overlay
// adds is read as it is needed, so every generation gets its own answer and a change costs nothing here.
package decoded

import (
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
	empty page         // stands for every page without a scalar
	bytes atomic.Int64 // of the others

	mutex       sync.Mutex
	columns     map[columnKey]*Column
	columnBytes int
}

// A page has the scalars of 64 ids in a row. It never changes.
type page [pageSize]value.Scalar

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
	return p[id%pageSize]
}

func (c *cache) decode(number graph.NodeID) *page {
	p := new(page)
	for i := range graph.NodeID(pageSize) {
		if id := number*pageSize + i; c.base.Kind(id) == rdf.KindLiteral {
			p[i] = value.ScalarOf(c.base.Peek(id))
		}
	}
	if *p == c.empty {
		p = &c.empty
	}
	if c.pages[number].CompareAndSwap(nil, p) && p != &c.empty {
		c.bytes.Add(int64(unsafe.Sizeof(*p)))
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
