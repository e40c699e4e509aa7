package value

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Equal is SPARQL's =. It has no answer for different literals whose values it does not know.
func Equal(a, b Value) Value {
	if order, ok := compare(a, b); ok {
		return Bool(order == 0)
	}
	switch {
	case !a.OK() || !b.OK() || a.isMoment() && a.kind == b.kind:
		return Value{}
	case a.term == b.term && a.term != "":
		return Bool(true)
	case !a.isLiteral() || !b.isLiteral() || a.kind == kindLangString || b.kind == kindLangString:
		return Bool(false)
	case a.kind == kindOther || b.kind == kindOther:
		return Value{}
	}
	return Bool(false)
}

// unordered is how NaN compares with any number.
const unordered = 2

// compare orders two values of one space, if < applies to them.
func compare(a, b Value) (order int, ok bool) {
	switch {
	case a.isNumber() && b.isNumber():
		if math.IsNaN(a.f) || math.IsNaN(b.f) {
			return unordered, true
		}
		return compareNumbers(a, b), true
	case a.kind != b.kind:
		return 0, false
	case a.kind == kindString:
		return strings.Compare(a.text(), b.text()), true
	case a.kind == kindBoolean:
		return cmp.Compare(a.n, b.n), true
	case a.isMoment():
		return compareMoments(a, b)
	}
	return 0, false
}

// relation makes the operator that holds when its operands compare as one of the two orders.
func relation(one, other int) func(a, b Value) Value {
	return func(a, b Value) Value {
		order, ok := compare(a, b)
		if !ok {
			return Value{}
		}
		return Bool(order == one || order == other)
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

// Order is the total order of ORDER BY: no value, blank nodes, IRIs, then literals. It agrees with <
// wherever that applies.
func Order(a, b *Value) int {
	switch {
	case a.isNumber() && b.isNumber():
		if a.f != b.f || !a.isExact() || !b.isExact() {
			return cmp.Compare(a.f, b.f)
		}
		return compareNumbers(*a, *b)
	case a.isMoment() && b.isMoment(), a.kind == kindBoolean && b.kind == kindBoolean:
		return compareInstants(*a, *b)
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
	case v.isMoment(), v.kind == kindBoolean:
		return strconv.FormatInt(v.n, 36)
	}
	return string(v.term)
}
