package reader

import (
	"bytes"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

var plainInString = allBut(`"'\`)

func (l *lexer) scanIRI() error {
	n := l.span(1, plainInIRI)
	if l.peek(n) == '>' {
		l.take(tokenIRI, 1, n, n+1)
		return nil
	}
	if l.peek(1) == '<' {
		if l.peek(2) == '(' {
			l.take(tokenTripleOpen, 0, 3, 3)
		} else {
			l.take(tokenReifiedOpen, 0, 2, 2)
		}
		return nil
	}
	for c := l.peek(n); c != '>'; c = l.peek(n) {
		if c == '<' || endsLine(c) {
			l.take(tokenBad, 0, n, n)
			return faultf(l.at, `this IRI is not closed with ">"`)
		}
		n++
	}
	l.take(tokenIRI, 1, n, n+1)
	l.plain = false
	return l.unescape(1)
}

func (l *lexer) scanString(mark int) error {
	if l.long = l.peek(1) == mark && l.peek(2) == mark; l.long {
		return l.scanLongString(mark)
	}
	l.plain = mark == '"'
	for n := 1; ; n++ {
		n = l.span(n, plainInString)
		switch c := l.peek(n); {
		case c == mark:
			l.take(tokenString, 1, n, n+1)
			return l.unescape(1)
		case endsLine(c):
			l.take(tokenBad, 0, n, n)
			return faultf(l.at, `this literal is not closed on its line; a line break in a literal is written \n`)
		case c == '\\' && !endsLine(l.peek(n+1)):
			n++
		}
	}
}

func (l *lexer) scanLongString(mark int) error {
	l.plain = false
	unclosed := &l.unclosed[0]
	if mark == '"' {
		unclosed = &l.unclosed[1]
	}
	for n := 3; !*unclosed; n++ {
		n = l.span(n, plainInString)
		switch c := l.peek(n); {
		case c == mark && l.peek(n+1) == mark && l.peek(n+2) == mark:
			l.take(tokenString, 3, n, n+3)
			l.restoreLineEnds()
			return l.unescape(3)
		case c == eof:
			*unclosed = true
		case c == '\\' && l.peek(n+1) != eof:
			n++
		}
	}
	l.take(tokenBad, 0, 3, 3)
	return faultf(l.at, "this long literal is never closed")
}

// restoreLineEnds undoes what converting a whole file to CRLF or CR did to a literal. The grammar
// keeps such line ends, and so does a strict reading.
func (l *lexer) restoreLineEnds() {
	if strings.HasPrefix(l.lineEnd, "\r") && !l.opts.Strict && bytes.Contains(l.text, []byte(l.lineEnd)) {
		l.note(l.at, warnLineEnds, "")
		l.text = bytes.ReplaceAll(l.text, []byte(l.lineEnd), []byte("\n"))
	}
}

// unescape replaces the escapes in the token's text, which follows an opening of that many bytes.
func (l *lexer) unescape(opening int) error {
	rest := l.text
	i := bytes.IndexByte(rest, '\\')
	if i < 0 {
		return nil
	}
	out := l.scratch[:0]
	for ; i >= 0; i = bytes.IndexByte(rest, '\\') {
		out, rest = append(out, rest[:i]...), rest[i:]
		r, size, err := l.escape(rest, l.at+int64(opening+len(l.text)-len(rest)))
		if err != nil {
			return err
		}
		out, rest = utf8.AppendRune(out, r), rest[size:]
	}
	l.scratch = append(out, rest...)
	l.text = l.scratch
	return nil
}

// escape decodes the escape that text begins with.
func (l *lexer) escape(text []byte, at int64) (r rune, size int, err error) {
	if len(text) > 1 && l.kind == tokenString {
		if i := strings.IndexByte(`tbnrf"'\`, text[1]); i >= 0 {
			return rune("\t\b\n\r\f\"'\\"[i]), 2, nil
		}
	}
	r, size = codePoint(text)
	switch {
	case size == 0 && l.kind == tokenIRI:
		return 0, 0, faultf(at, `bad escape in an IRI; a backslash itself is written %%5C`)
	case size == 0:
		return 0, 0, faultf(at, `bad escape in a literal; a backslash itself is written \\`)
	case !utf16.IsSurrogate(r):
		return r, size, nil
	}
	low, lowSize := codePoint(text[size:])
	if r = utf16.DecodeRune(r, low); r != utf8.RuneError {
		size += lowSize
	}
	return r, size, l.tolerate(at, warnSurrogate, string(text[:size]))
}

// codePoint decodes a leading \uXXXX or \UXXXXXXXX. The size is 0 if there is none.
func codePoint(text []byte) (r rune, size int) {
	switch {
	case len(text) >= 6 && text[0] == '\\' && text[1] == 'u':
		size = 6
	case len(text) >= 10 && text[0] == '\\' && text[1] == 'U':
		size = 10
	default:
		return 0, 0
	}
	n, err := strconv.ParseUint(string(text[2:size]), 16, 32)
	if err != nil || n > utf8.MaxRune {
		return 0, 0
	}
	return rune(n), size
}
