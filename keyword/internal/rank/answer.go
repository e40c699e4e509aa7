package rank

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// An Answer is the best tree over some entities.
type Answer struct {
	join.Tree
	View     *schema.View // the one whose facts the tree has
	Parts    Parts
	Entities []graph.NodeID // sorted: see appendEntities

	// What orders it among answers of equal cost, worked out when it is first needed.
	spellings []rdf.Term // of its entities, sorted
	position  int
}

// appendEntities appends the nodes of a tree, less literals, what it holds only as a class, and plumbing
// that it only passes through. A lone match in a label or a nameless part of something counts as that thing.
func appendEntities(entities []graph.NodeID, t *join.Tree, v *schema.View) []graph.NodeID {
	for _, step := range t.Steps {
		entities = append(entities, step.S)
		if step.P != v.Type && v.Graph.Kind(step.O) != rdf.KindLiteral {
			entities = append(entities, step.O)
		}
	}
	slices.Sort(entities)
	kept := entities[:0]
	for rest := entities; len(rest) > 0; {
		n, steps := rest[0], 1 // a node comes once for each of its steps
		for steps < len(rest) && rest[steps] == n {
			steps++
		}
		if rest = rest[steps:]; steps == 1 || !v.IsPlumbing(n) {
			kept = append(kept, n)
		}
	}
	onlyNames := true
	for i, c := range t.Covers {
		kind := t.Reading.Terms[i].Kind
		if onlyNames = onlyNames && kind == reading.Name; kind != reading.Predicate || !slices.Contains(t.Steps, c.Triple) {
			kept = append(kept, c.Node)
		}
	}
	for i, term := range t.Reading.Terms {
		if term.IsImplied() { // the node that a verb stands for, such as an inhibition, is only the way to the answer
			kept = slices.DeleteFunc(kept, func(n graph.NodeID) bool { return n == t.Covers[i].Triple.S })
		}
	}
	slices.Sort(kept)
	if kept = slices.Compact(kept); len(kept) == 1 && onlyNames {
		if owner, _, ok := v.Owner(kept[0]); ok && (!v.IsNamed(kept[0]) || v.Form(kept[0]) != kept[0]) {
			kept[0] = owner
		}
	}
	return kept
}

// Root returns the entity that the answer is about: the farthest from the first name of those that a
// class or predicate word asks for, or else the first name's.
func (a *Answer) Root() graph.NodeID {
	first := max(0, slices.IndexFunc(a.Reading.Terms, func(t *reading.Term) bool { return t.Kind == reading.Name }))
	start := a.Covers[first].Node
	root, farthest := start, 0
	for i, term := range a.Reading.Terms {
		for _, n := range [...]graph.NodeID{a.Covers[i].Triple.S, a.Covers[i].Triple.O} {
			if term.Kind == reading.Name || !slices.Contains(a.Entities, n) {
				continue
			}
			if d := depth(a.Steps, start, n); d > farthest {
				root, farthest = n, d
			}
		}
	}
	return root
}

// Facts returns all facts of the answer, in no order. Where parallel ones would do equally well, it has
// the first by its spelling.
func (a *Answer) Facts() []graph.Triple {
	var facts []graph.Triple
	for _, c := range a.Covers {
		if c.Triple.P != graph.None && !slices.Contains(facts, c.Triple) {
			facts = append(facts, c.Triple)
		}
	}
	covering := len(facts)
	for _, step := range a.Steps {
		if !slices.Contains(facts[:covering], step) {
			facts = append(facts, firstParallel(a.View, step))
		}
	}
	return facts
}

// firstParallel prefers a stored edge to a fact that goes through plumbing.
func firstParallel(v *schema.View, t graph.Triple) (first graph.Triple) {
	g := v.Graph
	if t.P == v.Type || g.Kind(t.O) == rdf.KindLiteral {
		return t
	}
	keep := func(other graph.Triple) {
		if other.P != v.Type && (first.P == graph.None || v.CompareTriples(other, first) < 0) {
			first = other
		}
	}
	for _, ends := range [...][2]graph.NodeID{{t.S, t.O}, {t.O, t.S}} {
		for p, run := range graph.Runs(g.Out(ends[0])) {
			if _, ok := slices.BinarySearch(run, graph.NewEdge(p, ends[1])); ok {
				keep(graph.Triple{S: ends[0], P: p, O: ends[1]})
			}
		}
	}
	if first.P != graph.None {
		return first
	}
	from, to := t.S, t.O
	if v.Degree(to) < v.Degree(from) {
		from, to = to, from
	}
	keep(t)
	for fact := range v.FactsBy(from, v.NoInstances) {
		if schema.OtherEnd(fact, from) == to {
			keep(fact)
		}
	}
	return first
}

// compareTied orders answers of equal cost: the smaller first, then the members of a list in its order, and
// then by the spelling of their entities. Ids would be quicker, but they differ between an index that was
// maintained and one that was rebuilt.
func compareTied(x, y *Answer) int {
	if len(x.Entities) != len(y.Entities) {
		return len(x.Entities) - len(y.Entities)
	}
	x.prepareOrder()
	y.prepareOrder()
	return cmp.Or(x.position-y.position, slices.Compare(x.spellings, y.spellings))
}

func (a *Answer) prepareOrder() {
	if len(a.spellings) > 0 {
		return
	}
	for _, n := range a.Entities {
		a.spellings = append(a.spellings, a.View.Graph.Peek(n))
	}
	slices.Sort(a.spellings)
	if a.position = 0; a.View.HasLists() {
		for _, fact := range a.Facts() {
			if fact.P != a.View.Type && a.View.Graph.Kind(fact.O) != rdf.KindLiteral {
				a.position += a.View.Position(fact)
			}
		}
	}
}

// compareTrees orders two trees over the same entities and of the same cost, by nothing that depends
// on ids.
func compareTrees(readings []*reading.Reading, a, b *Answer) int {
	if a.Reading != b.Reading {
		return slices.Index(readings, a.Reading) - slices.Index(readings, b.Reading)
	}
	v := a.View
	for i, c := range a.Covers {
		if order := v.CompareTriples(c.Triple, b.Covers[i].Triple); order != 0 {
			return order
		}
	}
	if !slices.ContainsFunc(a.Steps, func(t graph.Triple) bool { return !slices.Contains(b.Steps, t) }) {
		return 0
	}
	sorted := func(a *Answer) []graph.Triple { return slices.SortedFunc(slices.Values(a.Facts()), v.CompareTriples) }
	return slices.CompareFunc(sorted(a), sorted(b), v.CompareTriples)
}
