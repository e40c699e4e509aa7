package reader

import (
	"bytes"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Nearly every line of a dump is spelled as keytrail itself would spell it, so its terms can be
// copied straight out of the window. This file is only that short cut. It judges nothing: a line
// with anything unusual in it is left untouched for the parser.

var (
	canonicalInString = allBut("\"\\\x7f")
	canonicalInTag    = only("abcdefghijklmnopqrstuvwxyz0123456789-")
)

// plainLines emits the plain lines that follow a statement, as far as the window holds them whole.
func (p *turtleParser) plainLines() error {
	for p.format.lineBased() {
		line, ok := bytes.CutPrefix(p.buf[p.pos:], []byte{'\n'})
		if !ok {
			break
		}
		var q rdf.Quad
		q.S, line = p.plainIRI(line)
		q.P, line = p.plainIRI(afterSpace(line))
		q.O, line = p.plainObject(afterSpace(line))
		if p.format == NQuads && bytes.HasPrefix(line, []byte(" <")) {
			q.G, line = p.plainIRI(line[1:])
		}
		if len(line) < 3 || string(line[:3]) != " .\n" {
			break
		}
		p.pos, p.lineEnd = len(p.buf)-len(line)+len(" ."), "\n"
		p.good++
		if err := p.emit(q); err != nil {
			return err
		}
	}
	return nil
}

// Each of the following returns the text after what it has read, or nil if that is not plain.

func afterSpace(text []byte) []byte {
	if len(text) == 0 || text[0] != ' ' {
		return nil
	}
	return text[1:]
}

func (p *turtleParser) plainIRI(text []byte) (rdf.Term, []byte) {
	const longest = 512
	end := bytes.IndexByte(text[:min(len(text), longest)], '>')
	if end < 2 || text[0] != '<' {
		return "", nil
	}
	iri := text[1:end]
	slot := p.iris.slot(len(iri), iri)
	if string(*slot) != string(iri) {
		term := rdf.Term(iri)
		if plainInIRI.prefix(iri) < len(iri) || !rdf.IsAbsolute(string(term)) {
			return "", nil
		}
		*slot = term
	}
	return *slot, text[end+1:]
}

func (p *turtleParser) plainObject(text []byte) (rdf.Term, []byte) {
	if len(text) == 0 || text[0] != '"' {
		return p.plainIRI(text)
	}
	end := 1 + canonicalInString.prefix(text[1:])
	rest, closed := bytes.CutPrefix(text[end:], []byte{'"'})
	var datatype rdf.Term
	switch {
	case !closed:
		return "", nil
	case bytes.HasPrefix(rest, []byte("^^")):
		if datatype, rest = p.plainIRI(rest[2:]); rest == nil || datatype == rdf.XSDString {
			return "", nil
		}
	case bytes.HasPrefix(rest, []byte{'@'}):
		rest = rest[1+canonicalInTag.prefix(rest[1:]):]
	}
	literal := string(text[:len(text)-len(rest)])
	if tag, ok := strings.CutPrefix(literal[end+1:], "@"); ok && !wellFormedTag(tag) || !rdf.WellTyped(literal[1:end], datatype) {
		return "", nil
	}
	return rdf.Term(literal), rest
}
