package trail

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Filter is a condition on a whole walk: SPARQ2L's PathFilter. The zero Filter holds for every walk.
//
// Filters prune the search, as far as their form allows. Only [Func] merely sifts its output.
type Filter struct {
	op       filterOp
	negated  bool // never of And or Or: Not pushes negation down to the leaves
	parts    []Filter
	terms    Set
	pattern  Pattern
	accepter *automaton
	min, max int
	test     func(Walk) bool
}

type filterOp uint8

const (
	opAnd filterOp = iota
	opOr
	opContainsAny
	opContainsPattern
	opMatches
	opSimple
	opCost
	opFunc
)

// ContainsAny holds if some node or predicate of the walk is one of the terms.
func ContainsAny(terms ...graph.NodeID) Filter {
	return Filter{op: opContainsAny, terms: Only(terms...)}
}

// ContainsAll holds if each of the terms is a node or a predicate of the walk.
func ContainsAll(terms ...graph.NodeID) Filter {
	var each []Filter
	for _, term := range slices.Compact(slices.Sorted(slices.Values(terms))) {
		each = append(each, ContainsAny(term))
	}
	return And(each...)
}

// ContainsPattern holds if p matches some unbroken part of the walk.
func ContainsPattern(p Pattern) Filter {
	return Filter{op: opContainsPattern, pattern: p, accepter: containing(p)}
}

// Matches holds if p matches the whole walk.
func Matches(p Pattern) Filter { return Filter{op: opMatches, pattern: p, accepter: compile(p)} }

// IsSimple holds if no node occurs twice.
func IsSimple() Filter { return Filter{op: opSimple} }

// Cost holds if the walk has from least to most edges, both included. Most may be [Unbounded].
func Cost(least, most int) Filter {
	return Filter{op: opCost, min: min(max(least, 0), Unbounded), max: min(max(most, 0), Unbounded)}
}

// Func holds if test says so. The test must not keep the walk, whose steps are used again.
func Func(test func(Walk) bool) Filter { return Filter{op: opFunc, test: test} }

// And holds if all of its parts do.
func And(parts ...Filter) Filter { return combine(opAnd, parts) }

// Or holds if any of its parts does, so Or() holds for no walk.
func Or(parts ...Filter) Filter { return combine(opOr, parts) }

func combine(op filterOp, parts []Filter) Filter {
	f := Filter{op: op}
	for _, part := range parts {
		if part.op == op {
			f.parts = append(f.parts, part.parts...)
		} else {
			f.parts = append(f.parts, part)
		}
	}
	if len(f.parts) == 1 {
		return f.parts[0]
	}
	return f
}

// Not holds if f does not.
func Not(f Filter) Filter {
	if f.op != opAnd && f.op != opOr {
		f.negated = !f.negated
		return f
	}
	parts := make([]Filter, len(f.parts))
	for i, part := range f.parts {
		parts[i] = Not(part)
	}
	if f.op == opAnd {
		return Or(parts...)
	}
	return And(parts...)
}

// Holds reports whether the walk satisfies f.
func (f Filter) Holds(w Walk) bool {
	var holds bool
	switch f.op {
	case opAnd:
		holds = !slices.ContainsFunc(f.parts, func(part Filter) bool { return !part.Holds(w) })
	case opOr:
		holds = slices.ContainsFunc(f.parts, func(part Filter) bool { return part.Holds(w) })
	case opContainsAny:
		holds = w.touches(f.terms)
	case opContainsPattern, opMatches:
		holds = f.accepter.accepts(w)
	case opSimple:
		holds = w.IsSimple()
	case opCost:
		holds = f.min <= w.Len() && w.Len() <= f.max
	case opFunc:
		holds = f.test(w)
	}
	return holds != f.negated
}

// Size returns about how many tests f makes for each step of a walk.
func (f Filter) Size() int {
	size := 1
	if f.accepter != nil {
		size = f.accepter.size()
	}
	for _, part := range f.parts {
		size += part.Size()
	}
	return size
}

// rulesOut reports whether f fails for every walk that begins with prefix.
func (f Filter) rulesOut(prefix Walk) bool {
	switch f.op {
	case opAnd:
		return slices.ContainsFunc(f.parts, func(part Filter) bool { return part.rulesOut(prefix) })
	case opOr:
		return !slices.ContainsFunc(f.parts, func(part Filter) bool { return !part.rulesOut(prefix) })
	case opContainsAny, opContainsPattern:
		return f.negated && !f.Holds(prefix)
	case opSimple:
		return !f.negated && !f.Holds(prefix)
	case opCost:
		_, most := f.Lengths()
		return prefix.Len() > most
	default:
		return false
	}
}

// Lengths returns bounds on the length of the walks that satisfy f.
func (f Filter) Lengths() (least, most int) {
	least, most = 1, Unbounded
	switch {
	case f.op == opAnd:
		for _, part := range f.parts {
			lo, hi := part.Lengths()
			least, most = max(least, lo), min(most, hi)
		}
	case f.op == opOr:
		least, most = Unbounded, 0
		for _, part := range f.parts {
			lo, hi := part.Lengths()
			least, most = min(least, lo), max(most, hi)
		}
	case f.op == opCost && !f.negated:
		least, most = max(f.min, 1), f.max
	case f.op == opCost && f.min <= 1:
		least = min(f.max, Unbounded-1) + 1
	case f.op == opCost && f.max == Unbounded:
		most = f.min - 1
	}
	return least, most
}

// Terms returns what f plainly demands: sets of terms that a walk must each touch, and the terms
// that it must not touch.
func (f Filter) Terms() (required []Set, forbidden Set) {
	var avoid []graph.NodeID
	for _, part := range f.conjuncts() {
		switch {
		case part.op != opContainsAny:
		case part.negated:
			avoid = append(avoid, part.terms.ids...)
		default:
			required = append(required, part.terms)
		}
	}
	return required, Only(avoid...)
}

func (f Filter) conjuncts() []Filter {
	if f.op == opAnd {
		return f.parts
	}
	return []Filter{f}
}
