package maintain

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// An Edit spells the paper's operations on edges and nodes as one batch of deletes and inserts, which
// apply in that order. Each operation looks at the graph as it was before the batch. Those that
// return a bool report whether they found anything to act on.
//
// A node exists only through its statements, so it is inserted with the first of them.
type Edit struct {
	Graph            *graph.Graph
	Deletes, Inserts []rdf.Quad
}

// InsertEdge inserts a quad.
func (e *Edit) InsertEdge(q rdf.Quad) { e.Inserts = append(e.Inserts, q) }

// DeleteEdge deletes a quad. One that names no graph is deleted from every graph.
func (e *Edit) DeleteEdge(q rdf.Quad) bool {
	found := e.edge(q)
	e.Deletes = append(e.Deletes, found...)
	return len(found) > 0
}

// UpdateEdge gives the edges that DeleteEdge would delete another predicate.
func (e *Edit) UpdateEdge(q rdf.Quad, predicate rdf.Term) bool {
	return e.replace(e.edge(q), func(q *rdf.Quad) { q.P = predicate })
}

// DeleteNode deletes every edge that leaves or reaches a node.
func (e *Edit) DeleteNode(node rdf.Term) bool {
	found := e.edgesAt(node)
	e.Deletes = append(e.Deletes, found...)
	return len(found) > 0
}

// UpdateNode renames a node. If a node of the new name exists, the two become one.
func (e *Edit) UpdateNode(node, name rdf.Term) bool {
	return e.replace(e.edgesAt(node), func(q *rdf.Quad) {
		if q.S == node {
			q.S = name
		}
		if q.O == node {
			q.O = name
		}
	})
}

// Count returns how many distinct triples the edit takes from some graph, and then adds to some graph.
func (e *Edit) Count() (deleted, inserted int) {
	has := func(q rdf.Quad) bool {
		ids, known := e.Graph.Find(q)
		return known && e.Graph.HasQuad(ids)
	}
	gone, left, entered := map[rdf.Quad]bool{}, map[[3]rdf.Term]bool{}, map[[3]rdf.Term]bool{}
	for _, q := range e.Deletes {
		if has(q) {
			gone[q], left[[3]rdf.Term{q.S, q.P, q.O}] = true, true
		}
	}
	for _, q := range e.Inserts {
		if gone[q] || !has(q) {
			entered[[3]rdf.Term{q.S, q.P, q.O}] = true
		}
	}
	return len(left), len(entered)
}

func (e *Edit) replace(quads []rdf.Quad, change func(*rdf.Quad)) bool {
	for _, old := range quads {
		q := old
		if change(&q); q != old {
			e.Deletes, e.Inserts = append(e.Deletes, old), append(e.Inserts, q)
		}
	}
	return len(quads) > 0
}

func (e *Edit) edge(q rdf.Quad) []rdf.Quad {
	switch ids, known := e.Graph.Find(q); {
	case known && q.G == "":
		return e.appendQuads(nil, ids.Triple())
	case known && e.Graph.HasQuad(ids):
		return []rdf.Quad{q}
	}
	return nil
}

func (e *Edit) edgesAt(node rdf.Term) (quads []rdf.Quad) {
	n := e.Graph.Lookup(node)
	for _, edge := range e.Graph.Out(n) {
		quads = e.appendQuads(quads, graph.Triple{S: n, P: edge.Predicate(), O: edge.Node()})
	}
	for _, edge := range e.Graph.In(n) {
		if edge.Node() != n {
			quads = e.appendQuads(quads, graph.Triple{S: edge.Node(), P: edge.Predicate(), O: n})
		}
	}
	return quads
}

func (e *Edit) appendQuads(quads []rdf.Quad, t graph.Triple) []rdf.Quad {
	for _, name := range e.Graph.AppendGraphs(nil, t) {
		quads = append(quads, e.Graph.Spell(t.In(name)))
	}
	return quads
}
