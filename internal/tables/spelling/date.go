package spelling

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
)

// An Order says which comes first in a date such as 01/02/2024.
type Order uint8

// The orders.
const (
	DayFirst Order = iota
	MonthFirst
)

var (
	clock = regexp.MustCompile(`(?i)(?:T|,? +(?:at )?)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]\.?m\.?)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
	// figures matches a date without a word in it.
	figures = regexp.MustCompile(`^(\d{1,4})([-/.]|\. |年)(\d{1,2})([-/.]|\. |月)(\d{1,4})日?$`)
	// worded matches 3 March 2024, 3-Mar-24 and Sunday, March 3rd, 2024.
	worded = regexp.MustCompile(`(?i)^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?` +
		`(?:(\d{1,2})(?:st|nd|rd|th|\.)?[ /-]?(?:of |de )?(\pL{3,})|(\pL{3,})\.?[ /-](\d{1,2})(?:st|nd|rd|th)?)\.?,?[ /-]?(?:de )?(\d{4}|\b\d\d)$`)
)

// months holds each month's name in English, German, French, Spanish, Italian, Portuguese and Dutch.
var months = [...]string{
	" january januar janvier enero gennaio janeiro januari",
	" february februar février febrero febbraio fevereiro februari",
	" march märz mrz mars marzo março maart mrt",
	" april avril abril aprile",
	" may mai mayo maggio maio mei",
	" june juni juin junio giugno junho",
	" july juli juillet julio luglio julho",
	" august août agosto augustus",
	" september septembre septiembre settembre setembro",
	" october oktober octobre octubre ottobre outubro",
	" november novembre noviembre novembro",
	" december dezember décembre diciembre dicembre dezembro",
}

// Date reads a date, perhaps with a time of day, and spells it as xsd:date or xsd:dateTime does. The
// order matters only where the date itself leaves it open. A year of two digits lies from 1969 to 2068.
func Date(text string, order Order) (value string, ok bool) {
	const shortest, longest = len("1/2/03"), 60
	if len(text) < shortest || len(text) > longest {
		return "", false
	}
	if value, ok := ISO(text); ok && !strings.Contains(value, ".") {
		return value, true
	}
	timeOfDay := ""
	if strings.Contains(text, ":") {
		m := clock.FindStringSubmatch(text)
		if m == nil {
			return "", false
		}
		if timeOfDay, ok = spellTime(m[1], m[2], m[3], m[4], m[5], m[6]); !ok {
			return "", false
		}
		text = text[:len(text)-len(m[0])]
	}
	year, month, day := splitDate(text, order)
	if len(year) != 2 && len(year) != 4 || len(day) > 2 {
		return "", false
	}
	y, d := number(year), number(day)
	if len(year) == 2 {
		y = 1969 + (y+31)%100
	}
	if month < 1 || month > 12 || time.Date(y, time.Month(month), d, 0, 0, 0, 0, time.UTC).Day() != d {
		return "", false
	}
	return fmt.Sprintf("%04d-%02d-%02d%s", y, month, d, timeOfDay), true
}

// ISO reads a date, or a date and a time, as XML Schema spells it or with SQL's space for the T.
func ISO(text string) (value string, ok bool) {
	const date = len(time.DateOnly)
	if len(text) < date || text[4] != '-' {
		return "", false
	}
	layout := time.DateOnly
	if len(text) > date {
		if len(text) < len(time.DateTime) || text[date+3] != ':' || strings.Contains(text, ",") {
			return "", false
		}
		if text[date] == ' ' {
			text = text[:date] + "T" + text[date+1:]
		}
		if layout = "2006-01-02T15:04:05"; strings.ContainsAny(text[date:], "Z+-") {
			layout = time.RFC3339
		}
	}
	_, err := time.Parse(layout, text)
	return text, err == nil && (layout != time.RFC3339 || rdf.WellTyped(text, rdf.XSDDateTime)) // which knows fewer zones
}

// HasShortYear reports whether a date leaves out its century.
func HasShortYear(date string) bool {
	run := 0
	for i := 0; i < len(date) && run < 4 && date[i] != ':'; i++ {
		if run++; !rdf.IsDigits(date[i : i+1]) {
			run = 0
		}
	}
	return run < 4
}

func splitDate(text string, order Order) (year string, month int, day string) {
	if m := figures.FindStringSubmatch(text); m != nil {
		first, second, third, dotted := m[1], m[3], m[5], m[2][0] == '.'
		switch {
		case len(first) == 4 && (m[2] == m[4] || m[2] == "年"):
			return first, number(second), third
		case m[2] != m[4], m[2] != "/" && len(third) == 2 && len(first)+len(second) < 4: // a version or a score
			return "", 0, ""
		case order == DayFirst, dotted && number(second) <= 12: // nobody who writes dots puts the month first
			return third, number(second), first
		}
		return third, number(first), second
	}
	if m := worded.FindStringSubmatch(text); m != nil {
		name := " " + strings.ToLower(m[2]+m[3])
		for i, names := range months {
			if strings.Contains(names, name) {
				return m[5], i + 1, m[1] + m[4]
			}
		}
	}
	return "", 0, ""
}

func spellTime(hour, minute, second, fraction, half, zone string) (string, bool) {
	h := number(hour)
	if half != "" {
		if h < 1 || h > 12 {
			return "", false
		}
		if h %= 12; half[0]|0x20 == 'p' {
			h += 12
		}
	}
	if fraction = strings.TrimRight(fraction, "0"); fraction != "" {
		fraction = "." + fraction
	}
	if offset := strings.Replace(zone, ":", "", 1) + "00"; zone != "" && (zone[0] == '+' || zone[0] == '-') {
		if offset[1:5] > "1400" || offset[3] > '5' {
			return "", false
		}
		zone = offset[:3] + ":" + offset[3:5]
	} else if zone != "" {
		zone = "Z"
	}
	return fmt.Sprintf("T%02d:%s:%s%s%s", h, minute, cmp.Or(second, "00"), fraction, zone), h < 24 && number(minute) < 60 && number(second) < 60
}

// number returns the value of a few digits, or 0 for none.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}
