package explore

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/trail"
)

// A price is a sum of [cost.Cost] along a path, which may be as long as the graph.
type price int64

const (
	leastEdge price = 1
	never     price = 1 << 60
)

// A tariff says which steps a route by relevance may take, and what they cost.
//
// What stands for one fact costs one edge, however it is stored: an edge to or from plumbing costs half, and
// so does one from an arrow to its source or its target. The IRIs of one thing are joined for next to nothing.
// Passing through a node costs a toll, which grows with its degree. Where one arrow follows another, only
// arrows count for that: a chain of interactions says no less for all else that is known of its members.
type tariff struct {
	*schema.View
	query  trail.Query
	avoid  trail.Set
	arrows schema.Arrows
	// mayTurn says that a forward path may go against an edge: from a source to its arrow, or between two
	// IRIs of one thing.
	mayTurn bool
	sought  trail.Set // what paths must go through
	traits  map[graph.NodeID]traits
}

// traits is what a tariff knows of a node.
type traits struct {
	toll                cost.Cost
	onChain             cost.Cost // the toll between two arrows that point the same way
	isPlumbing, isArrow bool
}

func newTariff(s *schema.Schema, r Route, q trail.Query) *tariff {
	t := &tariff{View: s.View(), query: q, avoid: trail.Only(q.Avoid...), arrows: s.Arrows(), traits: map[graph.NodeID]traits{}}
	t.mayTurn = r.Direction == trail.Forward && r.Mode != trail.Shortest && (len(t.arrows) > 0 || s.HasIdentities())
	var sought []graph.NodeID
	for _, c := range r.Constraints {
		if c.Parameter == Through {
			sought = append(sought, c.Nodes...)
		}
	}
	t.sought = trail.Only(sought...)
	asksForPredicates := slices.ContainsFunc(r.Constraints, func(c Constraint) bool {
		return c.Parameter != Avoid && slices.ContainsFunc(c.Nodes, s.HasEdges)
	})
	if len(t.arrows) > 0 && !asksForPredicates {
		restrict(&t.query, func(e graph.Triple) bool { return !t.isRedundant(e) })
	}
	return t
}

func (t *tariff) of(n graph.NodeID) traits {
	known, ok := t.traits[n]
	if ok {
		return known
	}
	known.isArrow = slices.ContainsFunc(t.arrows, func(a schema.Arrow) bool {
		sources, _ := a.Ends(t.Graph, n)
		return len(sources) > 0
	})
	known.isPlumbing = !known.isArrow && t.IsPlumbing(n)
	known.toll = cost.Hub(t.Graph.InDegree(n) + t.Graph.OutDegree(n))
	if kind := t.Graph.Kind(n); kind == rdf.KindLiteral {
		known.toll += cost.Bridge
	} else if kind == rdf.KindBlank && !known.isPlumbing {
		known.toll += cost.Filling
	}
	arrows := 0
	for _, a := range t.arrows {
		arrows += len(graph.With(t.Graph.In(n), a.Source)) + len(graph.With(t.Graph.In(n), a.Target))
	}
	if known.onChain = known.toll; arrows > 1 {
		known.onChain = cost.Hub(arrows)
	}
	t.traits[n] = known
	return known
}

func (t *tariff) endOf(e graph.Triple) (schema.Arrow, bool) { return t.arrows.Of(t.Graph, e) }

// continues reports whether two edges at a node make it the target of one arrow and the source of another.
func (t *tariff) continues(at graph.NodeID, in, out graph.Triple) bool {
	a, ok := t.endOf(in)
	b, alsoOK := t.endOf(out)
	return ok && alsoOK && in.O == at && out.O == at && (in.P == a.Source) != (out.P == b.Source)
}

// allows reports whether the route may cross an edge in a direction, whatever came before.
func (t *tariff) allows(e graph.Triple, backward bool) bool {
	q := &t.query
	if backward && q.Direction == trail.Forward {
		if !t.mayTurn {
			return false
		} else if a, ok := t.endOf(e); (!ok || e.P != a.Source) && !t.IsIdentity(e) {
			return false
		}
	}
	return q.Predicates.Has(e.P) && !t.avoid.Has(e.S) && !t.avoid.Has(e.P) && !t.avoid.Has(e.O) && (q.Edges == nil || q.Edges(e))
}

// edge returns the price of crossing an edge.
func (t *tariff) edge(e graph.Triple) price {
	if t.IsIdentity(e) {
		return price(cost.Same)
	} else if _, ok := t.endOf(e); ok {
		return price(cost.Edge / 2)
	}
	switch from, to := t.of(e.S).isPlumbing, t.of(e.O).isPlumbing; {
	case from && (t.HasEdges(e.O) || e.P == t.Type): // two restrictions are not connected by having one property
		return price(cost.Edge + cost.Bridge)
	case from && to:
		return leastEdge
	case from || to:
		return price(cost.Edge / 2)
	}
	return price(cost.Edge)
}

// toll returns the least price of passing through a node.
func (t *tariff) toll(n graph.NodeID) price {
	if known := t.of(n); !known.isArrow {
		return price(known.onChain)
	}
	return 0
}

// surcharge returns what an edge costs more after the one before it, which is zero at the start. It
// takes longer to work out than the rest of the price, and is never for a step that only repeats another.
func (t *tariff) surcharge(in graph.Triple, at graph.NodeID, out graph.Triple) price {
	var more cost.Cost
	switch known := t.of(at); {
	case in.P == graph.None:
	case t.arrows.Cross(t.Graph, in, at, out) || known.isPlumbing && t.crossesRow(in, at, out):
		if t.saysAgain(in, at, out) {
			return never
		}
	case known.isArrow || known.isPlumbing && t.IsRow(at): // the path follows a detail
		more += known.toll + cost.Edge
	case known.isPlumbing && in.S == at && out.S == at: // from one member of a list to another, past their owner
		more += cost.Edge
	case !t.continues(at, in, out):
		more += known.toll - known.onChain
	}
	// A path that turns back along the predicate that it came by only says that two things are of a kind.
	if in.P == out.P && in.S == at && out.S == at {
		more += cost.Detour + cost.Crowd(len(graph.With(t.Graph.Out(at), in.P)), t.Graph.PairCount(in.P))
	} else if in.P == out.P && in.O == at && out.O == at {
		more += cost.Detour + cost.Crowd(len(graph.With(t.Graph.In(at), in.P)), t.Graph.PairCount(in.P))
	}
	if t.hasEarlierTwin(at, out) {
		more += cost.Repeat
	}
	return price(more)
}

// crossesRow reports whether two edges at a row are those of a fact that it states.
func (t *tariff) crossesRow(in graph.Triple, at graph.NodeID, out graph.Triple) bool {
	return t.IsRow(at) && len(t.Across(schema.OtherEnd(in, at), in, out, schema.OtherEnd(out, at))) == 1
}

// total returns the price of a walk, which is never if it only says again what another does.
func (t *tariff) total(w trail.Walk) (sum price) {
	var in graph.Triple
	for i := range w.Steps {
		out := w.Triple(i)
		if sum += t.edge(out) + t.surcharge(in, w.Node(i), out); i > 0 {
			sum += t.toll(w.Node(i))
		}
		in, sum = out, min(sum, never)
	}
	return sum
}
