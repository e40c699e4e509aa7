package value

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A duration is a number of months and a number of seconds, which never differ in sign. Its arithmetic
// is that of "XPath and XQuery Functions and Operators", which SPARQL's proposal SEP-0002 takes up.

// maxSeconds bounds a duration, so that adding one to a moment or to another cannot overflow.
const maxSeconds = 1<<62 - 1

func parseDuration(text string, k kind) Value {
	if len(text) > maxDigits || !rdf.WellTyped(text, rdf.Term(rdf.NamespaceXSD+temporals[k].name)) {
		return Value{}
	}
	text, negative := strings.CutPrefix(text, "-")
	date, clock, _ := strings.Cut(text[len("P"):], "T")
	v, fits := Value{kind: k}, true
	// take reads the field that ends in mark, if the text begins with it.
	take := func(text *string, mark string, unit int64) int64 {
		field, rest, found := strings.Cut(*text, mark)
		if !found {
			return 0
		}
		whole, fraction, _ := strings.Cut(field, ".")
		n, err := strconv.ParseInt(whole, 10, 64)
		if *text, fits = rest, fits && err == nil && n <= maxSeconds/4/unit; fraction != "" {
			v.f, _ = strconv.ParseFloat(field[len(whole):], 64)
		}
		return n * unit
	}
	months := take(&date, "Y", 12) + take(&date, "M", 1)
	v.n = take(&date, "D", secondsInDay) + take(&clock, "H", 3600) + take(&clock, "M", 60) + take(&clock, "S", 1)
	if v.months = int32(months); !fits || months > math.MaxInt32 {
		return Value{}
	}
	if negative {
		nanoseconds := v.nanoseconds()
		if v.months, v.n, v.f = -v.months, -v.n, 0; nanoseconds > 0 {
			v.n, v.f = v.n-1, float64(1e9-nanoseconds)/1e9
		}
	}
	return v
}

// duration returns a duration in its canonical form. The nanoseconds may have either sign, and any size.
func duration(months, seconds, nanoseconds int64, k kind) Value {
	if seconds, nanoseconds = seconds+nanoseconds/1e9, nanoseconds%1e9; nanoseconds < 0 {
		seconds, nanoseconds = seconds-1, nanoseconds+1e9
	}
	mixed := months > 0 && seconds < 0 || months < 0 && seconds >= 0 && seconds+nanoseconds > 0
	if mixed || max(months, -months) > math.MaxInt32 || max(seconds, -seconds) > maxSeconds {
		return Value{}
	}
	v := Value{kind: k, months: int32(months), n: seconds, f: float64(nanoseconds) / 1e9}
	v.term = rdf.TypedLiteral(v.spellDuration(), rdf.Term(rdf.NamespaceXSD+temporals[k].name))
	return v
}

// fields returns the sign of a duration, as "-" or "", and the size of each part. The seconds are also
// spelled with their fraction.
func (v Value) fields() (sign string, sizes [partSeconds + 1]int64, seconds string) {
	months, n, nanoseconds := int64(v.months), v.n, v.nanoseconds()
	if months < 0 || n < 0 {
		if sign, months, n = "-", -months, -n; nanoseconds > 0 {
			n, nanoseconds = n-1, 1e9-nanoseconds
		}
	}
	sizes = [...]int64{months / 12, months % 12, n / secondsInDay, n / 3600 % 24, n / 60 % 60, n % 60}
	if seconds = strconv.FormatInt(n%60, 10); nanoseconds > 0 {
		seconds += "." + strings.TrimRight(strconv.FormatInt(1e9+nanoseconds, 10)[1:], "0")
	}
	return sign, sizes, seconds
}

func (v Value) spellDuration() string {
	sign, sizes, seconds := v.fields()
	field := func(p part) string {
		if sizes[p] == 0 {
			return ""
		}
		return strconv.FormatInt(sizes[p], 10) + "YMDHM"[p:p+1]
	}
	date, clock := field(partYear)+field(partMonth)+field(partDay), field(partHours)+field(partMinutes)
	switch {
	case date == "" && v.kind == kindYearMonthDuration:
		return "P0M"
	case seconds != "0" || date+clock == "":
		clock += seconds + "S"
	case clock == "":
		return sign + "P" + date
	}
	return sign + "P" + date + "T" + clock
}

func (p part) ofDuration(v Value) Value {
	sign, sizes, seconds := v.fields()
	switch {
	case p == partSeconds && seconds == "0":
		return typed(seconds, "decimal")
	case p == partSeconds:
		return typed(sign+seconds, "decimal")
	case sign != "":
		return Int(-sizes[p])
	}
	return Int(sizes[p])
}

// references are the four instants from which XML Schema measures durations to order them. Between them
// they give a number of months its fewest days and its most.
var references = [...]time.Time{
	time.Date(1696, 9, 1, 0, 0, 0, 0, time.UTC), time.Date(1697, 2, 1, 0, 0, 0, 0, time.UTC),
	time.Date(1903, 3, 1, 0, 0, 0, 0, time.UTC), time.Date(1903, 7, 1, 0, 0, 0, 0, time.UTC),
}

// compareFrom compares where two durations lead from one of the references.
func compareFrom(start time.Time, a, b Value) int {
	if a.months != b.months {
		a.n += start.AddDate(0, int(a.months), 0).Unix()
		b.n += start.AddDate(0, int(b.months), 0).Unix()
	}
	return cmp.Or(compareInstants(a, b), cmp.Compare(a.months, b.months))
}

// compareDurations gives no order where that depends on the lengths of months, as for P1M and P30D.
func compareDurations(a, b Value) (outcome, bool) {
	order := compareFrom(references[0], a, b)
	for _, start := range references[1:] {
		if a.months != b.months && compareFrom(start, a, b) != order {
			return 0, false
		}
	}
	return outcomeOf(order), true
}

// temporalArithmetic applies one of + - * / where an operand is a moment or a duration.
func temporalArithmetic(operator byte, a, b Value) Value {
	sign := int64(1)
	if operator == '-' {
		sign = -1
	}
	additive := operator == '+' || operator == '-'
	switch {
	case operator == '-' && a.isMoment() && b.isMoment():
		return between(b, a)
	case additive && a.isMoment() && b.isDuration():
		return shift(a, b, sign)
	case additive && a.isDuration() && b.isDuration():
		k := a.kind
		if k != b.kind {
			k = kindDuration
		}
		return duration(int64(a.months)+sign*int64(b.months), a.n+sign*b.n, a.nanoseconds()+sign*b.nanoseconds(), k)
	case !additive && a.isDuration() && b.isNumber():
		return scale(operator, a, b)
	case operator == '/' && a.isDuration() && b.isDuration():
		return ratio(a, b)
	case a.isDuration() && operator == '+' && b.isMoment(), a.isNumber() && operator == '*' && b.isDuration():
		return temporalArithmetic(operator, b, a)
	}
	return Value{}
}

// between returns the duration from one moment to another: in seconds between those that tell the day or
// the time, and in months between two years or two months. One without a zone is taken to be in UTC.
func between(from, to Value) Value {
	switch {
	case from.kind <= kindDate && to.kind <= kindDate, from.kind == kindTime && to.kind == kindTime:
		return duration(0, to.n-from.n, to.nanoseconds()-from.nanoseconds(), kindDayTimeDuration)
	case from.kind == to.kind && from.isDated():
		a, b := from.local(), to.local()
		return duration(int64(b.Year()-a.Year())*12+int64(b.Month()-a.Month()), 0, 0, kindYearMonthDuration)
	}
	return Value{}
}

// shift moves a moment forward or back by a duration: first by its months, to the month's last day if
// the day is lacking, and then by its seconds.
func shift(v, by Value, sign int64) Value {
	noSeconds := by.n == 0 && by.f == 0
	fits := v.kind <= kindDate || v.kind == kindTime && by.months == 0 ||
		noSeconds && (v.kind == kindYearMonth || v.kind == kindYear && by.months%12 == 0)
	if !fits {
		return Value{}
	}
	t := v.local()
	moved := t.AddDate(0, int(sign)*int(by.months), 0)
	if moved.Day() != t.Day() { // it has run over into the next month
		moved = moved.AddDate(0, 0, -moved.Day())
	}
	return moment(time.Unix(moved.Unix()+sign*by.n, v.nanoseconds()+sign*by.nanoseconds()).UTC(), v.zone, v.kind)
}

// seconds returns the seconds of a duration as a decimal.
func (v Value) seconds() Value {
	r := big.NewRat(v.nanoseconds(), 1e9)
	return exact(r.Add(r, big.NewRat(v.n, 1)), kindDecimal)
}

// scale multiplies or divides a duration by a number, to the nearest month and nanosecond.
func scale(operator byte, v, by Value) Value {
	by = toDecimal(by)
	months, seconds := round(arithmetic(operator, Int(int64(v.months)), by)), arithmetic(operator, v.seconds(), by)
	whole := floor(seconds)
	if !months.OK() || !whole.OK() || math.Abs(months.f) > math.MaxInt32 || math.Abs(whole.f) > maxSeconds {
		return Value{}
	}
	return duration(int64(months.f), whole.n, int64(math.Round(arithmetic('-', seconds, whole).f*1e9)), v.kind)
}

// ratio divides two durations that both count only months, or both only seconds.
func ratio(a, b Value) Value {
	switch {
	case a.months == 0 && b.months == 0:
		return quotient(a.seconds(), b.seconds())
	case a.n == 0 && a.f == 0 && b.n == 0 && b.f == 0:
		return quotient(Int(int64(a.months)), Int(int64(b.months)))
	}
	return Value{}
}

// magnitude is ABS, for a duration as well.
func magnitude(v Value) Value {
	switch {
	case !v.isDuration():
		return absolute(v)
	case v.months < 0 || v.n < 0:
		return negate(v)
	}
	return v
}
