package value

import (
	"cmp"
	"math"
	"math/bits"
	"strconv"
	"strings"
)

// Equal is SPARQL's =. It has no answer for different literals whose values it does not know.
func Equal(a, b Value) Value {
	if found, ok := compare(a, b); ok {
		return Bool(found == same)
	}
	switch {
	case !a.OK() || !b.OK() || a.isMoment() && a.kind == b.kind:
		return Value{}
	case a.kind == kindTriple && b.kind == kindTriple:
		return equalTriples(a, b)
	case a.term == b.term && a.term != "":
		return Bool(true)
	case !a.isLiteral() || !b.isLiteral() || a.kind == kindLangString || b.kind == kindLangString:
		return Bool(false)
	case a.kind == kindOther || b.kind == kindOther:
		return Value{}
	}
	return Bool(false)
}

// An outcome is the set of the operators that hold between two values. None does for NaN.
type outcome uint8

const (
	below outcome = 1 << iota
	atMost
	equal
	atLeast
	above

	less    = below | atMost
	same    = atMost | equal | atLeast
	greater = atLeast | above
	// overlapping is how a day compares with its year: it is neither before nor after it, nor the same.
	overlapping = atMost | atLeast
)

func outcomeOf(order int) outcome { return [...]outcome{less, same, greater}[order+1] }

// reversed returns the outcome with the operands swapped.
func (o outcome) reversed() outcome { return outcome(bits.Reverse8(uint8(o)) >> 3) }

// compare compares two values, if < applies to them.
func compare(a, b Value) (_ outcome, ok bool) {
	switch {
	case a.isNumber() && b.isNumber():
		if math.IsNaN(a.f) || math.IsNaN(b.f) {
			return 0, true
		}
		return outcomeOf(compareNumbers(a, b)), true
	case a.isDuration() && b.isDuration():
		return compareDurations(a, b)
	case a.kind != b.kind:
		return compareAcross(a, b)
	case a.kind == kindString:
		return outcomeOf(strings.Compare(a.text(), b.text())), true
	case a.kind == kindBoolean:
		return outcomeOf(cmp.Compare(a.n, b.n)), true
	case a.isMoment():
		return compareMoments(a, b)
	}
	return 0, false
}

// compareAcross compares values of two kinds where the meaning is clear: periods of the calendar, and a
// year with a number.
func compareAcross(a, b Value) (_ outcome, ok bool) {
	switch {
	case a.kind > b.kind:
		found, ok := compareAcross(b, a)
		return found.reversed(), ok
	case a.isDated() && b.isDated():
		return comparePeriods(a, b), true
	case a.isNumber() && b.kind == kindYear:
		return compare(a, partYear.of(b))
	}
	return 0, false
}

// relation makes one of the operators < <= >= and >.
func relation(operator outcome) func(a, b Value) Value {
	return func(a, b Value) Value {
		found, ok := compare(a, b)
		if !ok {
			return Value{}
		}
		return Bool(found&operator != 0)
	}
}

// Not is SPARQL's !.
func Not(v Value) Value {
	truth, ok := v.Truth()
	if !ok {
		return Value{}
	}
	return Bool(!truth)
}

// Order is the total order of ORDER BY: no value, blank nodes, IRIs, literals, then triple terms. It
// agrees with < among numbers, strings and durations, and takes periods of the calendar by their first instants.
func Order(a, b *Value) int {
	switch {
	case a.isNumber() && b.isNumber():
		if a.f != b.f || !a.isExact() || !b.isExact() {
			return cmp.Compare(a.f, b.f)
		}
		return compareNumbers(*a, *b)
	case a.isDated() && b.isDated(), a.kind == b.kind && (a.isMoment() || a.kind == kindBoolean):
		return compareInstants(*a, *b)
	case a.isDuration() && b.isDuration():
		return compareFrom(references[0], *a, *b)
	case a.kind == kindTriple && b.kind == kindTriple:
		return orderTriples(*a, *b)
	case a.kind != b.kind && (!a.isText() || !b.isText()):
		return cmp.Compare(a.kind, b.kind)
	}
	if order := strings.Compare(a.term.Value(), b.term.Value()); order != 0 {
		return order
	}
	return cmp.Compare(a.term, b.term)
}

// HashKey returns a key that values share if = holds between them. Unequal ones may share it too.
func HashKey(v Value) string {
	switch {
	case v.isNumber() && v.f == 0: // of either sign
		return "0"
	case v.isNumber(): // a float is equal to every decimal that rounds to it
		return strconv.FormatUint(uint64(math.Float32bits(float32(v.f))), 36)
	case v.kind == kindYear:
		return HashKey(partYear.of(v))
	case v.kind == kindTriple:
		s, p, o := v.term.Parts()
		return string(s+p) + HashKey(Of(o))
	case v.isMoment(), v.isDuration(), v.kind == kindBoolean:
		return strconv.FormatInt(v.n, 36)
	}
	return string(v.term)
}
