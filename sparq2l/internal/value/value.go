// Package value gives terms their meaning: SPARQL's operators, functions, casts and aggregates.
//
// The zero Value is SPARQL's type error, and also what an unbound variable evaluates to. It flows
// through functions like any other value, so no function returns an error.
package value

import (
	"math/big"
	"strings"
	"unsafe"

	"github.com/keytrail/keytrail/internal/rdf"
)

// kind is a value space. The numeric ones are in the order of type promotion.
type kind uint8

const (
	kindError kind = iota
	kindBlank
	kindIRI
	kindInteger
	kindDecimal
	kindFloat
	kindDouble
	kindBoolean
	kindDateTime // from here to kindYear, each is a longer period of the calendar
	kindDate
	kindYearMonth
	kindYear
	kindTime // from here to kindDay, each recurs
	kindMonthDay
	kindMonth
	kindDay
	kindDuration
	kindYearMonthDuration
	kindDayTimeDuration
	kindString
	kindLangString
	kindOther // a literal of an unknown datatype, or an ill-typed one
	kindTriple
)

// A Value is a term with its lexical form read, or the result of a computation.
type Value struct {
	term rdf.Term // empty for a number until someone asks
	kind kind

	wide   bool  // an exact number that n does not hold: rat has it, or else digits
	zone   int16 // a moment's time zone in minutes east, or noZone
	months int32 // of a duration

	n      int64   // an integer, a boolean, a moment's seconds since 1970, or a duration's seconds rounded down
	f      float64 // any number, to the nearest double; the fraction of a second that follows n
	rat    *big.Rat
	digits string
}

// Of returns the value of a term.
func Of(t rdf.Term) Value {
	switch t.Kind() {
	case rdf.KindNone:
		return Value{}
	case rdf.KindIRI:
		return Value{kind: kindIRI, term: t}
	case rdf.KindBlank:
		return Value{kind: kindBlank, term: t}
	case rdf.KindTriple:
		return Value{kind: kindTriple, term: t}
	}
	var v Value
	switch datatype := t.Datatype(); datatype {
	case rdf.XSDString:
		v.kind = kindString
	case rdf.LangString, rdf.DirLangString:
		if t.Lang() != "" {
			v.kind = kindLangString
		}
	default:
		if name, ok := strings.CutPrefix(string(datatype), rdf.NamespaceXSD); ok {
			v = parse(t.Value(), name)
		}
	}
	if v.term = t; v.kind == kindError {
		v.kind = kindOther
	}
	return v
}

// parse reads a lexical form of the XML Schema datatype with that local name.
func parse(text, datatype string) Value {
	switch datatype {
	case "boolean":
		if text == "true" || text == "1" || text == "false" || text == "0" {
			return Bool(text == "true" || text == "1")
		}
		return Value{}
	case "decimal":
		return parseDecimal(text)
	case "float":
		return parseFloating(text, kindFloat)
	case "double":
		return parseFloating(text, kindDouble)
	}
	switch k := temporalKind(datatype); {
	case k >= kindDuration:
		return parseDuration(text, k)
	case k != kindError:
		return parseMoment(text, k)
	}
	return parseInteger(text, datatype)
}

// Bool returns an xsd:boolean.
func Bool(b bool) Value {
	if b {
		return Value{kind: kindBoolean, n: 1, term: `"true"^^<` + rdf.XSDBoolean + ">"}
	}
	return Value{kind: kindBoolean, term: `"false"^^<` + rdf.XSDBoolean + ">"}
}

// String returns an xsd:string.
func String(text string) Value { return Value{kind: kindString, term: rdf.Literal(text)} }

// typed returns a literal of the XML Schema datatype with that local name.
func typed(text, datatype string) Value {
	return Of(rdf.TypedLiteral(text, rdf.Term(rdf.NamespaceXSD+datatype)))
}

// OK reports whether v is a value and not an error.
func (v Value) OK() bool { return v.kind != kindError }

// Term returns v as a term, and "" for an error. A computed number takes its canonical form.
func (v Value) Term() rdf.Term {
	if v.term == "" && v.isNumber() {
		return rdf.TypedLiteral(v.canonical(), v.datatype())
	}
	return v.term
}

// Number returns the double nearest to v, and whether v is a number.
func (v Value) Number() (float64, bool) { return v.f, v.isNumber() }

// Holds reports whether v passes a filter.
func (v Value) Holds() bool {
	truth, _ := v.Truth()
	return truth
}

// Truth returns the effective boolean value, and whether v has one.
func (v Value) Truth() (truth, ok bool) {
	switch {
	case v.kind == kindBoolean:
		return v.n != 0, true
	case v.isExact():
		return v.sign() != 0, true
	case v.isNumber():
		return v.f > 0 || v.f < 0, true
	case v.isText():
		return v.text() != "", true
	case v.kind == kindOther: // an ill-typed boolean or number is false
		name, inSchema := strings.CutPrefix(string(v.datatype()), rdf.NamespaceXSD)
		return false, inSchema && (parse("1", name).OK() || parse("-1", name).OK())
	}
	return false, false
}

func (v Value) isLiteral() bool  { return kindInteger <= v.kind && v.kind <= kindOther }
func (v Value) isNumber() bool   { return kindInteger <= v.kind && v.kind <= kindDouble }
func (v Value) isExact() bool    { return v.kind == kindInteger || v.kind == kindDecimal }
func (v Value) isMoment() bool   { return kindDateTime <= v.kind && v.kind <= kindDay }
func (v Value) isDated() bool    { return kindDateTime <= v.kind && v.kind <= kindYear }
func (v Value) isDuration() bool { return kindDuration <= v.kind && v.kind <= kindDayTimeDuration }
func (v Value) isText() bool     { return v.kind == kindString || v.kind == kindLangString }

// text returns the lexical form, or the IRI.
func (v Value) text() string {
	if v.term == "" && v.isNumber() {
		return v.canonical()
	}
	return v.term.Value()
}

func (v Value) datatype() rdf.Term {
	if v.term == "" && v.isNumber() {
		return [...]rdf.Term{rdf.XSDInteger, rdf.XSDDecimal, rdf.XSDFloat, rdf.XSDDouble}[v.kind-kindInteger]
	}
	return v.term.Datatype()
}

// Bytes returns about how much memory v takes.
func (v *Value) Bytes() int { return int(unsafe.Sizeof(*v)) + len(v.term) }
