package value

import (
	"math"
	"sort"
	"time"
)

// A Range holds at least the values for which some comparisons with constants are true. It is a little
// wider, so that it need not know how floats round or what zone a date is in.
type Range struct {
	numbers  interval
	instants interval // at which dates begin, in seconds since 1970
	others   bool     // whether it has all that [Order] puts after the dates
}

type interval struct{ from, to float64 }

var nowhere = interval{math.Inf(1), math.Inf(-1)}

func (i interval) has(x float64) bool { return i.from <= x && x <= i.to }

const secondsInYear = 366 * secondsInDay

// RangeOf returns the range of the values that have a relation to a bound, if the bound is a number or a date.
func RangeOf(relation Relation, bound Value) (r Range, ok bool) {
	switch {
	case bound.kind == kindYear:
		bound = partYear.of(bound)
		fallthrough
	case bound.isNumber() && !math.IsNaN(bound.f):
		// Within the floats, rounding to one moves a number by less than this.
		const floatError, leastFloat, mostFloat = 1e-6, 1e-37, 1e38
		if math.Abs(bound.f) > mostFloat {
			return r, false
		}
		slack := math.Abs(bound.f)*floatError + leastFloat
		r.numbers = interval{bound.f - slack, bound.f + slack}
		r.instants = interval{startOfYear(r.numbers.from), startOfYear(r.numbers.to + 1)}
	case bound.kind == kindYearMonth:
		r.numbers, r.instants = nowhere, interval{float64(bound.n), float64(bound.n + 31*secondsInDay)}
	case bound.isDated():
		r.numbers, r.instants = nowhere, interval{float64(bound.n), float64(bound.n + secondsInDay)}
	default:
		return r, false
	}
	const zones = 3 * secondsInDay // two zones and a day
	r.instants = interval{r.instants.from - zones, r.instants.to + zones}
	for _, i := range []*interval{&r.numbers, &r.instants} {
		if *i != nowhere && outcome(relation)&(below|atMost) != 0 {
			i.from = math.Inf(-1)
		}
		if *i != nowhere && outcome(relation)&(above|atLeast) != 0 {
			i.to = math.Inf(1)
		}
	}
	return r, outcome(relation) != below|above
}

func startOfYear(year float64) float64 {
	const most = 2e11 // beyond any that is read
	return float64(time.Date(int(math.Floor(max(-most, min(year, most)))), 1, 1, 0, 0, 0, 0, time.UTC).Unix())
}

// OfYears returns the range of the values whose YEAR is in r, which must be that of a number. Durations have
// years too.
func (r Range) OfYears() Range { return Range{nowhere, r.instants, true} }

// Intersect returns the range of the values that are in both.
func (r Range) Intersect(s Range) Range {
	both := func(a, b interval) interval { return interval{max(a.from, b.from), min(a.to, b.to)} }
	return Range{both(r.numbers, s.numbers), both(r.instants, s.instants), r.others && s.others}
}

// Has reports whether a number or a day is in the range.
func (r Range) Has(v Value) bool {
	return v.isNumber() && r.numbers.has(v.f) || v.isDated() && r.instants.has(float64(v.n))
}

// IsLongPeriod reports whether s is a month or a year, which can begin long before a range that it reaches into.
func (s Scalar) IsLongPeriod() bool { return s.kind > kindDate }

// Cut returns where the range begins and ends in a list of n values that is sorted by [Order].
func (r Range) Cut(n int, at func(i int) Value, hasLongPeriods bool) (parts [][2]int) {
	find := func(first, last kind, isPast func(Value) bool) int {
		return sort.Search(n, func(i int) bool {
			v := at(i)
			return v.kind > last || v.kind >= first && isPast(v)
		})
	}
	if hasLongPeriods {
		r.instants.from -= secondsInYear
	}
	parts = [][2]int{{
		find(kindInteger, kindDouble, func(v Value) bool { return v.f >= r.numbers.from }),
		find(kindInteger, kindDouble, func(v Value) bool { return v.f > r.numbers.to }),
	}, {
		find(kindDateTime, kindYear, func(v Value) bool { return float64(v.n) >= r.instants.from }),
		find(kindDateTime, kindYear, func(v Value) bool { return float64(v.n) > r.instants.to }),
	}}
	if r.others {
		parts = append(parts, [2]int{find(kindYear, kindYear, func(Value) bool { return false }), n})
	}
	for i, part := range parts {
		parts[i][1] = max(part[0], part[1])
	}
	return parts
}
