package tables

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/tables/spelling"
)

// sampledRows is how many rows, from the first, decide where a sheet's header is.
const sampledRows = 200

// A sheet makes a table of rows as people lay them out, in a CSV file or a workbook.
type sheet struct {
	*Table
	described *resource
	separator string // empty where cells cannot shift

	sample   []record
	layout   *layout   // nil while the sample is taken
	byPlace  []*Column // nil where no column has begun
	afterGap bool
	lastGap  int // the latest row that follows an empty one
	cleaned  []string
}

// A record is a row that is not empty.
type record struct {
	line     int
	raw      []string
	cells    []string // cleaned
	afterGap bool
}

func newSheet(t *Table, described *resource, separator string) *sheet {
	t.lines = []uint64{}
	return &sheet{Table: t, described: described, separator: separator}
}

// add takes the next row. It keeps the cells' texts, but not their slice.
func (s *sheet) add(line int, raw []string) error {
	if len(raw) > maxColumns {
		return fmt.Errorf("line %d: %w", line, errColumns)
	}
	s.cleaned = s.cleaned[:0]
	empty := true
	for _, cell := range raw {
		if cell = cleanText(cell); len(cell) > maxCell {
			return fmt.Errorf("line %d: %w", line, errLongCell)
		}
		s.cleaned, empty = append(s.cleaned, cell), empty && cell == ""
	}
	if err := s.admit(max(len(raw), len(s.byPlace))); err != nil || empty {
		s.afterGap = true
		return err
	}
	r := record{line, raw, s.cleaned, s.afterGap}
	if s.afterGap = false; s.layout != nil {
		return s.put(r)
	}
	r.raw, r.cells = slices.Clone(raw), slices.Clone(s.cleaned)
	if s.sample = append(s.sample, r); len(s.sample) < sampledRows {
		return nil
	}
	return s.layOut()
}

func (s *sheet) layOut() error {
	s.layout = findLayout(s.sample, s.described, s.separator != "")
	for _, r := range s.sample[:s.layout.first] {
		if r.line != s.layout.header.line {
			s.leaveOut("above", r.line, r.cells)
		}
	}
	if s.layout.header.line == 0 && s.described.Dialect.Header == nil {
		s.warn(fmt.Sprintf(`%q seems to have no header, so its columns are numbered; `+
			`if it has one, give it "dialect": {"header": true} in %s`, s.Name, PackageName), s.sample[s.layout.first].line, "")
	}
	for place, name := range s.layout.header.cells {
		if name != "" {
			s.column(place).Name = strings.Clone(strings.Join(strings.Fields(name), " "))
		}
	}
	for _, r := range s.sample[s.layout.first:] {
		if err := s.put(r); err != nil {
			return err
		}
	}
	return nil
}

func (s *sheet) leaveOut(where string, line int, cells []string) {
	s.warn(fmt.Sprintf("a row %s the data of %q is taken for a note, and left out", where, s.Name), line,
		strings.Join(strings.Fields(strings.Join(cells, " ")), " "))
}

func (s *sheet) column(place int) *Column {
	for len(s.byPlace) <= place {
		s.byPlace = append(s.byPlace, nil)
	}
	if s.byPlace[place] == nil {
		s.cells += s.size
		s.byPlace[place] = &Column{cells: s.zeros(s.size)}
	}
	return s.byPlace[place]
}

func (s *sheet) put(r record) error {
	switch width := s.layout.width; {
	case len(r.cells) > 1 && slices.Equal(r.cells, s.layout.header.cells): // as where files were joined
		s.warn(fmt.Sprintf("the header of %q is repeated, and left out there", s.Name), r.line, "")
		return nil
	case s.separator == "":
	case len(r.cells) > width:
		if r.cells = s.mend(r); count(r.cells) == 0 {
			return nil
		}
	case len(r.cells) < s.layout.least && count(r.cells) > 1:
		s.warn(fmt.Sprintf("a row of %q has fewer cells than the header; its last columns are taken to be empty", s.Name), r.line, "")
	}
	for place := range max(len(r.cells), len(s.byPlace)) {
		if place < len(r.cells) && r.cells[place] != "" {
			c := s.column(place)
			if err := s.admit(0); err != nil {
				return err
			}
			c.cells = s.push(c.cells, s.store(r.cells[place]))
		} else if place < len(s.byPlace) && s.byPlace[place] != nil {
			s.byPlace[place].cells = s.push(s.byPlace[place].cells, 0)
		}
	}
	if r.afterGap {
		s.lastGap = s.size
	}
	s.lines = s.push(s.lines, uint64(r.line))
	s.size++
	return nil
}

// finish gives the table its columns. An empty sheet has none.
func (s *sheet) finish() error {
	if len(s.sample) == 0 {
		return nil
	}
	if s.layout == nil {
		if err := s.layOut(); err != nil {
			return err
		}
	}
	s.cutFooter()
	for _, c := range s.byPlace {
		if c == nil {
			continue
		}
		if c.cells = c.cells[:s.size]; c.Name != "" || slices.ContainsFunc(c.cells, func(cell uint64) bool { return cell != 0 }) {
			s.Columns = append(s.Columns, c)
		}
	}
	if fields := s.described.parsed.Fields; s.layout.header.line == 0 {
		for i := range min(len(fields), len(s.Columns)) {
			s.Columns[i].Name = fields[i].Name
		}
	}
	nameColumns(s.Columns)
	return nil
}

// nameColumns calls a column without a name by its number, and numbers those that repeat a name.
func nameColumns(columns []*Column) {
	written, used := map[string]bool{}, map[string]int{}
	for _, c := range columns {
		written[c.Name] = true
	}
	for i, c := range columns {
		name := c.Name
		if name == "" {
			c.Name = "column " + strconv.Itoa(i+1)
		}
		for base := c.Name; used[c.Name] > 0 || c.Name != name && written[c.Name]; {
			used[base] = max(used[base], 1) + 1
			c.Name = base + " " + strconv.Itoa(used[base])
		}
		used[c.Name] = 1
	}
}

func (s *sheet) rowCells(row int) []string {
	cells := make([]string, len(s.byPlace))
	for place, c := range s.byPlace {
		if c != nil {
			cells[place], _ = s.cell(c, row)
		}
	}
	return cells
}

// sumsUp reports whether a row has a word among numbers, or the sum of some column above it. Total is also a firm.
func (s *sheet) sumsUp(cells []string, row int) bool {
	if _, text := s.layout.compare(cells); text > 0 {
		return true
	}
	for place, cell := range cells {
		for _, mark := range [...]spelling.Mark{spelling.Point, spelling.Comma} {
			value := func(text string) float64 {
				text, _, _ = spelling.Number(text, mark)
				n, _ := strconv.ParseFloat(text, 64) // what is no number adds nothing
				return n
			}
			total, sum := value(cell), 0.0
			for i := 0; i < row && total != 0; i++ {
				text, _ := s.cell(s.byPlace[place], i)
				sum += value(text)
			}
			if total != 0 && math.Abs(sum-total) <= math.Abs(total)/100 {
				return true
			}
		}
	}
	return false
}

// cutFooter leaves out the notes and the totals below the data.
func (s *sheet) cutFooter() {
	const most = 20
	end, sure := s.size, s.size
	for ; end > max(1, s.size-most); end-- {
		cells := s.rowCells(end - 1)
		may, surely := s.layout.isNote(cells)
		if isTotal(cells) && (end-1 == s.lastGap || count(cells) < s.layout.used || s.sumsUp(cells, end-1)) {
			may, surely = true, true
		}
		if !may {
			break
		}
		if surely || end-1 == s.lastGap && count(cells) == 1 && s.layout.used > 2 {
			sure = end - 1
		}
	}
	// Once there are notes, a row of one text above them is another.
	for sure < s.size && sure > end && count(s.rowCells(sure-1)) == 1 && s.layout.used > 2 {
		sure--
	}
	for row := sure; row < s.size; row++ {
		s.leaveOut("below", int(s.lines[row]), s.rowCells(row))
	}
	s.size = sure
}
