package eval

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// A closure is a breadth-first search along a property path from one node. It goes only as far as it is
// asked to and is kept, since the next solution often asks about the same node.
type closure struct {
	*frame
	product      *trail.Product
	start, where id      // the node, and the active graph
	seen         *rowSet // of nodes with their states; those from expanded on are the queue
	expanded     int
}

func (c *closure) visit(node id, state int, edge graph.Triple) bool {
	if edge.P == unbound || c.holds(c.where, edge) {
		c.seen.add(node, id(state))
	}
	return c.tick()
}

// grow takes one more node from the queue, and reports whether there was one.
func (c *closure) grow() bool {
	if c.expanded == c.seen.count || !c.tick() {
		return false
	}
	at := c.seen.row(c.expanded, 2)
	c.expanded++
	return c.product.Next(at[0], int(at[1]), c.visit)
}

// each binds a cell to every node that the path leads to from start, or tests that it leads to the cell's value.
func (c *closure) each(start id, cell *id, next step) bool {
	if c.start != start || c.where != c.graph {
		c.start, c.where, c.expanded = start, c.graph, 0
		c.seen.reset()
		c.seen.add(start, id(c.product.Start))
	}
	goal := id(c.product.Goal)
	if *cell != unbound {
		for !c.seen.has(*cell, goal) {
			if !c.grow() {
				return c.err == nil
			}
		}
		return next()
	}
	for i := 0; ; i++ {
		for i == c.seen.count {
			if !c.grow() {
				return c.err == nil
			}
		}
		if at := c.seen.row(i, 2); !c.tick() || at[1] == goal && !bind(cell, at[0], next) {
			return false
		}
	}
}

// reach compiles a property path with ?, * or +, which yields each pair of ends once.
func (f *frame) reach(path *ast.PropertyPath, next step) step {
	s, o, pattern := f.cell(path.S), f.cell(path.O), patternOf(path.Path, f.link)
	forward := &closure{frame: f, product: trail.NewProduct(f.g, pattern, false), seen: f.newRowSet()}
	backward := &closure{frame: f, product: trail.NewProduct(f.g, pattern, true), seen: f.newRowSet()}
	isConstant := func(n ast.Node) bool { return n.Var == nil || f.constants[n.Var.Slot] != unbound }
	fromSubject := func() bool { return forward.each(*s, o, next) }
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
			return backward.each(*o, s, next)
		case *s != unbound:
			return fromSubject()
		}
		return f.starts(path.Path, func(n id) bool { return bind(s, n, fromSubject) })
	}
}

// link translates one step of a property path.
func (r *run) link(leaf *ast.Regex[ast.Link]) trail.Pattern {
	var ids []id
	for _, p := range leaf.Leaf.Predicates {
		ids = append(ids, r.g.Lookup(p))
	}
	predicates := trail.Only(ids...)
	if listed := predicates; leaf.Leaf.Negated {
		predicates = trail.Where(func(p id) bool { return !listed.Has(p) })
	}
	if leaf.Leaf.Inverse {
		return trail.Back(predicates)
	}
	return trail.Edge(predicates)
}

// isNode reports whether n is a subject or an object in the active graph.
func (f *frame) isNode(n id) bool {
	elsewhere := func(t graph.Triple) bool { return !f.holds(f.graph, t) }
	return !f.triples(graph.Triple{S: n}, elsewhere) || !f.triples(graph.Triple{O: n}, elsewhere)
}

// starts visits, once each, the nodes at which a path may begin.
func (f *frame) starts(path *ast.Regex[ast.Link], visit func(id) bool) bool {
	links, mayBeEmpty := firstLinks(path)
	if mayBeEmpty {
		links = []ast.Link{{Negated: true}, {Negated: true, Inverse: true}}
	}
	seen := f.newRowSet()
	defer seen.reset()
	return !slices.ContainsFunc(links, func(link ast.Link) bool {
		var want graph.Triple
		if !link.Negated {
			want.P = f.intern(link.Predicates[0])
		}
		return !f.triples(want, func(t graph.Triple) bool {
			if !f.holds(f.graph, t) {
				return true
			}
			if link.Inverse {
				t.S = t.O
			}
			_, isNew := seen.add(t.S)
			return !isNew || visit(t.S)
		})
	})
}

// firstLinks returns the links by which a path may begin, and whether it may have none.
func firstLinks(path *ast.Regex[ast.Link]) (links []ast.Link, mayBeEmpty bool) {
	if path.Op == ast.Leaf {
		return []ast.Link{path.Leaf}, false
	}
	for _, part := range path.Parts {
		first, empty := firstLinks(part)
		if links = append(links, first...); path.Op == ast.Sequence && !empty {
			return links, false
		}
		mayBeEmpty = mayBeEmpty || empty
	}
	return links, mayBeEmpty || path.Op == ast.ZeroOrOne || path.Op == ast.ZeroOrMore
}
