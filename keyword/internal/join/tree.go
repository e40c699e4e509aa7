package join

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A Tree connects the terms of a reading. It has no cycle, and no leaf that covers nothing.
type Tree struct {
	Reading *reading.Reading
	Covers  []Cover        // one for each term
	Steps   []graph.Triple // its edges, less those that only cover a term at a node
	// Links is the cost of the edges and Hubs that of the nodes passed. Cost is the whole: those two,
	// the reading's own cost, and that of the matches.
	Links, Hubs, Cost cost.Cost
}

// A Cover says where a tree has a term.
type Cover struct {
	Node graph.NodeID // the entity; for a predicate, the subject of its edge
	// Triple is the edge to the literal or the class, or that has the predicate. It is zero for a name
	// in the node's IRI.
	Triple graph.Triple
}

// Text returns the literal or IRI whose text covers a name.
func (c Cover) Text() graph.NodeID { return cmp.Or(c.Triple.O, c.Node) }

// OtherEnd returns the end of an edge that is not n.
func OtherEnd(e graph.Triple, n graph.NodeID) graph.NodeID {
	if e.S == n {
		return e.O
	}
	return e.S
}

// Clone returns a copy that outlives the search.
func (t *Tree) Clone() Tree {
	c := *t
	c.Covers, c.Steps = slices.Clone(t.Covers), slices.Clone(t.Steps)
	return c
}

// Spelling is counted in arcs looked at, which are cheap beside an edge of the graph or a whole tree.
const (
	arcsPerEdge = 8
	arcsPerTree = 32
)

// A speller turns states into trees by choosing one arc for each.
type speller struct {
	*Search
	yield  func(*Tree)
	limit  cost.Cost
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
	// leg says that it must not be a join itself. Where there is no toll, several legs cost the same
	// in whatever order they are joined, and only that is spelt in which the last term comes last.
	leg bool
}

type choice struct {
	node graph.NodeID
	*arc
}

// spell yields the trees that cost more than in the last round and no more than the level.
func (s *Search) spell(yield func(*Tree)) {
	s.nextTree = cost.Never
	slices.SortFunc(s.finals, func(a, b stateID) int {
		return cmp.Or(cmp.Compare(s.states[a].best, s.states[b].best), cmp.Compare(a, b))
	})
	allowance := max(arcsPerEdge*s.job.Work, 4*arcsPerTree*s.job.Trees)
	sp := speller{Search: s, yield: yield, allowance: allowance, tree: Tree{Reading: s.reading, Covers: make([]Cover, len(s.reading.Terms))}}
	for _, id := range s.finals {
		best := s.states[id].best
		if best > s.level {
			s.nextTree = min(s.nextTree, best)
			break
		}
		// Cycles make the ways to reach a state endless, so only those near its best are spelt.
		if sp.limit = best + 2*cost.Window; sp.limit > s.spelt {
			sp.todo = append(sp.todo[:0], part{id: id})
			sp.choose(best)
		}
	}
	s.job.Work -= (allowance - sp.allowance) / arcsPerEdge
	s.spelt = s.level
}

// choose tries each arc for the last state to do. The total counts the arcs chosen so far, and the
// best of each state to do.
func (sp *speller) choose(total cost.Cost) {
	if len(sp.todo) == 0 {
		if total > sp.spelt && sp.assemble(total) {
			sp.allowance -= arcsPerTree
			sp.yield(&sp.tree)
		}
		return
	}
	rest := len(sp.todo) - 1
	p := sp.todo[rest]
	st := &sp.states[p.id]
	st.inTree = true
	for a := &sp.arcs[st.arcs]; a != &sp.arcs[0]; a = &sp.arcs[a.next] {
		with := total - st.best + a.cost + sp.states[a.from].best + sp.states[a.with].best
		sp.allowance--
		if with > sp.limit || sp.isRedundant(p, a) || sp.closesCycle(st.node, a) {
			continue
		}
		if with > sp.level {
			sp.nextTree = min(sp.nextTree, with)
			continue
		}
		if sp.allowance < 0 || sp.job.Trees <= 0 {
			sp.job.Truncated = true
			break
		}
		sp.todo = sp.todo[:rest]
		if a.kind == meet {
			sp.todo = append(sp.todo, part{id: a.with}, part{id: a.from, leg: a.cost == 0 && sp.tollAt(st.node) == 0})
		} else if a.from != 0 {
			sp.todo = append(sp.todo, part{id: a.from})
		}
		sp.chosen = append(sp.chosen, choice{st.node, a})
		sp.choose(with)
		sp.chosen = sp.chosen[:len(sp.chosen)-1]
	}
	st.inTree = false
	sp.todo = append(sp.todo[:rest], p)
}

// isRedundant reports whether an arc gives no answer that another does not give at least as well.
func (sp *speller) isRedundant(p part, a *arc) bool {
	if a.from == 0 {
		// A worse name of the same entity. But for a plural, a value may be better than any name.
		return a.cost > sp.states[p.id].best && !slices.ContainsFunc(sp.reading.Terms, func(t *reading.Term) bool { return t.Plural })
	}
	return sp.states[a.from].inTree || p.leg && a.kind == meet
}

// assemble makes the tree of the chosen arcs, and reports whether it is one.
func (sp *speller) assemble(total cost.Cost) bool {
	t := &sp.tree
	t.Steps, t.Links, t.Hubs, t.Cost = t.Steps[:0], 0, 0, sp.reading.Floor+total
	for _, c := range sp.chosen {
		for i := range c.gains.each {
			t.Covers[i] = sp.coverOf(c, i)
		}
		switch c.kind {
		case meet:
			t.Hubs += c.cost
		case step, spur:
			toll := sp.states[c.from].toll
			if t.Hubs += toll; c.gains == 0 {
				t.Links += c.cost - toll
			} else {
				t.Links += cost.Edge
			}
			t.addStep(c.triple, c.gains != 0)
		case match:
			if c.gains != 0 && c.gains&^sp.predicates == 0 {
				t.Links += cost.Edge
			}
		}
	}
	return sp.predicatesDiffer() && sp.isMinimal()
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
func (sp *speller) closesCycle(n graph.NodeID, a *arc) bool {
	if a.kind != step && a.kind != spur {
		return false
	}
	other, cycle := OtherEnd(a.triple, n), false
	for _, c := range sp.chosen {
		if c.kind != step && c.kind != spur {
			continue
		}
		if areParallel(a.triple, c.triple) {
			return sp.leaders == sp.all || a.kind == spur || c.kind == spur
		}
		cycle = cycle || c.triple.S == other || c.triple.O == other
	}
	return cycle
}

func (sp *speller) coverOf(c choice, term int) Cover {
	switch {
	case sp.reading.Terms[term].Kind == reading.Predicate:
		return Cover{c.triple.S, c.triple}
	case c.kind == spur:
		typed, _ := sp.classOf(OtherEnd(c.triple, c.node), term)
		return Cover{typed.S, typed}
	}
	return Cover{c.node, c.triple}
}

// predicatesDiffer reports whether each predicate term has an edge of its own.
func (sp *speller) predicatesDiffer() bool {
	for i := range sp.predicates.each {
		for j := range (sp.predicates & (1<<i - 1)).each {
			a, b := sp.tree.Covers[i].Triple, sp.tree.Covers[j].Triple
			if a == b || areParallel(a, b) && sp.graph.Kind(a.O) != rdf.KindLiteral {
				return false
			}
		}
	}
	return true
}

// isMinimal reports whether the steps have nothing that no term needs.
func (sp *speller) isMinimal() bool {
	t := &sp.tree
	sp.ends = sp.ends[:0]
	for _, step := range t.Steps {
		sp.ends = append(sp.ends, step.S, step.O)
		isBridge := step.P == sp.job.Schema.Type || sp.graph.Kind(step.O) == rdf.KindLiteral
		if isBridge && !slices.ContainsFunc(t.Covers, func(c Cover) bool { return c.Triple.O == step.O }) {
			return false
		}
	}
	slices.Sort(sp.ends)
	for i, n := range sp.ends {
		if i > 0 && sp.ends[i-1] == n {
			continue
		}
		isLeaf := i+1 == len(sp.ends) || sp.ends[i+1] != n
		if isLeaf && !sp.isNeeded(n) {
			return false
		}
	}
	return true
}

func (sp *speller) isNeeded(leaf graph.NodeID) bool {
	for i, c := range sp.tree.Covers {
		if c.Node == leaf || sp.predicates>>i&1 != 0 && c.Triple.O == leaf {
			return true
		}
	}
	return false
}
