package rdf

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// WellTyped reports whether text is in the lexical space of an XML Schema 1.1 datatype. Any text
// fits a datatype that keytrail does not know.
func WellTyped(text string, datatype Term) bool {
	name, ok := strings.CutPrefix(string(datatype), NamespaceXSD)
	if !ok {
		return datatype != LangString && datatype != DirLangString // which take a tag, not a datatype
	}
	switch name {
	case "string":
		return true
	case "integer":
		return IsDigits(trimSign(text))
	case "decimal":
		return IsDecimal(text)
	case "double", "float":
		return isDouble(text)
	case "boolean":
		return text == "true" || text == "false" || text == "1" || text == "0"
	case "date", "dateTime", "dateTimeStamp":
		return patterns[name]().MatchString(text) && dayExists(text)
	case "duration", "dayTimeDuration", "yearMonthDuration":
		return patterns[name]().MatchString(text) && !strings.HasSuffix(text, "P") && !strings.HasSuffix(text, "T")
	}
	if bounds, ok := integerBounds[name]; ok {
		return IsDigits(trimSign(text)) && bounds.hold(text)
	}
	pattern, ok := patterns[name]
	return !ok || pattern().MatchString(text)
}

func trimSign(s string) string {
	if s != "" && (s[0] == '+' || s[0] == '-') {
		return s[1:]
	}
	return s
}

// IsDigits reports whether s is one or more ASCII digits.
func IsDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}

// IsDecimal reports whether s spells an xsd:decimal.
func IsDecimal(s string) bool {
	whole, fraction, _ := strings.Cut(trimSign(s), ".")
	return IsDigits(whole) && (fraction == "" || IsDigits(fraction)) || whole == "" && IsDigits(fraction)
}

func isDouble(s string) bool {
	if i := strings.IndexAny(s, "eE"); i >= 0 {
		return IsDecimal(s[:i]) && IsDigits(trimSign(s[i+1:]))
	}
	return IsDecimal(s) || s == "NaN" || trimSign(s) == "INF"
}

// bounds gives the greatest magnitude below zero and above it. An open type has no greatest: any
// magnitude fits on a side whose bound is not zero.
type bounds struct {
	below, above uint64
	open, noZero bool
}

var integerBounds = map[string]bounds{
	"long":               {below: -math.MinInt64, above: math.MaxInt64},
	"int":                {below: -math.MinInt32, above: math.MaxInt32},
	"short":              {below: -math.MinInt16, above: math.MaxInt16},
	"byte":               {below: -math.MinInt8, above: math.MaxInt8},
	"unsignedLong":       {above: math.MaxUint64},
	"unsignedInt":        {above: math.MaxUint32},
	"unsignedShort":      {above: math.MaxUint16},
	"unsignedByte":       {above: math.MaxUint8},
	"nonNegativeInteger": {above: 1, open: true},
	"nonPositiveInteger": {below: 1, open: true},
	"positiveInteger":    {above: 1, open: true, noZero: true},
	"negativeInteger":    {below: 1, open: true, noZero: true},
}

func (b bounds) hold(integer string) bool {
	limit := b.above
	if integer[0] == '-' {
		limit = b.below
	}
	switch magnitude, err := strconv.ParseUint(trimSign(integer), 10, 64); {
	case magnitude == 0:
		return !b.noZero
	case b.open:
		return limit > 0
	default:
		return err == nil && magnitude <= limit
	}
}

const (
	yearPattern    = `-?(?:[1-9]\d{4,}|\d{4})`
	monthPattern   = `(?:0[1-9]|1[0-2])`
	dayPattern     = `(?:0[1-9]|[12]\d|3[01])`
	datePattern    = yearPattern + `-` + monthPattern + `-` + dayPattern
	timePattern    = `(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?|24:00:00(?:\.0+)?)`
	zonePattern    = `(?:Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))`
	monthsPattern  = `(?:\d+Y)?(?:\d+M)?`
	secondsPattern = `(?:\d+D)?(?:T(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?`
)

var patterns = map[string]func() *regexp.Regexp{
	"date":              whole(datePattern + zonePattern + `?`),
	"dateTime":          whole(datePattern + `T` + timePattern + zonePattern + `?`),
	"dateTimeStamp":     whole(datePattern + `T` + timePattern + zonePattern),
	"time":              whole(timePattern + zonePattern + `?`),
	"gYear":             whole(yearPattern + zonePattern + `?`),
	"gYearMonth":        whole(yearPattern + `-` + monthPattern + zonePattern + `?`),
	"gMonth":            whole(`--` + monthPattern + zonePattern + `?`),
	"gMonthDay":         whole(`--` + monthPattern + `-` + dayPattern + zonePattern + `?`),
	"gDay":              whole(`---` + dayPattern + zonePattern + `?`),
	"duration":          whole(`-?P` + monthsPattern + secondsPattern),
	"yearMonthDuration": whole(`-?P` + monthsPattern),
	"dayTimeDuration":   whole(`-?P` + secondsPattern),
	"hexBinary":         whole(`(?:[0-9a-fA-F]{2})*`),
	"language":          whole(`[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*`),
}

// whole compiles a pattern on first use, so that a command which reads no file does not pay for it.
func whole(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^` + pattern + `$`) })
}

// dayExists reports whether the month has the day, in text that begins with a datePattern.
func dayExists(text string) bool {
	year, rest, _ := strings.Cut(trimSign(text), "-")
	switch month, day := rest[:2], rest[3:5]; month {
	case "04", "06", "09", "11":
		return day <= "30"
	case "02":
		y, _ := strconv.Atoi(year[len(year)-4:]) // leap years repeat within four digits
		return day <= "28" || day == "29" && y%4 == 0 && (y%100 != 0 || y%400 == 0)
	}
	return true
}
