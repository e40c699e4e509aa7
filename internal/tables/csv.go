package tables

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/tables/spelling"
)

var (
	sepLine = regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t]*(?:\r\n?|\n)`)
	webPage = regexp.MustCompile(`^\s*<(?i:!doctype html|html)`)
)

func (r *reader) readCSV() error {
	described := r.resource(r.stem())
	text, err := r.readText(described.Encoding)
	switch head := text[:min(len(text), 4096)]; {
	case err != nil:
		return err
	case strings.Count(head, "\x00") > 8+len(head)/8, strings.HasPrefix(head, oleMagic):
		return errors.New("this is binary data, not CSV")
	case webPage.MatchString(head):
		return errors.New("this is a web page, not CSV; download the file itself")
	}
	s := &splitter{text: text, line: 1}
	if m := sepLine.FindStringSubmatch(text); m != nil {
		s.text, s.line, s.separator = text[len(m[0]):], 2, m[1]
	}
	if s.separator = cmp.Or(described.Dialect.Delimiter, s.separator); s.separator == "" {
		s.separator = s.sniff(extension(r.Path))
	}

	d := dialect{withPoint: spelling.Point}
	switch s.separator {
	case ",":
		d.withComma = spelling.Point
	case ";": // as Excel writes where the decimal mark is a comma, though not only there
		d.withPoint = 0
	}
	t := r.newTable(r.stem(), d)
	t.text, t.bytes = spill.Grow[byte](t.account, nil, len(text)), len(text)
	sheet := newSheet(t, described, s.separator)
	checkBytes := !utf8.ValidString(text)
	for rows := 0; s.text != ""; rows++ {
		line, before := s.line, s.text
		cells := s.record()
		if s.strayQuote {
			t.warn(fmt.Sprintf("a quotation mark in %q is not closed, and is read as text", t.Name), line, "")
		}
		if raw := before[:len(before)-len(s.text)]; checkBytes && looksMisread(raw) {
			t.warn(fmt.Sprintf(`%q is not in UTF-8, and reads oddly as Windows-1252; save it as UTF-8, or give its "encoding" in %s`,
				t.Name, PackageName), line, "")
		}
		if err := sheet.add(line, cells); err != nil {
			return err
		}
		if rows%4096 == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
	}
	if err := sheet.finish(); err != nil {
		return err
	}
	if len(t.Columns) == 0 {
		return fmt.Errorf("%w: it is empty", ErrNotTable)
	}
	return r.add(t)
}

// looksMisread reports whether a text that is not UTF-8 has a run of bytes that no Western word has.
func looksMisread(text string) bool {
	run := 0
	for i := 0; i < len(text) && run < 3; i++ {
		if run++; text[i] < utf8.RuneSelf {
			run = 0
		}
	}
	return run == 3 && !utf8.ValidString(text)
}

// A splitter cuts text into records and cells, as RFC 4180 does. Package encoding/csv would not do: it
// knows no lone CR, and after a stray quotation mark it either stops or takes the rest of the file for one cell.
type splitter struct {
	text       string // what is left
	line       int
	separator  string
	cells      []string
	strayQuote bool // in the last record
}

// record returns the next record's cells, which are valid until the next call.
func (s *splitter) record() []string {
	s.cells, s.strayQuote = s.cells[:0], false
	for {
		cell, ok := s.quoted()
		if !ok {
			end := 0
			for end < len(s.text) && !s.endsCell(end) {
				end++
			}
			cell, s.text = s.text[:end], s.text[end:]
		}
		s.cells = append(s.cells, cell)
		var more bool
		if s.text, more = strings.CutPrefix(s.text, s.separator); !more {
			s.text = strings.TrimPrefix(strings.TrimPrefix(strings.TrimPrefix(s.text, "\r\r\n"), "\r"), "\n")
			s.line++
			return s.cells
		}
	}
}

func (s *splitter) endsCell(at int) bool {
	c := s.text[at]
	return c == '\n' || c == '\r' || c == s.separator[0] && strings.HasPrefix(s.text[at:], s.separator)
}

// quoted reads a cell in quotation marks, if one comes next and is closed where it should be.
func (s *splitter) quoted() (cell string, ok bool) {
	skipSpaces := func(at int) int {
		for at < len(s.text) && s.text[at] == ' ' && s.separator != " " {
			at++
		}
		return at
	}
	from := skipSpaces(0)
	if !strings.HasPrefix(s.text[from:], `"`) {
		return "", false
	}
	from++
	escape := ""
	for at := from; ; at++ {
		n := strings.IndexByte(s.text[at:], '"')
		if n < 0 {
			s.strayQuote = true
			return "", false
		}
		at += n
		closes := func(at int) bool { end := skipSpaces(at + 1); return end == len(s.text) || s.endsCell(end) }
		doubled := strings.HasPrefix(s.text[at+1:], `"`)
		switch slashed := at > from && s.text[at-1] == '\\'; {
		case slashed && (escape == `\"` || !doubled && !closes(at)):
			escape = `\"`
		case doubled:
			escape, at = `""`, at+1
		case closes(at):
			cell, s.text = s.text[from:at], s.text[skipSpaces(at+1):]
			s.line += max(strings.Count(cell, "\n"), strings.Count(cell, "\r"))
			if escape != "" {
				cell = strings.ReplaceAll(cell, escape, `"`)
			}
			return cell, true
		default: // "Heroes" (live) is a cell that only begins with a quotation
			s.strayQuote = strings.ContainsAny(s.text[from:at], "\r\n"+s.separator)
			return "", false
		}
	}
}

// sniff returns the separator that cuts the most of the first records into equally many cells.
func (s *splitter) sniff(extension string) string {
	const sampled = 200
	usual := cmp.Or(map[string]string{".tsv": "\t", ".tab": "\t", ".psv": "|"}[extension], ",")
	best, bestRows, bestWidth := usual, 0, 0
	for _, separator := range []string{"\t", ";", usual, ",", "|"} {
		trial := &splitter{text: s.text, separator: separator}
		widths, first, total, continued := map[int]int{}, 0, 0, true
		for total < sampled && trial.text != "" {
			cells := trial.record()
			if len(cells) == 1 && strings.TrimSpace(cells[0]) == "" {
				continue
			}
			if total++; !trial.strayQuote {
				widths[len(cells)]++
			}
			first = cmp.Or(first, len(cells))
			// In a file of one column, a separator is followed by a space or stands in a number.
			_, _, numeric := spelling.Number(strings.Join(cells, separator), spelling.Comma)
			continued = continued && (len(cells) == 1 || numeric || strings.HasPrefix(cells[1], " ") && total > 1 && widths[1] > 0 && isProse(cells))
		}
		for width, rows := range widths {
			if width == 1 || first == 1 && (continued || 2*rows < total && widths[1] > 10) {
				continue
			}
			if rows > bestRows || rows == bestRows && width > bestWidth {
				best, bestRows, bestWidth = separator, rows, width
			}
		}
	}
	if bestRows == 0 {
		return noSeparator
	}
	return best
}

// noSeparator is that of a file with one column. No text holds it.
const noSeparator = "\x00\xff\x00"

// isProse reports whether cells may be one text that has commas in it.
func isProse(cells []string) bool {
	for _, cell := range cells[1:] {
		if kindOf(strings.TrimSpace(cell)) > textCell {
			return false
		}
	}
	return len(cells) <= 3
}
