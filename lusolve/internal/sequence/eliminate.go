package sequence

import (
	"maps"
	"math"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/lusolve/internal/pexpr"
)

// A matrix is the sparse matrix of p-expressions between the nodes of a component that are not yet
// eliminated. Nodes go by their index among the component's.
type matrix struct {
	arena *pexpr.Arena
	nodes []graph.NodeID
	loops []pexpr.ID         // the diagonal
	rows  []map[int]pexpr.ID // the rest; nil once eliminated
	in    []map[int]struct{} // by column: the rows that have an entry

	upper, lower []element
}

// eliminate is LU decomposition over p-expressions. It returns the component's path sequence: the
// upper triangle in the order of elimination, then the lower triangle in the reverse order. It always
// takes the node that costs the fewest concatenations, and gives up rather than pass the allowance.
func eliminate(arena *pexpr.Arena, nodes []graph.NodeID, edges []graph.Triple, allowance int) ([]element, bool) {
	first := arena.Next()
	m := newMatrix(arena, nodes, edges)
	var cheapest queue
	for v := range nodes {
		cheapest.push(m.key(v))
	}
	for !cheapest.empty() {
		key := cheapest.pop()
		v := int(uint32(key))
		if m.rows[v] == nil || key != m.key(v) { // superseded
			continue
		}
		if int(arena.Next()-first)+2*m.cost(v) > allowance {
			return nil, false
		}
		for _, neighbour := range m.pivot(v) {
			cheapest.push(m.key(neighbour))
		}
	}
	slices.Reverse(m.lower)
	return append(m.upper, m.lower...), true
}

func newMatrix(arena *pexpr.Arena, nodes []graph.NodeID, edges []graph.Triple) *matrix {
	m := &matrix{arena: arena, nodes: nodes, loops: make([]pexpr.ID, len(nodes))}
	for range nodes {
		m.rows, m.in = append(m.rows, map[int]pexpr.ID{}), append(m.in, map[int]struct{}{})
	}
	for _, t := range edges {
		u, _ := slices.BinarySearch(nodes, t.S)
		w, _ := slices.BinarySearch(nodes, t.O)
		m.add(u, w, arena.Edge(t))
	}
	return m
}

func (m *matrix) add(u, w int, paths pexpr.ID) {
	if u == w {
		m.loops[u] = m.arena.Union(m.loops[u], paths)
		return
	}
	m.rows[u][w], m.in[w][u] = m.arena.Union(m.rows[u][w], paths), struct{}{}
}

func (m *matrix) cost(v int) int { return min(len(m.in[v])*len(m.rows[v]), math.MaxInt32) }

func (m *matrix) key(v int) uint64 { return uint64(m.cost(v))<<32 | uint64(v) }

// pivot replaces the paths through v by direct entries, and returns v's neighbours.
func (m *matrix) pivot(v int) []int {
	before, after := slices.Sorted(maps.Keys(m.in[v])), slices.Sorted(maps.Keys(m.rows[v]))
	loop := m.arena.Star(m.loops[v])
	if loop != pexpr.Epsilon {
		m.upper = append(m.upper, element{m.nodes[v], m.nodes[v], loop})
	}
	for _, w := range after {
		m.upper = append(m.upper, element{m.nodes[v], m.nodes[w], m.rows[v][w]})
		delete(m.in[w], v)
	}
	for _, u := range before {
		entering := m.arena.Concat(m.rows[u][v], loop)
		m.lower = append(m.lower, element{m.nodes[u], m.nodes[v], entering})
		delete(m.rows[u], v)
		for _, w := range after {
			m.add(u, w, m.arena.Concat(entering, m.rows[v][w]))
		}
	}
	m.rows[v], m.in[v] = nil, nil
	return append(before, after...)
}
