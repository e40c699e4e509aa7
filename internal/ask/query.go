package ask

import (
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A query is the typed model of a question. Both its SPARQL and its sentence are printed from it.
//
// It is a tree of nodes, each of which stands for a thing or a value. A row is one way to put the graph's
// things in the nodes' places. If any column is an aggregate, the rows are grouped by the other columns.
type query struct {
	root    *node
	columns []column
	ranks   []rank // each keeps some of the rows that those before it have left
	order   []sortKey
	added   []*node // the columns that were not asked for
	apart   bool    // it asks about the links between the IRIs of one thing
}

// A form says what a node stands for.
type form uint8

const (
	stepped form = iota // what a step leads to from the parent; or, with no parent, any thing of its kind
	// The next three are the parent itself, with conditions of their own.
	absent // which must not hold
	either // of which one must hold: its children, which are clauses
	clause // which hold together
	// total is an aggregate: over its one child, which is a clause on the parent; with no parent, over a
	// tree of its own; and with no child, over the rows of the whole query that have the parent.
	total
	period // the year or the month of the parent, a date
)

// A node is a variable of the query, or a group of conditions on one.
type node struct {
	form     form
	kind     *kind
	parent   *node
	via      *step
	children []*node

	typed    bool // it must be an instance of its kind's class. Otherwise the steps decide.
	required bool // for a column that is only shown: a thing that lacks it is left out
	tests    []test

	aggregate aggregate // of a total (with single, it is each of the values),
	of        *node     // over this node,
	per       []*node   // for each of these besides the parent

	word string // what the question calls it, for where the graph has only a verb: "director" for directed_by
	unit string // of a period: "year" or "month"
}

// An aggregate is a function of many rows.
type aggregate uint8

const (
	single aggregate = iota
	count
	sum
	average
	minimum
	maximum
)

// An operator compares a node with operands.
type operator uint8

const (
	equal operator = iota // to any of them
	less
	atMost
	greater
	atLeast
	between
	contains
	startsWith
	endsWith
)

// A test is a condition on one node. It compares with terms of the graph, with operands or with another node.
type test struct {
	operator operator
	terms    []rdf.Term
	operands []operand
	against  *node
}

// A column is a node that is shown, or an aggregate of one.
type column struct {
	*node
	aggregate aggregate
}

// A rank keeps the rows in which a node is highest, or lowest.
type rank struct {
	by  *node
	low bool
	per []*node // the contest is held apart for each of these
	// With a limit, that many things of the node of are kept. Without, all that tie for first place are.
	limit int
	of    *node
}

// A sortKey orders the rows by a column.
type sortKey struct {
	column
	descending bool
}

func (n *node) add(child *node) *node {
	child.parent, n.children = n, append(n.children, child)
	return child
}

// group adds a node that is n itself, to hold conditions.
func (n *node) group(f form) *node { return n.add(&node{form: f, kind: n.kind}) }

func (n *node) isGroup() bool { return n.form == absent || n.form == either || n.form == clause }

// itself returns the node whose variable n is.
func (n *node) itself() *node {
	for n.isGroup() {
		if n = n.parent; n.form == total {
			n = n.parent
		}
	}
	return n
}

func (n *node) isValue() bool { return n.form == total || n.kind.column != nil }

// column returns the step to the column whose values n is, or nil.
func (n *node) column() *step {
	if n.form == total || n.form == period {
		return nil
	}
	return n.kind.column
}

// holder returns the thing that has a value, or n if that is a thing.
func (n *node) holder() *node {
	for n.isValue() && n.parent != nil {
		n = n.parent
	}
	return n
}

// all yields n and all below it, each before its children.
func (n *node) all() iter.Seq[*node] {
	return func(yield func(*node) bool) { n.walk(func(*node) bool { return true }, yield) }
}

// beside yields the nodes at and below n that share its rows: those not within a group or a total.
func (n *node) beside() iter.Seq[*node] {
	return func(yield func(*node) bool) { n.walk(func(c *node) bool { return c.form == stepped }, yield) }
}

func (n *node) walk(enter, yield func(*node) bool) bool {
	if !yield(n) {
		return false
	}
	for _, c := range n.children {
		if enter(c) && !c.walk(enter, yield) {
			return false
		}
	}
	return true
}

// isBelow reports whether n is m, or lies below it.
func (n *node) isBelow(m *node) bool {
	for n != nil && n != m {
		n = n.parent
	}
	return n == m
}

// isBeside reports whether n lies below a root, and within no group.
func (n *node) isBeside(root *node) bool {
	for n.parent != nil && !n.isGroup() {
		n = n.parent
	}
	return n == root
}

// isPinned reports whether the question itself says which thing or value n is.
func (n *node) isPinned() bool {
	return slices.ContainsFunc(n.tests, func(t test) bool { return t.operator == equal && len(t.terms)+len(t.operands) == 1 })
}

// determines reports whether, among the rows, each thing in n's place goes with at most one in m's.
func (n *node) determines(m *node) bool {
	for ; !m.isBelow(n); n = n.parent {
		if n.parent == nil || n.form == stepped && n.via.back.many || n.form == total || n.form == period {
			return false
		}
	}
	for ; m != n; m = m.parent {
		if m.form == stepped && m.via.many || len(m.per) > 0 {
			return false
		}
	}
	return true
}

func (q *query) isGrouped() bool {
	return slices.ContainsFunc(q.columns, func(c column) bool { return c.aggregate != single })
}

// keys returns the nodes of the columns that are no aggregates.
func (q *query) keys() (keys []*node) {
	for _, c := range q.columns {
		if c.aggregate == single {
			keys = append(keys, c.node)
		}
	}
	return keys
}

// graft copies the steps that lead from an ancestor to n below another node, and returns their end.
func graft(n, from, onto *node) *node {
	if n == from {
		return onto
	}
	return graft(n.parent, from, onto).add(&node{form: n.form, kind: n.kind, via: n.via, typed: n.typed, unit: n.unit})
}

// refersTo reports whether a node is what a total is over, or what another node is compared with.
func (q *query) refersTo(n *node) bool {
	for other := range q.root.all() {
		if other.of == n || slices.ContainsFunc(other.tests, func(t test) bool { return t.against == n }) {
			return true
		}
	}
	return false
}
