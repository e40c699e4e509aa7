package reader

import (
	"bytes"

	"github.com/keytrail/keytrail/internal/rdf"
)

// The shape of a subject decides what may follow it.
type shape int

const (
	simpleSubject    shape = iota // could also name a graph
	describedSubject              // brackets with properties, or a reified triple: a statement by itself
	listSubject
)

func (p *turtleParser) subject() (rdf.Term, shape, error) {
	switch p.kind {
	case '[':
		return p.brackets()
	case '(':
		head, err := p.collection()
		return head, listSubject, err
	case tokenReifiedOpen:
		reifier, err := p.reifiedTriple()
		return reifier, describedSubject, err
	case tokenTripleOpen:
		return "", 0, faultf(p.at, "a triple term can only be an object; to say something of a triple, write << s p o >>")
	}
	term, err := p.resource("a subject")
	return term, simpleSubject, err
}

func (p *turtleParser) predicate() (rdf.Term, error) {
	switch {
	case p.kind == tokenWord && string(p.text) == "a":
		return rdf.Type, p.skipTurtleMark()
	case p.kind == tokenBlank:
		return "", p.unexpected("a predicate")
	}
	return p.resource("a predicate")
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
	case tokenTripleOpen:
		return p.tripleTerm(1)
	case tokenReifiedOpen:
		return p.reifiedTriple()
	case '{':
		return "", faultf(p.at, "N3 formulas are not RDF; only the Turtle subset of N3 is read")
	}
	return p.resource("an object")
}

// resource reads an IRI or a labelled blank node.
func (p *turtleParser) resource(role string) (term rdf.Term, err error) {
	switch p.kind {
	case tokenIRI:
		term, err = p.reference()
	case tokenName:
		term, err = p.expand()
	case tokenBlank:
		term = p.labelled(string(p.text))
	default:
		err = p.unexpected(role)
	}
	if err != nil {
		return "", err
	}
	return term, p.advance()
}

func (p *turtleParser) reference() (rdf.Term, error) {
	slot := p.iris.slot(len(p.text), p.text)
	if *slot != "" && string(*slot) == string(p.text) {
		return *slot, nil
	}
	ref := string(p.text)
	switch absolute := rdf.IsAbsolute(ref); {
	case absolute && p.plain:
		*slot = rdf.Term(ref)
		return *slot, nil
	case !absolute && p.named && p.format.lineBased():
		if err := p.tolerate(p.at, warnRelative, ref); err != nil {
			return "", err
		}
	}
	return p.iri(p.at, p.base, ref)
}

func (p *turtleParser) expand() (rdf.Term, error) {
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
	n := len(namespace)
	slot := p.names.slot(n+len(local), local)
	if known := string(*slot); len(known) == n+len(local) && known[n:] == string(local) && known[:n] == namespace {
		return *slot, nil
	}
	iri := namespace + string(local)
	if bytes.IndexByte(local, 0xEF) >= 0 { // U+FFFD is good in a name, but not in an IRI
		return p.iri(p.at, "", iri)
	}
	*slot = rdf.Term(iri)
	return *slot, nil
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
	at := p.at
	p.held = append(p.held[:0], p.text...)
	if err := p.advance(); err != nil {
		return "", err
	}
	switch p.kind {
	case tokenAt:
		if len(p.text) == 0 {
			return "", faultf(p.at, `a language tag must follow "@"`)
		}
		literal, err := p.tagged(p.at, string(p.held), string(p.text))
		if err != nil {
			return "", err
		}
		return literal, p.advance()
	case tokenCarets:
		return p.typedLiteral(at, string(p.held))
	}
	return rdf.Literal(string(p.held)), nil
}

func (p *turtleParser) typedLiteral(at int64, text string) (rdf.Term, error) {
	if err := p.advance(); err != nil {
		return "", err
	}
	if p.kind == tokenBlank {
		return "", p.unexpected("a datatype")
	}
	datatype, err := p.resource("a datatype")
	if err != nil {
		return "", err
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
