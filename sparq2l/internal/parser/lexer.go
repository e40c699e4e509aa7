package parser

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
)

type tokenKind uint8

const (
	tokenEnd      tokenKind = iota
	tokenBad                // text says what is wrong
	tokenSymbol             // punctuation or an operator
	tokenWord               // a keyword or a bare name
	tokenIRI                // text is without the brackets
	tokenPrefixed           // text is "prefix:local", unescaped
	tokenBlank
	tokenVar
	tokenPathVar
	tokenString
	tokenAt // a language tag, or an attribute of FPSPARQL
	tokenInteger
	tokenDecimal
	tokenDouble
)

type token struct {
	kind       tokenKind
	text       string
	start, end int
}

// A lexer cuts a text into tokens. It is a small value: a copy looks ahead.
type lexer struct {
	source   string
	at       int
	oddSpace int // one more than the offset of the first no-break space or the like between tokens, or 0
}

func (l *lexer) next() token {
	l.skipSpace()
	start := l.at
	kind, text := l.scan()
	return token{kind, text, start, l.at}
}

func (l *lexer) rest() string { return l.source[l.at:] }

// peek returns the byte that many ahead, or 0 past the end.
func (l *lexer) peek(ahead int) byte {
	if l.at+ahead < len(l.source) {
		return l.source[l.at+ahead]
	}
	return 0
}

func (l *lexer) skipSpace() {
	for inComment := false; l.at < len(l.source); l.at++ {
		switch c := l.source[l.at]; {
		case c == '\n' || c == '\r':
			inComment = false
		case c == '#':
			inComment = true
		case !inComment && c != ' ' && c != '\t':
			r, size := utf8.DecodeRuneInString(l.rest())
			if c < utf8.RuneSelf || !unicode.Is(unicode.Zs, r) || rdf.IsNameChar(r) {
				return
			}
			l.oddSpace = cmp.Or(l.oddSpace, l.at+1)
			l.at += size - 1
		}
	}
}

func (l *lexer) scan() (tokenKind, string) {
	if l.at == len(l.source) {
		return tokenEnd, ""
	}
	switch c := l.peek(0); {
	case c == '"' || c == '\'':
		return l.quoted(c)
	case c == '<':
		if iri, ok := l.iri(); ok {
			return tokenIRI, iri
		}
	case c == '?' && l.peek(1) == '?' && l.starts(2, rdf.IsLabelStart):
		l.at += 2
		return tokenPathVar, l.name(isVarPart, false)
	case (c == '?' || c == '$') && l.starts(1, rdf.IsLabelStart):
		l.at++
		return tokenVar, l.name(isVarPart, false)
	case c == '_' && l.peek(1) == ':' && l.starts(2, rdf.IsLabelStart):
		l.at += 2
		return tokenBlank, l.name(rdf.IsNameChar, true)
	case c == '@' && l.starts(1, rdf.IsNameStart):
		l.at++
		return tokenAt, l.name(rdf.IsNameChar, false)
	case c == ':' || l.starts(0, rdf.IsNameStart):
		return l.wordOrPrefixed()
	}
	if kind, text := l.number(); text != "" {
		return kind, text
	}
	return tokenSymbol, l.symbol()
}

func (l *lexer) symbol() string {
	_, size := utf8.DecodeRuneInString(l.rest())
	switch pair := l.rest()[:min(2, len(l.rest()))]; pair {
	case "&&", "||", "!=", "<=", ">=", "^^", "<<", ">>", "{|", "|}":
		size = 2
	}
	if strings.HasPrefix(l.rest(), "<<(") || strings.HasPrefix(l.rest(), ")>>") {
		size = 3
	}
	l.at += size
	return l.source[l.at-size : l.at]
}

// char decodes the character that many bytes ahead, which may be written as a \u escape. The size is
// 0 at the end of the text and for a malformed escape.
func (l *lexer) char(ahead int) (r rune, size int) {
	s := l.source[min(l.at+ahead, len(l.source)):]
	switch {
	case strings.HasPrefix(s, `\u`):
		size = len(`\u0000`)
	case strings.HasPrefix(s, `\U`):
		size = len(`\U00000000`)
	default:
		return utf8.DecodeRuneInString(s)
	}
	if len(s) < size {
		return 0, 0
	}
	code, err := strconv.ParseUint(s[2:size], 16, 31)
	if err != nil || !utf8.ValidRune(rune(code)) {
		return 0, 0
	}
	return rune(code), size
}

func (l *lexer) starts(ahead int, class func(rune) bool) bool {
	r, size := l.char(ahead)
	return size > 0 && class(r)
}

// name reads characters of a class and, if dotted, the dots between them.
func (l *lexer) name(class func(rune) bool, dotted bool) string {
	var name []byte
	for {
		dots := 0
		for dotted && l.peek(dots) == '.' {
			dots++
		}
		r, size := l.char(dots)
		if size == 0 || !class(r) {
			return string(name)
		}
		name = utf8.AppendRune(append(name, l.rest()[:dots]...), r)
		l.at += dots + size
	}
}

func (l *lexer) wordOrPrefixed() (tokenKind, string) {
	start := l.at
	if prefix := l.name(rdf.IsNameChar, true); l.peek(0) == ':' {
		l.at++
		return tokenPrefixed, prefix + ":" + l.localName()
	} else if !strings.Contains(prefix, ".") {
		return tokenWord, prefix
	}
	l.at = start // as in "true.FILTER": only a prefix holds dots
	return tokenWord, l.name(rdf.IsNameChar, false)
}

func (l *lexer) localName() string {
	var name []byte
	for {
		dots := 0
		for len(name) > 0 && l.peek(dots) == '.' {
			dots++
		}
		r, size := l.char(dots)
		switch {
		case r == '\\' && strings.IndexByte(`_~.-!$&'()*+,;=/?#@%`, l.peek(dots+1)) >= 0:
			r, size = rune(l.peek(dots+1)), 2
		case r == '%' && isHex(l.peek(dots+1)) && isHex(l.peek(dots+2)):
		case size > 0 && (r == ':' || rdf.IsLabelStart(r) || len(name) > 0 && rdf.IsNameChar(r)):
		default:
			return string(name)
		}
		name = utf8.AppendRune(append(name, l.rest()[:dots]...), r)
		l.at += dots + size
	}
}

// iri reads <…>. Where that fails, the bracket is an operator.
func (l *lexer) iri() (string, bool) {
	var iri []byte
	for ahead := 1; ; {
		if l.peek(ahead) == '>' {
			l.at += ahead + 1
			return string(iri), true
		}
		// Real data has IRIs with spaces and the like, so an escape may stand for any character.
		r, size := l.char(ahead)
		if size == 0 || size == 1 && (r <= ' ' || strings.ContainsRune("<\"{}|^`\\", r)) {
			return "", false
		}
		iri = utf8.AppendRune(iri, r)
		ahead += size
	}
}

func (l *lexer) quoted(quote byte) (tokenKind, string) {
	closing := strings.Repeat(string(quote), 3)
	if !strings.HasPrefix(l.rest(), closing) {
		closing = closing[:1]
	}
	l.at += len(closing)
	var text []byte
	for !strings.HasPrefix(l.rest(), closing) {
		c := l.peek(0)
		if l.at == len(l.source) || len(closing) == 1 && (c == '\n' || c == '\r') {
			return tokenBad, "expected " + closing + " to close this string"
		}
		r, size := l.char(0)
		if at := strings.IndexByte(`tbnrf"'\`, l.peek(1)); c == '\\' && at >= 0 {
			r, size = rune("\t\b\n\r\f\"'\\"[at]), 2
		} else if c == '\\' && size < 2 {
			return tokenBad, `expected one of \t \b \n \r \f \" \' \\ \uXXXX after a backslash in this string`
		}
		text = utf8.AppendRune(text, r)
		l.at += size
	}
	l.at += len(closing)
	return tokenString, string(text)
}

// number reads a number with its sign, or returns no text.
func (l *lexer) number() (tokenKind, string) {
	digits := func(from int) int {
		for isDigit(rune(l.peek(from))) {
			from++
		}
		return from
	}
	signed := func(from int) int {
		if c := l.peek(from); c == '+' || c == '-' {
			return from + 1
		}
		return from
	}
	exponent := func(from int) int {
		if first := signed(from + 1); l.peek(from)|0x20 == 'e' && digits(first) > first {
			return digits(first)
		}
		return from
	}
	first := signed(0)
	kind, end := tokenInteger, digits(first)
	if l.peek(end) == '.' && (digits(end+1) > end+1 || end > first && exponent(end+1) > end+1) {
		kind, end = tokenDecimal, digits(end+1)
	}
	if end == first {
		return tokenBad, ""
	}
	if exponent(end) > end {
		kind, end = tokenDouble, exponent(end)
	}
	l.at += end
	return kind, l.source[l.at-end : l.at]
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }
func isHex(c byte) bool   { return isDigit(rune(c)) || 'a' <= c|0x20 && c|0x20 <= 'f' }

func isVarPart(r rune) bool { return rdf.IsNameChar(r) && r != '-' }
