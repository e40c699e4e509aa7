// Package parser reads SPARQL 1.2 queries and updates, SPARQ2L and FPSPARQL into a syntax tree.
//
// It descends recursively with one token of look-ahead and stops at the first error. Its limits bound
// the depth and the size of the tree, so the later stages may recurse freely.
package parser

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// The limits of one text.
const (
	MaxBytes     = 16 << 20
	MaxDepth     = 128    // brackets within brackets
	MaxPatterns  = 2_000  // patterns and clauses in one query or update operation
	MaxOperators = 20_000 // operators and calls in one query or update operation
	MaxVariables = 10_000
	MaxItems     = 500_000 // triples, values and arguments, of data and patterns alike

	maxIRIBytes = 16 * MaxBytes
)

// An Error says where a text goes wrong, and what was expected there.
type Error struct {
	Line, Column int // from 1; a column is a character
	Message      string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

type parser struct {
	lexer   lexer
	token   token
	request *ast.Request
	known   map[string]string // prefixes that need no declaration
	vars    map[string]*ast.Var

	depth, patterns, operators, items, iriBytes int

	place      place
	block      int               // numbers the basic graph pattern or template being read
	blocks     int               // how many there have been
	labels     map[string]int    // the block that each blank node label belongs to
	anonymous  int               // counts the blank nodes without a label
	aggregates *[]*ast.Aggregate // where aggregates go; nil where none may stand
	spelling   spelling          // whether bare names are terms
}

// Parse reads one request. Relative IRIs resolve against base, and the known prefixes may be used
// without a declaration. An error is an *Error.
func Parse(text, base string, known map[string]string) (request *ast.Request, err error) {
	p := &parser{
		lexer:   lexer{source: strings.TrimPrefix(text, "\uFEFF")},
		request: &ast.Request{Base: base, Prefixes: map[string]string{}},
		known:   known, vars: map[string]*ast.Var{}, labels: map[string]int{},
	}
	// The first error unwinds the descent, which keeps the grammar's functions as plain as its rules.
	defer func() {
		switch stop := recover().(type) {
		case nil:
		case *Error:
			request, err = nil, stop
		default:
			panic(stop)
		}
	}()
	p.checkText()
	p.advance()
	p.statement()
	if at := p.lexer.oddSpace; at > 0 {
		p.request.Warning = p.errorAt(at-1, "a no-break space or the like is read as a space, here and wherever it parts terms").Error()
	}
	return p.request, nil
}

func (p *parser) checkText() {
	text := p.lexer.source
	if len(text) > MaxBytes {
		p.failAt(0, "the text has %d bytes, and the limit is %d", len(text), MaxBytes)
	}
	for at, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[at:], "\uFFFD") {
			p.failAt(at, "expected UTF-8, found the byte 0x%02X", text[at])
		}
	}
}

func (p *parser) statement() {
	p.prologue()
	switch {
	case p.startsApply():
		p.request.Query = p.apply()
	case p.is("SELECT"), p.is("ASK"), p.is("CONSTRUCT"), p.is("DESCRIBE"):
		p.request.Query = p.query()
	case p.is("FCONSTRUCT"), p.is("PCONSTRUCT"):
		p.request.Folder = p.folderDefinition()
	default:
		p.updates()
	}
	if p.token.kind != tokenEnd {
		p.expected("the end of the text")
	}
}

func (p *parser) prologue() {
	for {
		switch {
		case p.accept("BASE"):
			p.request.Base = p.iriRef()
		case p.accept("VERSION"): // only a hint, so all versions are read alike
			written := p.lexer.source[p.token.start:p.token.end]
			if p.token.kind != tokenString || strings.HasPrefix(written, `"""`) || strings.HasPrefix(written, "'''") {
				p.expected(`a version in quotes, such as "1.2"`)
			}
			p.advance()
		case p.accept("PREFIX"):
			prefix, local, _ := strings.Cut(p.token.text, ":")
			if p.token.kind != tokenPrefixed || local != "" {
				p.expected(`a prefix such as "ex:"`)
			}
			p.advance()
			p.request.Prefixes[prefix] = p.iriRef()
		default:
			return
		}
	}
}

// advance returns the current token and moves to the next.
func (p *parser) advance() token {
	t := p.token
	if p.token = p.lexer.next(); p.token.kind == tokenBad {
		p.fail("%s", p.token.text)
	}
	return t
}

// peek returns the token after the current one.
func (p *parser) peek() token {
	ahead := p.lexer
	return ahead.next()
}

// is reports whether the token is that symbol or, in any case, that keyword.
func (t token) is(text string) bool {
	return t.kind == tokenSymbol && t.text == text ||
		t.kind == tokenWord && len(t.text) == len(text) && strings.EqualFold(t.text, text)
}

func (p *parser) is(text string) bool { return p.token.is(text) }

func (p *parser) accept(text string) bool {
	found := p.is(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.expected(strconv.Quote(text))
	}
}

// open reads an opening bracket, and close its partner.
func (p *parser) open(bracket string) {
	if p.depth++; p.depth > MaxDepth {
		p.fail("brackets nest deeper than the limit of %d", MaxDepth)
	}
	p.expect(bracket)
}

func (p *parser) close(bracket string) {
	p.expect(bracket)
	p.depth--
}

func (p *parser) countPattern() {
	if p.patterns++; p.patterns > MaxPatterns {
		p.fail("the query has more than the limit of %d patterns and clauses; long lists belong in VALUES", MaxPatterns)
	}
}

func (p *parser) countItem() {
	if p.items++; p.items > MaxItems {
		p.fail("the text has more than the limit of %d triples and values; send it in parts, or index it as a file", MaxItems)
	}
}

func (p *parser) expected(what string) {
	found := "the end of the text"
	if p.token.kind != tokenEnd {
		found = fmt.Sprintf("%.40q", p.lexer.source[p.token.start:p.token.end])
	}
	if p.is("<") {
		found += " (an IRI must end in > and hold no space)"
	}
	if p.is("<<") {
		found += " (a triple as a value is written <<( s p o )>>)"
	}
	p.fail("expected %s, found %s", what, found)
}

func (p *parser) fail(format string, args ...any) { p.failAt(p.token.start, format, args...) }

func (p *parser) failAt(offset int, format string, args ...any) {
	panic(p.errorAt(offset, fmt.Sprintf(format, args...)))
}

func (p *parser) errorAt(offset int, message string) *Error {
	before := p.lexer.source[:offset]
	line := before[strings.LastIndexAny(before, "\r\n")+1:]
	breaks := strings.Count(before, "\n") + strings.Count(before, "\r") - strings.Count(before, "\r\n")
	return &Error{breaks + 1, utf8.RuneCountInString(line) + 1, message}
}

// namespace returns what a prefix stands for: by the text, by the caller, or by common knowledge.
func (p *parser) namespace(prefix string) string {
	if namespace, ok := p.request.Prefixes[prefix]; ok {
		return namespace
	}
	namespace, ok := p.known[prefix]
	if prefix == "kt" {
		namespace, ok = rdf.NamespaceKeytrail, true
	}
	if !ok {
		namespace, ok = rdf.WellKnownPrefix(prefix)
	}
	if !ok {
		namespace, ok = map[string]string{"math": value.NamespaceMath, "fn": value.NamespaceFn}[prefix]
	}
	if !ok {
		advice := ""
		if strings.Contains(p.lexer.source, "wikibase:label") { // it would be the next error
			advice = ". Also, " + labelAdvice
		}
		p.fail("the prefix %.40q is not declared; expected PREFIX %.40s: <…> before the query%s", prefix+":", prefix, advice)
	}
	p.request.Prefixes[prefix] = namespace
	p.request.Assumed += "PREFIX " + prefix + ": " + rdf.Term(namespace).NTriples() + "\n"
	return namespace
}
