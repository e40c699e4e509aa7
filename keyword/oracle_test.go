package keyword

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

var colours = []string{"red", "green", "blue", "pink", "teal", "grey", "gold"}

// colouredGraph is a random graph, with cycles, self-loops and parallel edges, in which each node has
// one colour as its label. Numbers pad some nodes into hubs.
func colouredGraph(r *rand.Rand, nodes, edges int) []rdf.Quad {
	quads := graphtest.Random(r, nodes, 3, edges)
	for i := range nodes {
		n := graphtest.Term(fmt.Sprint("n", i))
		quads = append(quads, rdf.Quad{S: n, P: rdf.Label, O: rdf.Literal(colours[r.IntN(len(colours))])})
		for j := range r.IntN(2) * r.IntN(40) {
			quads = append(quads, rdf.Quad{S: n, P: graphtest.Term("size"), O: rdf.Literal(fmt.Sprint(j))})
		}
	}
	return quads
}

// An oracle knows every subtree of a small graph.
type oracle struct {
	g      *graph.Graph
	colour map[graph.NodeID]string
	trees  []map[graph.NodeID]int // the degree of each node in the tree
}

func newOracle(g *graph.Graph) *oracle {
	o := &oracle{g: g, colour: map[graph.NodeID]string{}}
	var edges []graph.Triple
	for q := range g.Quads() {
		if g.Term(q.P) == rdf.Label {
			o.colour[q.S] = g.Term(q.O).Value()
			o.trees = append(o.trees, map[graph.NodeID]int{q.S: 0})
		} else if g.Kind(q.O) == rdf.KindIRI {
			edges = append(edges, q.Triple())
		}
	}
	for set := 1; set < 1<<len(edges); set++ {
		var chosen []graph.Triple
		for i, e := range edges {
			if set>>i&1 != 0 {
				chosen = append(chosen, e)
			}
		}
		if isTree(chosen) {
			o.trees = append(o.trees, degrees(chosen))
		}
	}
	return o
}

func degrees(edges []graph.Triple) map[graph.NodeID]int {
	d := map[graph.NodeID]int{}
	for _, e := range edges {
		d[e.S]++
		d[e.O]++
	}
	return d
}

// isTree takes the edges one by one, each of which must add exactly one node.
func isTree(edges []graph.Triple) bool {
	reached, left := []graph.NodeID{edges[0].S}, slices.Clone(edges)
	for len(left) > 0 {
		i := slices.IndexFunc(left, func(e graph.Triple) bool { return slices.Contains(reached, e.S) != slices.Contains(reached, e.O) })
		if i < 0 {
			return false
		}
		reached, left = append(reached, left[i].S, left[i].O), slices.Delete(left, i, i+1)
	}
	return true
}

// cheapest tries every tree with every choice of a node for each word.
func (o *oracle) cheapest(words []string) cost.Cost {
	least := cost.Never
	for _, tree := range o.trees {
		var choose func(named []graph.NodeID)
		choose = func(named []graph.NodeID) {
			if len(named) == len(words) {
				least = min(least, o.cost(tree, named))
				return
			}
			for n := range tree {
				if o.colour[n] == words[len(named)] {
					choose(append(named, n))
				}
			}
		}
		choose(nil)
	}
	return least
}

func (o *oracle) cost(tree map[graph.NodeID]int, named []graph.NodeID) cost.Cost {
	total, obscurity := cost.Cost(len(named)-1)*cost.Name+cost.Cost(len(tree)-1)*cost.Edge, cost.Cost(0)
	for n := range tree {
		if degree := o.g.InDegree(n) + o.g.OutDegree(n); slices.Contains(named, n) {
			obscurity += cost.Obscurity(degree)
		} else {
			total += cost.Hub(degree)
		}
	}
	return total + obscurity/cost.Cost(len(named))
}

// judge fails the test unless an answer is a tree of real edges that has each word, and in which each
// leaf is the label that has one.
func (o *oracle) judge(t *testing.T, words []string, a Answer) {
	t.Helper()
	if !isTree(a.Edges) || !slices.Equal(slices.Sorted(maps.Keys(degrees(a.Edges))), slices.Sorted(slices.Values(a.Nodes))) {
		t.Errorf("%v: %v is no tree over %v", words, a.Edges, a.Nodes)
	}
	if i := slices.IndexFunc(a.Edges, func(e graph.Triple) bool { return !o.g.Has(e) }); i >= 0 {
		t.Errorf("%v: the graph has no edge %v", words, a.Edges[i])
	}
	var leaves []string
	for n, degree := range degrees(a.Edges) {
		if degree == 1 && (len(words) > 1 || n != a.Root) {
			leaves = append(leaves, o.g.Term(n).Value())
		}
	}
	if slices.Sort(leaves); !slices.Equal(leaves, slices.Sorted(slices.Values(words))) {
		t.Errorf("%v: the leaves are %v", words, leaves)
	}
}

func TestSearchAgreesWithBruteForce(t *testing.T) {
	answered := 0
	for seed := range uint64(80) {
		r := rand.New(rand.NewPCG(seed, 1))
		s := open(t, colouredGraph(r, 6+r.IntN(7), 6+r.IntN(7)), Options{WordNet: "off"})
		o := newOracle(s.src.Paths.Graph)
		present := slices.Compact(slices.Sorted(maps.Values(o.colour)))
		for range 12 {
			r.Shuffle(len(present), func(i, j int) { present[i], present[j] = present[j], present[i] })
			words := present[:min(len(present), 1+r.IntN(5))]
			result := must(s.Search(t.Context(), Request{Query: strings.Join(words, " "), Limit: 10}))
			want := o.cheapest(words)
			if (len(result.Answers) > 0) != (want < cost.Never) || result.Truncated && len(words) < 5 {
				t.Fatalf("seed %d, %v: %d answers, truncated %t, and the cheapest costs %d", seed, words, len(result.Answers), result.Truncated, want)
			}
			for i, a := range result.Answers {
				o.judge(t, words, a)
				if i == 0 && a.Explain.Cost != inEdges(want) {
					t.Errorf("seed %d, %v: the first answer is %s, but the cheapest costs %d", seed, words, spell(s, a), want)
				}
				if i > 0 && a.Score > result.Answers[i-1].Score {
					t.Errorf("seed %d, %v: answer %d scores more than the one before", seed, words, i+1)
				}
				answered++
			}
		}
	}
	if answered < 800 {
		t.Errorf("only %d answers were checked", answered)
	}
}
