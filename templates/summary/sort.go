package summary

import (
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Sort says what can be done with an object: whether it can be added up, say, or compared with a date.
type Sort uint8

// The sorts. Text that spells a number or a date is told apart, since much data is not typed.
const (
	Node Sort = iota // no literal
	Text
	Boolean
	Number
	Year // a whole number that could be a year
	NumberText
	YearText
	Date // xsd:date, xsd:dateTime, xsd:gYear or xsd:gYearMonth
	DateText
	Sorts // their number

	subjects Sort = 255
)

// SortOf returns the sort of a term.
func SortOf(term rdf.Term) Sort {
	if term.Kind() != rdf.KindLiteral {
		return Node
	}
	text := term.Value()
	datatype, isXSD := strings.CutPrefix(string(term.Datatype()), rdf.NamespaceXSD)
	if !isXSD {
		datatype = "string"
	}
	switch datatype {
	case "boolean":
		return Boolean
	case "date", "dateTime", "dateTimeStamp", "gYear", "gYearMonth":
		return Date
	case "integer", "decimal", "double", "float", "long", "int", "short", "byte",
		"nonNegativeInteger", "positiveInteger", "negativeInteger", "nonPositiveInteger",
		"unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte":
		if isYear(text) {
			return Year
		}
		return Number
	}
	switch {
	case isYear(text):
		return YearText
	case isDecimal(text):
		return NumberText
	case len(text) >= len("2006-01-02") && rdf.IsDigits(text[:4]) && text[4] == '-' && rdf.IsDigits(text[5:7]) && text[7] == '-':
		return DateText
	}
	return Text
}

func isYear(text string) bool {
	text = strings.TrimSuffix(text, ".0")
	return len(text) == 4 && "1500" <= text && text <= "2100" && rdf.IsDigits(text)
}

func isDecimal(text string) bool {
	whole, fraction, hasPoint := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	return rdf.IsDigits(whole) && (!hasPoint || rdf.IsDigits(fraction))
}
