package reader

import (
	"bytes"
	"regexp"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A turtleParser reads N-Triples, N-Quads, Turtle and TriG, which differ only in the constructs that
// they allow. It begins with the format that the file's name gives, or with N-Triples, and moves to
// a wider one when it meets a construct that needs it.
//
// Each method begins on the first token of its construct and ends on the token after it, but for
// those that read a whole statement: they end on its last, so that a bad token in the next statement
// is not held against it.
type turtleParser struct {
	lexer
	format   Format
	named    bool // the format comes from the file's name or the caller
	prefixes map[string]string
	iris     recentIRIs // written in full
	names    recentIRIs // made from prefixed names

	graph   rdf.Term
	inGraph bool // between the braces of TriG
	depth   int
	good    int // statements read so far

	begin    statementStart
	nTriples bool       // the statement so far is one that N-Triples could hold
	held     []byte     // a literal's text, while the token after it is read
	quoted   []rdf.Quad // of a line of RDF-star, until its graph is known
}

func parseTurtle(l lexer, claimed Format) error {
	p := turtleParser{lexer: l, format: max(claimed, NTriples), named: claimed != 0, prefixes: map[string]string{}}
	err := p.statements()
	p.report.Format = p.format
	return err
}

func (p *turtleParser) statements() error {
	for {
		p.pinned = false
		if err := p.plainLines(); err != nil {
			return err
		}
		err := p.next()
		if p.kind == tokenEnd && !p.inGraph {
			return nil
		}
		p.markStart()
		if err == nil {
			err = p.statement()
		}
		skipped, err := p.settle(err)
		switch {
		case err != nil:
			return err
		case skipped:
			p.resume()
		default:
			p.good++
		}
	}
}

// advance moves to the next token of the same statement.
func (p *turtleParser) advance() error {
	err := p.next()
	if p.startsLine && p.format.lineBased() && p.named {
		return faultf(p.previousEnd, `the line ends before the statement does; %s has one statement a line, ended by "."`, p.format)
	}
	if err == nil && p.startsLine {
		return p.need(Turtle)
	}
	return err
}

func (p *turtleParser) unexpected(expected string) error {
	at := p.at
	if p.kind == tokenEnd {
		at = p.previousEnd
	}
	return faultf(at, "expected %s, found %s", expected, p.describe())
}

// need is called on a construct that only Turtle and TriG have, or only TriG.
func (p *turtleParser) need(f Format) error {
	p.nTriples = false
	if p.format >= f {
		return nil
	}
	return p.widen(f)
}

func (p *turtleParser) widen(f Format) error {
	if p.opts.Format != 0 || p.named && p.opts.Strict {
		return faultf(p.at, "%s is %s syntax, which %s does not have", p.describe(), f, p.format)
	}
	if p.named {
		p.note(p.at, warnSyntax, f.String())
	}
	p.format = f
	return nil
}

func (p *turtleParser) isWord(word string) bool {
	return p.kind == tokenWord && bytes.EqualFold(p.text, []byte(word))
}

func (p *turtleParser) statement() error {
	p.depth, p.nTriples, p.quoted = 0, true, p.quoted[:0]
	if !p.startsLine && p.named && p.format.lineBased() && p.opts.Strict {
		return p.unexpected("the end of the line")
	}
	switch {
	case p.inGraph && p.kind == '}':
		p.graph, p.inGraph = "", false
		return nil
	case p.inGraph && p.kind == tokenEnd:
		return p.unexpected(`"}"`)
	case p.inGraph:
		return p.triples()
	case p.kind == tokenAt, p.isWord("prefix"), p.isWord("base"), p.isWord("version"):
		return p.directive()
	case p.kind == '{':
		return p.openGraph("")
	case p.isWord("graph"):
		return p.namedGraph()
	}
	return p.triples()
}

func (p *turtleParser) directive() error {
	dotted, name := p.kind == tokenAt, string(p.text)
	if !dotted || !p.opts.Strict {
		name = string(bytes.ToLower(p.text))
	}
	if name != "prefix" && name != "base" && name != "version" {
		return p.unexpected("a subject, @prefix or @base")
	}
	if err := p.need(Turtle); err != nil {
		return err
	}
	if err := p.advance(); err != nil {
		return err
	}
	var err error
	switch name {
	case "prefix":
		err = p.prefixDirective()
	case "base":
		p.base, err = p.namespace()
	default: // the version is only a hint, so all of them are read alike
		if p.kind != tokenString || p.long {
			err = p.unexpected("a version in quotes")
		}
	}
	if err != nil || !dotted {
		return err
	}
	if err := p.advance(); err != nil || p.kind == '.' {
		return err
	}
	return p.unexpected(`"." after the directive`)
}

func (p *turtleParser) prefixDirective() error {
	if p.kind != tokenName || bytes.IndexByte(p.text, ':') != len(p.text)-1 {
		return p.unexpected(`a prefix such as "ex:"`)
	}
	prefix := string(p.text[:len(p.text)-1])
	if err := p.advance(); err != nil {
		return err
	}
	namespace, err := p.namespace()
	if err != nil {
		delete(p.prefixes, prefix) // or SkipBad would go on with an earlier meaning
		return err
	}
	p.prefixes[prefix] = namespace
	p.declare(prefix, namespace)
	return nil
}

func (p *turtleParser) namespace() (string, error) {
	if p.kind != tokenIRI {
		return "", p.unexpected("an IRI in angle brackets")
	}
	iri, err := p.iri(p.at, p.base, string(p.text))
	if err == nil {
		err = checkNamespace(p.at, string(iri))
	}
	if err != nil {
		return "", err
	}
	return string(iri), nil
}

func (p *turtleParser) namedGraph() error {
	if err := p.advance(); err != nil {
		return err
	}
	name, shape, err := p.subject()
	switch {
	case err != nil:
		return err
	case shape != simpleSubject || p.kind != '{':
		return p.unexpected(`a graph's name and "{"`)
	}
	return p.openGraph(name)
}

func (p *turtleParser) openGraph(name rdf.Term) error {
	if err := p.need(TriG); err != nil {
		return err
	}
	p.graph, p.inGraph = name, true
	return nil
}

func (p *turtleParser) triples() error {
	subject, shape, err := p.subject()
	switch {
	case err != nil:
		return err
	case p.kind == '{' && shape == simpleSubject && !p.inGraph:
		return p.openGraph(subject)
	case shape != describedSubject || p.kind != '.' && p.kind != '}':
		if err := p.predicates(subject); err != nil {
			return err
		}
	}
	if err := p.stateQuoted(p.graph); err != nil {
		return err
	}
	switch {
	case p.kind == '.':
		return nil
	case p.kind == '}' && p.inGraph:
		p.graph, p.inGraph = "", false
		return nil
	case p.format.lineBased():
		return p.unexpected(`"."`)
	}
	return p.unexpected(`".", ";" or ","`)
}

func (p *turtleParser) predicates(subject rdf.Term) error {
	for {
		predicate, err := p.predicate()
		if err != nil {
			return err
		}
		if err := p.objects(subject, predicate); err != nil || p.kind != ';' {
			return err
		}
		for p.kind == ';' {
			if err := p.skipTurtleMark(); err != nil {
				return err
			}
		}
		if p.kind == '.' || p.kind == ']' || p.kind == '}' || p.kind == tokenAnnotationClose {
			return nil
		}
	}
}

func (p *turtleParser) objects(subject, predicate rdf.Term) (err error) {
	for {
		q := rdf.Quad{S: subject, P: predicate, G: p.graph}
		if q.O, err = p.object(); err != nil {
			return err
		}
		if (p.kind == tokenIRI || p.kind == tokenBlank) && p.takesQuad() {
			if q.G, err = p.resource("a graph"); err != nil {
				return err
			}
		}
		if err := p.add(q); err != nil {
			return err
		}
		if p.kind == '~' || p.kind == tokenAnnotationOpen || len(p.quoted) > 0 {
			err = p.annotations(q)
		}
		if err != nil || p.kind != ',' {
			return err
		}
		if err := p.skipTurtleMark(); err != nil {
			return err
		}
	}
}

// skipTurtleMark passes over punctuation that N-Triples lacks.
func (p *turtleParser) skipTurtleMark() error {
	if err := p.need(Turtle); err != nil {
		return err
	}
	return p.advance()
}

var quadLine = regexp.MustCompile(`(?m)^(?:(?:<[^>\n]*>|_:\S+)[ \t]+){2}(?:<[^>\n]*>|_:\S+|".*"\S*)[ \t]+(?:<[^>\n]*>|_:\S+)[ \t]*\.\r?$`)

// takesQuad decides whether a fourth term names a graph or is a mistake. Where the file's name
// says triples, one such line among others is taken for a mistake.
func (p *turtleParser) takesQuad() bool {
	switch {
	case !p.nTriples || p.startsLine || p.inGraph:
		return false
	case p.format == NQuads:
		return true
	case len(p.prefixes) > 0:
		return false
	case p.named && p.good > 0:
		if p.report.SkippedTotal >= maxSkipped {
			return false // the search below has failed often enough
		}
		line := p.buf[p.pos:min(len(p.buf), p.pos+4096)]
		if end := bytes.IndexByte(line, '\n'); end < 0 || !quadLine.Match(line[end:]) {
			return false
		}
	}
	return p.widen(NQuads) == nil
}
