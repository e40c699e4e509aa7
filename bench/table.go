package main

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// A table prints as a Markdown heading and table. The first column holds names, the others figures.
type table struct {
	title string
	rows  [][]string // the first is the header
}

func newTable(title string, header ...string) *table {
	return &table{title: title, rows: [][]string{header}}
}

// newSizeTable returns a table with a column for each size, to be filled by [table.extend].
func newSizeTable(title string, sizes []int) *table {
	header := []string{""}
	for _, size := range sizes {
		header = append(header, formatSize(size)+" triples")
	}
	return newTable(title, header...)
}

// add appends a row.
func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

// extend appends a cell to the row of that name, which it starts if need be.
func (t *table) extend(name, cell string) {
	at := slices.IndexFunc(t.rows, func(row []string) bool { return row[0] == name })
	if at < 0 {
		t.add(name, cell)
		return
	}
	t.rows[at] = append(t.rows[at], cell)
}

func (t *table) String() string {
	widths := make([]int, len(t.rows[0]))
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell), len("--:"))
		}
	}
	rule := []string{strings.Repeat("-", widths[0])}
	for _, width := range widths[1:] {
		rule = append(rule, strings.Repeat("-", width-1)+":")
	}
	var text strings.Builder
	fmt.Fprintf(&text, "### %s\n\n", t.title)
	for _, row := range slices.Insert(slices.Clone(t.rows), 1, rule) {
		fmt.Fprintf(&text, "| %-*s |", widths[0], row[0])
		for i, cell := range row[1:] {
			fmt.Fprintf(&text, " %*s |", widths[i+1], cell)
		}
		text.WriteByte('\n')
	}
	return text.String()
}
