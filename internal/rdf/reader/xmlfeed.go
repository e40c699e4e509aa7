package reader

import (
	"errors"
	"io"
)

// An xmlFeed hands the window's text to encoding/xml, and does on the way what that package leaves
// undone: it normalises white space in attribute values and expands declared entities within limits.
type xmlFeed struct {
	*document
	entities

	last      byte
	inTag     bool
	mark      byte  // the quote that opened the attribute value being read
	start     int64 // of the current token
	before    int64 // what had been charged for entities at that point
	reference int64 // the place of the last "&"
	badEntity error // why that reference has no text
}

var inEntityName = allBut(` ;&<>"'`)

// beginToken notes where the decoder's next token starts. It has read one byte past a run of text.
func (f *xmlFeed) beginToken() {
	f.start = f.here()
	if f.last == '<' {
		f.start--
	}
	f.keep, f.before = f.start, f.charged
	first := int(f.start - f.here())
	f.inTag = f.peek(first) == '<' && f.peek(first+1) != '!' && f.peek(first+1) != '?'
	f.mark, f.badEntity = 0, nil
}

// ReadByte implements io.ByteReader, which keeps the decoder from buffering.
func (f *xmlFeed) ReadByte() (byte, error) {
	next := f.peek(0)
	if next == eof {
		return 0, io.EOF
	}
	f.pos++
	c := byte(next)
	switch f.last = c; {
	case c > '\'':
	case c == '&':
		return c, f.prepareEntity()
	case !f.inTag:
	case c == f.mark:
		f.mark = 0
	case f.mark == 0 && (c == '"' || c == '\''):
		f.mark = c
	case c == '\r' && f.peek(0) == '\n':
		f.pos++
		return ' ', nil
	case c == '\r' || c == '\n' || c == '\t':
		return ' ', nil
	}
	return c, nil
}

// Read is there for the signature of xml.NewDecoder.
func (f *xmlFeed) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

// prepareEntity gives the decoder the text of the reference that it is about to read. A bad
// reference is no error yet, for it may stand in a comment.
func (f *xmlFeed) prepareEntity() error {
	f.reference = f.here() - 1
	n := f.span(0, inEntityName)
	if f.peek(n) != ';' {
		f.badEntity = errors.New(`a bare "&" must be written &amp;`)
		return nil
	}
	_, f.badEntity = f.use(string(f.ahead(n)), f.here(), 0)
	if errors.Is(f.badEntity, errExpansion) || errors.Is(f.badEntity, errEntityDepth) {
		return f.located(f.reference, f.badEntity.Error())
	}
	if f.charged-f.before > maxTerm {
		return f.located(f.reference, tooLong)
	}
	return nil
}
