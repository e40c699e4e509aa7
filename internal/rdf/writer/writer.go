// Package writer streams statements as N-Triples, N-Quads, Turtle and TriG.
//
// Whatever package reader emits, it reads back the same from here, blank node labels aside: one
// that the grammar does not allow is replaced by one that it does. A term that only a lenient
// reading accepts, such as an IRI with a space, is written so that a lenient reading restores it.
package writer

import (
	"bufio"
	"encoding/hex"
	"io"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// NQuads writes one statement a line. With no graph in any of them, the result is N-Triples.
type NQuads struct{ out *bufio.Writer }

// NewNQuads returns a writer to w. Close it to flush it.
func NewNQuads(w io.Writer) *NQuads { return &NQuads{bufio.NewWriter(w)} }

// Write writes a statement.
func (w *NQuads) Write(q rdf.Quad) error {
	line := w.out.AvailableBuffer()
	for _, term := range [...]rdf.Term{q.S, q.P, q.O, q.G} {
		if term != "" {
			line = append(appendTerm(line, term), ' ')
		}
	}
	_, err := w.out.Write(append(line, ".\n"...))
	return err
}

// Close flushes the output. It does not close the underlying writer.
func (w *NQuads) Close() error { return w.out.Flush() }

func appendTerm(out []byte, term rdf.Term) []byte {
	if term.Kind() != rdf.KindBlank {
		return append(out, term.NTriples()...)
	}
	// Labels that look encoded are encoded too, so that no two nodes come to share one.
	const encoded = "_x"
	if label := term.Value(); !isName(label, rdf.IsLabelStart) || strings.HasPrefix(label, encoded) {
		return hex.AppendEncode(append(out, "_:"+encoded...), []byte(label))
	}
	return append(out, term...)
}

// isName reports whether name is one that Turtle takes without escapes, given what may begin it.
func isName(name string, begins func(rune) bool) bool {
	for i, r := range name {
		if i == 0 && !begins(r) || !rdf.IsNameChar(r) && r != '.' {
			return false
		}
	}
	return name != "" && !strings.HasSuffix(name, ".")
}
