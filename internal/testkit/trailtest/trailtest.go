// Package trailtest is the slow, obvious model that path finding is tested against.
package trailtest

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/internal/trail"
)

// Spell writes a walk as "ann knows bo ^likes cy", where ^ marks a step against its edge.
func Spell(g *graph.Graph, w trail.Walk) string {
	words := []string{graphtest.Name(g.Term(w.Start))}
	for _, s := range w.Steps {
		predicate := graphtest.Name(g.Term(s.Predicate))
		if s.Backward {
			predicate = "^" + predicate
		}
		words = append(words, predicate, graphtest.Name(g.Term(s.Node)))
	}
	return strings.Join(words, " ")
}

// IDs returns the ids of the terms that graphtest spells with these words.
func IDs(g *graph.Graph, words string) []graph.NodeID {
	var ids []graph.NodeID
	for word := range strings.FieldsSeq(words) {
		ids = append(ids, g.Lookup(graphtest.Term(word)))
	}
	return ids
}

// Collect spells all walks of a listing, which must not fail.
func Collect(t testing.TB, g *graph.Graph, walks iter.Seq2[trail.Walk, error]) []string {
	t.Helper()
	var spelled []string
	for w, err := range walks {
		if err != nil {
			t.Fatalf("after %d walks: %v", len(spelled), err)
		}
		spelled = append(spelled, Spell(g, w))
	}
	return spelled
}

// BruteForce spells the walks that [trail.List] must yield, by trying every trail of the graph.
func BruteForce(g *graph.Graph, q trail.Query) []string {
	walks := slices.DeleteFunc(Trails(g, q.Direction), func(w trail.Walk) bool { return !satisfies(g, q, w) })
	var spelled []string
	for _, w := range walks {
		if q.Mode != trail.Shortest || w.Len() == walks[0].Len() {
			spelled = append(spelled, Spell(g, w))
		}
	}
	return spelled
}

// Trails returns every trail of one edge or more, shortest first.
func Trails(g *graph.Graph, direction trail.Direction) []trail.Walk {
	var all []trail.Walk
	used := map[graph.Triple]bool{}
	var extend func(w trail.Walk)
	extend = func(w trail.Walk) {
		for i, e := range slices.Concat(g.Out(w.End()), g.In(w.End())) {
			s := trail.Step{Predicate: e.Predicate(), Node: e.Node(), Backward: i >= g.OutDegree(w.End())}
			t := s.Triple(w.End())
			if used[t] || s.Backward && (direction == trail.Forward || t.S == t.O) {
				continue
			}
			longer := trail.Walk{Start: w.Start, Steps: append(slices.Clone(w.Steps), s)}
			all, used[t] = append(all, longer), true
			extend(longer)
			used[t] = false
		}
	}
	for node := range g.Limit() {
		extend(trail.Walk{Start: node})
	}
	slices.SortStableFunc(all, func(a, b trail.Walk) int { return cmp.Compare(a.Len(), b.Len()) })
	return all
}

func satisfies(g *graph.Graph, q trail.Query, w trail.Walk) bool {
	if !q.From.Has(w.Start) || !q.To.Has(w.End()) || q.Closed && w.Start != w.End() {
		return false
	}
	for i, s := range w.Steps {
		if !q.Predicates.Has(s.Predicate) || q.Edges != nil && !q.Edges(w.Triple(i)) {
			return false
		}
	}
	if _, listed := q.Predicates.Members(); !listed && !q.Shared && sharesClassOrLiteral(g, w, q.Through) {
		return false
	}
	return (q.Mode != trail.Simple || w.IsSimple()) && q.Condition().Holds(w)
}

func sharesClassOrLiteral(g *graph.Graph, w trail.Walk, asked []graph.NodeID) bool {
	wentUp := false
	for i, s := range w.Steps {
		if i > 0 && g.Kind(w.Node(i)) == rdf.KindLiteral && !slices.Contains(asked, w.Node(i)) {
			return true
		}
		if g.Term(s.Predicate) == rdf.Type && !slices.Contains(asked, w.Triple(i).O) {
			if s.Backward && wentUp {
				return true
			}
			wentUp = wentUp || !s.Backward
		}
	}
	return false
}

// RandomQuads draws a small cyclic graph with a few classes and literals.
func RandomQuads(r *rand.Rand, nodes, triples int) []rdf.Quad {
	quads := graphtest.Random(r, nodes, 3, triples)
	for i := range quads {
		switch r.IntN(10) {
		case 0, 1:
			quads[i].P = rdf.Type
		case 2:
			quads[i].O = rdf.Literal("x")
		}
	}
	return quads
}

// RandomQuery draws a forward query with every kind of end and condition.
func RandomQuery(r *rand.Rand, g *graph.Graph) trail.Query {
	d := dice{r, g}
	q := trail.Query{From: d.set(), To: d.set(), Closed: d.oneIn(8), Mode: trail.Mode(r.IntN(3)), Shared: d.oneIn(3)}
	if d.oneIn(5) {
		q.MinLength, q.MaxLength = r.IntN(4), r.IntN(6)
	}
	if d.oneIn(5) {
		q.Through = d.terms()
	}
	if d.oneIn(5) {
		q.Avoid = d.terms()
	}
	if d.oneIn(6) {
		q.Predicates = d.predicates()
	}
	if d.oneIn(10) {
		q.Edges = unevenEdge
	}
	if d.oneIn(2) {
		q.Filter = d.filter(2)
	}
	return q
}

func unevenEdge(t graph.Triple) bool { return (t.S+t.P+t.O)%4 != 0 }

type dice struct {
	*rand.Rand
	g *graph.Graph
}

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func (d dice) terms() []graph.NodeID {
	terms := make([]graph.NodeID, 1+d.IntN(2))
	for i := range terms {
		terms[i] = 1 + graph.NodeID(d.IntN(int(d.g.Limit())))
	}
	return terms
}

func (d dice) set() trail.Set {
	switch d.IntN(6) {
	case 0:
		return trail.Set{}
	case 1:
		return trail.Where(func(id graph.NodeID) bool { return id%3 != 0 })
	}
	return trail.Only(d.terms()...)
}

func (d dice) predicates() trail.Set {
	return trail.Only(slices.DeleteFunc(slices.Clone(d.g.Predicates()), func(graph.NodeID) bool { return d.oneIn(3) })...)
}

func (d dice) filter(depth int) trail.Filter {
	switch d.IntN(7 + 7*min(depth, 1)) {
	case 0:
		return trail.ContainsAny(d.terms()...)
	case 1:
		return trail.ContainsAll(d.terms()...)
	case 2:
		return trail.ContainsPattern(d.pattern(2))
	case 3:
		return trail.Matches(d.pattern(3))
	case 4:
		return trail.IsSimple()
	case 5:
		return trail.Cost(d.IntN(4), []int{0, 1, 2, 3, 5, trail.Unbounded}[d.IntN(6)])
	case 6:
		return trail.Func(func(w trail.Walk) bool { return w.Len()%2 == 0 })
	case 7, 8:
		return trail.And(d.filter(depth-1), d.filter(depth-1))
	case 9, 10:
		return trail.Or(d.filter(depth-1), d.filter(depth-1))
	}
	return trail.Not(d.filter(depth - 1))
}

func (d dice) pattern(depth int) trail.Pattern {
	switch d.IntN(5 + 8*min(depth, 1)) {
	case 0:
		return trail.Node(d.set())
	case 1, 2:
		return trail.Edge(d.predicates())
	case 3:
		return trail.Back(d.predicates())
	case 4:
		return trail.EdgeWhere(unevenEdge)
	case 5, 6, 7:
		return trail.Sequence(d.pattern(depth-1), d.pattern(depth-1))
	case 8, 9:
		return trail.Either(d.pattern(depth-1), d.pattern(depth-1))
	case 10:
		return trail.Star(d.pattern(depth - 1))
	}
	return trail.Plus(d.pattern(depth - 1))
}
