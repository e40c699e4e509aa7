package value

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Scalar is a number or a date in two words and without its spelling, for loops that see millions. What
// is computed from scalars is exactly what would be computed from their values, or else it is the zero Scalar,
// which says "ask the Value".
type Scalar struct {
	n      int64 // an integer, a decimal without its point, the bits of a double, or seconds since 1970
	kind   kind
	places uint8 // of a decimal, or inexact
	zone   int16
}

const (
	// inexact marks a scalar that is only near its value: a long number as a double, or a moment without
	// its fraction of a second. It still settles most comparisons.
	inexact = math.MaxUint8
	// tolerance is the relative error that an inexact number never reaches.
	tolerance = 1e-9

	// A decimal within these bounds is the quotient of two exact doubles, which rounds as parsing it does.
	maxPlaces  = 15
	maxDecimal = 1<<53 - 1
)

var powersOfTen = [maxPlaces + 1]int64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// ScalarOf returns the scalar of a term.
func ScalarOf(t rdf.Term) Scalar {
	if t.Kind() != rdf.KindLiteral || t[len(t)-1] != '>' { // it has no datatype
		return Scalar{}
	}
	return Of(t).Scalar()
}

// Computed returns the scalar of v if that tells its spelling too, as it does for a number that was computed.
func (v Value) Computed() (Scalar, bool) {
	s := v.Scalar()
	return s, v.term == "" && s.OK()
}

// Scalar returns the scalar of v.
func (v Value) Scalar() Scalar {
	switch {
	case v.isDated() && v.f != 0:
		return Scalar{v.n, v.kind, inexact, v.zone}
	case v.isDated():
		return Scalar{v.n, v.kind, 0, v.zone}
	case !v.isNumber():
		return Scalar{}
	case !v.isExact():
		return floatingScalar(v.f, v.kind)
	}
	n, places, fits := v.n, 0, !v.wide
	if whole, fraction, _ := strings.Cut(v.digits, "."); v.digits != "" {
		fraction = strings.TrimRight(fraction, "0")
		digits, err := strconv.ParseInt(whole+fraction, 10, 64)
		n, places, fits = digits, len(fraction), err == nil
	}
	if s := exactScalar(n, places, v.kind); fits && s.OK() {
		return s
	}
	return nearScalar(v.f)
}

func floatingScalar(f float64, k kind) Scalar {
	if math.IsNaN(f) {
		return Scalar{}
	}
	if k == kindFloat {
		f = float64(float32(f))
	}
	return Scalar{n: int64(math.Float64bits(f)), kind: k}
}

func exactScalar(n int64, places int, k kind) Scalar {
	if places > maxPlaces || places > 0 && (n > maxDecimal || n < -maxDecimal) {
		return Scalar{}
	}
	return Scalar{n: n, kind: k, places: uint8(places)}
}

// nearScalar keeps well within the doubles, whose relative error grows at their ends.
func nearScalar(f float64) Scalar {
	if size := math.Abs(f); size < 1e-30 || size > 1e30 {
		return Scalar{}
	}
	return Scalar{n: int64(math.Float64bits(f)), kind: kindDecimal, places: inexact}
}

// OK reports whether s is the whole of a value, and not merely near one.
func (s Scalar) OK() bool { return s.kind != kindError && s.places != inexact }

// Hash returns a number that equal scalars share.
func (s Scalar) Hash() uint64 { return uint64(s.n) }

func (s Scalar) isNumber() bool { return kindInteger <= s.kind && s.kind <= kindDouble }
func (s Scalar) isDated() bool  { return s.kind >= kindDateTime }
func (s Scalar) isExact() bool  { return s.OK() && s.kind <= kindDecimal }

// float returns the double nearest to a number.
func (s Scalar) float() float64 {
	switch {
	case s.kind >= kindFloat || s.places == inexact:
		return math.Float64frombits(uint64(s.n))
	case s.places == 0:
		return float64(s.n)
	}
	return float64(s.n) / float64(powersOfTen[s.places])
}

// as returns a number as it is promoted to a floating kind.
func (s Scalar) as(k kind) float64 {
	if k == kindFloat {
		return float64(float32(s.float()))
	}
	return s.float()
}

// Value returns the value of a scalar that is OK. A number has its canonical spelling, and a date none.
func (s Scalar) Value() Value {
	if s.isDated() {
		return Value{kind: s.kind, n: s.n, zone: s.zone}
	}
	if !s.isExact() {
		return floating(s.float(), s.kind)
	}
	for s.places > 0 && s.n%10 == 0 {
		s.n, s.places = s.n/10, s.places-1
	}
	if s.places == 0 {
		return Value{kind: s.kind, n: s.n, f: s.float()}
	}
	unit, size := powersOfTen[s.places], max(s.n, -s.n)
	digits := strconv.FormatInt(size/unit, 10) + "." + strconv.FormatInt(unit+size%unit, 10)[1:]
	if s.n < 0 {
		digits = "-" + digits
	}
	return Value{term: rdf.TypedLiteral(digits, rdf.XSDDecimal), kind: kindDecimal, wide: true, f: s.float(), digits: digits}
}

// aligned returns two exact numbers with the same number of places, if both are far from overflowing.
func aligned(a, b Scalar) (x, y int64, places uint8, ok bool) {
	places = max(a.places, b.places)
	up, bUp := powersOfTen[places-a.places], powersOfTen[places-b.places]
	return a.n * up, b.n * bUp, places, math.Abs(float64(a.n))*float64(up)+math.Abs(float64(b.n))*float64(bUp) < 1<<62
}

// Compute applies one of + - * / to two numbers.
func Compute(operator byte, a, b Scalar) Scalar {
	k := max(a.kind, b.kind)
	switch {
	case !a.isNumber() || !b.isNumber() || !a.OK() && !b.OK():
		return Scalar{}
	case !a.OK() || !b.OK():
		if k == kindDecimal && operator == '*' { // which alone keeps the relative error small
			return nearScalar(a.float() * b.float())
		}
		return Scalar{}
	case k >= kindFloat:
		return floatingScalar(apply(operator, a.as(k), b.as(k)), k)
	case operator == '/':
		return divide(a, b)
	case operator == '*':
		if math.Abs(float64(a.n)*float64(b.n)) < 1<<62 {
			return exactScalar(a.n*b.n, int(a.places+b.places), k)
		}
	default:
		if x, y, places, ok := aligned(a, b); ok {
			return exactScalar(apply(operator, x, y), int(places), k)
		}
	}
	return Scalar{}
}

// divide is exact if the quotient ends within a few places.
func divide(a, b Scalar) Scalar {
	const few = 6
	x, y, _, ok := aligned(a, b)
	if y == 0 || !ok {
		return Scalar{}
	}
	if unit := powersOfTen[few]; max(x, -x) <= maxDecimal/unit && x*unit%y == 0 {
		s := exactScalar(x*unit/y, few, kindDecimal)
		for s.places > 0 && s.n%10 == 0 {
			s.n, s.places = s.n/10, s.places-1
		}
		return s
	}
	return nearScalar(a.float() / b.float())
}

// ScalarFunction returns a function of one argument for scalars, or nil if it has no such form.
func ScalarFunction(name string) func(Scalar) Scalar {
	switch name {
	case "-":
		return Scalar.negated
	case "ABS":
		return func(s Scalar) Scalar {
			if s.isNumber() && s.n < 0 { // which is the sign bit of a double too
				return s.negated()
			}
			return Compute('*', s, Scalar{n: 1, kind: kindInteger})
		}
	case string(rdf.XSDDouble):
		return func(s Scalar) Scalar { return Compute('*', s, floatingScalar(1, kindDouble)) }
	}
	if p := slices.Index([]string{"YEAR", "MONTH", "DAY", "HOURS", "MINUTES"}, name); p >= 0 {
		return part(p).ofScalar
	}
	return nil
}

func (s Scalar) negated() Scalar { return Compute('*', s, Scalar{n: -1, kind: kindInteger}) }

func (p part) ofScalar(s Scalar) Scalar {
	if !s.isDated() || !s.kind.has(p) {
		return Scalar{}
	}
	return Scalar{n: p.ofTime(time.Unix(s.n+offsetOf(s.zone), 0).UTC()), kind: kindInteger}
}

// A Relation is one of the operators = != < <= > and >=, for scalars.
type Relation outcome

// RelationOf returns the relation with that symbol, or 0.
func RelationOf(symbol string) Relation {
	return Relation(map[string]outcome{"=": equal, "!=": below | above, "<": below, "<=": atMost, ">": above, ">=": atLeast}[symbol])
}

// Reversed returns the relation with its operands swapped.
func (r Relation) Reversed() Relation { return Relation(outcome(r).reversed()) }

// Holds applies the relation, if the scalars are enough to tell.
func (r Relation) Holds(a, b Scalar) (holds, ok bool) {
	if a.kind == kindYear && b.isNumber() {
		a = partYear.ofScalar(a)
	}
	var order int
	switch k := max(a.kind, b.kind); {
	case a.isDated() && a.kind == b.kind:
		order, ok = orderScalars(a, b)
		ok = ok && ((a.zone == noZone) == (b.zone == noZone) || max(a.n-b.n, b.n-a.n) > maxZone*60)
	case a.isDated() && b.isDated() && a.OK() && b.OK() && outcome(r) != below|above:
		found, _ := compareAcross(a.Value(), b.Value())
		return found&outcome(r) != 0, true
	case !a.isNumber() || !b.isNumber():
	case k == kindFloat:
		order, ok = cmp.Compare(a.as(k), b.as(k)), a.OK() && b.OK()
	default:
		order, ok = orderScalars(a, b)
	}
	return outcomeOf(order)&outcome(r) != 0, ok
}

// orderScalars is [Order], if the scalars are enough to tell.
func orderScalars(a, b Scalar) (order int, ok bool) {
	switch {
	case a.isDated() && b.isDated():
		return cmp.Compare(a.n, b.n), a.n != b.n || a.OK() && b.OK()
	case !a.isNumber() || !b.isNumber():
		return 0, false
	case a.places == b.places && a.isExact() && b.isExact():
		return cmp.Compare(a.n, b.n), true
	}
	f, g := a.float(), b.float()
	switch {
	case !a.OK() || !b.OK():
		return cmp.Compare(f, g), math.Abs(f-g) > tolerance*min(math.Abs(f), math.Abs(g))
	case f != g || !a.isExact() || !b.isExact():
		return cmp.Compare(f, g), true
	}
	x, y, _, ok := aligned(a, b)
	return cmp.Compare(x, y), ok
}
