package reader

import (
	"bytes"
	"strconv"
	"unicode"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A token's kind is one of these, or else the punctuation mark itself.
type kind int

const (
	tokenEnd    kind = -iota
	tokenIRI         // text is between the angle brackets, unescaped
	tokenName        // text is "prefix:local", unescaped
	tokenBlank       // text is the label
	tokenString      // text is between the quotes, unescaped
	tokenAt          // a language tag or a directive; text follows the "@"
	tokenNumber
	tokenWord
	tokenCarets
	tokenTripleOpen      // <<(
	tokenTripleClose     // )>>
	tokenReifiedOpen     // <<
	tokenReifiedClose    // >>
	tokenAnnotationOpen  // {|
	tokenAnnotationClose // |}
	tokenBad
)

// A token's text is valid until the next token is read.
type token struct {
	kind       kind
	at         int64
	text       []byte
	startsLine bool     // no other token precedes it on its line
	plain      bool     // an IRI of harmless ASCII, or a string quoted as N-Triples does
	long       bool     // a string in three quotes
	datatype   rdf.Term // of a number
}

// A lexer cuts the Turtle family into tokens. It passes over a bad token whole, so that lexing can
// go on after a fault.
type lexer struct {
	*document
	token
	previousEnd int64   // of the token before
	lineStart   int64   // of the token's line, if startsLine
	pinned      bool    // the window must keep the whole statement
	lineEnd     string  // the last one between tokens
	again       bool    // the space before the next token has been read, and it starts a line
	unclosed    [2]bool // no long literal in single, or in double, quotes can end any more
	scratch     []byte  // for text with escapes
}

const (
	letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	digits  = "0123456789"
)

var (
	inNumber    = only(digits)
	plainInName = only(letters + digits + "_-")
	inTag       = plainInName
	plainInIRI  = only(letters + digits + "!#$%&'()*+,-./:;=?@[]_~")
)

func isLetter(c int) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c int) bool  { return '0' <= c && c <= '9' }
func isHex(c int) bool    { return isDigit(c) || 'a' <= c|0x20 && c|0x20 <= 'f' }
func endsLine(c int) bool { return c == '\n' || c == '\r' || c == eof }

// next reads a token.
func (l *lexer) next() error {
	l.previousEnd = l.here()
	c := l.skipSpace()
	l.at, l.plain = l.here(), true
	switch c {
	case eof:
		l.kind, l.text = tokenEnd, nil
	case '<':
		return l.scanIRI()
	case '"', '\'':
		return l.scanString(c)
	case '@':
		l.scanAt()
	case '.', '+', '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
		l.scanNumber(c)
	case ';', ',', '[', ']', '(', '}', '~':
		l.take(kind(c), 0, 1, 1)
	default:
		return l.scanOther(c)
	}
	return nil
}

// take ends a token of n bytes, whose text lies between from and to.
func (l *lexer) take(k kind, from, to, n int) {
	l.kind, l.text = k, l.buf[l.pos+from:l.pos+to]
	l.pos += n
}

// skipSpace passes over white space and comments, and returns the byte that follows.
func (l *lexer) skipSpace() int {
	l.startsLine, l.again = l.again, false
	if rest := l.buf[l.pos:]; len(rest) > 1 && rest[0] == ' ' && (rest[1] > '#' && rest[1] < utf8.RuneSelf || rest[1] == '"') {
		l.pos++ // as between most tokens
		l.release()
		return int(rest[1])
	}
	for comment := false; ; l.pos++ {
		l.release()
		switch c := l.peek(0); {
		case c == '\n' || c == '\r':
			l.noteLineEnd(c)
			l.startsLine, l.lineStart, comment = true, l.here()+1, false
		case c == ' ' || c == '\t' || comment && c != eof:
		case c == '#':
			comment = true
		case c == 0xEF && !l.opts.Strict && bytes.Equal(l.ahead(len(byteOrderMark)), []byte(byteOrderMark)):
			l.pos += len(byteOrderMark) - 1 // left where files were joined
		case c >= utf8.RuneSelf && !l.opts.Strict && l.oddSpace(0) > 0:
			if !l.skipping {
				l.note(l.here(), warnSpace, "")
			}
			l.pos += l.oddSpace(0) - 1
		default:
			return c
		}
	}
}

// oddSpace returns the size of a no-break space or its like that is i places ahead, or 0.
func (l *lexer) oddSpace(i int) int {
	if r, size := l.peekRune(i); isOddSpace(r) {
		return size
	}
	return 0
}

// isOddSpace reports whether r is a space that the grammar lacks, such as a web page puts between words.
func isOddSpace(r rune) bool { return r > ' ' && unicode.Is(unicode.Zs, r) && !rdf.IsNameChar(r) }

// release lets the window drop what has been read.
func (l *lexer) release() {
	if !l.pinned {
		l.keep = l.here()
	}
}

func (l *lexer) noteLineEnd(c int) {
	switch {
	case c == '\r':
		l.lineEnd = "\r"
	case l.pos > 0 && l.buf[l.pos-1] == '\r':
		l.lineEnd = "\r\n"
	default:
		l.lineEnd = "\n"
	}
}

func (l *lexer) scanAt() {
	n := l.span(1, inTag)
	for l.peek(n) >= utf8.RuneSelf && l.oddSpace(n) == 0 {
		n = l.span(n+1, inTag)
	}
	l.take(tokenAt, 1, n, n)
}

// scanNumber also reads the dot that ends a statement.
func (l *lexer) scanNumber(c int) {
	start := 0
	if c == '+' || c == '-' {
		start = 1
	}
	n := l.span(start, inNumber)
	l.datatype = rdf.XSDInteger
	if l.peek(n) == '.' && (isDigit(l.peek(n+1)) || n > start && l.exponent(n+1) > 0) {
		n, l.datatype = l.span(n+1, inNumber), rdf.XSDDecimal
	}
	if n == start {
		l.take(kind(c), 0, 1, 1)
		return
	}
	if end := l.exponent(n); end > 0 {
		n, l.datatype = end, rdf.XSDDouble
	}
	l.take(tokenNumber, 0, n, n)
}

// exponent returns the end of the exponent that begins i places ahead, or 0.
func (l *lexer) exponent(i int) int {
	if l.peek(i)|0x20 != 'e' {
		return 0
	}
	if i++; l.peek(i) == '+' || l.peek(i) == '-' {
		i++
	}
	if !isDigit(l.peek(i)) {
		return 0
	}
	return l.span(i, inNumber)
}

func (l *lexer) scanOther(c int) error {
	switch r, size := l.peekRune(0); {
	case c == '^' && l.peek(1) == '^':
		l.take(tokenCarets, 0, 2, 2)
	case c == ')' && l.peek(1) == '>' && l.peek(2) == '>':
		l.take(tokenTripleClose, 0, 3, 3)
	case c == '>' && l.peek(1) == '>':
		l.take(tokenReifiedClose, 0, 2, 2)
	case c == '{' && l.peek(1) == '|':
		l.take(tokenAnnotationOpen, 0, 2, 2)
	case c == '|' && l.peek(1) == '}':
		l.take(tokenAnnotationClose, 0, 2, 2)
	case c == ')' || c == '{':
		l.take(kind(c), 0, 1, 1)
	case c == '_' && l.peek(1) == ':':
		return l.scanBlank()
	case c == ':' || rdf.IsNameStart(r):
		return l.scanName()
	default:
		l.take(tokenBad, 0, size, size)
	}
	return nil
}

// nameEnd returns the end of the name characters from i on. A name may hold dots but not end with one.
func (l *lexer) nameEnd(i int) int {
	for end := i; ; {
		if next := l.span(i, plainInName); next > i {
			i, end = next, next
		}
		switch r, size := l.peekRune(i); {
		case r == '.':
			i++
		case r >= utf8.RuneSelf && rdf.IsNameChar(r):
			i, end = i+size, i+size
		default:
			return end
		}
	}
}

func (l *lexer) scanBlank() error {
	first, _ := l.peekRune(2)
	n := l.nameEnd(2)
	l.take(tokenBlank, 2, n, n)
	switch {
	case n == 2:
		return faultf(l.at, `a blank node needs a label after "_:"`)
	case !rdf.IsLabelStart(first):
		return l.tolerate(l.at, warnName, "_:"+string(l.text))
	}
	return nil
}

// scanName reads a prefixed name or a bare word.
func (l *lexer) scanName() error {
	colon := l.nameEnd(0)
	if l.peek(colon) != ':' {
		l.take(tokenWord, 0, colon, colon)
		return nil
	}
	n, escaped, forbidden := l.localEnd(colon + 1)
	l.take(tokenName, 0, n, n)
	if escaped {
		l.text = bytes.ReplaceAll(l.text, []byte{'\\'}, nil)
	}
	if forbidden {
		return l.tolerate(l.at, warnName, string(l.text))
	}
	return nil
}

var (
	escapableInName = only("_~.-!$&'()*+,;=/?#@%")
	// strayInName can begin no token, so taking them into a name changes the meaning of no valid file.
	strayInName = only("/&?=$*%!")
)

// localEnd returns the end of the local name that begins at start, whether it has escapes, and
// whether it has characters that only a lenient reading takes.
func (l *lexer) localEnd(start int) (end int, escaped, forbidden bool) {
	first, _ := l.peekRune(start)
	if first == '.' {
		return start, false, false
	}
	forbidden = rdf.IsNameChar(first) && !rdf.IsLabelStart(first)
	for end = start; ; {
		end = l.nameEnd(end)
		i := end
		for l.peek(i) == '.' {
			i++
		}
		switch r, size := l.peekRune(i); {
		case r == ':', r == '%' && isHex(l.peek(i+1)) && isHex(l.peek(i+2)):
			end = i + 1
		case r == '\\' && l.peek(i+1) != eof && escapableInName[l.peek(i+1)]:
			end, escaped = i+2, true
		case r >= utf8.RuneSelf && !unicode.IsSpace(r), r > 0 && r < utf8.RuneSelf && strayInName[r]:
			end, forbidden = i+size, true
		default:
			return end, escaped, forbidden
		}
	}
}

// describe names the token for a message.
func (t *token) describe() string {
	switch t.kind {
	case tokenEnd:
		return "the end of the file"
	case tokenIRI:
		return "<" + clip(string(t.text), 100) + ">"
	case tokenString:
		return "the literal " + quote(string(t.text))
	case tokenBlank:
		return quote("_:" + string(t.text))
	case tokenAt:
		return quote("@" + string(t.text))
	case tokenBad:
		return strconv.QuoteToASCII(string(t.text)) // it may be invisible, or a look-alike
	}
	return quote(string(t.text))
}
