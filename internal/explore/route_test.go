package explore

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func schemaOf(text string) *schema.Schema {
	text = strings.NewReplacer("rdfs:", rdf.NamespaceRDFS, "owl:", rdf.NamespaceOWL, "skos:", rdf.NamespaceSKOS).Replace(text)
	return schema.New(graph.FromQuads(graphtest.Quads(text), nil), must(thesaurus.Open(thesaurus.Off, "")))
}

// tangle draws a small graph with hubs, classes, shared literals, arrows and things of two IRIs.
func tangle(r *rand.Rand) string {
	var text strings.Builder
	node := func() string { return fmt.Sprint("n", r.IntN(8)) }
	for i := range 8 {
		fmt.Fprintf(&text, "n%d p%d %s,", i, r.IntN(2), node())
		for j := range r.IntN(2) * r.IntN(40) {
			fmt.Fprintf(&text, "n%d has leaf%d-%d,", i, i, j)
		}
	}
	for i := range 3 {
		from, to := node(), node()
		fmt.Fprintf(&text, "i%d source %s, i%[1]d target %[3]s, %[2]s in i%[1]d, i%[1]d note 'n%[1]d',", i, from, to)
		if r.IntN(3) == 0 {
			fmt.Fprintf(&text, "double%d source %s, double%[1]d target %[3]s,", i, from, to)
		}
		fmt.Fprintf(&text, "%s a C%d, %s tag 'x',", node(), r.IntN(2), node())
	}
	fmt.Fprintf(&text, "%s owl:sameAs %s", node(), node())
	return text.String()
}

// isForward is the rule for a forward path by relevance: it goes against an edge only between two IRIs
// of one thing, or from a source to the target of the same arrow.
func isForward(g *graph.Graph, w trail.Walk) bool {
	name := func(i int) string { return graphtest.Name(g.Term(w.Steps[i].Predicate)) }
	for i, step := range w.Steps {
		crosses := name(i) == "source" && i+1 < w.Len() && name(i+1) == "target" && !w.Steps[i+1].Backward
		if step.Backward && !crosses && !strings.HasSuffix(name(i), "sameAs") {
			return false
		}
	}
	return true
}

// lengthAndHubs is what the order by length goes by.
func lengthAndHubs(g *graph.Graph, w trail.Walk) price {
	sum := price(w.Len()) << 32
	for _, n := range w.Nodes()[1:w.Len()] {
		sum += price(cost.Hub(g.InDegree(n) + g.OutDegree(n)))
	}
	return sum
}

func TestTheBestPathsAreThoseOfAllPathsRanked(t *testing.T) {
	compared, reordered := 0, 0
	for seed := range uint64(400) {
		r := rand.New(rand.NewPCG(seed, 21))
		s := schemaOf(tangle(r))
		some := func() []graph.NodeID { return trailtest.IDs(s.Graph, fmt.Sprint("n", r.IntN(8))) }
		route := Route{
			From: some(), To: append(some(), some()[:r.IntN(2)]...), K: 1 + r.IntN(5), Mode: trail.Simple, Direction: trail.Direction(r.IntN(2)),
			MaxLength: 3 + r.IntN(4), Shared: r.IntN(4) == 0, ByRelevance: r.IntN(3) > 0,
		}
		switch r.IntN(8) {
		case 0:
			route.Constraints = []Constraint{{Parameter: Through, Nodes: some()}}
		case 1:
			route.Constraints = []Constraint{{Parameter: Avoid, Nodes: some()}}
		case 2:
			route.Mode, route.MaxLength = trail.Trails, min(route.MaxLength, 4)
		case 3:
			route.Mode = trail.Shortest
		}
		q := route.Query(s)
		priceOf, mayTurn := func(w trail.Walk) price { return lengthAndHubs(s.Graph, w) }, false
		if route.ByRelevance {
			tariff := newTariff(s, route, q)
			q, priceOf, mayTurn = tariff.query, tariff.total, tariff.mayTurn
		}
		if mayTurn {
			q.Direction, q.Shared = trail.AnyDirection, true
		}
		var all []price
		for w, err := range trail.List(t.Context(), s.Graph, q) {
			if must(w, err); (!mayTurn || isForward(s.Graph, w)) && priceOf(w) < never {
				all = append(all, priceOf(w))
			}
		}
		want := slices.Sorted(slices.Values(all))[:min(len(all), route.K)]
		found := must(route.find(t.Context(), s, nil))
		var got []price
		for _, p := range found.Paths {
			if got = append(got, priceOf(p.Walk)); route.ByRelevance && p.price != priceOf(p.Walk) {
				t.Fatalf("seed %d: %s was priced at %d", seed, trailtest.Spell(s.Graph, p.Walk), p.price)
			}
		}
		if !slices.Equal(got, want) || len(all) > route.K && !found.Truncated || found.unsure {
			t.Fatalf("seed %d: %+v: got %v, truncated %t; want %v of %d", seed, route, got, found.Truncated, want, len(all))
		}
		if compared += len(want); !slices.Equal(slices.Sorted(slices.Values(all[:len(want)])), want) {
			reordered++
		}
	}
	if compared < 400 || reordered < 30 {
		t.Errorf("only %d paths were compared, and in %d routes the first listed were not the best", compared, reordered)
	}
}

func TestAHubHidesNoBetterPath(t *testing.T) {
	var text strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&text, "x p a%d, a%[1]d p hub, hub p b%[1]d, b%[1]d p y,", i)
	}
	s := schemaOf(text.String() + "x p z1, z1 p z2, z2 p z3, z3 p y")
	for _, byRelevance := range []bool{false, true} {
		route := Route{From: trailtest.IDs(s.Graph, "x"), To: trailtest.IDs(s.Graph, "y"), K: 3, Mode: trail.Simple, Direction: trail.AnyDirection, ByRelevance: byRelevance}
		found := must(route.Find(t.Context(), s, nil))
		if got := trailtest.Spell(s.Graph, found.Paths[0].Walk); got != "x p z1 p z2 p z3 p y" || len(found.Paths) != 3 || !found.Truncated {
			t.Errorf("by relevance %t: got %s first, of %+v", byRelevance, got, found)
		}
	}
}

func TestTree(t *testing.T) {
	s := schemaOf(`Bat rdfs:subClassOf Mammal, Bat rdfs:subClassOf Flier, Mammal rdfs:subClassOf Animal, Flier rdfs:subClassOf Animal,
		Vampire rdfs:subClassOf Bat, Fox rdfs:subClassOf Bat, Bat rdfs:subClassOf _:r, Whale rdfs:subClassOf Mammal, lone p Bat,
		A rdfs:subClassOf B, B rdfs:subClassOf C, C rdfs:subClassOf B, C rdfs:subClassOf A,
		jazz skos:broader music, music skos:narrower jazz, jazz skos:narrower bebop`)
	for name, want := range map[string]string{
		"Bat":  "Animal(2) .Flier(1) ..Bat(2) ...Fox(0) ...Vampire(0) .Mammal(2) ..Bat(2)",
		"A":    "C(1) .B(2) ..A(1) ...C(1) ..C(1)",
		"jazz": "music(1) .jazz(1) ..bebop(0)",
		"lone": "",
	} {
		rows, truncated := Tree(t.Context(), s, trailtest.IDs(s.Graph, name)[0], "")
		var got []string
		for _, row := range rows {
			got = append(got, fmt.Sprintf("%s%s(%d)", strings.Repeat(".", row.Depth), s.Label(row.Node, ""), row.Children))
		}
		if strings.Join(got, " ") != want || truncated {
			t.Errorf("%s: got %q, truncated %t; want %q", name, got, truncated, want)
		}
	}
}

func TestATreeIsBounded(t *testing.T) {
	var text strings.Builder
	for i := range 300 { // a ladder, with 2^300 ways up
		fmt.Fprintf(&text, "kid%d rdfs:subClassOf L0,", i)
		for _, pair := range []string{"L%d rdfs:subClassOf L%d,", "L%d rdfs:subClassOf R%d,", "R%d rdfs:subClassOf L%d,", "R%d rdfs:subClassOf R%d,"} {
			fmt.Fprintf(&text, pair, i, i+1)
		}
	}
	s := schemaOf(text.String())
	subject := trailtest.IDs(s.Graph, "L0")[0]
	rows, truncated := Tree(t.Context(), s, subject, "")
	at := slices.IndexFunc(rows, func(b Branch) bool { return b.Node == subject })
	if len(rows) > 1+maxAncestors+maxRepeats+maxChildren || !truncated || at < 0 || rows[at].Children != 300 {
		t.Errorf("%d rows, truncated %t, with the subject at %d", len(rows), truncated, at)
	}
}
