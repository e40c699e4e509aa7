package tables

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/tables/spelling"
)

// A cellKind is what one cell looks like, before its column has a type.
type cellKind uint8

const (
	emptyCell cellKind = iota
	textCell
	numberCell
	dateCell
)

func kindOf(text string) cellKind {
	if isMissing(text) {
		return emptyCell
	}
	if !strings.ContainsAny(text, "0123456789") {
		return textCell
	}
	for _, mark := range [...]spelling.Mark{spelling.Point, spelling.Comma} {
		if _, _, ok := spelling.Number(text, mark); ok || strings.Trim(text, "0123456789") == "" {
			return numberCell
		}
	}
	for _, order := range [...]spelling.Order{spelling.DayFirst, spelling.MonthFirst} {
		if _, ok := spelling.Date(text, order); ok {
			return dateCell
		}
	}
	return textCell
}

// count returns how many cells are not empty.
func count(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// variety is count, but for the cells that repeat the one before, as merged cells do.
func variety(cells []string) int { return count(slices.Compact(slices.Clone(cells))) }

// A layout says where a sheet's header and data are, and what its columns look like.
type layout struct {
	header record // with line 0 if there is none
	first  int    // the first row of data in the sample
	// A row of a CSV file has from least to width cells.
	least, width int
	used         int        // columns that hold anything
	kinds        []cellKind // of most cells of each column
	strict       []bool     // whether all cells of the column are of that kind
	spaced       bool       // whether separators are followed by spaces
}

// maxPreamble is the most rows above a header, empty ones aside.
const maxPreamble = 40

// findLayout takes for the header the fullest row above the first row of data. Data is known by its
// numbers and dates; where a table has none, the header is the first row that is not much emptier than others.
func findLayout(sample []record, described *resource, shifts bool) *layout {
	l := new(layout)
	fullest, widths := 0, map[int]int{}
	for _, r := range sample {
		fullest = max(fullest, count(r.cells))
		widths[len(r.cells)]++
	}
	usual := 0
	for width, rows := range widths {
		if rows > widths[usual] || rows == widths[usual] && width > usual {
			usual = width
		}
	}
	if shifts { // a row with a cell too many says nothing of the columns
		fullest = min(fullest, usual)
	}
	top := max(0, slices.IndexFunc(sample[:min(len(sample), maxPreamble)], func(r record) bool {
		n := count(r.cells)
		return 2*n > fullest || shifts && n == fullest-1 && len(r.cells) == fullest && r.cells[0] == "" // an index has no name
	}))
	top = skipDetails(sample, top)
	l.survey(slices.DeleteFunc(slices.Clone(sample[min(top+1, len(sample)):]), func(r record) bool { return shifts && len(r.cells) != usual }))

	header, data := top, slices.IndexFunc(sample[top:min(len(sample), top+maxPreamble)], l.isData)
	for i := top + 1; i < top+data; i++ {
		fuller := variety(sample[i].cells) - variety(sample[header].cells)
		if l.isHeading(sample[i].cells) && !isUnits(sample[i].cells) && (fuller > 0 || fuller == 0 && sample[i].afterGap && !l.isHeading(sample[header].cells)) {
			header = i
		}
	}
	switch wanted := described.Dialect; {
	case wanted.Header != nil && !*wanted.Header:
		header, top = -1, 0
	case len(wanted.HeaderRows) > 0:
		header = max(0, slices.IndexFunc(sample, func(r record) bool { return r.line >= slices.Max(wanted.HeaderRows) }))
	case wanted.Header != nil:
	case len(sample) == 1 && !slices.ContainsFunc(sample[0].cells, func(cell string) bool { return kindOf(cell) == textCell }):
		header = -1
	case data == 0 && !l.headsFigures(sample[top:]):
		if header = -1; top > 0 && !sample[top].afterGap && count(sample[top-1].cells) > 1 {
			header = top - 1
		}
	}

	l.first, l.width = top, usual
	if header >= 0 {
		l.header, l.first, l.width = sample[header], header+1, len(sample[header].cells)
		if l.first+1 < len(sample) && isUnits(sample[l.first].cells) && l.isHeading(sample[l.first].cells) {
			l.first++
		}
	}
	rows := sample[l.first:]
	// If every row but the header ends with a separator, that is no cell.
	if l.least = l.width; usual > l.width && !slices.ContainsFunc(rows, func(r record) bool {
		return len(r.cells) == usual && count(r.cells[l.width:]) > 0 || len(r.cells) == l.width
	}) {
		l.width = usual
	}
	for header >= 0 && l.least > 0 && l.header.cells[l.least-1] == "" {
		l.least--
	}
	l.survey(slices.DeleteFunc(slices.Clone(rows), func(r record) bool { return shifts && len(r.cells) != l.width }))
	l.used = max(l.used, count(l.header.cells))
	return l
}

// skipDetails passes over a block such as "Exported on:, 3 May" that an empty row parts from the table.
func skipDetails(sample []record, top int) int {
	for i := top; i+1 < min(len(sample), maxPreamble) && count(sample[i].cells) <= 2; i++ {
		next := sample[i+1]
		if !next.afterGap {
			continue
		}
		labelled := strings.HasSuffix(sample[top].cells[0], ":")
		allText := !slices.ContainsFunc(next.cells, func(cell string) bool { return kindOf(cell) > textCell })
		if allText && (labelled && count(next.cells) > 1 || count(next.cells) > 2) {
			return i + 1
		}
	}
	return top
}

// survey learns what the columns of some rows look like.
func (l *layout) survey(rows []record) {
	var counts [][dateCell + 1]int
	cells, spaced := 0, 0
	for _, r := range rows {
		for place, cell := range r.cells {
			if place == len(counts) {
				counts = append(counts, [dateCell + 1]int{})
			}
			counts[place][kindOf(cell)]++
			if place > 0 && cell != "" {
				if cells++; strings.HasPrefix(r.raw[place], " ") {
					spaced++
				}
			}
		}
	}
	l.kinds, l.strict, l.spaced, l.used = make([]cellKind, len(counts)), make([]bool, len(counts)), 50*spaced > cells, 0
	for place, n := range counts {
		filled := n[textCell] + n[numberCell] + n[dateCell]
		if filled == 0 {
			continue
		}
		l.kinds[place] = textCell
		for _, kind := range [...]cellKind{numberCell, dateCell} {
			if 2*n[kind] >= filled && n[kind] > 0 {
				l.kinds[place], l.strict[place] = kind, n[kind] == filled
			}
		}
		l.used++
	}
}

// compare counts a row's cells in the columns of numbers and dates: those that fit, and those that are text.
func (l *layout) compare(cells []string) (fit, text int) {
	for place, cell := range cells[:min(len(cells), len(l.kinds))] {
		if l.kinds[place] > textCell {
			switch kindOf(cell) {
			case l.kinds[place]:
				fit++
			case textCell:
				text++
			}
		}
	}
	return fit, text
}

func (l *layout) isData(r record) bool {
	fit, text := l.compare(r.cells)
	return fit > 0 && text == 0 && (count(r.cells) > 2 || 2*count(r.cells) > l.used) || fit > text && 2*count(r.cells) > l.used
}

// isHeading reports whether a row has words where the rows below have numbers and dates.
func (l *layout) isHeading(cells []string) bool {
	fit, text := l.compare(cells)
	return fit == 0 && text > 0
}

// headsFigures reports whether a first row that looks like data is a header all the same: one with a word
// above figures, or with years above what are none, or that counts 1, 2, 3.
func (l *layout) headsFigures(rows []record) bool {
	if _, text := l.compare(rows[0].cells); text > 0 || len(rows) == 1 {
		return true
	}
	isYear := func(r record, place int) bool {
		return place < len(r.cells) && len(r.cells[place]) == 4 && "1800" <= r.cells[place] && r.cells[place] <= "2100"
	}
	figures, years, steps, last := 0, 0, 0, 0
	for place, cell := range rows[0].cells {
		if kindOf(cell) <= textCell {
			continue
		}
		n, _ := strconv.Atoi(cell)
		if figures++; isYear(rows[0], place) && (!isYear(rows[1], place) || n == last+1) || place < len(l.kinds) && kindOf(cell) != l.kinds[place] {
			years++
		}
		if n == last+1 {
			steps++
		}
		last = n
	}
	return 2*years > figures || figures > 2 && steps >= figures-1
}

var unitCell = regexp.MustCompile(`^(?:[(\[].*[)\]]|[^\d\s]{1,5}|units?|count|years?|number|text|date)?$`)

func isUnits(cells []string) bool {
	short := 0
	for _, cell := range cells {
		if !unitCell.MatchString(cell) {
			return false
		}
		if cell == "" || strings.ContainsAny(cell, "([%°/$€£-") || len(cell) <= 2 {
			short++
		}
	}
	return 3*short >= 2*len(cells)
}

// isNote reports whether a row at the end may be a note, and whether it surely is.
func (l *layout) isNote(cells []string) (may, surely bool) {
	fit, text := l.compare(cells)
	if fit > 0 || 2*count(cells) > l.used || l.used < 2 {
		return false, false
	}
	lone := count(cells) == 1 && slices.ContainsFunc(cells, func(cell string) bool {
		return strings.HasPrefix(cell, "```") || strings.HasPrefix(cell, "#") || strings.HasPrefix(cell, "*") || strings.Contains(cell, ": ")
	})
	return true, text > 0 || lone
}

var totalCell = regexp.MustCompile(`(?i)^(?:grand |sub ?)?(?:totals?|totale?|sum|summe|gesamt|totaal|somme|suma|合计|合計|итого):?$`)

// isTotal reports whether a row has the word for a total, figures, and no other text.
func isTotal(cells []string) bool {
	words := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return kindOf(cell) != textCell })
	return len(words) == 1 && totalCell.MatchString(words[0]) && count(cells) > 1
}
