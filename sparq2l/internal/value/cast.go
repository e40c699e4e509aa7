package value

import (
	"math"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// castTo returns the constructor function of the datatype with that IRI, or nil.
func castTo(iri string) func(Value) Value {
	name, inSchema := strings.CutPrefix(iri, rdf.NamespaceXSD)
	_, isInteger := integerRanges[name]
	var cast func(Value) Value
	switch {
	case !inSchema:
		return nil
	case name == "string":
		return toString
	case name == "boolean":
		cast = toBoolean
	case name == "decimal":
		cast = toDecimal
	case name == "float":
		cast = func(v Value) Value { return toFloating(v, kindFloat) }
	case name == "double":
		cast = func(v Value) Value { return toFloating(v, kindDouble) }
	case name == "dateTime", name == "date":
		cast = func(v Value) Value { return toMoment(v, name) }
	case isInteger:
		cast = func(v Value) Value { return toInteger(v, name) }
	default:
		return nil
	}
	return func(v Value) Value {
		if v.kind == kindString {
			v = typed(strings.Trim(v.text(), " \t\r\n"), name)
		}
		return cast(v)
	}
}

func toString(v Value) Value {
	switch size := math.Abs(v.f); {
	case v.kind == kindBoolean:
		return String(Bool(v.n != 0).text())
	case v.isExact(), v.isNumber() && (size == 0 || 1e-6 <= size && size < 1e6):
		return String(v.plain())
	case v.isNumber():
		return String(v.canonical())
	}
	return str(v)
}

func toBoolean(v Value) Value {
	if v.kind != kindBoolean && !v.isNumber() {
		return Value{}
	}
	truth, _ := v.Truth()
	return Bool(truth)
}

func toDecimal(v Value) Value {
	switch {
	case v.kind == kindBoolean:
		v = Int(v.n)
	case !v.isNumber():
		return Value{}
	case !v.isExact():
		return parseDecimal(v.plain()) // which refuses infinity and NaN
	}
	v.kind, v.term = kindDecimal, ""
	return v
}

func toInteger(v Value, datatype string) Value {
	if v = toDecimal(v); v.wide && v.sign() < 0 {
		v = ceiling(v)
	} else if v.wide {
		v = floor(v)
	}
	if !v.OK() {
		return Value{}
	}
	if v = typed(v.plain(), datatype); v.kind != kindInteger {
		return Value{}
	}
	return v
}

func toFloating(v Value, k kind) Value {
	switch {
	case v.kind == kindBoolean:
		return floating(float64(v.n), k)
	case v.isNumber():
		return floating(v.f, k)
	}
	return Value{}
}

func toMoment(v Value, datatype string) Value {
	switch {
	case !v.isMoment():
		return Value{}
	case (v.kind == kindDate) == (datatype == "date"):
		return typed(v.text(), datatype)
	case datatype == "date":
		return typed(v.local().Format("2006-01-02")+zoneText(v).text(), datatype)
	}
	return typed(v.local().Format("2006-01-02T15:04:05")+zoneText(v).text(), datatype)
}
