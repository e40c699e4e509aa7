package ask

import (
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/schema/cost"
)

// An operand is a number, a date or a text that the question itself gives.
type operand struct {
	text      string   // as it was typed
	number    *big.Rat // or nil
	unit      *unit
	date      date // for a number too, if it could be a year
	converted bool // the number is no longer in the unit of the text
	until     date // the end of a decade or a quarter, which date begins
}

// A date is a year, a month or a day. With no year, it is that month of any year.
type date struct{ year, month, day int }

// String returns the date as ISO 8601 begins it.
func (d date) String() string {
	switch {
	case d.month == 0:
		return fmt.Sprintf("%04d", d.year)
	case d.day == 0:
		return fmt.Sprintf("%04d-%02d", d.year, d.month)
	}
	return fmt.Sprintf("%04d-%02d-%02d", d.year, d.month, d.day)
}

func (o operand) isDate() bool { return o.date != date{} }

func (o operand) isText() bool { return o.text != "" && o.number == nil && !o.isDate() }

// whole returns the operand as a positive whole number, or 0.
func (o operand) whole() int {
	if o.number == nil || o.unit != nil || !o.number.IsInt() || o.number.Sign() < 0 || o.number.Num().BitLen() > 30 {
		return 0
	}
	return int(o.number.Num().Int64())
}

// decimal spells a number for SPARQL and for a reader.
func decimal(r *big.Rat) string {
	digits, exact := r.FloatPrec()
	if !exact {
		digits = 12
	}
	return r.FloatString(digits)
}

var (
	numeral = regexp.MustCompile(`^-?(?:\d{1,3}(?:,\d{3})+|\d*)(?:\.\d+)?$`)
	isoDate = regexp.MustCompile(`^(\d{4})[-/](\d\d?)(?:[-/](\d\d?))?$`)
	dayWord = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th)?$`)
)

// tagOperands tags the numbers and dates that begin at token i.
func (q *question) tagOperands(i int) {
	x := english()
	key := func(at int) string {
		if at < len(q.tokens) {
			return q.tokens[at].key
		}
		return ""
	}
	add := func(to int, c cost.Cost, o operand) {
		if q.respectsQuotes(i, to) {
			if o.text = spell(q.tokens[i:to]); o.number == nil && o.date.month == 0 {
				o.number = big.NewRat(int64(o.date.year), 1) // for a column of years
			}
			q.add(&tag{class: anOperand, from: i, to: to, cost: c, operand: o})
		}
	}
	if d, n := readDate(key(i), key(i+1), key(i+2), key(i+3)); n > 0 {
		add(i+n, when(d.year == 0, asValue+lessUsual), operand{date: d}) // "may" and "march" are words too
	}

	if o, n := readPeriod(key(i), key(i+1), key(i+2), time.Now()); n > 0 {
		add(i+n, 0, o)
	}

	o, at := operand{}, i
	if u := x.units[key(at)]; u != nil && !q.tokens[at].isWord() { // a currency sign
		o.unit, at = u, at+1
	}
	if o.number = x.numbers[key(at)]; o.number == nil && numeral.MatchString(key(at)) {
		o.number, _ = new(big.Rat).SetString(strings.ReplaceAll(key(at), ",", ""))
	}
	if u := x.units[key(at+1)]; key(at) == "a" && u != nil && u.dimension == "scale" { // "a million"
		o.number = big.NewRat(1, 1)
	}
	// "once" and "single" are numbers only in a comparison, and "one" is seldom one in "the latest one".
	before := q.key(i - 1)
	isCompared := x.is(before, wThan, wExactly) || q.key(i-2) == "than" || x.is(q.key(i-2)+" "+before, wAtLeast, wAtMost)
	isPronoun := key(i) == "one" && !isCompared && (x.adjectives[before] != nil || x.is(before, wArticle, wEach) ||
		x.is(before, wAnd, wOr) && (hasEnding(key(i+1), "ed") || q.uses[min(i+1, len(q.uses)-1)].Noun == 0))
	if o.number == nil || (key(i) == "once" || key(i) == "single") && !isCompared {
		return
	}
	at++
	if u := x.units[key(at)]; u != nil && u.dimension == "scale" {
		o.number, at = new(big.Rat).Mul(o.number, u.size), at+1
	}
	if n := o.whole(); len(key(i)) == len("2006") && at == i+1 && n >= 1000 && n <= 2200 {
		o.date.year = n
	}
	add(at, when(isPronoun, 2*awkward), o)
	for to := at + 1; to <= min(at+longestPhrase, len(q.tokens)) && o.unit == nil; to++ {
		if u := x.units[keyOf(q.tokens[at:to])]; u != nil && u.dimension != "scale" {
			add(to, 0, operand{number: o.number, unit: u})
		}
	}
}

// readDate reads 2023-03-05, 2023-03, March, March 2023, March 5, 2023 and 5 March 2023. It returns how many
// of the keys it took. It does not guess at 05/03/2023.
func readDate(keys ...string) (d date, n int) {
	day := func(key string) int {
		if m := dayWord.FindStringSubmatch(key); m != nil {
			return atoi(m[1])
		}
		return 0
	}
	x := english()
	switch m := isoDate.FindStringSubmatch(keys[0]); {
	case m != nil:
		d, n = date{atoi(m[1]), atoi(m[2]), atoi(m[3])}, 1
	case x.month(keys[0]) > 0:
		d = date{month: x.month(keys[0]), day: day(keys[1])}
		n = 1 + min(d.day, 1)
	case day(keys[0]) > 0 && x.month(keys[1]) > 0:
		d, n = date{month: x.month(keys[1]), day: day(keys[0])}, 2
	default:
		return date{}, 0
	}
	if d.year == 0 {
		at := n
		if slices.Contains([]string{",", "of"}, keys[at]) {
			at++
		}
		if len(keys[at]) == len("2006") && atoi(keys[at]) > 0 {
			d.year, n = atoi(keys[at]), at+1
		}
	}
	onCalendar := time.Date(d.year, time.Month(d.month), max(d.day, 1), 0, 0, 0, 0, time.UTC).Month() == time.Month(d.month)
	if !onCalendar || d.year == 0 && d.day > 0 {
		return date{}, 0
	}
	return d, n
}

var decade, quarter = regexp.MustCompile(`^(\d{3}0)s$`), regexp.MustCompile(`^q([1-4]) (\d{4})$`)

// readPeriod reads 1980s, Q1 2023, today, yesterday, this or last year or month, and the last 3 days, weeks, months or
// years. It returns how many keys it took.
func readPeriod(first, second, third string, now time.Time) (o operand, n int) {
	if m := decade.FindStringSubmatch(first); m != nil {
		return operand{date: date{year: atoi(m[1])}, until: date{year: atoi(m[1]) + 9}}, 1
	}
	if m := quarter.FindStringSubmatch(first + " " + second); m != nil {
		return operand{date: date{atoi(m[2]), 3*atoi(m[1]) - 2, 0}, until: date{atoi(m[2]), 3 * atoi(m[1]), 0}}, 2
	}
	day := func(t time.Time) date { return date{t.Year(), int(t.Month()), t.Day()} }
	n = atoi(second)
	if spelt := english().numbers[second]; spelt != nil {
		n = operand{number: spelt}.whole()
	}
	back, isSpan := map[string][3]int{"years": {n, 0, 0}, "months": {0, n, 0}, "weeks": {0, 0, 7 * n}, "days": {0, 0, n}}[third]
	if isSpan && n > 0 && n < 1000 && (first == "last" || first == "past") {
		return operand{date: day(now.AddDate(-back[0], -back[1], -back[2])), until: day(now)}, 3
	}
	ago, isRelative := map[string]int{"today": 0, "this": 0, "yesterday": 1, "last": 1}[first]
	switch {
	case !isRelative:
	case strings.HasSuffix(first, "day"):
		return operand{date: day(now.AddDate(0, 0, -ago))}, 1
	case second == "month":
		now = now.AddDate(0, -ago, 1-now.Day())
		return operand{date: date{now.Year(), int(now.Month()), 0}}, 2
	case second == "year":
		return operand{date: date{year: now.Year() - ago}}, 2
	}
	return operand{}, 0
}

func atoi(digits string) int {
	n, _ := strconv.Atoi(digits) // 0 is no part of a date
	return n
}
