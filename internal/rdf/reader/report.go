package reader

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// ErrNotRDF marks a file that is not RDF and whose name does not say that it is. A scan of a folder
// skips such a file.
var ErrNotRDF = errors.New("not RDF")

// A Report tells what was read, and what was wrong with it.
type Report struct {
	Format       Format            // as found; of an archive, that of its last RDF member
	Prefixes     map[string]string // the namespaces that the file declares
	Warnings     []Warning         // one for each kind, in order of appearance
	Skipped      []*SyntaxError    // why SkipBad left out each statement, for the first thousand
	SkippedTotal int
}

// A Warning sums up the faults of one kind that were accepted.
type Warning struct {
	Kind  string // a phrase that is the same in every file, so that callers can sum by it
	Count int

	// The first of them. Line is 0 where the format gives no place.
	Example      string
	File         string
	Line, Column int
}

// First returns the place of the first of them, with its example.
func (w Warning) First() string {
	text := place(w.File, w.Line, w.Column)
	if w.Example != "" {
		text += ": " + w.Example
	}
	return text
}

// A SyntaxError says what is wrong with a file's content, and where.
type SyntaxError struct {
	File         string
	Line, Column int    // from 1, in characters; 0 if the fault has no one place
	Text         string // the line, clipped around the place and safe to print
	Caret        int    // how many characters of Text precede the place
	Message      string
}

// Error returns the place and the message, then the line with a mark under the place.
func (e *SyntaxError) Error() string {
	if e.Text == "" {
		return e.Summary()
	}
	return e.Summary() + "\n    " + e.Text + "\n    " + strings.Repeat(" ", e.Caret) + "^"
}

// Summary returns the first line of Error.
func (e *SyntaxError) Summary() string {
	return place(e.File, e.Line, e.Column) + ": " + e.Message
}

func place(file string, line, column int) string {
	if line == 0 {
		return harmless(file)
	}
	return fmt.Sprintf("%s:%d:%d", harmless(file), line, column)
}

// harmless replaces, one for one, the characters by which a file could command a terminal.
func harmless(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case r < ' ':
			return '␀' + r // the block of control pictures is in the same order
		case unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			return utf8.RuneError
		}
		return r
	}, text)
}

// clip returns the first n characters of text, harmless.
func clip(text string, n int) string {
	for i := range text {
		if n--; n < 0 {
			return harmless(text[:i]) + "…"
		}
	}
	return harmless(text)
}

// quote prepares a piece of a file for a message.
func quote(text string) string { return `"` + clip(text, 100) + `"` }

// The kinds of warning.
const (
	warnEncoding    = "bytes that are not UTF-8 (read as Windows-1252)"
	warnUndecodable = "bytes that mean nothing in the file's encoding (read as U+FFFD)"
	warnDeclaration = "encoding declaration that the content contradicts (read as UTF-8)"
	warnIRI         = "IRI with a space, a control character or another forbidden character"
	warnRelative    = "relative IRI in a format that takes only absolute ones"
	warnName        = "name with a character that the grammar forbids"
	warnPrefix      = "well-known prefix that is not declared"
	warnLanguage    = "malformed language tag"
	warnIllTyped    = "literal that does not fit its datatype"
	warnSurrogate   = "escape of a UTF-16 surrogate (a pair is joined, a lone one read as U+FFFD)"
	warnLineEnds    = "line ends of a CRLF or CR file inside a long literal (read as LF)"
	warnSyntax      = "syntax beyond the format that the file's name gives"
	warnAttribute   = "XML attribute in no namespace (left out)"
	warnDefaults    = "default attribute values in a DTD (not applied)"
	warnRepeatedID  = "rdf:ID that is used twice"
	warnUnmapped    = "JSON-LD key that maps to no IRI (left out with its value)"
	warnRepeatedKey = "JSON key that is repeated in one object (the last value is kept)"
	warnNoStatement = "JSON-LD value that belongs to no node (left out)"
	warnDirection   = "text direction without a language (left out)"
	warnVersion     = `RDF 1.2 in RDF/XML that does not declare rdf:version="1.2" (left out)`
	warnQuoted      = "quoted triple of RDF-star (read as a reified triple)"
	warnSpace       = "no-break space or the like between terms (read as a space)"
	warnRule        = "SWRL rule in OWL/XML, which OWL's mapping to RDF does not cover (left out)"
	warnMember      = "archive member that is not RDF (skipped)"
)
