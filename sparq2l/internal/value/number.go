package value

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

const (
	// maxDigits bounds exact numbers, whose arithmetic takes more than linear time. A longer one in
	// the data is a term like any other, but no number; a longer result is an overflow.
	maxDigits = 1000
	maxBits   = maxDigits * 10 / 3
	// quotientDigits is how many decimal places a quotient keeps after its leading zeros.
	quotientDigits = 24
)

// Int returns an xsd:integer.
func Int(n int64) Value { return Value{kind: kindInteger, n: n, f: float64(n)} }

func floating(f float64, k kind) Value {
	if k == kindFloat {
		f = float64(float32(f))
	}
	return Value{kind: k, f: f}
}

func exact(r *big.Rat, k kind) Value {
	switch {
	case r.IsInt() && r.Num().IsInt64():
		v := Int(r.Num().Int64())
		v.kind = k
		return v
	case r.Num().BitLen() > maxBits || r.Denom().BitLen() > maxBits:
		return Value{}
	}
	f, _ := r.Float64()
	return Value{kind: k, wide: true, f: f, rat: r}
}

// integerRanges holds the bounds of the datatypes derived from xsd:integer, as doubles. Those too
// large for a double to hold exactly are checked in parseInteger.
var integerRanges = map[string][2]float64{
	"integer":            {math.Inf(-1), math.Inf(1)},
	"nonPositiveInteger": {math.Inf(-1), 0},
	"negativeInteger":    {math.Inf(-1), -1},
	"nonNegativeInteger": {0, math.Inf(1)},
	"positiveInteger":    {1, math.Inf(1)},
	"long":               {math.MinInt64, math.MaxInt64},
	"int":                {math.MinInt32, math.MaxInt32},
	"short":              {math.MinInt16, math.MaxInt16},
	"byte":               {math.MinInt8, math.MaxInt8},
	"unsignedLong":       {0, math.MaxUint64},
	"unsignedInt":        {0, math.MaxUint32},
	"unsignedShort":      {0, math.MaxUint16},
	"unsignedByte":       {0, math.MaxUint8},
}

func parseInteger(text, datatype string) Value {
	bounds, known := integerRanges[datatype]
	if !known || strings.Contains(text, ".") {
		return Value{}
	}
	v := parseDecimal(text)
	if !v.OK() || v.f < bounds[0] || v.f > bounds[1] || v.wide && datatype == "long" ||
		datatype == "unsignedLong" && !v.toRat().Num().IsUint64() {
		return Value{}
	}
	v.kind = kindInteger
	return v
}

func parseDecimal(text string) Value {
	if !rdf.IsDecimal(text) || len(text) > maxDigits {
		return Value{}
	}
	if !strings.Contains(text, ".") {
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			return Value{kind: kindDecimal, n: n, f: float64(n)}
		}
	}
	// Most decimals are only compared, which their doubles settle, so the fraction is read on demand.
	f, _ := strconv.ParseFloat(text, 64)
	if f == 0 {
		f = 0 // a decimal has no negative zero
	}
	return Value{kind: kindDecimal, wide: true, f: f, digits: text}
}

func parseFloating(text string, k kind) Value {
	switch text {
	case "INF", "+INF":
		return floating(math.Inf(1), k)
	case "-INF":
		return floating(math.Inf(-1), k)
	case "NaN":
		return floating(math.NaN(), k)
	}
	mantissa, exponent := text, "0"
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		mantissa, exponent = text[:at], text[at+1:]
	}
	if !rdf.IsDecimal(mantissa) || !rdf.IsDecimal(exponent) || strings.Contains(exponent, ".") {
		return Value{}
	}
	f, _ := strconv.ParseFloat(text, bitsOf(k)) // out of range is infinite, as in XML Schema
	return floating(f, k)
}

func bitsOf(k kind) int {
	if k == kindFloat {
		return 32
	}
	return 64
}

// toRat returns an exact number as a fraction, which the caller must not change.
func (v Value) toRat() *big.Rat {
	switch {
	case !v.wide:
		return new(big.Rat).SetInt64(v.n)
	case v.rat != nil:
		return v.rat
	}
	r, _ := new(big.Rat).SetString(v.digits)
	return r
}

func (v Value) sign() int {
	if v.wide && v.f == 0 {
		return v.toRat().Sign()
	}
	return cmp.Compare(v.f, 0)
}

// canonical returns the canonical lexical form of a number.
func (v Value) canonical() string {
	switch {
	case v.kind == kindInteger:
		return v.plain()
	case v.kind == kindDecimal:
		return withPoint(v.plain())
	case math.IsNaN(v.f):
		return "NaN"
	case math.IsInf(v.f, 1):
		return "INF"
	case math.IsInf(v.f, -1):
		return "-INF"
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v.f, 'E', -1, bitsOf(v.kind)), "E")
	power, _ := strconv.Atoi(exponent)
	return withPoint(mantissa) + "E" + strconv.Itoa(power)
}

// plain returns a finite number with no exponent and no needless zero.
func (v Value) plain() string {
	switch {
	case !v.isExact():
		return strconv.FormatFloat(v.f, 'f', -1, bitsOf(v.kind))
	case !v.wide:
		return strconv.FormatInt(v.n, 10)
	}
	r := v.toRat()
	places, _ := r.FloatPrec()
	return r.FloatString(places)
}

func withPoint(digits string) string {
	if strings.Contains(digits, ".") {
		return digits
	}
	return digits + ".0"
}

// arithmetic applies one of + - * / after promoting both operands to their common type.
func arithmetic(operator byte, a, b Value) Value {
	if !a.isNumber() || !b.isNumber() {
		return temporalArithmetic(operator, a, b)
	}
	k := max(a.kind, b.kind)
	if k >= kindFloat {
		return floating(apply(operator, floating(a.f, k).f, floating(b.f, k).f), k)
	}
	if operator == '/' {
		return quotient(a, b)
	}
	// The result in doubles tells cheaply that the one in integers cannot overflow.
	if !a.wide && !b.wide && math.Abs(apply(operator, a.f, b.f)) < 1<<62 {
		v := Int(apply(operator, a.n, b.n))
		v.kind = k
		return v
	}
	r := new(big.Rat)
	switch operator {
	case '+':
		r.Add(a.toRat(), b.toRat())
	case '-':
		r.Sub(a.toRat(), b.toRat())
	default:
		r.Mul(a.toRat(), b.toRat())
	}
	return exact(r, k)
}

func apply[T int64 | float64](operator byte, a, b T) T {
	switch operator {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return a * b
	}
	return a / b
}

func quotient(a, b Value) Value {
	if b.sign() == 0 {
		return Value{}
	}
	r := new(big.Rat).Quo(a.toRat(), b.toRat())
	if _, finite := r.FloatPrec(); !finite {
		zeros := max(0, r.Denom().BitLen()-r.Num().BitLen()-1) * 3 / 10
		r.SetString(r.FloatString(zeros + quotientDigits))
	}
	return exact(r, kindDecimal)
}

// compareNumbers orders two numbers, neither of them NaN.
func compareNumbers(a, b Value) int {
	switch k := max(a.kind, b.kind); {
	case k >= kindFloat:
		return cmp.Compare(floating(a.f, k).f, floating(b.f, k).f)
	case !a.wide && !b.wide:
		return cmp.Compare(a.n, b.n)
	case a.f != b.f || a.digits != "" && a.digits == b.digits: // rounding keeps the order
		return cmp.Compare(a.f, b.f)
	}
	return a.toRat().Cmp(b.toRat())
}

func negate(v Value) Value { return arithmetic('*', v, Int(-1)) }

func absolute(v Value) Value {
	if v.isExact() && v.sign() < 0 || !v.isExact() && math.Signbit(v.f) {
		return negate(v)
	}
	return arithmetic('*', v, Int(1))
}

func floor(v Value) Value {
	switch {
	case !v.isNumber():
		return Value{}
	case !v.isExact():
		return floating(math.Floor(v.f), v.kind)
	}
	r := v.toRat()
	return exact(new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())), v.kind)
}

func ceiling(v Value) Value { return negate(floor(negate(v))) }

// round takes halves toward positive infinity.
func round(v Value) Value {
	down := floor(v)
	if rest := arithmetic('-', v, down); rest.OK() && !math.IsNaN(rest.f) && compareNumbers(rest, parseDecimal("0.5")) >= 0 {
		return ceiling(v)
	}
	return down
}

// whole spells a decimal without a needless ".0", as the standard's examples of rounding do.
func whole(v Value) Value {
	if v.kind == kindDecimal {
		return typed(v.plain(), "decimal")
	}
	return v
}
