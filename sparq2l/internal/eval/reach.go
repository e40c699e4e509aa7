package eval

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// A position is a node of the graph with a state of the automaton.
type position struct {
	node  id
	state int32
}

// A closure is a breadth-first search from one node, which goes only as far as it is asked to and is
// kept, since the next solution often asks about the same node.
type closure struct {
	automaton    linkAutomaton
	start, graph id
	seen         map[position]bool
	queue        []position
	found        []id
	account      account
}

func (c *closure) from(f *frame, start id) *closure {
	if c.seen != nil && c.start == start && c.graph == f.graph {
		return c
	}
	if c.seen == nil || len(c.seen) > 256 { // a map that was once large is slow to clear
		c.seen = map[position]bool{}
	}
	clear(c.seen)
	c.account.release()
	c.start, c.graph, c.queue, c.found = start, f.graph, c.queue[:0], c.found[:0]
	c.visit(position{start, starting})
	return c
}

func (c *closure) visit(p position) {
	if c.seen[p] {
		return
	}
	c.seen[p] = true
	c.account.charge(entryBytes / 2)
	if p.state == accepting {
		c.found = append(c.found, p.node)
	} else {
		c.queue = append(c.queue, p)
	}
}

// grow takes one more position from the queue, and reports whether there was one.
func (c *closure) grow(f *frame) bool {
	if len(c.queue) == 0 || !f.tick() {
		return false
	}
	at := c.queue[0]
	c.queue = c.queue[1:]
	for _, m := range c.automaton[at.state] {
		if m.link == nil {
			c.visit(position{at.node, m.to})
			continue
		}
		edges := f.g.Out(at.node)
		if m.backward {
			edges = f.g.In(at.node)
		}
		if !m.link.Negated {
			edges = graph.With(edges, m.predicates[0])
		}
		for _, e := range edges {
			if !f.spend(1 + len(m.predicates)/8) {
				return false
			}
			t := graph.Triple{S: at.node, P: e.Predicate(), O: e.Node()}
			if m.backward {
				t.S, t.O = t.O, t.S
			}
			if slices.Contains(m.predicates, t.P) != m.link.Negated && f.holds(c.graph, t) {
				c.visit(position{e.Node(), m.to})
			}
		}
	}
	return true
}

// each binds a cell to every node that the search reaches, or tests that it reaches the cell's value.
func (c *closure) each(f *frame, cell *id, next step) bool {
	if *cell != unbound {
		for !c.seen[position{*cell, accepting}] {
			if !c.grow(f) {
				return f.err == nil
			}
		}
		return next()
	}
	for i := 0; ; i++ {
		for i == len(c.found) {
			if !c.grow(f) {
				return f.err == nil
			}
		}
		if !f.tick() || !bind(cell, c.found[i], next) {
			return false
		}
	}
}

// reach compiles a property path with ?, * or +, which yields each pair of ends once.
func (f *frame) reach(path *ast.PropertyPath, next step) step {
	s, o := f.cell(path.S), f.cell(path.O)
	forward := &closure{automaton: newLinkAutomaton(path.Path, f.intern), account: account{run: f.run}}
	backward := &closure{automaton: forward.automaton.reversed(), account: account{run: f.run}}
	isConstant := func(n ast.Node) bool { return n.Var == nil || f.constants[n.Var.Slot] != unbound }
	fromSubject := func() bool { return forward.from(f, *s).each(f, o, next) }
	var lastObject id
	return func() bool {
		// A path of no edges joins a constant to itself, but between variables only nodes of the graph.
		if end := max(*s, *o); end != unbound && !isConstant(path.S) && !isConstant(path.O) && !f.isNode(end) {
			return f.err == nil
		}
		// With both ends bound, search from the one that stays the same from solution to solution.
		sameObject := *o == lastObject && *s != forward.start
		switch lastObject = *o; {
		case *o != unbound && (*s == unbound || sameObject):
			return backward.from(f, *o).each(f, s, next)
		case *s != unbound:
			return fromSubject()
		}
		return f.starts(forward.automaton, func(n id) bool { return bind(s, n, fromSubject) })
	}
}

// isNode reports whether n is a subject or an object in the active graph.
func (f *frame) isNode(n id) bool {
	elsewhere := func(t graph.Triple) bool { return !f.holds(f.graph, t) }
	return !f.triples(graph.Triple{S: n}, elsewhere) || !f.triples(graph.Triple{O: n}, elsewhere)
}

// starts visits, once each, the nodes at which a path that the automaton accepts may begin.
func (f *frame) starts(a linkAutomaton, visit func(id) bool) bool {
	seen, spent := map[id]bool{}, account{run: f.run}
	defer spent.release()
	once := func(n id) bool {
		if seen[n] {
			return true
		}
		seen[n] = true
		return spent.charge(entryBytes/2) && visit(n)
	}
	for _, m := range a.firstMoves() {
		var want graph.Triple
		if m.link != nil && !m.link.Negated {
			want.P = m.predicates[0]
		}
		subjects, objects := m.link == nil || !m.backward, m.link == nil || m.backward
		if !f.triples(want, func(t graph.Triple) bool {
			return !f.holds(f.graph, t) || (!subjects || once(t.S)) && (!objects || once(t.O))
		}) {
			return false
		}
	}
	return true
}
