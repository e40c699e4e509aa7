// Package spelling reads numbers and dates as people write them in tables, and gives each the one
// spelling that XML Schema has for it. It reads one cell by one convention: which convention holds is
// for a whole column to say.
package spelling

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Mark is the character between a number's whole part and its fraction.
type Mark byte

// The decimal marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// maxDigits is the most digits of a whole number. A longer run is an id, which no spreadsheet can count with.
const maxDigits = 15

// maxShift is the greatest exponent that is written out in digits.
const maxShift = 30

// Plain reads a number as programs write it: digits, a point, an exponent. The value has no zero that
// it can do without, and an exponent only if it is very large or very small. 007 is no number.
func Plain(text string) (value string, ok bool) {
	if digits := strings.TrimPrefix(text, "-"); rdf.IsDigits(digits) && digits[0] != '0' {
		return text, len(digits) <= maxDigits
	}
	rest, negative := strings.CutPrefix(text, "-")
	return unsigned(rest, negative, Point, false)
}

// Number reads a number as people write it, with thousands separators, a sign in any usual place, and a
// currency or per-cent sign, which it returns as the unit. The value is as [Plain] gives it.
func Number(text string, mark Mark) (value, unit string, ok bool) {
	if rdf.IsDigits(text) {
		value, ok = Plain(text)
		return value, "", ok
	}
	if strings.Contains(text, "\xEF") { // the first byte of full-width characters
		text = width.Narrow.String(text)
	}
	signs, negative := 0, false
	cut := func(cut func(s, affix string) (string, bool), sign string) {
		if rest, found := cut(text, sign); found {
			text, signs, negative = strings.TrimSpace(rest), signs+1, sign != "+"
		}
	}
	lead := func() {
		cut(strings.CutPrefix, "-")
		cut(strings.CutPrefix, "−")
	}
	brackets := func() {
		if strings.HasSuffix(text, ")") && strings.HasPrefix(text, "(") {
			text = text[:len(text)-1]
			cut(strings.CutPrefix, "(")
		}
	}
	const shortestPhone = len("+1234567")
	if len(text) < shortestPhone || strings.ContainsAny(text, ".,") {
		cut(strings.CutPrefix, "+")
	}
	brackets()
	lead()
	if text, unit = cutUnit(text); unit != "" {
		brackets()
		lead()
	}
	if strings.IndexByte(text, byte(mark)) >= 0 { // as ledgers write it; 12- alone is a span of years
		cut(strings.CutSuffix, "-")
	}
	value, ok = unsigned(text, negative, mark, true)
	return value, unit, ok && signs <= 1
}

var currencies = []string{
	"USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "CAD", "AUD", "NZD", "SEK", "NOK", "DKK", "PLN", "CZK", "BRL", "MXN", "ZAR",
	"kr", "kr.", "zł", "Kč", "Ft", "Fr.", "Rs", "Rs.", "円", "元",
}

// cutUnit takes a currency from either end of a number, or a per-cent sign from its end.
func cutUnit(text string) (rest, unit string) {
	from := strings.IndexAny(text, "0123456789-−(")
	to := strings.LastIndexAny(text, "0123456789)") + 1
	if from < 0 || to <= from {
		return text, ""
	}
	if unit = strings.TrimSpace(text[:from]); isCurrency(unit) {
		return text[from:], unit
	}
	if unit = strings.TrimSpace(text[to:]); unit == "%" || isCurrency(unit) {
		return text[:to], unit
	}
	return text, ""
}

func isCurrency(unit string) bool {
	if unit == "" {
		return false
	}
	sign, size := utf8.DecodeLastRuneInString(unit)
	country := unit[:len(unit)-size] // as in US$
	return unicode.Is(unicode.Sc, sign) && len(country) <= 2 && strings.ToUpper(country) == country || slices.Contains(currencies, unit)
}

func unsigned(text string, negative bool, mark Mark, grouped bool) (string, bool) {
	written, shift := text, 0
	if at := strings.IndexAny(text, "eE"); at > 0 {
		var err error
		if shift, err = strconv.Atoi(text[at+1:]); err != nil || shift < -308 || shift > 308 {
			return "", false
		}
		if at > 1 && rdf.IsDigits(text[:at]) && rdf.IsDigits(text[at+1:]) {
			return "", false // a code, such as 12E345
		}
		text = text[:at]
	}
	whole, fraction, marked := strings.Cut(text, string(mark))
	if grouped && whole != "" && !rdf.IsDigits(whole) {
		whole = ungroup(whole)
	}
	switch {
	case marked && !rdf.IsDigits(fraction), !rdf.IsDigits(whole) && (whole != "" || !marked):
		return "", false
	case len(whole) > 1 && whole[0] == '0', !marked && len(whole) > maxDigits:
		return "", false
	case !negative && mark == Point && shift == 0 && marked && whole != "" && len(written) == len(whole)+1+len(fraction):
		return strings.TrimSuffix(strings.TrimRight(written, "0"), "."), true // most are such, and need no copy
	}
	value := placePoint(whole+fraction, len(whole)+shift)
	if negative && value != "0" {
		value = "-" + value
	}
	return value, true
}

// placePoint spells the number whose point stands after so many of the digits.
func placePoint(digits string, point int) string {
	significant := strings.TrimLeft(digits, "0")
	point -= len(digits) - len(significant)
	switch digits = strings.TrimRight(significant, "0"); {
	case digits == "":
		return "0"
	case point > len(digits)+maxShift || point < -maxShift:
		return digits[:1] + "." + digits[1:] + "0E" + strconv.Itoa(point-1)
	case point <= 0:
		return "0." + strings.Repeat("0", -point) + digits
	case point >= len(digits):
		return digits + strings.Repeat("0", point-len(digits))
	}
	return digits[:point] + "." + digits[point:]
}

// ungroup takes the separators out of 1,234,567 or India's 12,34,567. It returns any other text as it is.
func ungroup(whole string) string {
	at := strings.IndexAny(whole, ",.'’ \u00a0\u202f\u2009")
	if at < 1 || at > 3 || whole[0] == '0' {
		return whole
	}
	separator, _ := utf8.DecodeRuneInString(whole[at:])
	groups := strings.Split(whole, string(separator))
	for i, group := range groups[1:] {
		if indian := len(group) == 2 && separator == ',' && i < len(groups)-2; len(group) != 3 && !indian {
			return whole
		}
	}
	return strings.Join(groups, "")
}
