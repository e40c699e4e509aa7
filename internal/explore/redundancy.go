package explore

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
)

// Graphs often store one connection several times over. These tests keep a route by relevance from listing
// each of them as a path of its own.

// isRedundant reports whether an edge joins an arrow and one of its ends without saying which end that
// is, as "has participant" does. Each such edge would list every path over the arrow again.
func (t *tariff) isRedundant(e graph.Triple) bool {
	if _, ok := t.endOf(e); ok {
		return false
	}
	for _, a := range t.arrows {
		for _, pair := range [...][2]graph.NodeID{{e.S, e.O}, {e.O, e.S}} {
			sources, targets := a.Ends(t.Graph, pair[0])
			_, isSource := slices.BinarySearch(sources, graph.NewEdge(a.Source, pair[1]))
			if _, isTarget := slices.BinarySearch(targets, graph.NewEdge(a.Target, pair[1])); isSource || isTarget {
				return true
			}
		}
	}
	return false
}

// saysAgain reports whether crossing an arrow or a row says only what another way does, and was not asked for.
func (t *tariff) saysAgain(in graph.Triple, at graph.NodeID, out graph.Triple) bool {
	isSought := t.sought.Has(at) || t.sought.Has(in.P) || t.sought.Has(out.P)
	return !isSought && !t.IsNamed(at) && (t.hasDouble(in, at, out) || t.isAsserted(in, at, out))
}

// isAsserted reports whether a statement's fact is also an edge that the route may take, under the same name.
func (t *tariff) isAsserted(in graph.Triple, at graph.NodeID, out graph.Triple) bool {
	from := schema.OtherEnd(in, at)
	facts := t.Across(from, in, out, schema.OtherEnd(out, at))
	if len(facts) != 1 || facts[0].Kind != schema.Statement {
		return false
	}
	f := facts[0]
	for p := range graph.Runs(t.Graph.Out(f.S)) {
		if e := (graph.Triple{S: f.S, P: p, O: f.O}); t.Graph.Has(e) && t.allows(e, e.S != from) && t.Label(p, "") == t.Label(f.P, "") {
			return true
		}
	}
	return false
}

// hasDouble reports whether an arrow or a row has a nameless double that comes first by its spelling: one of
// the same class, with the same edges to the same two things. A path over it would read just the same.
func (t *tariff) hasDouble(in graph.Triple, at graph.NodeID, out graph.Triple) bool {
	g := t.Graph
	alike := func(e graph.Triple) []graph.Edge {
		if e.S == at {
			return graph.With(g.In(e.O), e.P)
		}
		return graph.With(g.Out(e.S), e.P)
	}
	has := func(n graph.NodeID, e graph.Triple, backward bool) bool {
		if e.S == at {
			e.S = n
		} else {
			e.O = n
		}
		return g.Has(e) && t.allows(e, backward)
	}
	candidates := alike(in)
	if others := alike(out); len(others) < len(candidates) {
		candidates = others
	}
	return slices.ContainsFunc(candidates, func(e graph.Edge) bool {
		n := e.Node()
		return g.Term(n) < g.Term(at) && has(n, in, in.S == at) && has(n, out, out.O == at) &&
			(t.of(n).isArrow || t.IsRow(n)) && !t.IsNamed(n) && t.TypeOf(n) == t.TypeOf(at) && t.stated(n) == t.stated(at)
	})
}

// stated returns the predicate of a reified statement, or None.
func (t *tariff) stated(n graph.NodeID) graph.NodeID {
	fact, _, _ := t.Stated(n)
	return fact.P
}

// hasEarlierTwin reports whether the step from a node across an edge could also cross another, which
// comes first by its spelling.
func (t *tariff) hasEarlierTwin(from graph.NodeID, e graph.Triple) bool {
	if _, ok := t.endOf(e); ok {
		return false
	}
	for _, pair := range [...][2]graph.NodeID{{e.S, e.O}, {e.O, e.S}} {
		for p, run := range graph.Runs(t.Graph.Out(pair[0])) {
			twin := graph.Triple{S: pair[0], P: p, O: pair[1]}
			if _, ok := slices.BinarySearch(run, graph.NewEdge(p, twin.O)); ok && t.CompareTriples(twin, e) < 0 && t.allows(twin, twin.S != from) {
				return true
			}
		}
	}
	return false
}
