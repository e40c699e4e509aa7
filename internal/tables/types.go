package tables

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/tables/spelling"
)

// A dialect is what a file's format says of its cells.
type dialect struct {
	exact bool // a program wrote the cells, so text is kept as it is
	plain bool // only plain numbers and ISO dates are not text
	// native says that cells may be numbers of the file's own, which are spelt with a point whatever its texts have.
	native bool
	// These are the decimal marks to assume for 1.234 and for 1,234 where no cell settles it, or 0 for none.
	withPoint, withComma spelling.Mark
}

var (
	// missingAnywhere are the spellings of a missing value that nobody means as text.
	missingAnywhere = setOf(`NULL null (null) <null> <NULL> \N N/A n/a #N/A #NULL! #DIV/0! #VALUE! #REF! #NAME? #NUM! #SPILL! #CALC!`)
	// missingAmongValues are missing among numbers and dates. Among text, NA is Namibia.
	missingAmongValues = setOf(`NA na N.A. n.a. <NA> Null NaN nan NaT None none nil - -- – — . .. ? 0000-00-00`)
	// verbatim are the last words in the names of columns whose figures are no quantities: version 1.10 is not 1.1.
	verbatim = setOf("phone telephone tel fax zip zipcode postal postcode version section isbn icd ssn")
)

func isVerbatim(c *Column) bool {
	words := slices.DeleteFunc(columnName(c.Name).stem, isNumeral)
	return len(words) > 0 && verbatim[words[len(words)-1]]
}

func isMissing(text string) bool {
	return text == "" || len(text) <= len("0000-00-00") && (text[0] < '1' || text[0] > '9') && (missingAmongValues[text] || missingAnywhere[text])
}

// A reading gives the value of a cell, if the cell is of its type.
type reading func(text string) (value string, ok bool)

// decideTypes gives each column the type that all of its cells have, and respells the cells as values of it.
func (t *Table) decideTypes(ctx context.Context, schema *tableSchema) error {
	var undecided []*Column
	marks := map[spelling.Mark]bool{}
	for _, c := range t.Columns {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		t.dropMissing(c, schema)
		if field := schema.field(c.Name); field != nil && field.Type != "" && field.Type != "any" {
			t.impose(c, field)
		} else if mark, decided := t.decideType(c, schema); !decided {
			undecided = append(undecided, c)
		} else if mark != 0 {
			marks[mark] = true
		}
	}
	for _, c := range undecided {
		t.decideMark(c, marks)
	}
	for _, c := range t.Columns {
		t.measure(c)
		t.suspectDays(c)
	}
	return nil
}

func (t *Table) dropMissing(c *Column, schema *tableSchema) {
	missing, declared := schema.missing(c.Name)
	if !declared {
		if missing = missingAnywhere; t.dialect.exact {
			return
		}
	}
	for i := range c.cells {
		if text, ok := t.cell(c, i); ok && (declared || len(text) < 8) && missing[text] {
			c.cells[i] = 0
			if at, seen := slices.BinarySearch(t.Missing, text); !seen {
				t.Missing = slices.Insert(t.Missing, at, strings.Clone(text))
			}
		}
	}
}

// present yields the cells that must fit a type for the column to have it.
func (t *Table) present(c *Column) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i := range c.cells {
			if text, ok := t.cell(c, i); ok && !isMissing(text) && !yield(i, text) {
				return
			}
		}
	}
}

// A fit tells how well a reading suits a column.
type fit struct {
	good, bad int
	firstBad  int // a cell
}

func (f fit) whole() bool { return f.bad == 0 && f.good > 0 }

// fit gives up once it is plain that the column is of another type.
func (t *Table) fit(c *Column, read reading) (f fit) {
	for i, text := range t.present(c) {
		if _, ok := read(text); ok {
			f.good++
			continue
		}
		if f.bad == 0 {
			f.firstBad = i
		}
		if f.bad++; f.bad > 20+f.good {
			break
		}
	}
	return f
}

// differs returns the first cell that two readings give different values.
func (t *Table) differs(c *Column, one, other reading) (cell int, found bool) {
	for i, text := range t.present(c) {
		a, _ := one(text)
		if b, _ := other(text); a != b {
			return i, true
		}
	}
	return 0, false
}

// decideType returns the decimal mark that the column proves, if any. It leaves undecided a column of
// numbers that either mark can read.
func (t *Table) decideType(c *Column, schema *tableSchema) (proven spelling.Mark, decided bool) {
	c.Datatype = rdf.XSDString
	if _, declared := schema.missing(c.Name); declared && t.holds(c, isMissing) {
		return 0, true
	}
	plain := t.plainNumbers(c)
	best := t.fit(c, plain)
	switch {
	case best.whole() && (t.dialect.native || !t.holds(c, isPlainFraction)):
		t.respellNumbers(c, plain)
		return 0, true
	case t.fit(c, t.boolean).whole():
		t.respell(c, t.boolean, rdf.XSDBoolean)
		return 0, true
	case t.dialect.plain:
		if t.fit(c, spelling.ISO).whole() {
			t.respellDates(c, spelling.ISO)
		}
		return 0, true
	case !isVerbatim(c):
		point, comma := t.fit(c, numbers(spelling.Point)), t.fit(c, numbers(spelling.Comma))
		switch {
		case point.whole() && comma.whole():
			return 0, false
		case point.whole():
			t.respellNumbers(c, numbers(spelling.Point))
			return spelling.Point, true
		case comma.whole() && t.dialect.native && t.holds(c, isPlainFraction):
			t.warnOfMark(c, point.firstBad)
			return 0, true
		case comma.whole():
			t.respellNumbers(c, numbers(spelling.Comma))
			c.Comma = true
			return spelling.Comma, true
		}
		if best = point; comma.good > point.good {
			best = comma
		}
	}
	t.decideDates(c, best)
	return 0, true
}

// holds reports whether some cell that is not empty passes a test.
func (t *Table) holds(c *Column, test func(text string) bool) bool {
	for i := range c.cells {
		if text, _ := t.cell(c, i); text != "" && test(text) {
			return true
		}
	}
	return false
}

func isPlainFraction(text string) bool {
	if !strings.Contains(text, ".") {
		return false
	}
	_, plain := spelling.Plain(text)
	return plain
}

func (t *Table) plainNumbers(c *Column) reading {
	switch {
	case t.dialect.exact && !c.quoted:
		return func(text string) (string, bool) { // the file says that it is a number, however long
			if value, ok := spelling.Plain(text); ok {
				return value, true
			}
			return text, rdf.WellTyped(text, rdf.XSDDouble)
		}
	case isVerbatim(c):
		return func(text string) (string, bool) {
			value, ok := spelling.Plain(text)
			return value, ok && value == text && !strings.Contains(text, ".")
		}
	}
	return spelling.Plain
}

// numbers reads one column, in which all amounts must be of one currency.
func numbers(mark spelling.Mark) reading {
	first := ""
	return func(text string) (string, bool) {
		value, unit, ok := spelling.Number(text, mark)
		if ok {
			first = cmp.Or(first, unit)
		}
		return value, ok && (unit == "" || unit == first)
	}
}

func dates(order spelling.Order) reading {
	return func(text string) (string, bool) { return spelling.Date(text, order) }
}

func (t *Table) boolean(text string) (string, bool) {
	for _, value := range [...]string{"true", "false"} {
		if text == value || !t.dialect.plain && strings.EqualFold(text, value) {
			return value, true
		}
	}
	return "", false
}

// decideMark settles a column such as 1.234 by the marks that the table's other columns prove, or else by
// the file's dialect.
func (t *Table) decideMark(c *Column, proven map[spelling.Mark]bool) {
	at, differs := t.differs(c, numbers(spelling.Point), numbers(spelling.Comma))
	example, _ := t.cell(c, at)
	mark := t.dialect.withPoint
	switch {
	case !differs, proven[spelling.Point] && !proven[spelling.Comma], t.dialect.native && t.holds(c, isPlainFraction):
		mark = spelling.Point
	case proven[spelling.Comma] && !proven[spelling.Point]:
		mark = spelling.Comma
	case strings.Contains(example, ","):
		mark = t.dialect.withComma
	}
	if c.Comma = mark == spelling.Comma; mark != 0 {
		t.respellNumbers(c, numbers(mark))
		return
	}
	t.warnOfMark(c, at)
}

func (t *Table) warnOfMark(c *Column, cell int) {
	t.warnOf(c, cell, `stays text, since its mark may be a decimal mark or part thousands; `+
		`in datapackage.json, give it "type": "number" and a "decimalChar"`)
}

// quantity matches a number with its unit.
var quantity = regexp.MustCompile(`^[-+]?\d[\d.,]* ?([\pL°][\pL²³/]{0,5})$`)

// dateOrder returns the order that fits a column's dates best. If both fit and disagree, it warns.
func (t *Table) dateOrder(c *Column) (_ spelling.Order, _ fit, sure bool) {
	day := t.fit(c, dates(spelling.DayFirst))
	if day.whole() && t.fit(c, spelling.ISO).whole() {
		return spelling.DayFirst, day, true
	}
	month := t.fit(c, dates(spelling.MonthFirst))
	if month.good > day.good {
		return spelling.MonthFirst, month, true
	}
	if month.good == day.good && day.good > day.bad {
		if at, differs := t.differs(c, dates(spelling.DayFirst), dates(spelling.MonthFirst)); differs {
			t.warnOf(c, at, `stays text, since its dates can be read day first or month first; `+
				`in datapackage.json, give it "type": "date" and the "format" "%d/%m/%Y" or "%m/%d/%Y"`)
			return 0, day, false
		}
	}
	return spelling.DayFirst, day, true
}

// decideDates types a column that is not all numbers, though it fits them so well.
func (t *Table) decideDates(c *Column, best fit) {
	order, day, sure := t.dateOrder(c)
	if !sure {
		return
	}
	if day.whole() {
		for i, text := range t.present(c) {
			if spelling.HasShortYear(text) {
				t.warnOf(c, i, "has years of two digits, which are read as 1969 to 2068")
				break
			}
		}
		t.respellDates(c, dates(order))
		return
	}
	kind := "number"
	if day.good > best.good {
		best, kind = day, "date"
	}
	stray := ""
	if best.bad > 0 {
		stray, _ = t.cell(c, best.firstBad)
	}
	unit := ""
	sameUnit := func(text string) (string, bool) {
		m := quantity.FindStringSubmatch(text)
		if m != nil {
			unit = cmp.Or(unit, m[1])
		}
		return "", m != nil && m[1] == unit
	}
	switch {
	case columnName(c.Name).isID, isVerbatim(c), rdf.WellTyped(stray, rdf.XSDInteger): // codes, such as 007
	case best.bad > 0 && best.good >= 4*best.bad:
		t.warnOf(c, best.firstBad, fmt.Sprintf(`stays text, since not every cell is a %s; `+
			`mend the cell, or in datapackage.json give the column "type": %[1]q`, kind))
	case best.good == 0 && t.fit(c, sameUnit).whole():
		t.warnOf(c, best.firstBad, `stays text, since its numbers have a unit; in datapackage.json, give it "type": "number" and "bareNumber": false`)
	}
}

func (t *Table) warnOf(c *Column, cell int, what string) {
	text, _ := t.cell(c, cell)
	t.warn(fmt.Sprintf("column %q of %q %s", c.Name, t.Name, what), t.line(c, cell), text)
}

// respell replaces each cell by its value. What the reading refuses is missing.
func (t *Table) respell(c *Column, read reading, datatype rdf.Term) {
	c.Datatype = datatype
	for i := range c.cells {
		text, ok := t.cell(c, i)
		if !ok {
			continue
		}
		switch value, ok := read(text); {
		case !ok:
			c.cells[i] = 0
		case strings.HasPrefix(text, value):
			c.cells[i] -= uint64(len(text) - len(value))
		default:
			c.cells[i] = t.store(value)
		}
	}
}

func (t *Table) respellNumbers(c *Column, read reading) {
	datatype := rdf.XSDInteger
	t.respell(c, func(text string) (string, bool) {
		value, ok := read(text)
		if ok && datatype != rdf.XSDDouble && strings.ContainsAny(value, ".EN") {
			if datatype = rdf.XSDDecimal; strings.ContainsAny(value, "EN") { // an exponent, or INF
				datatype = rdf.XSDDouble
			}
		}
		return value, ok
	}, datatype)
	c.Datatype = datatype
}

// respellDates makes a column of dates, or of instants if any has a time. Programs that know no dates
// write midnight for none.
func (t *Table) respellDates(c *Column, read reading) {
	const midnight = "T00:00:00"
	timed := false
	t.respell(c, func(text string) (string, bool) {
		value, ok := read(text)
		if !t.dialect.exact {
			value = strings.TrimSuffix(value, midnight)
		}
		timed = timed || ok && strings.Contains(value, "T")
		return value, ok
	}, rdf.XSDDate)
	if timed {
		t.respell(c, withTime, rdf.XSDDateTime)
	}
}

func withTime(date string) (string, bool) {
	if !strings.Contains(date, "T") {
		date += "T00:00:00"
	}
	return date, true
}

var dateWords = setOf("date dt datetime timestamp datum fecha born birthday dob at on")

// suspectDays warns of dates that were saved as the numbers that they are in a workbook.
func (t *Table) suspectDays(c *Column) {
	const from, to = 10_000, 60_000 // 1927 to 2064
	words := splitName(c.Name)
	if c.Datatype != rdf.XSDInteger && c.Datatype != rdf.XSDDecimal || c.Field != nil || t.dialect.exact || len(words) == 0 ||
		!dateWords[words[len(words)-1]] && words[0] != "date" {
		return
	}
	if days := t.fit(c, func(text string) (string, bool) {
		n, _ := strconv.ParseFloat(text, 64)
		return "", n >= from && n <= to
	}); days.whole() {
		t.warnOf(c, slices.IndexFunc(c.cells, func(cell uint64) bool { return cell != 0 }),
			`holds numbers, which may be Excel's count of days; if so, in datapackage.json give it "type": "date" or "datetime"`)
	}
}

// measure fills in what the search for keys and links needs to know of a column.
func (t *Table) measure(c *Column) {
	for i := range c.cells {
		text, ok := t.cell(c, i)
		if !ok {
			continue
		}
		if c.Values++; c.Datatype == rdf.XSDInteger {
			n, _ := strconv.ParseInt(text, 10, 64) // one that is too long gives the nearest bound
			if c.Values == 1 {
				c.Least, c.Most = n, n
			}
			c.Least, c.Most = min(c.Least, n), max(c.Most, n)
		}
	}
	c.Repeated = c.rows != nil
	c.Unique = !c.Repeated && c.Datatype != rdf.XSDBoolean && t.newIndex([]*Column{c}, 0) != nil
}
