package textbook

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

const (
	nodes = 40
	far   = 1000
)

// A model knows all distances, and which nodes have which word.
type model struct {
	distance [nodes][nodes]int
	has      map[string][]int
	quads    []rdf.Quad
}

func randomModel(random *rand.Rand) *model {
	m := &model{has: map[string][]int{}}
	term := func(n int) rdf.Term { return rdf.IRI(fmt.Sprint("n", n)) }
	for a := range nodes {
		for b := range nodes {
			m.distance[a][b] = far
		}
		m.distance[a][a] = 0
	}
	for range 45 {
		a, b := random.IntN(nodes), random.IntN(nodes)
		m.quads = append(m.quads, rdf.Quad{S: term(a), P: "p", O: term(b)})
		m.distance[a][b], m.distance[b][a] = min(m.distance[a][b], 1), min(m.distance[a][b], 1)
	}
	for range 12 {
		n, word := random.IntN(nodes), fmt.Sprint("w", random.IntN(5))
		m.quads = append(m.quads, rdf.Quad{S: term(n), P: "p", O: rdf.Literal(word)})
		m.has[word] = append(m.has[word], n)
	}
	for via := range nodes {
		for a := range nodes {
			for b := range nodes {
				m.distance[a][b] = min(m.distance[a][b], m.distance[a][via]+m.distance[via][b])
			}
		}
	}
	return m
}

func (m *model) cheapest(query string, k int) (costs []int) {
	for root := range nodes {
		cost := 0
		for word := range strings.FieldsSeq(query) {
			nearest := far
			for _, n := range m.has[word] {
				nearest = min(nearest, m.distance[root][n])
			}
			cost += nearest
		}
		if cost < far {
			costs = append(costs, cost)
		}
	}
	slices.Sort(costs)
	return costs[:min(k, len(costs))]
}

func TestSearchAgreesWithAllPairsDistances(t *testing.T) {
	for seed := range uint64(200) {
		m := randomModel(rand.New(rand.NewPCG(seed, 0)))
		g, k := New(slices.Values(m.quads)), 1+int(seed%10)
		for _, query := range []string{"w0", "w0 w1 w2", "w3 w4", "w1 absent"} {
			for _, stop := range []Stop{AtTheEnd, Early} {
				var costs []int
				for _, answer := range g.Search(query, k, stop) {
					costs = append(costs, answer.Cost)
					if edges := len(slices.Concat(answer.Paths...)) - len(answer.Paths); edges != answer.Cost {
						t.Errorf("seed %d, %q: the paths %v do not cost %d", seed, query, answer.Paths, answer.Cost)
					}
				}
				if want := m.cheapest(query, k); !slices.Equal(costs, want) {
					t.Errorf("seed %d, %q, early %v: costs %v, want %v", seed, query, stop, costs, want)
				}
			}
		}
	}
}
