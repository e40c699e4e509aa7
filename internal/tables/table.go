package tables

import (
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

// A Table is a sheet, a table of a database, or the objects at one place in JSON records.
type Table struct {
	Name    string    `json:"name"`
	Rows    int       `json:"rows"`
	Columns []*Column `json:"columns"`
	// Key names the columns that make a row's IRI. Without any, all of the row's cells do.
	Key []string `json:"key"`
	// Declared holds the foreign keys that the file or its descriptor declares. Closed says that there are no others.
	Declared []Reference `json:"declared,omitempty"`
	Closed   bool        `json:"closed,omitempty"`
	// Parent and Member are, for nested objects, the table of the objects that hold them, and under what name.
	Parent   string    `json:"parent,omitempty"`
	Member   string    `json:"member,omitempty"`
	Warnings []Warning `json:"warnings,omitempty"`
	// Missing holds the spellings of a missing value that its text columns had.
	Missing []string `json:"missing,omitempty"`
	// Encoding and Dialect are those that a descriptor gives it.
	Encoding string      `json:"encoding,omitempty"`
	Dialect  layoutRules `json:"dialect,omitzero"`
	// Digest sums up which rows there are.
	Digest uint64 `json:"digest"`

	// The rest is set by [Connect].
	Class    rdf.Term  `json:"class"`
	Links    []Link    `json:"links"`
	Unlinked []Warning `json:"unlinked,omitempty"` // the declared links that lead nowhere

	shape   uint64 // a hash of the columns' names
	isNamed bool   // whether a column names its rows

	file  *File
	*body `json:"-"` // nil in a description
}

// A body is what a table has beyond its description.
type body struct {
	*memory
	text    []byte   // of all cells
	size    int      // rows as written, of which nested ones may repeat each other
	lines   []uint64 // of each row, if the file has lines
	twins   []uint64 // for each row that its key does not tell apart, what does
	key     []*Column
	parent  *Table
	holders []uint64 // for each nested row, the row of parent, shifted by 32 bits, and its place there
	dialect dialect
	indexes map[string]*index
}

// A Column holds the values of one predicate.
type Column struct {
	Name     string   `json:"name"`
	Datatype rdf.Term `json:"datatype"`
	Values   int      `json:"values"`           // the cells that are not missing
	Unique   bool     `json:"unique,omitempty"` // whether no two of them are equal
	// Repeated says that the cells are not one a row, as where JSON has an array.
	Repeated bool `json:"repeated,omitempty"`
	// Comma says that its numbers were written with a decimal comma.
	Comma bool `json:"comma,omitempty"`
	// Field is what a descriptor says of it, if it gives it a type.
	Field *field `json:"field,omitempty"`
	// Least and Most bound a column of integers.
	Least int64 `json:"least,omitempty"`
	Most  int64 `json:"most,omitempty"`
	// Digest sums up which row has which value.
	Digest uint64 `json:"digest"`

	cells []uint64 // each an offset in the table's text, above lengthBits of length; 0 is a missing value
	rows  []uint64 // the row of each cell, where a row may have several or most have none; else nil
	// quoted says that some cell is text in a file that tells text from numbers.
	quoted bool
	strays map[int]bool // the cells that are not of a declared type, and stay text
}

// A Reference says which columns of which table some columns hold values of.
type Reference struct {
	Columns []string `json:"columns"`
	Table   string   `json:"table"`
	To      []string `json:"to"`
}

const lengthBits = 26

// cell returns the text of a column's i-th cell. It points into the table's memory, so whatever outlives
// the table must be a copy.
func (b *body) cell(c *Column, i int) (text string, ok bool) {
	cell := c.cells[i]
	if length := cell & (1<<lengthBits - 1); length > 0 {
		return unsafe.String(&b.text[cell>>lengthBits-1], length), true
	}
	return "", cell != 0
}

// store returns a new cell, whose text is at most maxCell bytes long.
func (b *body) store(text string) uint64 {
	cell := uint64(len(b.text)+1)<<lengthBits | uint64(len(text))
	b.text, b.bytes = append(spill.Grow(b.account, b.text, len(text)), text...), b.bytes+len(text)
	return cell
}

// row returns the row of the i-th cell.
func (c *Column) row(i int) int {
	if c.rows == nil {
		return i
	}
	return int(c.rows[i])
}

// Column returns the column of that name, or nil.
func (t *Table) Column(name string) *Column {
	if at := slices.IndexFunc(t.Columns, func(c *Column) bool { return c.Name == name }); at >= 0 {
		return t.Columns[at]
	}
	return nil
}

func (t *Table) columns(names []string) []*Column {
	columns := make([]*Column, len(names))
	for i, name := range names {
		columns[i] = t.Column(name)
	}
	return columns
}

// A memory gives the arrays that grow with a file.
type memory struct {
	account      *spill.Account
	cells, bytes int // of the file so far
}

func (m *memory) zeros(n int) []uint64 { return spill.Make[uint64](m.account, n) }

func (m *memory) push(words []uint64, word uint64) []uint64 {
	if len(words) == cap(words) {
		words = spill.Grow(m.account, words, max(len(words), 8))
	}
	return append(words, word)
}

// A Warning counts the flaws of one kind in a table, and shows the first.
type Warning struct {
	Kind    string `json:"kind"`
	Count   int    `json:"count"`
	Example string `json:"example,omitempty"`
	Lines   []int  `json:"lines,omitempty"` // the first maxLines
}

// Place returns where in a file the flaw is first found, and the next few lines that have it.
func (w Warning) Place(path string) string {
	const shown = 8
	if len(w.Lines) > 0 {
		path += fmt.Sprintf(":%d", w.Lines[0])
	}
	if w.Example != "" {
		path += ": " + w.Example
	}
	if len(w.Lines) > 1 {
		path += ", then on lines " + strings.Trim(strings.ReplaceAll(fmt.Sprint(w.Lines[1:min(len(w.Lines), shown)]), " ", ", "), "[]")
	}
	if len(w.Lines) > shown {
		path += ` and more, which "keytrail tables" lists`
	}
	return path
}

// warn notes a flaw on a line, or with line 0 of the whole table.
func (t *Table) warn(kind string, line int, example string) {
	at := slices.IndexFunc(t.Warnings, func(w Warning) bool { return w.Kind == kind })
	if at < 0 {
		if at = len(t.Warnings); example != "" {
			example = fmt.Sprintf("%.80q", example)
		}
		t.Warnings = append(t.Warnings, Warning{Kind: kind, Example: example})
	}
	w := &t.Warnings[at]
	if w.Count++; line > 0 && len(w.Lines) < maxLines {
		w.Lines = append(w.Lines, line)
	}
}

// line returns the line of a column's i-th cell, or 0.
func (b *body) line(c *Column, i int) int {
	if b.lines == nil {
		return 0
	}
	return int(b.lines[c.row(i)])
}
