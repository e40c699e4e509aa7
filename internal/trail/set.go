package trail

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Set is a condition on a node or a predicate. The zero Set holds every term.
type Set struct {
	ids    []graph.NodeID // sorted
	listed bool
	test   func(graph.NodeID) bool
}

// Only returns the set of the given terms, which is empty if there are none. [graph.None], the id of
// a term that the graph lacks, is left out. A search can set out from such a set, so prefer it to
// [Where] for a walk's ends.
func Only(ids ...graph.NodeID) Set {
	ids = slices.DeleteFunc(slices.Clone(ids), func(id graph.NodeID) bool { return id == graph.None })
	slices.Sort(ids)
	return Set{ids: slices.Compact(ids), listed: true}
}

// Where returns the set of the terms that pass a test. The test may be asked about a term many times,
// and must always give the same answer.
func Where(test func(graph.NodeID) bool) Set { return Set{test: test} }

// Has reports whether id is in s.
func (s Set) Has(id graph.NodeID) bool {
	if s.listed {
		_, found := slices.BinarySearch(s.ids, id)
		return found
	}
	return s.test == nil || s.test(id)
}

// Members returns the terms in order, and true, if s was made by [Only].
func (s Set) Members() ([]graph.NodeID, bool) { return s.ids, s.listed }

// Intersect returns the set of the terms that are in both s and t.
func (s Set) Intersect(t Set) Set {
	switch {
	case s.isAll():
		return t
	case t.isAll():
		return s
	case s.listed:
		lacks := func(id graph.NodeID) bool { return !t.Has(id) }
		return Set{ids: slices.DeleteFunc(slices.Clone(s.ids), lacks), listed: true}
	case t.listed:
		return t.Intersect(s)
	}
	return Where(func(id graph.NodeID) bool { return s.test(id) && t.test(id) })
}

func (s Set) without(t Set) Set {
	if t.isEmpty() {
		return s
	}
	return s.Intersect(Where(func(id graph.NodeID) bool { return !t.Has(id) }))
}

func (s Set) isAll() bool   { return !s.listed && s.test == nil }
func (s Set) isEmpty() bool { return s.listed && len(s.ids) == 0 }

// sole returns the only member of s, or None.
func (s Set) sole() graph.NodeID {
	if len(s.ids) == 1 {
		return s.ids[0]
	}
	return graph.None
}
