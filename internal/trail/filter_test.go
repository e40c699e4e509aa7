package trail_test

import (
	"slices"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/trailtest"
	"github.com/keytrail/keytrail/internal/trail"
)

func TestFilters(t *testing.T) {
	g := build("u knows v, v knows w, w likes v, x likes u")
	ids := trailtest.IDs(g, "u v w knows likes x")
	u, v, w, knows, likes, x := ids[0], ids[1], ids[2], ids[3], ids[4], ids[5]
	walk := trail.Walk{Start: u, Steps: []trail.Step{{Predicate: knows, Node: v}, {Predicate: knows, Node: w}, {Predicate: likes, Node: v}}}
	node := func(name string) trail.Pattern { return trail.Node(only(g, name)) }
	edge := func(name string) trail.Pattern { return trail.Edge(only(g, name)) }

	for name, c := range map[string]struct {
		filter trail.Filter
		want   bool
	}{
		"zero":                  {trail.Filter{}, true},
		"empty or":              {trail.Or(), false},
		"any: the start":        {trail.ContainsAny(x, u), true},
		"any: a predicate":      {trail.ContainsAny(likes), true},
		"any: absent":           {trail.ContainsAny(x), false},
		"all":                   {trail.ContainsAll(w, knows), true},
		"all: one absent":       {trail.ContainsAll(w, x), false},
		"all: an unknown term":  {trail.ContainsAll(w, 0), false},
		"simple":                {trail.IsSimple(), false},
		"cost":                  {trail.Cost(3, 3), true},
		"cost: too long":        {trail.Cost(0, 2), false},
		"not and":               {trail.Not(trail.And(trail.Cost(3, 3), trail.IsSimple())), true},
		"not or":                {trail.Not(trail.Or(trail.Cost(3, 3), trail.IsSimple())), false},
		"a run":                 {trail.ContainsPattern(trail.Sequence(node("u"), trail.Plus(edge("knows")), node("w"))), true},
		"one edge is no run":    {trail.ContainsPattern(trail.Sequence(node("u"), edge("knows"), node("w"))), false},
		"order matters":         {trail.ContainsPattern(trail.Sequence(edge("likes"), edge("knows"))), false},
		"direction matters":     {trail.ContainsPattern(trail.Back(trail.Set{})), false},
		"a part is no whole":    {trail.Matches(trail.Plus(edge("knows"))), false},
		"the whole":             {trail.Matches(trail.Sequence(trail.Star(edge("knows")), trail.Optional(edge("knows")), edge("likes"))), true},
		"loops stay apart":      {trail.Matches(trail.Either(trail.Plus(edge("knows")), trail.Plus(edge("likes")))), false},
		"a loop of either":      {trail.Matches(trail.Plus(trail.Either(edge("knows"), edge("likes")))), true},
		"a loop that stands on": {trail.Matches(trail.Star(node("u"))), false},
	} {
		if got := c.filter.Holds(walk); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestAPatternTooLargeToGuideTheSearch(t *testing.T) {
	g := build(chain("c", 80))
	q := trail.Query{From: only(g, "c0"), Filter: trail.Matches(trail.Sequence(slices.Repeat([]trail.Pattern{trail.Edge(trail.Set{})}, 70)...))}
	got := trailtest.Collect(t, g, trail.List(t.Context(), g, q))
	if want := trailtest.BruteForce(g, q); len(got) != 1 || !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
