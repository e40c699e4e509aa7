package trail

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Subgraph is a few of a graph's edges, for [ListWithin].
type Subgraph struct{ out, in adjacency }

// adjacency has edges in order of the node that they are seen from.
type adjacency struct {
	nodes []graph.NodeID
	edges []graph.Edge
}

// NewSubgraph returns the subgraph of the triples, which it reorders.
func NewSubgraph(triples []graph.Triple) *Subgraph {
	return &Subgraph{
		out: newAdjacency(triples, func(t graph.Triple) (graph.NodeID, graph.Edge) { return t.S, graph.NewEdge(t.P, t.O) }),
		in:  newAdjacency(triples, func(t graph.Triple) (graph.NodeID, graph.Edge) { return t.O, graph.NewEdge(t.P, t.S) }),
	}
}

func newAdjacency(triples []graph.Triple, split func(graph.Triple) (graph.NodeID, graph.Edge)) adjacency {
	slices.SortFunc(triples, func(s, t graph.Triple) int {
		m, d := split(s)
		n, e := split(t)
		return cmp.Or(cmp.Compare(m, n), cmp.Compare(d, e))
	})
	a := adjacency{make([]graph.NodeID, 0, len(triples)), make([]graph.Edge, 0, len(triples))}
	for i, t := range triples {
		if node, edge := split(t); i == 0 || t != triples[i-1] {
			a.nodes, a.edges = append(a.nodes, node), append(a.edges, edge)
		}
	}
	return a
}

func (a *adjacency) of(n graph.NodeID) []graph.Edge {
	from, _ := slices.BinarySearch(a.nodes, n)
	count, _ := slices.BinarySearch(a.nodes[from:], n+1)
	return a.edges[from : from+count]
}

// Out returns the edges that leave n.
func (s *Subgraph) Out(n graph.NodeID) []graph.Edge { return s.out.of(n) }

// In returns the edges that arrive at n.
func (s *Subgraph) In(n graph.NodeID) []graph.Edge { return s.in.of(n) }
