package results

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/writer"
)

// The standard has no CSV or TSV for ASK. It is written as a table of one cell.
func csvBoolean(out []byte, answer bool) []byte { return fmt.Appendf(out, "boolean\r\n%t\r\n", answer) }
func tsvBoolean(out []byte, answer bool) []byte { return fmt.Appendf(out, "?boolean\n%t\n", answer) }

func csvHead(out []byte, vars []string) []byte {
	return append(out, strings.Join(vars, ",")+"\r\n"...)
}

func tsvHead(out []byte, vars []string) []byte {
	if len(vars) == 0 {
		return append(out, '\n')
	}
	return append(out, "?"+strings.Join(vars, "\t?")+"\n"...)
}

// bareForms holds the literals that Turtle, and so TSV, can write without quotes.
var bareForms = map[rdf.Term]*regexp.Regexp{
	rdf.XSDInteger: regexp.MustCompile(`^[+-]?\d+$`),
	rdf.XSDDecimal: regexp.MustCompile(`^[+-]?\d*\.\d+$`),
	rdf.XSDDouble:  regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+$`),
}

// A guard, if true, keeps a spreadsheet from taking text for a formula.
type guard bool

func (g guard) catches(text string) bool { return bool(g) && writer.IsFormula(text) }

func (g guard) csvRow(out []byte, _ []string, row []rdf.Term) ([]byte, error) {
	for i, term := range row {
		if i > 0 {
			out = append(out, ',')
		}
		text := term.Value()
		if term.Kind() == rdf.KindBlank {
			text = string(term)
		}
		if g.catches(text) {
			text = "'" + text
		}
		// Readers skip an empty line, so a lone empty cell needs its quotes.
		if strings.ContainsAny(text, "\",\r\n") || text == "" && len(row) == 1 {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		out = append(out, text...)
	}
	return append(out, "\r\n"...), nil
}

func (g guard) tsvRow(out []byte, _ []string, row []rdf.Term) ([]byte, error) {
	for i, term := range row {
		if i > 0 {
			out = append(out, '\t')
		}
		switch bare := bareForms[term.Datatype()]; {
		case bare != nil && bare.MatchString(term.Value()):
			out = append(out, term.Value()...)
		case term.Kind() == rdf.KindLiteral && term[1] != '\\' && g.catches(term.Value()):
			out = fmt.Appendf(out, `"\u%04X%s`, term[1], term[2:]) // the same literal, and no formula
		default:
			out = append(out, term.NTriples()...)
		}
	}
	return append(out, '\n'), nil
}
