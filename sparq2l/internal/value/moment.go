package value

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A moment is a value of one of XML Schema's types for dates and times. It is held as its first instant.
// The fields that its type lacks come from a reference date, and without a zone it is held as if in UTC.

const (
	// maxZone is the greatest offset of a time zone, in minutes.
	maxZone = 14 * 60
	noZone  = math.MinInt16

	secondsInDay = 24 * 60 * 60
)

// temporals describes the datatypes of moments and durations.
var temporals = [...]struct {
	name string
	// layout is that of package time, less the zone. A lexical form becomes one of xsd:dateTime when its
	// first skip bytes give way to before, and after follows it. 1972 has a 29 February.
	layout        string
	skip          int
	before, after string
}{
	kindDateTime:          {name: "dateTime", layout: "2006-01-02T15:04:05.999999999"},
	kindDate:              {name: "date", layout: "2006-01-02", after: "T00:00:00"},
	kindYearMonth:         {name: "gYearMonth", layout: "2006-01", after: "-01T00:00:00"},
	kindYear:              {name: "gYear", layout: "2006", after: "-01-01T00:00:00"},
	kindTime:              {name: "time", layout: "15:04:05.999999999", before: "1972-12-31T"},
	kindMonthDay:          {name: "gMonthDay", layout: "--01-02", skip: 2, before: "1972-", after: "T00:00:00"},
	kindMonth:             {name: "gMonth", layout: "--01", skip: 2, before: "1972-", after: "-01T00:00:00"},
	kindDay:               {name: "gDay", layout: "---02", skip: 3, before: "1972-12-", after: "T00:00:00"},
	kindDuration:          {name: "duration"},
	kindYearMonthDuration: {name: "yearMonthDuration"},
	kindDayTimeDuration:   {name: "dayTimeDuration"},
}

// temporalKind returns the kind of the datatype with that local name, if it is one of those above.
func temporalKind(datatype string) kind {
	if datatype == "dateTimeStamp" {
		return kindDateTime
	}
	for k := kindDateTime; k <= kindDayTimeDuration; k++ {
		if temporals[k].name == datatype {
			return k
		}
	}
	return kindError
}

func parseMoment(text string, k kind) Value {
	form := &temporals[k]
	text, zone, ok := cutZone(text)
	text, dashed := strings.CutPrefix(text, form.layout[:form.skip])
	date, clock, _ := strings.Cut(form.before+text+form.after, "T")
	day, isDay := parseDay(date)
	v := Value{kind: k, zone: zone}
	if v.n = day.Unix() - v.offset(); !ok || !dashed || !isDay || !v.addClock(clock) {
		return Value{}
	}
	if k == kindTime && strings.HasPrefix(clock, "24") { // with no day to end, it is the same as 00:00:00
		v.n -= secondsInDay
	}
	return v
}

// moment returns the value of a kind that shows the fields of local, in a zone.
func moment(local time.Time, zone int16, k kind) Value {
	v := typed(local.Format(temporals[k].layout)+spellZone(zone), temporals[k].name)
	if v.kind != k { // the year has too many digits
		return Value{}
	}
	return v
}

// cutZone reads the zone at the end of text, if there is one, and returns the rest.
func cutZone(text string) (rest string, zone int16, ok bool) {
	if rest, inUTC := strings.CutSuffix(text, "Z"); inUTC {
		return rest, 0, true
	}
	at := len(text) - len("+00:00")
	if at < 0 || text[at] != '+' && text[at] != '-' || text[at+3] != ':' {
		return text, noZone, true
	}
	hours, minutes := twoDigits(text[at+1:]), twoDigits(text[at+4:])
	if zone = int16(hours*60 + minutes); text[at] == '-' {
		zone = -zone
	}
	return text[:at], zone, minutes < 60 && hours*60+minutes <= maxZone
}

func spellZone(zone int16) string {
	switch {
	case zone == noZone:
		return ""
	case zone == 0:
		return "Z"
	case zone < 0:
		return fmt.Sprintf("-%02d:%02d", -zone/60, -zone%60)
	}
	return fmt.Sprintf("+%02d:%02d", zone/60, zone%60)
}

func parseDay(text string) (time.Time, bool) {
	at := len(text) - len("-01-01")
	if at < 0 || text[at] != '-' || text[at+3] != '-' {
		return time.Time{}, false
	}
	digits := strings.TrimPrefix(text[:at], "-")
	if !rdf.IsDigits(digits) || len(digits) < 4 || len(digits) > 11 || len(digits) > 4 && digits[0] == '0' {
		return time.Time{}, false
	}
	year, _ := strconv.Atoi(text[:at])
	month, day := time.Month(twoDigits(text[at+1:])), twoDigits(text[at+4:])
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return t, t.Month() == month && t.Day() == day
}

func (v *Value) addClock(text string) bool {
	clock, fraction, pointed := strings.Cut(text, ".")
	if len(clock) != len("00:00:00") || clock[2] != ':' || clock[5] != ':' || pointed && !rdf.IsDigits(fraction) {
		return false
	}
	if pointed {
		v.f, _ = strconv.ParseFloat(text[len(clock):], 64)
	}
	hours, minutes, seconds := twoDigits(clock), twoDigits(clock[3:]), twoDigits(clock[6:])
	v.n += int64(hours*3600 + minutes*60 + seconds)
	return hours < 24 && minutes < 60 && seconds < 60 || clock == "24:00:00" && v.f == 0
}

// twoDigits reads the start of text. What is no number reads as one that is too large for any field.
func twoDigits(text string) int {
	if !rdf.IsDigits(text[:2]) {
		return 100
	}
	return int(text[0]-'0')*10 + int(text[1]-'0')
}

func (v Value) zoned() bool { return v.zone != noZone }

// offset returns by how many seconds the clocks of a moment's zone are ahead of UTC.
func (v Value) offset() int64 { return offsetOf(v.zone) }

func offsetOf(zone int16) int64 {
	if zone == noZone {
		return 0
	}
	return int64(zone) * 60
}

// nanoseconds returns the fraction of a second, which is as fine as computed values go.
func (v Value) nanoseconds() int64 { return min(int64(math.Round(v.f*1e9)), 1e9-1) }

// local returns a moment as the clocks in its own zone show it.
func (v Value) local() time.Time { return time.Unix(v.n+v.offset(), v.nanoseconds()).UTC() }

func compareInstants(a, b Value) int { return cmp.Or(cmp.Compare(a.n, b.n), cmp.Compare(a.f, b.f)) }

// compareMoments compares two of a kind as XML Schema does: a moment without a zone may lie in any, so it
// has no order with a zoned one that is less than 14 hours away.
func compareMoments(a, b Value) (outcome, bool) {
	return outcomeOf(compareInstants(a, b)), a.zoned() == b.zoned() || max(a.n-b.n, b.n-a.n) > maxZone*60
}

// comparePeriods places a moment before, within or after a period of a longer kind. Unless both have
// a zone, it goes by the dates as they are written.
func comparePeriods(v, period Value) outcome {
	start, at := period.local(), v.n+v.offset()
	if v.zoned() && period.zoned() {
		at = v.n + period.offset()
	}
	var end int64
	switch period.kind {
	case kindYear:
		end = start.AddDate(1, 0, 0).Unix()
	case kindYearMonth:
		end = start.AddDate(0, 1, 0).Unix()
	default:
		end = start.Unix() + secondsInDay
	}
	switch {
	case at < start.Unix():
		return less
	case at < end:
		return overlapping
	case period.kind == kindDate && v.zoned() && !period.zoned() && v.n <= end+maxZone*60:
		// The day may still last in some zone, and the W3C's tests hold that > is not true until it cannot.
		return atLeast
	}
	return greater
}

// A part is a field of a moment or of a duration.
type part uint8

const (
	partYear part = iota
	partMonth
	partDay
	partHours
	partMinutes
	partSeconds
)

// has reports whether a moment of a kind tells a part. A date has the time of its first instant.
func (k kind) has(p part) bool {
	switch k {
	case kindDateTime, kindDate:
		return true
	case kindTime:
		return p >= partHours
	case kindYearMonth:
		return p <= partMonth
	case kindYear:
		return p == partYear
	case kindMonthDay:
		return p == partMonth || p == partDay
	}
	return k == kindMonth && p == partMonth || k == kindDay && p == partDay
}

// of takes the part from a moment or a duration.
func (p part) of(v Value) Value {
	switch {
	case v.isDuration():
		return p.ofDuration(v)
	case !v.kind.has(p):
		return Value{}
	}
	t := v.local()
	if p == partSeconds {
		return typed(strconv.Itoa(t.Second())+strconv.FormatFloat(v.f, 'f', -1, 64)[1:], "decimal")
	}
	return Int(p.ofTime(t))
}

// ofTime is for the parts that are whole numbers.
func (p part) ofTime(t time.Time) int64 {
	switch p {
	case partYear:
		return int64(t.Year())
	case partMonth:
		return int64(t.Month())
	case partDay:
		return int64(t.Day())
	case partHours:
		return int64(t.Hour())
	default:
		return int64(t.Minute())
	}
}

func zoneText(v Value) Value {
	if !v.isMoment() {
		return Value{}
	}
	text := v.text()
	rest, _, _ := cutZone(text)
	return String(text[len(rest):])
}

func zoneDuration(v Value) Value {
	if !v.isMoment() || !v.zoned() {
		return Value{}
	}
	return duration(0, v.offset(), 0, kindDayTimeDuration)
}

// adjust is ADJUST: the same instant in another zone. A moment without a zone is given that one, and the
// empty string takes the zone away.
func adjust(v, to Value) Value {
	switch {
	case v.kind != kindDateTime && v.kind != kindDate && v.kind != kindTime:
		return Value{}
	case to.kind == kindString && to.text() == "":
		return moment(v.local(), noZone, v.kind)
	case !to.isDuration() || to.months != 0 || to.f != 0 || to.n%60 != 0 || max(to.n, -to.n) > maxZone*60:
		return Value{}
	case v.zoned():
		v.zone = int16(to.n / 60)
	}
	return moment(v.local(), int16(to.n/60), v.kind)
}
