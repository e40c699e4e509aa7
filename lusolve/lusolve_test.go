package lusolve_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
)

// figure3 is the graph of the paper's Figure 3, with its misprinted course_in 3→4 corrected.
const figure3 = `1 advises 2, 6 advises 12, 9 advises 8, 11 advises 21,
	2 author_of 3, 8 author_of 13, 8 author_of 14, 11 author_of 13,
	2 enrolled_in 4, 8 enrolled_in 10, 8 enrolled_in 15, 12 enrolled_in 15,
	3 has_subject_area 5, 14 has_subject_area 16, 4 course_in 5, 15 course_in 16,
	6 editor_of 13, 7 offers 15, 10 taught_by 9, 10 required_text 13, 13 related_to_project 17,
	17 project_in 18, 19 project_in 20, 22 project_in 23, 11 current_project 19, 6 current_project 22`

func build(t *testing.T, quads []rdf.Quad) (*graph.Graph, *lusolve.Sequence) {
	t.Helper()
	g := graph.FromQuads(quads, nil)
	s, err := lusolve.Build(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	return g, s
}

func between(g *graph.Graph, from, to string) trail.Query {
	return trail.Query{From: trail.Only(trailtest.IDs(g, from)...), To: trail.Only(trailtest.IDs(g, to)...)}
}

func TestFigure3(t *testing.T) {
	g, s := build(t, graphtest.Quads(figure3))
	const loop = "8 enrolled_in 10 taught_by 9 advises "
	const by14, by15 = "8 author_of 14 has_subject_area 16", "8 enrolled_in 15 course_in 16"
	for _, c := range []struct {
		from, to, method string
		want             []string
	}{
		{"8", "16", "path-solve", []string{by14, by15, loop + by14, loop + by15}},
		{"11", "20", "path-solve", []string{"11 current_project 19 project_in 20"}},
		{"19", "20", "path-solve", []string{"19 project_in 20"}},
		{"9", "18", "path-solve", []string{
			"9 advises 8 author_of 13 related_to_project 17 project_in 18",
			"9 advises 8 enrolled_in 10 required_text 13 related_to_project 17 project_in 18",
		}},
		{"1", "16", "labels", nil},  // two subgraphs
		{"16", "8", "labels", nil},  // against the levels
		{"19", "23", "labels", nil}, // two trees
		{"6", "20", "labels", nil},  // a tree that dangles from elsewhere
	} {
		walks, plan := lusolve.Paths(t.Context(), g, s, between(g, c.from, c.to))
		if got := trailtest.Collect(t, g, walks); !slices.Equal(got, c.want) || plan.Method != c.method {
			t.Errorf("%s to %s: got %q by %+v, want %q by %s", c.from, c.to, got, plan, c.want, c.method)
		}
	}
}

func TestFiltersPruneTheExpression(t *testing.T) {
	g, s := build(t, graphtest.Quads(figure3))
	predicate := func(e graph.Triple) string { return graphtest.Name(g.Term(e.P)) }
	ids := func(words string) []graph.NodeID { return trailtest.IDs(g, words) }
	for _, c := range []struct {
		from, to string
		filter   trail.Filter
		want     string
	}{
		{"11", "20", trail.Filter{}, "current_project • project_in"},
		{"1", "5", trail.Filter{}, "advises • enrolled_in • course_in ∪ advises • author_of • has_subject_area"},
		{"8", "16", trail.Cost(1, 4), "author_of • has_subject_area ∪ enrolled_in • course_in"},
		{"8", "16", trail.And(trail.Cost(1, 4), trail.ContainsAny(ids("15")...)), "enrolled_in • course_in"},
		{"8", "16", trail.Not(trail.ContainsAny(ids("enrolled_in")...)), "author_of • has_subject_area"},
		{"8", "16", trail.ContainsAny(ids("13")...), "∅"},
		{"8", "14", trail.Filter{}, "(ε ∪ enrolled_in • ($1 • enrolled_in)* • $1) • author_of\n$1 = taught_by • advises"},
	} {
		q := between(g, c.from, c.to)
		q.Filter = c.filter
		got, err := lusolve.Expression(g, s, q, predicate, 1000)
		if got != c.want || err != nil {
			t.Errorf("%s to %s: got %q, %v; want %q", c.from, c.to, got, err, c.want)
		}
	}
	if _, err := lusolve.Expression(g, s, between(g, "8", "16"), predicate, 20); err == nil || !strings.Contains(err.Error(), "20 bytes") {
		t.Errorf("past the size limit: got %v", err)
	}
}

func TestAllWaysAgreeBeforeAndAfterChanges(t *testing.T) {
	answered := map[string]int{}
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 2))
		nodes := 5 + r.IntN(12)
		quads := trailtest.RandomQuads(r, nodes, 8+nodes/2)
		g, s := build(t, quads)
		unaware := s
		for generation := range 4 {
			for range 15 {
				q := trailtest.RandomQuery(r, g)
				want := trailtest.BruteForce(g, q)
				for _, sequence := range []*lusolve.Sequence{s, unaware, nil} {
					walks, plan := lusolve.Paths(t.Context(), g, sequence, q)
					if got := trailtest.Collect(t, g, walks); !slices.Equal(got, want) {
						t.Fatalf("seed %d, generation %d, %+v: %+v\ngot  %q\nwant %q", seed, generation, plan, q, got, want)
					}
					answered[fmt.Sprint(plan.Method, " changed=", generation > 0, " found=", len(want) > 0)]++
				}
			}
			change := g.Diff(quads[generation:generation+1], trailtest.RandomQuads(r, nodes+2, r.IntN(3)))
			g = g.Apply(change)
			s = s.After(g, change)
		}
	}
	for _, way := range []string{"path-solve changed=false found=true", "path-solve changed=true found=true", "labels changed=true found=false"} {
		if answered[way] < 50 {
			t.Errorf("too few queries went by %s: %v", way, answered)
		}
	}
}

func TestADenseComponentIsLeftToSearch(t *testing.T) {
	dense := graphtest.Random(rand.New(rand.NewPCG(3, 3)), 600, 1, 6000)
	g, s := build(t, append(dense, graphtest.Quads("x p y, y p x, y p n1, n2 p z")...))
	if got := s.Stats(); got.OverBudget != 1 || got.Terms > 10 {
		t.Errorf("got %+v, want only the small component eliminated", got)
	}
	for ends, want := range map[[2]string]string{{"x", "y"}: "path-solve", {"x", "z"}: "search", {"z", "x"}: "labels"} {
		if _, plan := lusolve.Paths(t.Context(), g, s, between(g, ends[0], ends[1])); plan.Method != want {
			t.Errorf("%v: got %+v, want %s", ends, plan, want)
		}
	}
}

func TestALongCycle(t *testing.T) {
	const length = 30_000
	var text strings.Builder
	for i := range length {
		fmt.Fprintf(&text, "n%d p n%d,", i, (i+1)%length)
	}
	g, s := build(t, graphtest.Quads(text.String()))
	walks, plan := lusolve.Paths(t.Context(), g, s.WithScanLimit(trail.Unbounded), between(g, "n1", "n0"))
	if got := trailtest.Collect(t, g, walks); len(got) != 1 || strings.Count(got[0], " p ") != length-1 || plan.Method != "path-solve" {
		t.Errorf("got %d paths by %+v", len(got), plan)
	}
}
