package graph

import (
	"cmp"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A NodeID stands for a term: a node, a predicate or a graph's name. Within one epoch (see
// [Version]) an id never comes to mean another term, and a new term gets a higher id than all before.
type NodeID uint32

// None is no term. As the graph of a [Quad] it is the default graph.
const None NodeID = 0

// A Version says which data something reflects.
type Version struct {
	// Epoch names one numbering of the terms. A bulk build numbers them afresh and draws a new epoch.
	Epoch uint64
	// Generation counts the changes since the database was made.
	Generation uint64
}

// An Entry is a term with its id.
type Entry struct {
	ID   NodeID
	Term rdf.Term
}

// An Edge is a triple seen from one of its ends: the predicate and the node at the other end. Edges
// order by predicate, then by node.
type Edge uint64

// NewEdge returns the edge that leads to node by predicate.
func NewEdge(predicate, node NodeID) Edge { return Edge(predicate)<<32 | Edge(node) }

// Predicate returns the edge's predicate.
func (e Edge) Predicate() NodeID { return NodeID(e >> 32) }

// Node returns the node at the edge's other end.
func (e Edge) Node() NodeID { return NodeID(e) }

// A Pair is a triple seen from its predicate. Pairs order by subject, then by object.
type Pair uint64

func newPair(s, o NodeID) Pair { return Pair(s)<<32 | Pair(o) }

// Subject returns the triple's subject.
func (p Pair) Subject() NodeID { return NodeID(p >> 32) }

// Object returns the triple's object.
func (p Pair) Object() NodeID { return NodeID(p) }

// A Triple is an edge of the graph, whichever graphs hold it.
type Triple struct{ S, P, O NodeID }

// In returns t in graph g.
func (t Triple) In(g NodeID) Quad { return Quad{t.S, t.P, t.O, g} }

// A Quad is a triple in one graph.
type Quad struct{ S, P, O, G NodeID }

// Triple returns q without its graph.
func (q Quad) Triple() Triple { return Triple{q.S, q.P, q.O} }

// Compare orders quads by subject, predicate, object and graph.
func (q Quad) Compare(r Quad) int {
	if a, b := newPair(q.S, q.P), newPair(r.S, r.P); a != b {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(newPair(q.O, q.G), newPair(r.O, r.G))
}
