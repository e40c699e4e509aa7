package screen

import (
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

const (
	// sampleRows are held back to find the columns' widths. Later rows are written as they come.
	sampleRows = 1000
	// A longer cell pushes its own row to the right, and does not widen the column.
	maxPadding = 80
	gutter     = "  "
)

// A Table lines up rows of any number. It never cuts a cell, since a result must not pass for another.
type Table struct {
	screen *Screen
	header []string
	held   [][]string
	widths []int
}

// Table starts a table, with or without a header.
func (s *Screen) Table(header ...string) *Table { return &Table{screen: s, header: clean(header)} }

func clean(cells []string) []string {
	cells = slices.Clone(cells)
	for i := range cells {
		cells[i] = Clean(cells[i])
	}
	return cells
}

// Row adds a row.
func (t *Table) Row(cells ...string) {
	if t.widths != nil {
		t.write("", clean(cells))
	} else if t.held = append(t.held, clean(cells)); len(t.held) == sampleRows {
		t.Flush()
	}
}

// Flush writes the rows that were held back.
func (t *Table) Flush() {
	if t.widths != nil {
		return
	}
	t.widths = []int{}
	for _, row := range append(t.held, t.header) {
		for i, cell := range row {
			if i == len(t.widths) {
				t.widths = append(t.widths, 0)
			}
			t.widths[i] = max(t.widths[i], min(uniseg.StringWidth(cell), maxPadding))
		}
	}
	if len(t.header) > 0 {
		rules := make([]string, len(t.widths))
		for i, width := range t.widths {
			rules[i] = strings.Repeat("─", width)
		}
		t.write(Bold, t.header)
		t.write(Faint, rules)
	}
	for _, row := range t.held {
		t.write("", row)
	}
	t.held = nil
}

func (t *Table) write(style Style, cells []string) {
	var line strings.Builder
	for i, cell := range cells {
		line.WriteString(cell)
		if i < len(cells)-1 && i < len(t.widths) {
			line.WriteString(strings.Repeat(" ", max(0, t.widths[i]-uniseg.StringWidth(cell))) + gutter)
		}
	}
	t.screen.Line("%s", t.screen.Paint(style, strings.TrimRight(line.String(), " ")))
}
