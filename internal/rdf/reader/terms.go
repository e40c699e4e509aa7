package reader

import (
	"bytes"

	"github.com/keytrail/keytrail/internal/rdf"
)

// The shape of a subject decides what may follow it.
type shape int

const (
	simpleSubject    shape = iota // could also name a graph
	describedSubject              // brackets with properties, a statement by themselves
	listSubject
)

func (p *turtleParser) subject() (rdf.Term, shape, error) {
	switch p.kind {
	case '[':
		return p.brackets()
	case '(':
		head, err := p.collection()
		return head, listSubject, err
	}
	term, err := p.resource(&p.lastSubject, "a subject")
	return term, simpleSubject, err
}

func (p *turtleParser) predicate() (rdf.Term, error) {
	switch {
	case p.kind == tokenWord && string(p.text) == "a":
		return rdf.Type, p.skipTurtleMark()
	case p.kind == tokenBlank:
		return "", p.unexpected("a predicate")
	}
	return p.resource(&p.lastPredicate, "a predicate")
}

func (p *turtleParser) object() (rdf.Term, error) {
	switch p.kind {
	case tokenString:
		return p.literal()
	case tokenNumber:
		return p.bareLiteral(p.datatype)
	case tokenWord:
		if string(p.text) == "true" || string(p.text) == "false" {
			return p.bareLiteral(rdf.XSDBoolean)
		}
	case '[':
		node, _, err := p.brackets()
		return node, err
	case '(':
		return p.collection()
	case '{':
		return "", faultf(p.at, "N3 formulas are not RDF; only the Turtle subset of N3 is read")
	}
	var none rdf.Term
	return p.resource(&none, "an object")
}

// resource reads an IRI or a labelled blank node. It reuses *last if that is the same.
func (p *turtleParser) resource(last *rdf.Term, role string) (term rdf.Term, err error) {
	switch p.kind {
	case tokenIRI:
		term, err = p.reference(*last)
	case tokenName:
		term, err = p.expand(*last)
	case tokenBlank:
		term = p.labelled(string(p.text))
	default:
		err = p.unexpected(role)
	}
	if err != nil {
		return "", err
	}
	*last = term
	return term, p.advance()
}

func (p *turtleParser) reference(last rdf.Term) (rdf.Term, error) {
	if p.plain && string(p.text) == string(last) && last.Kind() == rdf.KindIRI {
		return last, nil
	}
	ref := string(p.text)
	switch absolute := rdf.IsAbsolute(ref); {
	case absolute && p.plain:
		return rdf.Term(ref), nil
	case !absolute && p.named && p.format.lineBased():
		if err := p.tolerate(p.at, warnRelative, ref); err != nil {
			return "", err
		}
	}
	return p.iri(p.at, p.base, ref)
}

func (p *turtleParser) expand(last rdf.Term) (rdf.Term, error) {
	colon := bytes.IndexByte(p.text, ':')
	prefix, local := p.text[:colon], p.text[colon+1:]
	namespace, ok := p.prefixes[string(prefix)]
	if !ok {
		if namespace, ok = rdf.WellKnownPrefix(string(prefix)); !ok {
			return "", p.undeclared(string(prefix), local)
		}
		if err := p.tolerate(p.at, warnPrefix, string(prefix)+":"); err != nil {
			return "", err
		}
	}
	if err := p.need(Turtle); err != nil {
		return "", err
	}
	if n := len(namespace); len(last) == n+len(local) && string(last[n:]) == string(local) && string(last[:n]) == namespace {
		return last, nil
	}
	iri := namespace + string(local)
	if bytes.IndexByte(local, 0xEF) >= 0 { // U+FFFD is good in a name, but not in an IRI
		return p.iri(p.at, "", iri)
	}
	return rdf.Term(iri), nil
}

func (p *turtleParser) undeclared(prefix string, local []byte) error {
	if bytes.HasPrefix(local, []byte("//")) {
		return faultf(p.at, "the IRI %s needs angle brackets", p.describe())
	}
	return faultf(p.at, "the prefix %s is not declared; add an @prefix line for it", quote(prefix+":"))
}

func (p *turtleParser) bareLiteral(datatype rdf.Term) (rdf.Term, error) {
	literal := rdf.TypedLiteral(string(p.text), datatype)
	return literal, p.skipTurtleMark()
}

func (p *turtleParser) literal() (rdf.Term, error) {
	if !p.plain {
		if err := p.need(Turtle); err != nil {
			return "", err
		}
	}
	text, at := string(p.text), p.at
	if err := p.advance(); err != nil {
		return "", err
	}
	switch p.kind {
	case tokenAt:
		if len(p.text) == 0 {
			return "", faultf(p.at, `a language tag must follow "@"`)
		}
		literal, err := p.tagged(p.at, text, string(p.text))
		if err != nil {
			return "", err
		}
		return literal, p.advance()
	case tokenCarets:
		return p.typedLiteral(at, text)
	}
	return rdf.Literal(text), nil
}

func (p *turtleParser) typedLiteral(at int64, text string) (rdf.Term, error) {
	if err := p.advance(); err != nil {
		return "", err
	}
	if p.kind == tokenBlank {
		return "", p.unexpected("a datatype")
	}
	datatype, err := p.resource(&p.lastDatatype, "a datatype")
	if err != nil {
		return "", err
	}
	if at < p.offset { // the window has left the start of a long literal behind
		at = p.at
	}
	return p.typed(at, text, datatype)
}

// open passes over an opening bracket.
func (p *turtleParser) open() error {
	if p.depth++; p.depth > maxDepth {
		return faultf(p.at, "%s", tooDeep)
	}
	return p.skipTurtleMark()
}

func (p *turtleParser) close() error {
	p.depth--
	return p.advance()
}

func (p *turtleParser) brackets() (rdf.Term, shape, error) {
	node := p.fresh()
	if err := p.open(); err != nil {
		return "", 0, err
	}
	if p.kind == ']' {
		return node, simpleSubject, p.close()
	}
	if err := p.predicates(node); err != nil {
		return "", 0, err
	}
	if p.kind != ']' {
		return "", 0, p.unexpected(`"]", ";" or ","`)
	}
	return node, describedSubject, p.close()
}

func (p *turtleParser) collection() (rdf.Term, error) {
	if err := p.open(); err != nil {
		return "", err
	}
	items := list{graph: p.graph}
	for p.kind != ')' {
		item, err := p.object()
		if err != nil {
			return "", err
		}
		if err := p.extend(&items, item); err != nil {
			return "", err
		}
	}
	head, err := p.finish(&items)
	if err != nil {
		return "", err
	}
	return head, p.close()
}
