package value

import (
	"math"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Key is a value to sort by. It needs its term only if its scalar is not OK.
type Key struct {
	Scalar Scalar
	Term   rdf.Term
}

func (k *Key) value() Value {
	if k.Scalar.OK() {
		return k.Scalar.Value()
	}
	return Of(k.Term)
}

// Order is [Order], which for most keys it finds without reading them as values.
func (k *Key) Order(other *Key) int {
	if order, ok := orderScalars(k.Scalar, other.Scalar); ok {
		return order
	}
	switch a, b := k.Term, other.Term; {
	case a == "" || b == "":
	case a.Kind() == rdf.KindIRI && b.Kind() == rdf.KindIRI:
		return strings.Compare(string(a), string(b))
	case isPlain(a) && isPlain(b):
		return strings.Compare(a.Value(), b.Value())
	}
	a, b := k.value(), other.value()
	return Order(&a, &b)
}

// isPlain reports whether a term is an xsd:string.
func isPlain(t rdf.Term) bool { return t[0] == '"' && t[len(t)-1] == '"' }

// Precedes reports whether a scalar is enough to tell that its value comes before that of another.
func (s Scalar) Precedes(other Scalar) bool {
	order, ok := orderScalars(s, other)
	return ok && order < 0
}

// Prefix returns a number that is in the order of the keys wherever it differs, so that a sort seldom has
// to look further. It has the kind in its high bits, and then the leading bits of the value.
func (k *Key) Prefix() uint64 {
	const kindBits = 5
	prefix := func(k kind, bits uint64) uint64 { return uint64(k)<<(64-kindBits) | bits>>kindBits }
	v := Value{kind: k.Scalar.kind, n: k.Scalar.n}
	if !k.Scalar.OK() {
		v = Of(k.Term)
	} else if k.Scalar.isNumber() {
		v.f = k.Scalar.float()
	}
	switch {
	case v.isNumber():
		return prefix(kindInteger, sortableBits(v.f))
	case v.isDated():
		return prefix(kindDateTime, sortableBits(float64(v.n)))
	case v.isDuration():
		return prefix(kindDuration, 0)
	case v.isText():
		var bits uint64
		text := v.text()
		for i := range min(len(text), 8) {
			bits |= uint64(text[i]) << (56 - 8*i)
		}
		return prefix(kindString, bits)
	}
	return prefix(v.kind, 0)
}

// sortableBits returns bits that are in the order of the doubles, with NaN first and both zeros alike.
func sortableBits(f float64) uint64 {
	switch {
	case math.IsNaN(f):
		return 0
	case f < 0:
		return ^math.Float64bits(f)
	}
	return math.Float64bits(math.Abs(f)) | 1<<63
}
