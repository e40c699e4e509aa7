package trail

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// A plan is a query taken apart by how each of its conditions is best enforced.
type plan struct {
	graph       *graph.Graph
	from, to    Set
	ways        ways
	simple      bool
	least, most int

	predicates Set
	avoid      Set
	edges      func(graph.Triple) bool
	// openLiterals holds the literals that a walk may pass through.
	openLiterals Set

	// stops are the smallest few sets of nodes of which a walk must each pass one. waypoints, if listed, is the first.
	stops     []Set
	waypoints Set
	// mayDetour says that a filter may make a walk go out of its way, and so want to turn back.
	mayDetour bool

	// automata, one for each end, accept every wanted walk and as few others as their size allows.
	automata [2]*bitAutomaton
	// unfiltered is what they were made from, before the filter.
	unfiltered *automaton
	// residue is what is left to test on the walks themselves.
	residue Filter
	// residueWork is the work of that test for each step of a walk.
	residueWork int
}

// An end is one end of a walk, and the side of the search that sets out from it.
type end int

const (
	head end = iota
	tail
)

func newPlan(g *graph.Graph, q Query) *plan {
	condition := q.Condition()
	p := &plan{graph: g, ways: along, simple: q.Mode == Simple, edges: q.Edges}
	p.least, p.most = condition.Lengths()
	required, avoid := condition.Terms()
	if p.avoid, p.stops = avoid, stopsOf(g, required, avoid); p.stops != nil {
		p.waypoints = p.stops[0]
	}
	p.from, p.to, p.predicates = q.From.without(p.avoid), q.To.without(p.avoid), q.Predicates.without(p.avoid)

	lead := everything()
	if q.Direction == AnyDirection {
		p.ways = bothWays
		if !q.Shared && !q.Predicates.listed {
			p.openLiterals = Only(q.Through...)
			lead = noSharedClass(g.Lookup(rdf.Type), p.openLiterals)
		}
	}
	p.unfiltered, p.automata = lead, newAutomata(p.distribute(lead, condition))
	if p.simple { // a walk cannot end where it must start, nor start where it must end
		p.to = p.to.without(Only(p.from.sole()))
		p.from = p.from.without(Only(p.to.sole()))
	}
	return p
}

func newAutomata(a *automaton) [2]*bitAutomaton {
	return [2]*bitAutomaton{newBitAutomaton(a, 0), newBitAutomaton(a.reversed(), a.final())}
}

// maxWaypoints is the most nodes that are worth setting out from besides the ends.
const maxWaypoints = 256

// stopsOf returns the smallest few of the sets that hold no predicate, less what is avoided.
func stopsOf(g *graph.Graph, sets []Set, avoid Set) (stops []Set) {
	isPredicate := func(id graph.NodeID) bool { return g.PairCount(id) > 0 }
	for _, s := range sets {
		if len(s.ids) <= maxWaypoints && !slices.ContainsFunc(s.ids, isPredicate) {
			stops = append(stops, s.without(avoid))
		}
	}
	slices.SortStableFunc(stops, func(a, b Set) int { return len(a.ids) - len(b.ids) })
	return stops[:min(len(stops), maxStops)]
}

// distribute shares out the conjuncts of the condition among the plan, the automaton and the residue.
func (p *plan) distribute(lead *automaton, condition Filter) *automaton {
	var residue []Filter
	for _, f := range condition.conjuncts() {
		switch {
		case f.op == opCost && !f.negated, f.op == opContainsAny && f.negated: // in the plan already
		case f.op == opSimple && !f.negated:
			p.simple = true
		default:
			a, exact := p.approximate(f, maxBitStates/lead.size())
			lead, p.mayDetour = intersection(lead, a), p.mayDetour || a.size() > 1
			if !exact {
				residue = append(residue, f)
			}
		}
	}
	if p.residue = And(residue...); residue != nil {
		p.residueWork = max(4, p.residue.Size()/4)
	}
	return lead
}

// approximate returns an automaton of at most room states that accepts all walks that satisfy f, and
// whether it accepts only those.
func (p *plan) approximate(f Filter, room int) (a *automaton, exact bool) {
	a, exact = everything(), true
	switch {
	case f.op == opAnd:
		for _, part := range f.parts {
			b, ok := p.approximate(part, room/a.size())
			a, exact = intersection(a, b), exact && ok
		}
	case f.op == opOr && len(f.parts) < room:
		parts := make([]*automaton, len(f.parts))
		for i, part := range f.parts {
			b, ok := p.approximate(part, room)
			parts[i], exact = b, exact && ok
		}
		a = union(parts)
	case f.negated:
		exact = false
	case f.op == opContainsAny:
		predicates := f.terms.Intersect(Where(func(id graph.NodeID) bool { return p.graph.PairCount(id) > 0 }))
		a = containing(Either(Node(f.terms), step(hop{ways: bothWays, predicates: predicates})))
	case f.accepter != nil:
		a = f.accepter
	default:
		exact = false
	}
	if a.size() > room {
		return everything(), false
	}
	return a, exact
}

// noSharedClass accepts the walks that do not go up an rdf:type edge and later down one. Edges to the
// classes that were asked for do not count.
func noSharedClass(isA graph.NodeID, asked Set) *automaton {
	if isA == graph.None {
		return everything()
	}
	const beforeUp, afterUp = 0, 1
	others := Set{}.without(Only(isA))
	a := newAutomaton(2)
	a.addMove(beforeUp, beforeUp, hop{ways: against})
	a.addMove(beforeUp, beforeUp, hop{ways: along, predicates: others})
	a.addCheck(beforeUp, afterUp, Set{})
	a.addMove(afterUp, afterUp, hop{ways: along})
	a.addMove(afterUp, afterUp, hop{ways: against, predicates: others})
	if !asked.isEmpty() {
		toAsked := hop{bothWays, Only(isA), func(t graph.Triple) bool { return asked.Has(t.O) }}
		a.addMove(beforeUp, beforeUp, toAsked)
		a.addMove(afterUp, afterUp, toAsked)
	}
	return a
}

// passable reports whether a walk that has come to a node may go on from it.
func (p *plan) passable(node graph.NodeID) bool {
	return p.ways == along || p.graph.Kind(node) != rdf.KindLiteral || p.openLiterals.Has(node)
}
