package explore

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
)

// Bounds on the folded facts of one node: those that are given, and those that are looked at.
const (
	maxFolded = 200
	maxSifted = 5000
)

// A Folded is a fact at a node that no single triple states: a member of its list, say, or the other
// end of a link row.
type Folded struct {
	schema.Fact
	Other  graph.NodeID
	Inward bool
	Phrase string
}

// FoldedAt returns the folded facts at a node, those that leave it first, and whether there may be more.
// It leaves out the node's own restrictions, which [schema.Schema.Axioms] puts better.
func FoldedAt(ctx context.Context, v *schema.View, n graph.NodeID, lang string) (facts []Folded, truncated bool) {
	thing, seen, sifted := v.Thing(n), map[graph.Triple]bool{}, 0
	for t := range v.FactsBy(thing, v.NoInstances) {
		if sifted++; sifted > maxSifted || len(facts) == maxFolded || ctx.Err() != nil {
			truncated = len(facts) > 0
			break
		}
		if seen[t] || t.S == t.O || v.Graph.Has(t) {
			continue
		}
		seen[t] = true
		f := Folded{Fact: v.Unfold(t), Other: schema.OtherEnd(t, thing), Inward: t.S != thing}
		if f.Kind == schema.Plain || f.Kind == schema.Restriction && !f.Inward {
			continue
		}
		f.Phrase = v.Phrase(f.Fact, lang)
		// A link row states its fact in both directions, or by both of its predicates.
		if f.Kind != schema.Link || !slices.ContainsFunc(facts, func(g Folded) bool { return g.Other == f.Other && sameEdges(g.Edges, f.Edges) }) {
			facts = append(facts, f)
		}
	}
	slices.SortFunc(facts, func(a, b Folded) int {
		if a.Inward != b.Inward {
			if a.Inward {
				return 1
			}
			return -1
		}
		return cmp.Or(cmp.Compare(v.Graph.Term(a.P), v.Graph.Term(b.P)), cmp.Compare(a.Position, b.Position), v.CompareTriples(a.Triple, b.Triple))
	})
	return facts, truncated
}

func sameEdges(a, b []graph.Triple) bool {
	return len(a) == len(b) && !slices.ContainsFunc(a, func(t graph.Triple) bool { return !slices.Contains(b, t) })
}
