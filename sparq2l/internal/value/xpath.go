package value

import (
	"math"
	"strings"
)

// The namespaces of "XPath and XQuery Functions and Operators".
const (
	NamespaceFn   = "http://www.w3.org/2005/xpath-functions#"
	NamespaceMath = "http://www.w3.org/2005/xpath-functions/math#"
)

// mathFunctions take any numbers and give doubles.
var mathFunctions = map[string]Function{
	"pi":    {Call: func(*Context, []Value) Value { return floating(math.Pi, kindDouble) }},
	"exp":   ofDouble(math.Exp),
	"exp10": ofDouble(func(x float64) float64 { return math.Pow(10, x) }),
	"log":   ofDouble(math.Log),
	"log10": ofDouble(log10),
	"sqrt":  ofDouble(math.Sqrt),
	"sin":   ofDouble(math.Sin),
	"cos":   ofDouble(math.Cos),
	"tan":   ofDouble(math.Tan),
	"asin":  ofDouble(math.Asin),
	"acos":  ofDouble(math.Acos),
	"atan":  ofDouble(math.Atan),
	"pow":   ofDoubles(math.Pow),
	"atan2": ofDoubles(math.Atan2),
}

func ofDouble(f func(float64) float64) Function {
	return unary(func(v Value) Value {
		if !v.isNumber() {
			return Value{}
		}
		return floating(f(v.f), kindDouble)
	})
}

func ofDoubles(f func(x, y float64) float64) Function {
	return binary(func(a, b Value) Value {
		if !a.isNumber() || !b.isNumber() {
			return Value{}
		}
		return floating(f(a.f, b.f), kindDouble)
	})
}

// log10 is exact for the powers of ten, which math.Log10 is not: it gives 2.9999999999999996 for 1000.
func log10(x float64) float64 {
	power := math.Log10(x)
	if whole := math.Round(power); math.Abs(whole) < 400 && math.Pow10(int(whole)) == x {
		return whole
	}
	return power
}

// xpathFunction returns the function that an IRI names: one of math:, or one of fn: for dates and
// durations, such as fn:days-from-duration, which is SPARQL's own under another name.
func xpathFunction(iri string) (Function, bool) {
	if name, ok := strings.CutPrefix(iri, NamespaceMath); ok {
		f, known := mathFunctions[name]
		return f, known
	}
	name, ok := strings.CutPrefix(iri, NamespaceFn)
	if !ok {
		return Function{}, false
	}
	field, from, _ := strings.Cut(name, "-from-")
	switch {
	case name == "adjust-dateTime-to-timezone", name == "adjust-date-to-timezone", name == "adjust-time-to-timezone":
		return functions["ADJUST"], true
	case from != "dateTime" && from != "date" && from != "time" && from != "duration":
		return Function{}, false
	}
	switch field {
	case "years", "months", "days":
		return functions[strings.ToUpper(strings.TrimSuffix(field, "s"))], true
	case "year", "month", "day", "hours", "minutes", "seconds", "timezone":
		return functions[strings.ToUpper(field)], true
	}
	return Function{}, false
}
