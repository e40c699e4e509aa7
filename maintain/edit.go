package maintain

import (
	"cmp"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// An Edit turns the paper's operations on edges and nodes into one batch of deletes and inserts, which
// apply in that order. Each operation looks at the graph as it was before the batch. Those that
// return a bool report whether they found anything to act on.
//
// A node exists only through its statements, so it is inserted with the first of them.
type Edit struct {
	Graph *graph.Graph
	// Deletes and Inserts are the quads that came as text. [Edit.Resolve] adds them to Draft.
	Deletes, Inserts []rdf.Quad
	// Draft is the batch in ids. What the operations find in the graph goes straight there.
	Draft graph.Draft

	deletesResolved, insertsResolved int
}

// Resolve returns the draft, with all that the edit holds so far.
func (e *Edit) Resolve() *graph.Draft {
	e.Draft.Graph = e.Graph
	e.Draft.Add(e.Deletes[e.deletesResolved:], e.Inserts[e.insertsResolved:])
	e.deletesResolved, e.insertsResolved = len(e.Deletes), len(e.Inserts)
	return &e.Draft
}

// InsertEdge inserts a quad.
func (e *Edit) InsertEdge(q rdf.Quad) { e.Inserts = append(e.Inserts, q) }

// DeleteEdge deletes a quad. One that names no graph is deleted from every graph.
func (e *Edit) DeleteEdge(q rdf.Quad) bool { return e.eachOfEdge(q, e.Draft.Delete) }

// UpdateEdge gives the edges that DeleteEdge would delete another predicate. Their annotations go with them.
func (e *Edit) UpdateEdge(q rdf.Quad, predicate rdf.Term) bool {
	p := e.Resolve().ID(predicate)
	reifies, quoted := e.Graph.Lookup(rdf.Reifies), e.Graph.Lookup(rdf.Triple(q.S, q.P, q.O))
	for _, edge := range graph.With(e.Graph.In(quoted), reifies) {
		e.eachOfEdge(rdf.Quad{S: e.Graph.Term(edge.Node()), P: rdf.Reifies, O: e.Graph.Term(quoted), G: q.G}, func(old graph.Quad) {
			e.replace(old, graph.Quad{S: old.S, P: old.P, O: e.Draft.ID(rdf.Triple(q.S, predicate, q.O)), G: old.G})
		})
	}
	return e.eachOfEdge(q, func(old graph.Quad) { e.replace(old, graph.Quad{S: old.S, P: p, O: old.O, G: old.G}) })
}

// DeleteNode deletes every edge that leaves or reaches a node.
func (e *Edit) DeleteNode(node rdf.Term) bool {
	return e.eachAtNode(e.Graph.Lookup(node), e.Draft.Delete)
}

// UpdateNode renames a node, also within the triple terms that are reified, so that annotations stay with
// their edges. If a node of the new name exists, the two become one.
func (e *Edit) UpdateNode(node, name rdf.Term) bool {
	from, to, reifies := e.Graph.Lookup(node), e.Resolve().ID(name), e.Graph.Lookup(rdf.Reifies)
	rename := func(old graph.Quad) {
		q := old
		if q.S == from {
			q.S = to
		}
		if q.O == from {
			q.O = to
		} else if q.P == reifies {
			q.O = e.Draft.ID(renamed(e.Graph.Term(q.O), node, name))
		}
		e.replace(old, q)
	}
	if !e.eachAtNode(from, rename) {
		return false
	}
	for _, pair := range e.Graph.Pairs(reifies) {
		e.inEachGraph(graph.Triple{S: pair.Subject(), P: reifies, O: pair.Object()}, rename)
	}
	return true
}

// renamed returns a term with name in the place of node, wherever name can stand.
func renamed(term, node, name rdf.Term) rdf.Term {
	if term == node {
		return name
	}
	s, p, o := term.Parts()
	if s == "" {
		return term
	}
	return cmp.Or(rdf.Triple(renamed(s, node, name), p, renamed(o, node, name)), term)
}

// Count returns how many distinct triples the edit takes from some graph, and then adds to some graph.
func (e *Edit) Count() (deleted, inserted int) {
	d := e.Resolve()
	d.Sort()
	var left, entered graph.Triple
	for _, q := range d.Deletes {
		if q.Triple() != left {
			left, deleted = q.Triple(), deleted+1
		}
	}
	for _, q := range d.Inserts {
		if _, gone := d.FindDelete(q); q.Triple() != entered && (gone || !e.Graph.HasQuad(q)) {
			entered, inserted = q.Triple(), inserted+1
		}
	}
	return deleted, inserted
}

func (e *Edit) replace(old, q graph.Quad) {
	if q != old {
		e.Draft.Delete(old)
		e.Draft.Insert(q)
	}
}

// eachOfEdge visits a quad or, if it names no graph, its triple in every graph. It reports whether there is any.
func (e *Edit) eachOfEdge(spelled rdf.Quad, visit func(graph.Quad)) bool {
	switch q, known := e.Graph.Find(spelled); {
	case known && q.G == graph.None:
		e.inEachGraph(q.Triple(), visit)
		return e.Graph.Has(q.Triple())
	case known && e.Graph.HasQuad(q):
		visit(q)
		return true
	}
	return false
}

// eachAtNode visits the quads that have n as their subject or object, and reports whether there is any.
func (e *Edit) eachAtNode(n graph.NodeID, visit func(graph.Quad)) bool {
	for _, edge := range e.Graph.Out(n) {
		e.inEachGraph(graph.Triple{S: n, P: edge.Predicate(), O: edge.Node()}, visit)
	}
	for _, edge := range e.Graph.In(n) {
		if edge.Node() != n {
			e.inEachGraph(graph.Triple{S: edge.Node(), P: edge.Predicate(), O: n}, visit)
		}
	}
	return e.Graph.IsNode(n)
}

func (e *Edit) inEachGraph(t graph.Triple, visit func(graph.Quad)) {
	for _, name := range e.Graph.AppendGraphs(nil, t) {
		visit(t.In(name))
	}
}
