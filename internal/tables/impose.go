package tables

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/tables/spelling"
)

// impose gives a column the type that a descriptor declares. A cell that is not of it stays text, with a warning.
func (t *Table) impose(c *Column, f *field) {
	c.Field, c.Datatype = f, rdf.XSDString
	var read reading
	datatype := rdf.XSDString
	switch f.Type {
	case "integer", "year":
		number := t.numberReading(c, f)
		datatype, read = rdf.XSDInteger, func(text string) (string, bool) {
			value, ok := number(text)
			return value, ok && rdf.WellTyped(value, rdf.XSDInteger)
		}
	case "number":
		datatype, read = rdf.XSDDecimal, t.numberReading(c, f)
	case "boolean":
		datatype, read = rdf.XSDBoolean, f.boolean
	case "date":
		datatype, read = rdf.XSDDate, t.dateReading(c, f)
	case "datetime":
		datatype, read = rdf.XSDDateTime, t.dateReading(c, f)
	}
	if read == nil {
		return
	}
	c.strays = map[int]bool{}
	for i, text := range t.present(c) {
		if value, ok := read(text); !ok {
			c.strays[i] = true
			t.warnOf(c, i, fmt.Sprintf("has a cell that is not of its declared type, %s, and stays text", f.Type))
		} else if datatype == rdf.XSDDecimal && !rdf.WellTyped(value, datatype) {
			datatype = rdf.XSDDouble
		}
	}
	t.respell(c, func(text string) (string, bool) {
		if value, ok := read(text); ok {
			return value, true
		}
		return text, !isMissing(text)
	}, datatype)
}

func (f *field) boolean(text string) (string, bool) {
	yes, no := f.TrueValues, f.FalseValues
	if yes == nil {
		yes = list{"true", "1", "yes"}
	}
	if no == nil {
		no = list{"false", "0", "no"}
	}
	is := func(value string) bool { return strings.EqualFold(value, text) }
	if slices.ContainsFunc(yes, is) {
		return "true", true
	}
	return "false", slices.ContainsFunc(no, is)
}

// bareNumber matches the number in a text such as "about 12 kg".
var bareNumber = regexp.MustCompile(`-?\d(?:[\d.,' ]*\d)?`)

func (t *Table) numberReading(c *Column, f *field) reading {
	mark := spelling.Point
	if f.DecimalChar == "," || f.DecimalChar == "" && (f.GroupChar == "." ||
		f.GroupChar == "" && t.fit(c, numbers(spelling.Comma)).good > t.fit(c, numbers(spelling.Point)).good) {
		mark = spelling.Comma
	}
	return func(text string) (string, bool) {
		if value, ok := spelling.Plain(text); ok && t.dialect.native && f.DecimalChar == "" {
			return value, true
		}
		if value, _, ok := spelling.Number(text, mark); ok {
			return value, true
		}
		if text == "INF" || text == "-INF" {
			return text, true
		}
		if f.BareNumber != nil && !*f.BareNumber {
			text = bareNumber.FindString(text)
		}
		if f.GroupChar != "" {
			text = strings.ReplaceAll(text, f.GroupChar, "")
		}
		// Neither zeros in front nor any length make it an id now.
		digits, negative := strings.CutPrefix(strings.TrimPrefix(strings.TrimSpace(text), "+"), "-")
		whole, fraction, _ := strings.Cut(digits, string(mark))
		value, ok := spelling.Plain(strings.TrimLeft(whole, "0") + "." + fraction + "0")
		if negative && value != "0" {
			value = "-" + value
		}
		return value, ok && whole != ""
	}
}

var strptime = strings.NewReplacer("%Y", "2006", "%y", "06", "%m", "01", "%d", "02", "%b", "Jan", "%B", "January", "%j", "002",
	"%H", "15", "%I", "03", "%M", "04", "%S", "05", "%f", "999999", "%p", "PM", "%a", "Mon", "%A", "Monday")

// dateReading returns nil if neither the format nor the dates say which of day and month comes first.
func (t *Table) dateReading(c *Column, f *field) reading {
	order, layout := spelling.DayFirst, ""
	if format := strings.ReplaceAll(strings.TrimPrefix(f.Format, "fmt:"), "%-", "%"); strings.Contains(format, "%") {
		if layout = strptime.Replace(format); strings.Index(format, "%m") < strings.Index(format, "%d") {
			order = spelling.MonthFirst
		}
	} else if fitting, _, sure := t.dateOrder(c); sure {
		order = fitting
	} else {
		return nil
	}
	return func(text string) (value string, ok bool) {
		if parsed, err := time.Parse(layout, text); err == nil {
			value, ok = parsed.Format("2006-01-02T15:04:05.999999999"), true
		} else if days, plain := spelling.Plain(text); plain && len(days) >= len("10000") { // as a workbook counts them
			value, ok = spelling.ISO(epoch(false).spell(dateMark + days))
		} else if value, ok = spelling.ISO(text); !ok || !t.dialect.plain {
			value, ok = spelling.Date(text, order)
		}
		if f.Type == "date" {
			value = strings.TrimSuffix(value, "T00:00:00")
			return value, ok && !strings.Contains(value, "T")
		}
		value, _ = withTime(value)
		return value, ok
	}
}
