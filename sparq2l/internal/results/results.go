// Package results writes the result of a query in the formats of the SPARQL 1.1 protocol.
//
// A result that is cut short never passes for a whole one. If it fails within its first [Held] bytes,
// nothing is written. Otherwise it ends in a line that names the cause and is malformed in every format.
package results

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/writer"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

// The media types of tables.
const (
	JSON = "application/sparql-results+json"
	XML  = "application/sparql-results+xml"
	CSV  = "text/csv"
	TSV  = "text/tab-separated-values"
)

// Held is how many bytes are held back at a time.
const Held = 32 << 10

// A Result is what is to be written.
type Result struct {
	Form     ast.Form
	Vars     []string
	Prefixes map[string]string // for Turtle and RDF/XML
	Raw      bool              // CSV and TSV leave as it is what a spreadsheet would take for a formula
	// Rows visits the solutions of SELECT, one empty row if ASK is true, or triples.
	Rows func(visit func(row []rdf.Term) bool) error
}

// MediaTypes lists the formats for a form of query, the usual one first. Triples can also be written
// as a table of three columns.
func MediaTypes(form ast.Form) []string {
	if form == ast.Construct || form == ast.Describe {
		return []string{writer.TurtleType, writer.NTriplesType, JSON, XML, CSV, TSV, writer.RDFXMLType, writer.JSONLDType}
	}
	return []string{JSON, XML, CSV, TSV}
}

// A format spells a table of solutions. Each function appends to out.
type format struct {
	boolean func(out []byte, answer bool) []byte
	head    func(out []byte, vars []string) []byte
	row     func(out []byte, vars []string, row []rdf.Term) ([]byte, error)
	between string
	tail    string
}

// Write evaluates a result into w.
func Write(w io.Writer, mediaType string, r Result) error {
	sink := &watched{w: w}
	out := bufio.NewWriterSize(sink, Held)
	err := write(out, mediaType, r)
	if err == nil {
		return out.Flush()
	}
	if sink.used {
		cause := strings.NewReplacer(`"`, "'", "\n", " ").Replace(err.Error())
		fmt.Fprintf(out, "\n\"ERROR: the result is cut short: %s\n", cause)
		out.Flush()
	}
	return err
}

type watched struct {
	w    io.Writer
	used bool
}

func (w *watched) Write(p []byte) (int, error) {
	w.used = true
	return w.w.Write(p)
}

func write(out io.Writer, mediaType string, r Result) error {
	switch {
	case mediaType == JSON:
		return writeTable(out, r, format{jsonBoolean, jsonHead, jsonRow, ",", "\n]}}\n"})
	case mediaType == XML:
		return writeTable(out, r, format{xmlBoolean, xmlHead, xmlRow, "", "</results>\n</sparql>\n"})
	case mediaType == CSV:
		return writeTable(out, r, format{boolean: csvBoolean, head: csvHead, row: guard(!r.Raw).csvRow})
	case mediaType == TSV:
		return writeTable(out, r, format{boolean: tsvBoolean, head: tsvHead, row: guard(!r.Raw).tsvRow})
	case slices.Contains(MediaTypes(r.Form), mediaType):
		return writeTriples(writer.New(hideBuffer{out}, mediaType, r.Prefixes), r)
	}
	return fault.New(fault.ErrRefused, "this result cannot be written as %.80q; ask for one of %s", mediaType, strings.Join(MediaTypes(r.Form), ", "))
}

// hideBuffer keeps a writer from adopting, and so flushing, the buffer that holds the output back.
type hideBuffer struct{ io.Writer }

func writeTable(out io.Writer, r Result, f format) error {
	if r.Form == ast.Ask {
		answer := false
		if err := r.Rows(func([]rdf.Term) bool { answer = true; return true }); err != nil {
			return err
		}
		_, err := out.Write(f.boolean(nil, answer))
		return err
	}
	var failed error
	text, before := f.head(nil, r.Vars), ""
	err := r.Rows(func(row []rdf.Term) bool {
		if text, failed = f.row(append(text, before...), r.Vars, row); failed == nil {
			_, failed = out.Write(text)
		}
		text, before = text[:0], f.between
		return failed == nil
	})
	if err == nil && failed == nil {
		_, err = out.Write(append(text, f.tail...))
	}
	return cmp.Or(failed, err)
}

func writeTriples(out writer.Writer, r Result) error {
	var failed error
	err := r.Rows(func(row []rdf.Term) bool {
		failed = out.Write(rdf.Quad{S: row[0], P: row[1], O: row[2]})
		return failed == nil
	})
	if errors.Is(failed, writer.ErrUnfit) {
		failed = fault.New(fault.ErrRefused, "%v; ask for Turtle", failed)
	}
	return cmp.Or(failed, err, out.Close())
}
