package graphtest

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// An EditKind is one of the maintenance operations.
type EditKind int

// The operations. Those on a node act on the object of the edit's quad.
const (
	Insert EditKind = iota
	Delete
	ChangePredicate
	DeleteNode
	RenameNode
)

// An Edit is one operation, with the new predicate or name where it needs one.
type Edit struct {
	Kind EditKind
	Quad rdf.Quad
	To   rdf.Term
}

// An Editor draws edits that keep a small cyclic graph near the thresholds of the junction rule: the
// low-numbered nodes have about four edges in, and the node "fan" about 64 out.
type Editor struct {
	r            *rand.Rand
	nodes, edges int
}

// NewEditor returns an editor for a graph of a random size and density.
func NewEditor(r *rand.Rand) *Editor {
	nodes := 8 + r.IntN(25)
	return &Editor{r, nodes, nodes + r.IntN(nodes)}
}

const fanOut = 64

// Start returns the graph to begin with.
func (e *Editor) Start() []rdf.Quad {
	quads := append(Random(e.r, e.nodes, 3, e.edges), Quads("n5 p0 fan, fan p1 n6")...)
	for i := range fanOut - 1 {
		quads = append(quads, Quads(fmt.Sprint("fan p0 leaf", i))...)
	}
	return quads
}

// Next returns an edit of g.
func (e *Editor) Next(g *graph.Graph) Edit {
	fan := g.Lookup(Term("fan"))
	drawn := Random(e.r, e.nodes, 3, 1)[0]
	all := slices.DeleteFunc(slices.Collect(g.Quads()), func(q graph.Quad) bool { return q.S == fan })
	dice := e.r.IntN(20)
	switch {
	case dice < 3 && g.OutDegree(fan) > fanOut:
		edge := g.Out(fan)[e.r.IntN(fanOut)]
		return Edit{Kind: Delete, Quad: g.Spell(graph.Quad{S: fan, P: edge.Predicate(), O: edge.Node()})}
	case dice < 3:
		drawn.S, drawn.O = Term("fan"), Term(fmt.Sprint("leaf", e.r.IntN(1000)))
	case dice == 3:
		drawn.O = Term("fan")
	case dice == 4:
		drawn.G = Term("g")
	case len(all) > e.r.IntN(2*e.edges):
		old := g.Spell(all[e.r.IntN(len(all))])
		switch {
		case dice < 7:
			return Edit{ChangePredicate, old, drawn.P}
		case dice == 7 && old.O != Term("fan"):
			return Edit{Kind: DeleteNode, Quad: old}
		case dice == 8 && old.O != Term("fan"):
			return Edit{RenameNode, old, drawn.S}
		}
		return Edit{Kind: Delete, Quad: old}
	}
	return Edit{Kind: Insert, Quad: drawn}
}
