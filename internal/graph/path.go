package graph

import "slices"

// MaxPathEdges is the most edges that the junction rule lets a stored path have.
const MaxPathEdges = 5

// A Path is a stored path or a part of one: a start and up to [MaxPathEdges] edges that lead forward
// from it. It is a small value that can be compared with == and needs no allocation.
type Path struct {
	nodes      [MaxPathEdges + 1]NodeID
	predicates [MaxPathEdges]NodeID
	edges      uint8
}

// PathAt returns the path of no edges that starts and ends at n.
func PathAt(n NodeID) Path { return Path{nodes: [MaxPathEdges + 1]NodeID{n}} }

// Len returns the number of edges.
func (p *Path) Len() int { return int(p.edges) }

// Nodes returns the nodes in order. The slice points into p.
func (p *Path) Nodes() []NodeID { return p.nodes[:p.edges+1] }

// Predicates returns the predicates in order: the path's template. The slice points into p.
func (p *Path) Predicates() []NodeID { return p.predicates[:p.edges] }

// Start returns the first node.
func (p *Path) Start() NodeID { return p.nodes[0] }

// End returns the final node.
func (p *Path) End() NodeID { return p.nodes[p.edges] }

// Triple returns edge i, counted from 0.
func (p *Path) Triple(i int) Triple { return Triple{p.nodes[i], p.predicates[i], p.nodes[i+1]} }

// Append returns p with one more edge at its end.
func (p *Path) Append(predicate, node NodeID) Path {
	q := *p
	q.predicates[q.edges] = predicate
	q.edges++
	q.nodes[q.edges] = node
	return q
}

// Prepend returns p with one more edge at its start.
func (p *Path) Prepend(node, predicate NodeID) Path {
	q := Path{edges: p.edges + 1}
	q.nodes[0], q.predicates[0] = node, predicate
	copy(q.nodes[1:q.edges+1], p.Nodes())
	copy(q.predicates[1:], p.Predicates())
	return q
}

// A TemplateID stands for a template.
type TemplateID uint32

// A Template is the predicates that some stored paths have in common, and how many paths have them.
type Template struct {
	ID         TemplateID
	Predicates []NodeID
	Count      int
}

// Equal reports whether t and u agree in all.
func (t Template) Equal(u Template) bool {
	return t.ID == u.ID && t.Count == u.Count && slices.Equal(t.Predicates, u.Predicates)
}

// A StoredPath is a row of PATHS with its rows of PATHNODES.
type StoredPath struct {
	Path
	Template TemplateID
}
