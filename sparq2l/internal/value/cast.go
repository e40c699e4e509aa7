package value

import (
	"math"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
)

// castTo returns the constructor function of the datatype with that IRI, or nil.
func castTo(iri string) func(Value) Value {
	name, inSchema := strings.CutPrefix(iri, rdf.NamespaceXSD)
	_, isInteger := integerRanges[name]
	temporal := temporalKind(name)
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
	case temporal >= kindDuration:
		cast = func(v Value) Value { return toDuration(v, temporal) }
	case temporal != kindError && name != "dateTimeStamp":
		cast = func(v Value) Value { return toMoment(v, temporal) }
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
	case v.kind == kindYear:
		v = partYear.of(v)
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

// toMoment keeps the fields that the kind has. A longer period gives its first day or instant.
func toMoment(v Value, k kind) Value {
	switch {
	case v.kind == k:
		return typed(v.text(), temporals[k].name)
	case k == kindYear && v.kind == kindInteger && math.Abs(v.f) < 1e11:
		return moment(time.Date(int(v.n), 1, 1, 0, 0, 0, 0, time.UTC), noZone, k)
	case !v.isDated() || k > kindYear && v.kind > kindDate:
		return Value{}
	}
	return moment(v.local(), v.zone, k)
}

func toDuration(v Value, k kind) Value {
	switch {
	case !v.isDuration():
		return Value{}
	case k == kindYearMonthDuration:
		v.n, v.f = 0, 0
	case k == kindDayTimeDuration:
		v.months = 0
	}
	return duration(int64(v.months), v.n, v.nanoseconds(), k)
}
