package join

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/keyword/internal/cost"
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
	Node graph.NodeID // the entity, or, for a predicate, where its edge leads from the tree
	// Triple is the edge to the literal or the class, or that has the predicate. It is zero for a name
	// in the node's IRI.
	Triple graph.Triple
}

// Text returns the literal or IRI whose text covers a name.
func (c Cover) Text() graph.NodeID { return cmp.Or(c.Triple.O, c.Node) }

// Clone returns a copy that outlives the search.
func (t *Tree) Clone() Tree {
	c := *t
	c.Covers, c.Steps = slices.Clone(t.Covers), slices.Clone(t.Steps)
	return c
}

// treeWork is what spelling out and ranking a tree counts as, in edges looked at.
const treeWork = 8

// A speller turns states into trees by choosing one arc for each.
type speller struct {
	*Search
	yield  func(*Tree)
	limit  cost.Cost
	todo   []stateID
	chosen []choice
	tree   Tree
	ends   []graph.NodeID
	// allowance is the work left. It is apart from the job's, so that a search which has run out
	// can still tell what it found.
	allowance int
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
	allowance := max(s.job.Work, 4*treeWork*s.job.Trees)
	sp := speller{Search: s, yield: yield, allowance: allowance, tree: Tree{Reading: s.reading, Covers: make([]Cover, len(s.reading.Terms))}}
	for _, id := range s.finals {
		best := s.states[id].best
		if best > s.level {
			s.nextTree = min(s.nextTree, best)
			break
		}
		// Cycles make the ways to reach a state endless, so only those near its best are spelt.
		if sp.limit = best + 2*cost.Window; sp.limit > s.spelt {
			sp.todo = append(sp.todo[:0], id)
			sp.choose(best)
		}
	}
	s.job.Work -= allowance - sp.allowance
	s.spelt = s.level
}

// choose tries each arc for the last state to do. The total counts the arcs chosen so far, and the
// best of each state to do.
func (sp *speller) choose(total cost.Cost) {
	if len(sp.todo) == 0 {
		if total > sp.spelt && sp.assemble(total) {
			sp.allowance -= treeWork
			sp.yield(&sp.tree)
		}
		return
	}
	rest := len(sp.todo) - 1
	id := sp.todo[rest]
	st := &sp.states[id]
	st.inTree = true
	for a := &sp.arcs[st.arcs]; a != &sp.arcs[0]; a = &sp.arcs[a.next] {
		with := total - st.best + a.cost + sp.states[a.from].best + sp.states[a.with].best
		sp.allowance--
		if sp.states[a.from].inTree || with > sp.limit || a.from == 0 && a.cost > st.best {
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
		for _, part := range [...]stateID{a.from, a.with} {
			if part != 0 {
				sp.todo = append(sp.todo, part)
			}
		}
		sp.chosen = append(sp.chosen, choice{st.node, a})
		sp.choose(with)
		sp.chosen = sp.chosen[:len(sp.chosen)-1]
	}
	st.inTree = false
	sp.todo = append(sp.todo[:rest], id)
}

// assemble makes the tree of the chosen arcs, and reports whether it is one.
func (sp *speller) assemble(total cost.Cost) bool {
	t := &sp.tree
	t.Steps, t.Links, t.Hubs, t.Cost = t.Steps[:0], 0, 0, sp.reading.Floor+total
	for _, c := range sp.chosen {
		for i := range c.gains.each {
			t.Covers[i] = Cover{c.node, c.triple}
		}
		switch {
		case c.with != 0:
			t.Hubs += c.cost
		case c.step:
			toll := sp.states[c.from].toll
			if t.Hubs += toll; c.gains == 0 {
				t.Links += c.cost - toll
			} else {
				t.Links += cost.Edge
			}
			if !slices.Contains(t.Steps, c.triple) {
				t.Steps = append(t.Steps, c.triple)
			}
		case c.gains.len() == 1 && c.gains&sp.predicates != 0:
			t.Links += cost.Attribute
		}
	}
	return sp.predicatesDiffer() && sp.isMinimal()
}

// predicatesDiffer reports whether each predicate term has an edge of its own.
func (sp *speller) predicatesDiffer() bool {
	for i := range sp.predicates.each {
		for j := range (sp.predicates & (1<<i - 1)).each {
			if sp.tree.Covers[i].Triple == sp.tree.Covers[j].Triple {
				return false
			}
		}
	}
	return true
}

// isMinimal reports whether the steps have no cycle, and nothing that no term needs.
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
	nodes := 0
	for i, n := range sp.ends {
		if i > 0 && sp.ends[i-1] == n {
			continue
		}
		nodes++
		isLeaf := i+1 == len(sp.ends) || sp.ends[i+1] != n
		if isLeaf && !sp.isNeeded(n) {
			return false
		}
	}
	return len(t.Steps) == 0 || nodes == len(t.Steps)+1
}

func (sp *speller) isNeeded(leaf graph.NodeID) bool {
	for i, c := range sp.tree.Covers {
		if c.Node == leaf || sp.predicates>>i&1 != 0 && (c.Triple.S == leaf || c.Triple.O == leaf) {
			return true
		}
	}
	return false
}
