// Package writer streams statements as N-Triples, N-Quads, Turtle, TriG, RDF/XML and JSON-LD.
//
// Whatever package reader emits, it reads back the same from here, blank node labels aside: one
// that the grammar does not allow is replaced by one that it does. A term that only a lenient
// reading accepts, such as an IRI with a space, is written so that a lenient reading restores it.
// A statement that RDF/XML or JSON-LD cannot hold is an error, and is never left out.
package writer

import (
	"bufio"
	"encoding/hex"
	"errors"
	"io"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// The media types.
const (
	NTriplesType = "application/n-triples"
	NQuadsType   = "application/n-quads"
	TurtleType   = "text/turtle"
	TriGType     = "application/trig"
	RDFXMLType   = "application/rdf+xml"
	JSONLDType   = "application/ld+json"
)

// ErrUnfit marks a statement that a syntax has no way to write.
var ErrUnfit = errors.New("cannot hold")

// A Writer writes statements in one syntax.
type Writer interface {
	Write(rdf.Quad) error
	// Close ends the document and flushes it. It does not close the underlying writer.
	Close() error
}

// New returns the writer of one of the media types, or nil for any other. It may shorten IRIs by the
// prefixes. For N-Triples, Turtle and RDF/XML the caller must give it no graphs.
func New(w io.Writer, mediaType string, prefixes map[string]string) Writer {
	switch mediaType {
	case NTriplesType, NQuadsType:
		return nQuads{bufio.NewWriter(w)}
	case TurtleType, TriGType:
		return newTurtle(w, prefixes)
	case RDFXMLType:
		return newRDFXML(w, prefixes)
	case JSONLDType:
		return newJSONLD(w)
	}
	return nil
}

// nQuads writes one statement a line. With no graph in any of them, the result is N-Triples.
type nQuads struct{ out *bufio.Writer }

func (w nQuads) Write(q rdf.Quad) error {
	line := w.out.AvailableBuffer()
	for _, term := range [...]rdf.Term{q.S, q.P, q.O, q.G} {
		if term != "" {
			line = append(appendTerm(line, term), ' ')
		}
	}
	_, err := w.out.Write(append(line, ".\n"...))
	return err
}

func (w nQuads) Close() error { return w.out.Flush() }

// nonCharacters are the two that canonical N-Triples escapes and a term's spelling does not.
var nonCharacters = strings.NewReplacer("\uFFFE", `\uFFFE`, "\uFFFF", `\uFFFF`)

func appendTriple(out []byte, term rdf.Term, appendPart func([]byte, rdf.Term) []byte) []byte {
	s, p, o := term.Parts()
	out = append(out, "<<( "...)
	for _, part := range [...]rdf.Term{s, p, o} {
		out = append(appendPart(out, part), ' ')
	}
	return append(out, ")>>"...)
}

func appendTerm(out []byte, term rdf.Term) []byte {
	switch term.Kind() {
	case rdf.KindTriple:
		return appendTriple(out, term, appendTerm)
	case rdf.KindIRI:
		return append(out, term.NTriples()...)
	case rdf.KindLiteral:
		if strings.Contains(string(term), "\xEF\xBF") {
			return append(out, nonCharacters.Replace(string(term))...)
		}
		return append(out, term...)
	}
	return appendLabel(append(out, "_:"...), term.Value(), isName(term.Value(), rdf.IsLabelStart))
}

// appendLabel encodes a blank node's label unless the syntax allows it. Labels that look encoded are
// encoded too, so that no two nodes come to share one.
func appendLabel(out []byte, label string, allowed bool) []byte {
	const encoded = "_x"
	if !allowed || strings.HasPrefix(label, encoded) {
		return hex.AppendEncode(append(out, encoded...), []byte(label))
	}
	return append(out, label...)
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
