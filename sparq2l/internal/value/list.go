package value

import (
	"cmp"
	"slices"
)

// A List holds the constants of an IN, sorted so that it may be long. It cannot hold triple terms.
//
// Values of one kind lie on a line. Any that equals a sought value, or cannot be told from it, is therefore
// next to the place that the sought one would take.
type List struct{ byKind [][]Value }

// NewList returns the list of the values, which is of no use if the request has ended meanwhile.
func NewList(c *Context, values []Value) *List {
	l := new(List)
	for _, v := range values {
		at := slices.IndexFunc(l.byKind, func(like []Value) bool { return like[0].kind == v.kind && like[0].zoned() == v.zoned() })
		if at < 0 {
			at, l.byKind = len(l.byKind), append(l.byKind, nil)
		}
		l.byKind[at] = append(l.byKind[at], v)
	}
	for _, like := range l.byKind {
		Sort(like, c.Spend, place)
	}
	return l
}

// place is Order, but it puts a year among the numbers, and keeps apart durations that are only sometimes as long.
func place(a, b Value) int {
	if a.kind == kindYear && b.isNumber() {
		a = partYear.of(a)
	} else if b.kind == kindYear && a.isNumber() {
		b = partYear.of(b)
	}
	return cmp.Or(Order(&a, &b), cmp.Compare(a.months, b.months))
}

// Has is true if v equals a value of the list. Otherwise it is an error if any comparison is.
func (l *List) Has(v Value) Value {
	result := Bool(false)
	for _, like := range l.byKind {
		at, _ := slices.BinarySearchFunc(like, v, place)
		for _, item := range like[max(at-1, 0):min(at+1, len(like))] {
			if equal := Equal(v, item); equal.Holds() {
				return equal
			} else if !equal.OK() {
				result = Value{}
			}
		}
	}
	return result
}
