package reader

import "bytes"

// A statementStart is what resume needs in order to go over a broken statement again.
type statementStart struct {
	at     int64
	indent int64
	format Format
}

func (p *turtleParser) markStart() {
	p.pinned = p.opts.SkipBad
	p.begin.at, p.begin.format = p.at, p.format
	if p.startsLine {
		p.begin.indent = p.at - p.lineStart
	}
}

// resume moves from a broken statement to the next. It starts again from the statement's first
// token, because a statement that was cut short fails only somewhere within the next.
func (p *turtleParser) resume() {
	if p.begin.format.lineBased() && len(p.prefixes) == 0 {
		p.format = p.begin.format // a broken statement is no evidence of a wider format
	}
	p.pos, p.pinned = p.index(p.begin.at), false
	if p.named && p.format.lineBased() {
		for ; !endsLine(p.peek(0)); p.pos++ {
			p.release()
		}
		return
	}
	p.skipping = true
	p.skipStatement()
	p.skipping = false
}

// skipStatement passes over tokens until a statement seems to end: after a dot, at the brace that
// closes the graph, or, should the dot be missing, before a line that is indented no further than
// the statement and does not continue it.
func (p *turtleParser) skipStatement() {
	brackets, braces := 0, 0
	for first, continued := true, true; ; first = false {
		err := p.next()
		if !continued && brackets <= 0 && braces == 0 && p.couldStartStatement() {
			p.pos, p.again = p.index(p.at), true
			return
		}
		switch p.kind {
		case tokenEnd:
			p.inGraph = p.inGraph && !first
			return
		case '[', '(', tokenTripleOpen, tokenReifiedOpen, tokenAnnotationOpen:
			brackets++
		case ']', ')', tokenTripleClose, tokenReifiedClose, tokenAnnotationClose:
			brackets--
		case '{':
			if c := p.peek(0); c != ' ' || p.peek(1) != '.' { // or it stands for an object, and opens nothing
				braces++
			}
		case '}':
			if braces--; braces < 0 {
				p.graph, p.inGraph = "", false
				return
			}
		case '.':
			if c := p.peek(0); braces == 0 && (endsLine(c) || c == ' ' || c == '\t' || c == '#') {
				return
			}
		case tokenBad: // an unclosed literal or IRI swallows the dot with the rest of its line
			if err != nil && braces == 0 && bytes.HasSuffix(bytes.TrimSpace(p.text), []byte(" .")) {
				return
			}
		}
		continued = p.kind == ';' || p.kind == ',' || p.kind == tokenCarets
	}
}

func (p *turtleParser) couldStartStatement() bool {
	if !p.startsLine || p.at-p.lineStart > p.begin.indent {
		return false
	}
	switch p.kind {
	case tokenIRI, tokenName, tokenBlank, tokenAt, tokenReifiedOpen, tokenTripleOpen, tokenBad:
		return true
	}
	return p.isWord("prefix") || p.isWord("base") || p.isWord("graph")
}
