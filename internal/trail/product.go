package trail

import "github.com/keytrail/keytrail/internal/graph"

// A Product is the product of a graph and the automaton of a pattern, for a caller who asks where the
// matching walks lead and not which they are. A search of it comes to each node once for each state,
// however the repetitions nest.
type Product struct {
	// A walk matches if it leads from its first node in the state Start to its last in the state Goal.
	Start, Goal int

	graph     *graph.Graph
	automaton *automaton
	backward  bool
}

// NewProduct returns the product for a pattern. If backward is set, its walks are taken from their ends.
func NewProduct(g *graph.Graph, p Pattern, backward bool) *Product {
	a := compile(p)
	if backward {
		return &Product{a.final(), 0, g, a.reversed(), true}
	}
	return &Product{0, a.final(), g, a, false}
}

// Next visits the nodes and states that follow a node in a state, until visit returns false. Each comes with
// the edge that leads there, which is the zero Triple if only the state changes.
func (p *Product) Next(node graph.NodeID, state int, visit func(node graph.NodeID, state int, edge graph.Triple) bool) bool {
	s := &p.automaton.states[state]
	for i := range s.checks {
		if c := &s.checks[i]; c.nodes.Has(node) && !visit(node, c.to, graph.Triple{}) {
			return false
		}
	}
	for i := range s.moves {
		for m, way := &s.moves[i], along; way <= against; way <<= 1 {
			inward := p.backward == (way == along)
			for edges := p.edges(node, &m.hop, way, inward); len(edges) > 0; {
				run := graph.FirstRun(edges)
				edges = edges[len(run):]
				for i := 0; i < len(run) && m.predicates.Has(run[i].Predicate()); i++ {
					t := Step{run[i].Predicate(), run[i].Node(), inward}.Triple(node)
					if (m.test == nil || m.test(t)) && !visit(run[i].Node(), m.to, t) {
						return false
					}
				}
			}
		}
	}
	return true
}

// edges returns those at a node that a hop may cross in one way.
func (p *Product) edges(node graph.NodeID, h *hop, way ways, inward bool) (edges []graph.Edge) {
	switch {
	case h.ways&way == 0:
	case inward:
		edges = p.graph.In(node)
	default:
		edges = p.graph.Out(node)
	}
	if predicate := h.predicates.sole(); predicate != graph.None {
		return graph.With(edges, predicate)
	}
	return edges
}
