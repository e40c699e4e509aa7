package join

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// Enumerating is counted in arcs looked at, which are cheap beside an edge of the graph or a whole tree.
const (
	arcsPerEdge = 8
	arcsPerTree = 32
	// minAllowance is what a search may use for it even if the job has no work left.
	minAllowance = 4000 * arcsPerTree
)

// An enumerator turns states into trees by choosing one arc for each.
type enumerator struct {
	*Search
	yield func(*Tree)
	// Trees are yielded that cost more than low and at most high. Those above limit are not even noted.
	low, high, limit cost.Cost

	todo   []part
	chosen []choice
	tree   Tree
	ends   []graph.NodeID
	// allowance is the work left. It is apart from the job's, so that a search which has run out
	// can still tell what it found.
	allowance int
}

// A part is a state for which an arc has yet to be chosen.
type part struct {
	id stateID
	// noJoin says that the arc must not be a join. At a node with no toll, three branches cost the same in
	// whatever order they are joined, and this leaves only one of those orders.
	noJoin bool
}

type choice struct {
	node graph.NodeID
	*arc
}

// enumerate yields the trees that cost more than in the last round and no more than the level.
func (s *Search) enumerate(yield func(*Tree)) {
	s.nextTree = cost.Never
	s.job.Count(len(s.finals) / arcsPerEdge)
	slices.SortFunc(s.finals, func(a, b stateID) int {
		return cmp.Or(cmp.Compare(s.states[a].best, s.states[b].best), cmp.Compare(a, b))
	})
	allowance := max(arcsPerEdge*s.job.Work, minAllowance)
	en := enumerator{Search: s, yield: yield, low: s.yielded, high: s.level, allowance: allowance}
	en.tree = s.newTree()
	for _, id := range s.finals {
		best := s.states[id].best
		if s.job.Err != nil {
			return
		}
		if best > s.level {
			s.nextTree = min(s.nextTree, best)
			break
		}
		// Cycles make the ways to reach a state endless, so only those near its best are enumerated.
		if en.limit = best + 2*cost.Window; en.limit > s.yielded {
			en.from(id)
		}
	}
	en.lookAhead()
	s.job.Work -= (allowance - en.allowance) / arcsPerEdge
	s.yielded = s.level
}

// lookAhead yields the best trees of the states that the two sides have just joined above the level. They come
// again in their turn, but they give a cutoff before the last layers are opened, and those are the largest.
func (en *enumerator) lookAhead() {
	for _, id := range en.ahead {
		if best := en.states[id].best; best > en.level && en.floor+best < en.job.limit() && en.allowance > 0 {
			en.limit, en.low, en.high = best, best-1, best
			en.from(id)
		}
	}
	en.ahead = en.ahead[:0]
}

// from enumerates the trees of a state that covers all terms.
func (en *enumerator) from(id stateID) {
	en.todo = append(en.todo[:0], part{id: id})
	en.choose(en.states[id].best)
}

// use notes that so many arcs have been looked at, and reports whether the context has not ended.
func (en *enumerator) use(arcs int) bool {
	before := en.allowance
	en.allowance -= arcs
	return en.job.Count(before/arcsPerEdge - en.allowance/arcsPerEdge)
}

// choose tries each arc for the last state to do. The total counts the arcs chosen so far, and the
// best of each state to do.
func (en *enumerator) choose(total cost.Cost) {
	if len(en.todo) == 0 {
		if total > en.low && en.assemble(total) {
			en.use(arcsPerTree + len(en.chosen)*len(en.chosen)/arcsPerEdge)
			en.yield(&en.tree)
		}
		return
	}
	rest := len(en.todo) - 1
	p := en.todo[rest]
	st := &en.states[p.id]
	st.inTree = true
	for a := &en.arcs[st.arcs]; a != &en.arcs[0]; a = &en.arcs[a.next] {
		with := total - st.best + a.cost + en.states[a.from].best + en.states[a.with].best
		if !en.use(1 + len(en.chosen)/arcsPerTree) {
			break
		}
		if with > en.limit || en.isRedundant(p, a) || en.closesCycle(st.node, a) {
			continue
		}
		if with > en.high {
			en.nextTree = min(en.nextTree, with)
			continue
		}
		if en.allowance < 0 || en.job.Trees <= 0 || len(en.chosen) > maxSteps {
			en.job.Truncated = true
			break
		}
		en.todo = en.todo[:rest]
		if a.kind == meet {
			en.todo = append(en.todo, part{id: a.with}, part{id: a.from, noJoin: a.cost == 0 && en.tollAt(st.node) == 0})
		} else if a.from != 0 {
			en.todo = append(en.todo, part{id: a.from})
		}
		en.chosen = append(en.chosen, choice{st.node, a})
		en.choose(with)
		en.chosen = en.chosen[:len(en.chosen)-1]
	}
	st.inTree = false
	en.todo = append(en.todo[:rest], p)
}

// isRedundant reports whether an arc gives no answer that another does not give at least as well.
func (en *enumerator) isRedundant(p part, a *arc) bool {
	if a.from == 0 {
		// A worse name of the same entity. But for a plural, a value may be better than any name.
		return a.cost > en.states[p.id].best && !slices.ContainsFunc(en.reading.Terms, func(t *reading.Term) bool { return t.Plural })
	}
	return en.states[a.from].inTree || p.noJoin && a.kind == meet
}

// assemble makes the tree of the chosen arcs, and reports whether it is one.
func (en *enumerator) assemble(total cost.Cost) bool {
	t := &en.tree
	t.Steps, t.Links, t.Hubs, t.Cost = t.Steps[:0], 0, 0, en.floor+total
	for _, c := range en.chosen {
		for i := range c.gains.each {
			t.Covers[i] = en.coverOf(c, i)
		}
		switch c.kind {
		case meet:
			t.Hubs += c.cost
		case step, spur:
			toll := en.states[c.from].toll
			if t.Hubs += toll; c.gains == 0 {
				t.Links += c.cost - toll
			} else {
				t.Links += cost.Edge
			}
			t.addStep(c.triple, c.gains != 0)
		case match:
			if c.gains != 0 && c.gains&^en.predicates == 0 {
				t.Links += cost.Edge
			}
		}
	}
	counted := en.addObscurity(t)
	t.Cost -= counted
	return en.predicatesDiffer() && en.isMinimal()
}

// addStep adds an edge unless its ends are joined already, as on the way back from a branch. Of
// parallel edges, one that covers a term is kept.
func (t *Tree) addStep(e graph.Triple, covers bool) {
	switch at := slices.IndexFunc(t.Steps, func(other graph.Triple) bool { return areParallel(e, other) }); {
	case at < 0:
		t.Steps = append(t.Steps, e)
	case covers:
		t.Steps[at] = e
	}
}

func areParallel(a, b graph.Triple) bool { return a.S == b.S && a.O == b.O || a.S == b.O && a.O == b.S }

// closesCycle reports whether an arc into a state at n has an edge to a node that the tree has
// already. Only the way back from a branch may, and only a term that does not lead needs a branch.
func (en *enumerator) closesCycle(n graph.NodeID, a *arc) bool {
	if a.kind != step && a.kind != spur {
		return false
	}
	other, cycle := schema.OtherEnd(a.triple, n), false
	for _, c := range en.chosen {
		if c.kind != step && c.kind != spur {
			continue
		}
		if areParallel(a.triple, c.triple) {
			return en.leaders == en.all || a.kind == spur || c.kind == spur
		}
		cycle = cycle || c.triple.S == other || c.triple.O == other
	}
	return cycle
}

func (en *enumerator) coverOf(c choice, term int) Cover {
	switch {
	case en.reading.Terms[term].Kind == reading.Predicate:
		return Cover{c.triple.S, c.triple}
	case c.kind == spur:
		typed, _ := en.classOf(schema.OtherEnd(c.triple, c.node), term)
		return Cover{typed.S, typed}
	}
	return Cover{c.node, c.triple}
}

// predicatesDiffer reports whether each predicate term has an edge of its own.
func (en *enumerator) predicatesDiffer() bool {
	for i := range en.predicates.each {
		for j := range (en.predicates & (1<<i - 1)).each {
			a, b := en.tree.Covers[i].Triple, en.tree.Covers[j].Triple
			if a == b || areParallel(a, b) && en.graph.Kind(a.O) != rdf.KindLiteral {
				return false
			}
		}
	}
	return true
}

// isMinimal reports whether the steps have nothing that no term needs.
func (en *enumerator) isMinimal() bool {
	t := &en.tree
	en.ends = en.ends[:0]
	for _, step := range t.Steps {
		en.ends = append(en.ends, step.S, step.O)
		isBridge := step.P == en.view.Type || en.graph.Kind(step.O) == rdf.KindLiteral
		if isBridge && !slices.ContainsFunc(t.Covers, func(c Cover) bool { return c.Triple.O == step.O }) {
			return false
		}
	}
	slices.Sort(en.ends)
	for i, n := range en.ends {
		if i > 0 && en.ends[i-1] == n {
			continue
		}
		isLeaf := i+1 == len(en.ends) || en.ends[i+1] != n
		if isLeaf && !en.isNeeded(n) {
			return false
		}
	}
	return true
}

// isNeeded reports whether a term needs a leaf. A predicate that leads to plumbing does not: another
// tree has the fact that leads past it.
func (en *enumerator) isNeeded(leaf graph.NodeID) bool {
	for i, c := range en.tree.Covers {
		if c.Node == leaf || en.predicates>>i&1 != 0 && c.Triple.O == leaf && !en.view.IsPlumbing(leaf) {
			return true
		}
	}
	return false
}
