package keyword

import (
	"cmp"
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

var (
	colours   = []string{"red", "green", "blue", "pink", "teal", "grey", "gold", "jade", "plum"}
	sorts     = []string{"Boat", "Tree", "Lamp"}
	relations = []string{"rival", "mentor", "anchor", "donor"}
)

// colouredGraph is a random graph, with cycles, self-loops and parallel edges, in which each node has
// one colour as its label and some have a class. Numbers pad some nodes into hubs.
func colouredGraph(r *rand.Rand, nodes, edges int) []rdf.Quad {
	quads := graphtest.Random(r, nodes, 1, edges)
	for i := range quads {
		quads[i].P = graphtest.Term(relations[r.IntN(len(relations))])
	}
	for i := range nodes {
		n := graphtest.Term(fmt.Sprint("n", i))
		quads = append(quads, rdf.Quad{S: n, P: rdf.Label, O: rdf.Literal(colours[r.IntN(len(colours))])})
		if r.IntN(2) == 0 {
			quads = append(quads, rdf.Quad{S: n, P: rdf.Type, O: graphtest.Term(sorts[r.IntN(len(sorts))])})
		}
		for j := range r.IntN(2) * r.IntN(40) {
			quads = append(quads, rdf.Quad{S: n, P: graphtest.Term("size"), O: rdf.Literal(fmt.Sprint(j))})
		}
	}
	return quads
}

// An oracle answers by trying every tree of a small graph.
type oracle struct {
	g     *graph.Graph
	has   map[string][]graph.NodeID       // the nodes of each colour and each class
	edges map[graph.NodeID][]graph.Triple // between entities, under both ends
}

func newOracle(g *graph.Graph) *oracle {
	o := &oracle{g: g, has: map[string][]graph.NodeID{}, edges: map[graph.NodeID][]graph.Triple{}}
	for q := range g.Quads() {
		if p, word := g.Term(q.P), strings.Trim(graphtest.Name(g.Term(q.O)), "'"); p == rdf.Label || p == rdf.Type {
			o.has[word] = append(o.has[word], q.S)
		} else if g.Kind(q.O) == rdf.KindIRI {
			o.edges[q.S], o.edges[q.O] = append(o.edges[q.S], q.Triple()), append(o.edges[q.O], q.Triple())
		}
	}
	return o
}

// A guess is a tree, with the node at which it has each word so far.
type guess struct {
	nodes, at []graph.NodeID
	edges     []graph.Triple
}

// join yields every tree that adds to one a path from n.
func (o *oracle) join(tree guess, n graph.NodeID, yield func(guess)) {
	var walk func(path guess, n graph.NodeID)
	walk = func(path guess, n graph.NodeID) {
		if len(tree.nodes) == 0 || slices.Contains(tree.nodes, n) {
			if len(tree.nodes) == 0 {
				path.nodes = []graph.NodeID{n}
			}
			yield(path)
			return
		}
		for _, e := range o.edges[n] {
			if next := e.S + e.O - n; next != n && !slices.Contains(path.nodes[len(tree.nodes):], next) {
				walk(guess{append(slices.Clip(path.nodes), n), path.at, append(slices.Clip(path.edges), e)}, next)
			}
		}
	}
	walk(guess{tree.nodes, append(slices.Clip(tree.at), n), tree.edges}, n)
}

// trees yields every tree that has the words, which are colours or classes, and no leaf without one.
func (o *oracle) trees(tree guess, words []string, yield func(guess)) {
	if len(words) == 0 {
		yield(tree)
		return
	}
	for _, n := range o.has[words[0]] {
		o.join(tree, n, func(larger guess) { o.trees(larger, words[1:], yield) })
	}
}

// cost is that of a tree whose first so many words are names.
func (o *oracle) cost(tree guess, names int) cost.Cost {
	degree := func(n graph.NodeID) int { return o.g.InDegree(n) + o.g.OutDegree(n) }
	total, obscurity := cost.Cost(names-1)*cost.Name+cost.Cost(len(tree.edges))*cost.Edge, cost.Cost(0)
	for n, edges := range degrees(tree.edges) {
		if edges > 1 && !slices.Contains(tree.at[:names], n) {
			total += cost.Hub(degree(n))
		}
	}
	for _, n := range tree.at[:names] {
		obscurity += cost.Obscurity(degree(n))
	}
	return total + obscurity/cost.Cost(names)
}

// A verdict is the entities of an answer, and its cost.
type verdict struct {
	entities []string
	cost     cost.Cost
}

// answers returns all answers to some names and perhaps a class or a predicate, best first.
func (o *oracle) answers(names []string, other string) []verdict {
	least := map[string]cost.Cost{}
	note := func(tree guess, extra cost.Cost) {
		var entities []string
		for _, n := range tree.nodes {
			entities = append(entities, graphtest.Name(o.g.Term(n)))
		}
		slices.Sort(entities)
		key, c := strings.Join(entities, " "), o.cost(tree, len(names))+extra
		least[key] = min(c, cmp.Or(least[key], c))
	}
	switch {
	case other == "":
		o.trees(guess{}, names, func(tree guess) { note(tree, 0) })
	case slices.Contains(sorts, other):
		o.trees(guess{}, append(slices.Clip(names), other), func(tree guess) { note(tree, 0) })
	default:
		o.trees(guess{}, names, func(tree guess) { o.follow(tree, other, note) })
	}
	var all, kept []verdict
	for key, c := range least {
		all = append(all, verdict{strings.Fields(key), c})
	}
	slices.SortFunc(all, func(a, b verdict) int {
		return cmp.Or(int(a.cost-b.cost), len(a.entities)-len(b.entities), slices.Compare(a.entities, b.entities))
	})
	for _, v := range all {
		padded := slices.ContainsFunc(kept, func(better verdict) bool {
			return !slices.ContainsFunc(better.entities, func(n string) bool { return !slices.Contains(v.entities, n) })
		})
		if !padded && v.cost <= all[0].cost+cost.Window {
			kept = append(kept, v)
		}
	}
	return kept
}

// follow yields the paths from the one node of a tree that end with an edge of a predicate, each with the
// cost of its detours and of its direction.
func (o *oracle) follow(tree guess, predicate string, yield func(guess, cost.Cost)) {
	for _, pair := range o.g.Pairs(o.g.Lookup(graphtest.Term(predicate))) {
		edge := graph.Triple{S: pair.Subject(), O: pair.Object()}
		for i, near := range [...]graph.NodeID{edge.S, edge.O} {
			o.join(tree, near, func(path guess) {
				extra, far := cost.Cost(len(path.edges))*cost.Detour, edge.S+edge.O-near
				if far == near {
					yield(path, extra+cost.Edge)
				} else if !slices.Contains(path.nodes, far) {
					yield(guess{append(path.nodes, far), path.at, append(path.edges, edge)}, extra+cost.Cost(i)*cost.Backwards)
				}
			})
		}
	}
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

// judge fails the test unless an answer is a tree of real edges in which each name is the label at a leaf.
// If the words are all names, it may have no other leaves.
func (o *oracle) judge(t *testing.T, words []string, onlyNames bool, a Answer) {
	t.Helper()
	if !onlyNames { // a predicate word may ask for a loop
		a.Edges = slices.DeleteFunc(slices.Clone(a.Edges), func(e graph.Triple) bool { return e.S == e.O })
	}
	if !isTree(a.Edges) || !slices.Equal(slices.Sorted(maps.Keys(degrees(a.Edges))), slices.Sorted(slices.Values(a.Nodes))) {
		t.Errorf("%v: %v is no tree over %v", words, a.Edges, a.Nodes)
	}
	if i := slices.IndexFunc(a.Edges, func(e graph.Triple) bool { return !o.g.Has(e) }); i >= 0 {
		t.Errorf("%v: the graph has no edge %v", words, a.Edges[i])
	}
	var leaves []string
	for n, degree := range degrees(a.Edges) {
		if degree == 1 && (len(words) > 1 || n != a.Root) && (onlyNames || o.g.Kind(n) == rdf.KindLiteral) {
			leaves = append(leaves, o.g.Term(n).Value())
		}
	}
	if slices.Sort(leaves); !slices.Equal(leaves, slices.Sorted(slices.Values(words))) {
		t.Errorf("%v: the leaves are %v", words, leaves)
	}
}

// TestSearchAgreesWithBruteForce compares all of the best ten, for up to four names, and for one name with
// a class or a predicate.
func TestSearchAgreesWithBruteForce(t *testing.T) {
	const k = 10
	checked := map[string]int{}
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 1))
		nodes := 8 + r.IntN(20)
		s := open(t, colouredGraph(r, nodes, nodes+r.IntN(5)), Options{WordNet: "off"})
		o := newOracle(s.src.Paths.Graph)
		present := slices.DeleteFunc(slices.Clone(colours), func(c string) bool { return o.has[c] == nil })
		for i := range 18 {
			r.Shuffle(len(present), func(i, j int) { present[i], present[j] = present[j], present[i] })
			kind, names, other := "names", present[:min(len(present), 1+r.IntN(4))], ""
			switch i % 3 {
			case 1:
				kind, names, other = "class", present[:1], sorts[r.IntN(len(sorts))]
			case 2:
				kind, names, other = "predicate", present[:1], relations[r.IntN(len(relations))]
			}
			if other != "" && o.g.Lookup(graphtest.Term(other)) == graph.None {
				continue
			}
			query := strings.Join(names, " ") + " " + other
			result := must(s.Search(t.Context(), Request{Query: query, Limit: k}))
			var got []verdict
			for _, a := range slices.DeleteFunc(result.Answers, func(a Answer) bool { return a.Missing != nil }) {
				o.judge(t, names, other == "", a)
				got = append(got, verdict{strings.Fields(brief(s, []Answer{a})), cost.Cost(a.Explain.Cost*float64(cost.Edge) + 0.5)})
			}
			want := o.answers(names, other)
			if more := len(want) > k; fmt.Sprint(got) != fmt.Sprint(want[:min(len(want), k)]) || result.More != more || result.Truncated {
				t.Fatalf("seed %d, %q, more %t, truncated %t:\ngot  %v\nwant %v", seed, query, result.More, result.Truncated, got, want)
			}
			checked[kind] += len(got)
		}
	}
	if min(checked["names"], checked["class"], checked["predicate"]) < 400 {
		t.Errorf("too few answers were checked: %v", checked)
	}
}

// With five names and more the search may end at its budget, so only the first answer is compared. From six
// on it may be the heuristic's, which need not be the cheapest.
func TestManyNamesAgreeWithBruteForce(t *testing.T) {
	answered := 0
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 4))
		nodes := 8 + r.IntN(6)
		s := open(t, colouredGraph(r, nodes, nodes+r.IntN(3)), Options{WordNet: "off"})
		o := newOracle(s.src.Paths.Graph)
		names := slices.DeleteFunc(slices.Clone(colours), func(c string) bool { return o.has[c] == nil })
		names = names[:min(len(names), 5+r.IntN(4))]
		result, want := must(s.Search(t.Context(), Request{Query: strings.Join(names, " "), Limit: 10})), o.answers(names, "")
		got := slices.DeleteFunc(result.Answers, func(a Answer) bool { return a.Missing != nil })
		if (len(got) > 0) != (len(want) > 0) {
			t.Fatalf("seed %d, %v: %d answers, want %v", seed, names, len(got), want)
		}
		for i, a := range got {
			o.judge(t, names, true, a)
			least, most := inEdges(want[0].cost), inEdges(want[0].cost)
			if len(names) > 5 && result.Truncated {
				most *= 1.25
			}
			if answered++; a.Explain.Cost < least || i == 0 && a.Explain.Cost > most || i > 0 && a.Score > got[i-1].Score {
				t.Errorf("seed %d, %v: answer %d is %s, and the cheapest is %v", seed, names, i+1, spell(s, a), want[0])
			}
		}
	}
	if answered < 40 {
		t.Errorf("only %d answers were checked", answered)
	}
}
