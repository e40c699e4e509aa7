// Package summary counts the templates of one edge by the kinds of node at their ends. So it knows which
// joins the graph has, without a look at any instance.
//
// A node's kinds are its classes. A node that has none is known by its roles: the predicates of which it
// is the subject or the object. A literal is known by its [Sort].
//
// A Summary belongs to one generation and never changes. It depends only on the graph: one that has
// followed changes equals one that is built anew.
package summary

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/graph/cow"
)

// A Summary is safe for concurrent use. Wherever it takes or gives a class, graph.None stands for the
// nodes that have no class. rdf:type edges give nodes their kinds, and are not counted themselves.
type Summary struct {
	version graph.Version

	out   table // by class of subject: the triples by predicate and kind of object, and the subjects by predicate
	roles table // by role: how many nodes without a class play it together with each other role

	// These two index out. They change only when one of its counts becomes zero or stops being so.
	in     table // by class of object
	owners table // by predicate
}

// A Link says that edges with a predicate lead from the instances of one class to those of another, or
// to literals of one sort.
type Link struct {
	Subject, Predicate, Object graph.NodeID
	Sort                       Sort
	Triples                    int
}

// From yields the links that leave a class, in order of predicate.
func (s *Summary) From(class graph.NodeID) iter.Seq[Link] {
	return func(yield func(Link) bool) {
		for _, t := range s.out.row(uint32(class)) {
			if t.sort != subjects && !yield(Link{class, t.predicate, t.other, t.sort, t.count}) {
				return
			}
		}
	}
}

// To yields the links that arrive at a class, in order of predicate.
func (s *Summary) To(class graph.NodeID) iter.Seq[Link] {
	return func(yield func(Link) bool) {
		for _, t := range s.in.row(uint32(class)) {
			triples := s.out.count(uint32(t.other), column{t.predicate, class, Node})
			if !yield(Link{t.other, t.predicate, class, Node, triples}) {
				return
			}
		}
	}
}

// Owners yields the classes whose instances have a predicate.
func (s *Summary) Owners(predicate graph.NodeID) iter.Seq[graph.NodeID] {
	return func(yield func(graph.NodeID) bool) {
		for _, t := range s.owners.row(uint32(predicate)) {
			if !yield(t.other) {
				return
			}
		}
	}
}

// Use returns how many instances of a class have a predicate, and whether any has it more than once.
func (s *Summary) Use(class, predicate graph.NodeID) (holders int, several bool) {
	holders = s.out.count(uint32(class), column{predicate, withAny, subjects})
	return holders, s.out.count(uint32(class), column{predicate, allTriples, subjects}) > holders
}

// A Role is being the subject of a predicate, or its object.
type Role struct {
	Predicate graph.NodeID
	Object    bool
}

func (r Role) row() uint32 { return uint32(r.Predicate)<<1 | uint32(r.column().other) }

func (r Role) column() column {
	if r.Object {
		return column{predicate: r.Predicate, other: 1}
	}
	return column{predicate: r.Predicate}
}

// With yields the roles that nodes without a class play together with r, itself included, and how
// many nodes do. The roles that a hub plays on its crowded side are not counted.
func (s *Summary) With(r Role) iter.Seq2[Role, int] {
	return func(yield func(Role, int) bool) {
		for _, t := range s.roles.row(r.row()) {
			if !yield(Role{t.predicate, t.other == 1}, t.count) {
				return
			}
		}
	}
}

// Together returns what With yields for two roles, or 0.
func (s *Summary) Together(a, b Role) int { return s.roles.count(a.row(), b.column()) }

// Version returns the epoch and generation that s reflects.
func (s *Summary) Version() graph.Version { return s.version }

// Equal reports whether two summaries hold the same counts.
func (s *Summary) Equal(t *Summary) bool {
	return maps.Equal(s.out.cells(), t.out.cells()) && maps.Equal(s.roles.cells(), t.roles.cells()) &&
		maps.Equal(s.in.cells(), t.in.cells()) && maps.Equal(s.owners.cells(), t.owners.cells())
}

// plus returns s with the differences added.
func (s *Summary) plus(version graph.Version, out, roles map[cell]int) *Summary {
	in, owners := map[cell]int{}, map[cell]int{}
	for c, n := range out {
		before := s.out.count(c.row, c.column)
		appears := min(before+n, 1) - min(before, 1)
		switch class := graph.NodeID(c.row); {
		case c.sort == Node:
			in[cell{uint32(c.other), column{c.predicate, class, Node}}] += appears
		case c.sort == subjects && c.other == withAny:
			owners[cell{uint32(c.predicate), column{other: class}}] += appears
		}
	}
	return &Summary{version, s.out.plus(out), s.roles.plus(roles), s.in.plus(in), s.owners.plus(owners)}
}

// A table is a sparse matrix of counts. A change copies only the rows that it touches.
type table struct{ rows cow.Array[[]tally] }

type (
	column struct {
		predicate, other graph.NodeID
		sort             Sort
	}
	cell struct {
		row uint32
		column
	}
	tally struct {
		column
		count int
	}
)

// In out, the columns of the sort subjects count for a predicate as a whole. They have these for other.
const (
	withAny    graph.NodeID = iota // the subjects that have it
	allTriples                     // its triples, each once however many classes its object has
)

func (t tally) compare(c column) int {
	return cmp.Or(cmp.Compare(t.predicate, c.predicate), cmp.Compare(t.sort, c.sort), cmp.Compare(t.other, c.other))
}

func (t *table) row(i uint32) []tally { return t.rows.Get(i) }

func (t *table) count(row uint32, c column) int {
	tallies := t.row(row)
	if i, found := slices.BinarySearchFunc(tallies, c, tally.compare); found {
		return tallies[i].count
	}
	return 0
}

func (t *table) plus(differences map[cell]int) table {
	byRow := map[uint32][]tally{}
	for c, n := range differences {
		if n != 0 {
			byRow[c.row] = append(byRow[c.row], tally{c.column, n})
		}
	}
	if len(byRow) == 0 {
		return *t
	}
	next := table{t.rows.Fork()}
	for row, added := range byRow {
		slices.SortFunc(added, func(a, b tally) int { return a.compare(b.column) })
		old := t.row(row)
		merged := make([]tally, 0, len(old)+len(added))
		for _, a := range added {
			i, found := slices.BinarySearchFunc(old, a.column, tally.compare)
			if merged, old = append(merged, old[:i]...), old[i:]; found {
				a.count, old = a.count+old[0].count, old[1:]
			}
			if a.count != 0 {
				merged = append(merged, a)
			}
		}
		next.rows.Set(row, append(merged, old...))
	}
	return next
}

func (t *table) cells() map[cell]int {
	all := map[cell]int{}
	for row, tallies := range t.rows.All() {
		for _, t := range tallies {
			all[cell{row, t.column}] = t.count
		}
	}
	return all
}
