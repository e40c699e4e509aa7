package value

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"
)

// maxZone is the greatest offset of a time zone, in minutes.
const maxZone = 14 * 60

// parseMoment reads an xsd:dateTime, or an xsd:date as its first instant. Without a zone it is in UTC.
func parseMoment(text string, k kind) Value {
	v := Value{kind: k}
	text, ok := v.cutZone(text)
	date, clock, timed := strings.Cut(text, "T")
	day, isDay := parseDay(date)
	if !ok || !isDay || timed != (k == kindDateTime) {
		return Value{}
	}
	v.n = day.Unix() - int64(v.zone)*60
	if timed && !v.addClock(clock) {
		return Value{}
	}
	return v
}

// cutZone reads the zone at the end of text, if there is one, and returns the rest.
func (v *Value) cutZone(text string) (rest string, ok bool) {
	if rest, v.zoned = strings.CutSuffix(text, "Z"); v.zoned {
		return rest, true
	}
	at := len(text) - len("+00:00")
	if at < 0 || text[at] != '+' && text[at] != '-' || text[at+3] != ':' {
		return text, true
	}
	hours, minutes := twoDigits(text[at+1:]), twoDigits(text[at+4:])
	if v.zoned, v.zone = true, int16(hours*60+minutes); text[at] == '-' {
		v.zone = -v.zone
	}
	return text[:at], minutes < 60 && hours*60+minutes <= maxZone
}

func parseDay(text string) (time.Time, bool) {
	at := len(text) - len("-01-01")
	if at < 0 || text[at] != '-' || text[at+3] != '-' {
		return time.Time{}, false
	}
	digits := strings.TrimPrefix(text[:at], "-")
	if !isDigits(digits) || len(digits) < 4 || len(digits) > 11 || len(digits) > 4 && digits[0] == '0' {
		return time.Time{}, false
	}
	year, _ := strconv.Atoi(text[:at])
	month, day := time.Month(twoDigits(text[at+1:])), twoDigits(text[at+4:])
	t := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	return t, t.Month() == month && t.Day() == day
}

func (v *Value) addClock(text string) bool {
	clock, fraction, pointed := strings.Cut(text, ".")
	if len(clock) != len("00:00:00") || clock[2] != ':' || clock[5] != ':' || !isDigits(fraction) || pointed && fraction == "" {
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
	if !isDigits(text[:2]) {
		return 100
	}
	return int(text[0]-'0')*10 + int(text[1]-'0')
}

func compareInstants(a, b Value) int { return cmp.Or(cmp.Compare(a.n, b.n), cmp.Compare(a.f, b.f)) }

// compareMoments follows XML Schema: a moment without a zone may lie in any, so it has no order with
// a zoned one that is less than 14 hours away.
func compareMoments(a, b Value) (order int, ok bool) {
	return compareInstants(a, b), a.zoned == b.zoned || max(a.n-b.n, b.n-a.n) > maxZone*60
}

// local returns a moment as the clocks in its own zone show it.
func (v Value) local() time.Time { return time.Unix(v.n+int64(v.zone)*60, 0).UTC() }

// field makes the function that takes a part from a moment.
func field(part func(time.Time) int) func(Value) Value {
	return func(v Value) Value {
		if !v.isMoment() {
			return Value{}
		}
		return Int(int64(part(v.local())))
	}
}

func month(t time.Time) int { return int(t.Month()) }

func seconds(v Value) Value {
	if !v.isMoment() {
		return Value{}
	}
	return typed(strconv.Itoa(v.local().Second())+strconv.FormatFloat(v.f, 'f', -1, 64)[1:], "decimal")
}

func zoneText(v Value) Value {
	if !v.isMoment() {
		return Value{}
	}
	text := v.text()
	rest, _ := v.cutZone(text)
	return String(text[len(rest):])
}

func zoneDuration(v Value) Value {
	if !v.isMoment() || !v.zoned {
		return Value{}
	}
	text, minutes := "PT", v.zone
	if minutes < 0 {
		text, minutes = "-PT", -minutes
	}
	if minutes >= 60 {
		text += fmt.Sprint(minutes/60, "H")
	}
	if minutes%60 > 0 {
		text += fmt.Sprint(minutes%60, "M")
	}
	if minutes == 0 {
		text += "0S"
	}
	return typed(text, "dayTimeDuration")
}
