package schema

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// An Arrow is two predicates that lead from one node to its source and to its target. Such a node, an
// interaction, a flight or a transfer, stands for a directed edge between the two.
type Arrow struct{ Source, Target graph.NodeID }

// endOf says which end of an arrow a word names: -1 for its source, 1 for its target, or 0.
func endOf(key string) int {
	switch key {
	case "source", "src", "from", "origin", "sender", "subject":
		return -1
	case "target", "destination", "dest", "dst", "to", "recipient", "receiver", "object":
		return 1
	}
	return 0
}

func namesAnEnd(key string) bool { return endOf(key) != 0 }

// Arrows returns the pairs of predicates in use whose IRIs differ only in that one says "source" where
// the other says "target", or words to that effect, and which lead to entities.
func (s *Schema) Arrows() Arrows {
	type ends struct{ sources, targets []graph.NodeID }
	byRest := map[string]ends{}
	for l := s.arrowEnds; l != nil; l = l.next {
		if !s.HasEdges(l.id) {
			continue
		}
		iri := string(s.Graph.Term(l.id))
		keys := words.Keys(words.Text(rdf.Term(iri)))
		at := slices.IndexFunc(keys, namesAnEnd)
		end := endOf(keys[at])
		keys[at] = "|"
		rest := iri[:strings.LastIndexAny(iri, "/#:")+1] + strings.Join(keys, " ")
		if e := byRest[rest]; end < 0 {
			byRest[rest] = ends{append(e.sources, l.id), e.targets}
		} else {
			byRest[rest] = ends{e.sources, append(e.targets, l.id)}
		}
	}
	var arrows Arrows
	for _, e := range byRest {
		if len(e.sources) == 1 && len(e.targets) == 1 && s.leadsToEntities(e.sources[0]) && s.leadsToEntities(e.targets[0]) {
			arrows = append(arrows, Arrow{e.sources[0], e.targets[0]})
		}
	}
	slices.SortFunc(arrows, func(a, b Arrow) int {
		return strings.Compare(string(s.Graph.Term(a.Source)), string(s.Graph.Term(b.Source)))
	})
	return arrows
}

// leadsToEntities reports whether some of the first triples of a predicate have no literal for an object.
func (s *Schema) leadsToEntities(predicate graph.NodeID) bool {
	const sample = 64
	pairs := s.Graph.Pairs(predicate)
	return slices.ContainsFunc(pairs[:min(len(pairs), sample)], func(p graph.Pair) bool { return s.Graph.Kind(p.Object()) != rdf.KindLiteral })
}

// Ends returns the edges from n to its sources and to its targets, or nothing unless it has both.
func (a Arrow) Ends(g *graph.Graph, n graph.NodeID) (sources, targets []graph.Edge) {
	out := g.Out(n)
	if sources = graph.With(out, a.Source); len(sources) > 0 {
		if targets = graph.With(out, a.Target); len(targets) > 0 {
			return sources, targets
		}
	}
	return nil, nil
}

// Arrows are those of one graph.
type Arrows []Arrow

// Of returns the arrow of which an edge leads to an end, if it does.
func (all Arrows) Of(g *graph.Graph, e graph.Triple) (Arrow, bool) {
	for _, a := range all {
		if e.P == a.Source || e.P == a.Target {
			sources, _ := a.Ends(g, e.S)
			return a, len(sources) > 0
		}
	}
	return Arrow{}, false
}

// Cross reports whether two edges at a node lead from one end of an arrow to the other.
func (all Arrows) Cross(g *graph.Graph, in graph.Triple, at graph.NodeID, out graph.Triple) bool {
	a, ok := all.Of(g, in)
	return ok && in.S == at && out.S == at && in.P != out.P && (out.P == a.Source || out.P == a.Target)
}
