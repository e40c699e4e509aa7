package rank

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// directions is the cost of following predicates from the one name otherwise than the words suggest:
// the nearest word first, and each from subject to object.
func (s *scorer) directions(t *join.Tree) (total cost.Cost) {
	terms := t.Reading.Terms
	name, start := soleName(t)
	if start == graph.None {
		return 0
	}
	hops := func(i int) int {
		return min(depth(t.Steps, start, t.Covers[i].Triple.S), depth(t.Steps, start, t.Covers[i].Triple.O))
	}
	for i, term := range terms {
		if term.Kind != reading.Predicate || term.Any {
			continue
		}
		edge := t.Covers[i].Triple
		outward := depth(t.Steps, start, edge.S) == hops(i)
		if total += s.query.Against(term, name, edge.P, hops(i), outward); term.IsImplied() {
			continue
		}
		for j, other := range terms {
			if other.Kind == reading.Predicate && !other.Any && gap(term, name) < gap(other, name) && hops(i) > hops(j) {
				total += cost.Disorder
			}
			if j < i && other.Kind == reading.Predicate && other.From == term.From && t.Covers[j].Triple.P != edge.P {
				total += cost.Disorder // a word that is used twice means the same both times
			}
		}
	}
	return total
}

// soleName returns the entity that all names of a tree are at, as a first and a last name are, and
// the run of their words. It returns None if there are several entities, or none.
func soleName(t *join.Tree) (name *reading.Term, entity graph.NodeID) {
	name = new(reading.Term)
	for i, term := range t.Reading.Terms {
		switch {
		case term.Kind != reading.Name:
		case entity == graph.None:
			name.From, name.To, entity = term.From, term.To, t.Covers[i].Node
		case entity == t.Covers[i].Node:
			name.To = term.To
		default:
			return nil, graph.None
		}
	}
	return name, entity
}

// gap says how far a term is from the name in the query. On a tie, the one before the name is nearer.
func gap(term, name *reading.Term) int {
	if term.From > name.From {
		return 2*(term.From-name.To) + 1
	}
	return 2 * (name.From - term.To)
}

// depth returns the number of steps from one node to another, or more than there are if none lead there.
func depth(steps []graph.Triple, from, to graph.NodeID) int {
	var walk func(n, parent graph.NodeID) int
	walk = func(n, parent graph.NodeID) int {
		if n == to {
			return 0
		}
		least := len(steps) + 1
		for _, step := range steps {
			if next := schema.OtherEnd(step, n); (step.S == n || step.O == n) && next != parent {
				least = min(least, 1+walk(next, n))
			}
		}
		return least
	}
	return walk(from, graph.None)
}

// focus is the cost of a class or predicate word that picks out something unlikely to be meant.
func (s *scorer) focus(t *join.Tree) (total cost.Cost) {
	for i, term := range t.Reading.Terms {
		n := t.Covers[i].Node
		// A row's own key, as in albumId, says no more than its class does.
		if term.Plural && s.isCalled(t, n) && (term.Kind == reading.Class || s.isOwnKey(term, t.Covers[i].Triple)) {
			total += cost.Plural
		}
		// Words from a definition are a search for what it defines, and no question about that.
		if term.Any && slices.ContainsFunc(t.Covers, func(c join.Cover) bool { return s.view.Defines(c.Triple.P) && c != t.Covers[i] }) {
			total += cost.Edge + cost.Doubt
		}
		if term.Kind != reading.Name && len(t.Steps) > 0 && isLeaf(t.Steps, n) &&
			(s.view.IsLink(n) || term.Kind == reading.Predicate && s.view.IsPlumbing(n)) {
			total += cost.Stub
		}
	}
	return total
}

func (s *scorer) isOwnKey(term *reading.Term, edge graph.Triple) bool {
	return s.graph.Kind(edge.O) == rdf.KindLiteral && slices.Contains(term.Elements[edge.P].Name.Keys, "id")
}

// isCalled reports whether the query has n's name, rather than some value of it.
func (s *scorer) isCalled(t *join.Tree, n graph.NodeID) bool {
	for i, term := range t.Reading.Terms {
		if c := t.Covers[i]; term.Kind == reading.Name && c.Node == n && (c.Triple.P == graph.None || s.view.Role(c.Triple.P) < schema.Value) {
			return true
		}
	}
	return false
}

func isLeaf(steps []graph.Triple, n graph.NodeID) bool {
	touching := 0
	for _, step := range steps {
		if step.S == n || step.O == n {
			touching++
		}
	}
	return touching == 1
}
