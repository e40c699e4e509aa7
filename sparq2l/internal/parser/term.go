package parser

import (
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A place is where triples stand, which decides what they may hold.
type place struct {
	name     string // for messages
	template bool   // no paths, and a blank node is a term and not a variable
	noBlanks bool
	noVars   bool
}

func (p *parser) isIRI() bool { return p.token.kind == tokenIRI || p.token.kind == tokenPrefixed }
func (p *parser) isVar() bool { return p.token.kind == tokenVar || p.token.kind == tokenPathVar }

func (p *parser) isNumber() bool { return p.token.kind >= tokenInteger }

func (p *parser) isLiteral() bool {
	return p.token.kind == tokenString || p.isNumber() || p.is("true") || p.is("false")
}

func (p *parser) iriRef() string {
	if p.token.kind != tokenIRI {
		p.expected("an IRI in angle brackets")
	}
	if p.request.Base == "" {
		return p.advance().text
	}
	return p.expanded(rdf.Resolve(p.request.Base, p.advance().text))
}

// expanded bounds what a long prefix or base, used many times, can make of a short text.
func (p *parser) expanded(iri string) string {
	if p.iriBytes += len(iri); p.iriBytes > maxIRIBytes {
		p.fail("written out in full, the IRIs and triple terms exceed the limit of %d bytes", maxIRIBytes)
	}
	return iri
}

func (p *parser) iri() rdf.Term {
	if !p.isIRI() {
		p.expected("an IRI")
	}
	var iri string
	if p.token.kind == tokenIRI {
		iri = p.iriRef()
	} else {
		prefix, local, _ := strings.Cut(p.token.text, ":")
		iri = p.expanded(p.namespace(prefix) + local)
		p.advance()
	}
	if iri == "" {
		return "." // <> without a base, spelled so because the empty term means no term
	}
	return rdf.IRI(iri)
}

func (p *parser) literal() rdf.Term {
	switch t := p.advance(); t.kind {
	case tokenInteger:
		return rdf.TypedLiteral(t.text, rdf.XSDInteger)
	case tokenDecimal:
		return rdf.TypedLiteral(t.text, rdf.XSDDecimal)
	case tokenDouble:
		return rdf.TypedLiteral(t.text, rdf.XSDDouble)
	case tokenWord:
		return rdf.TypedLiteral(strings.ToLower(t.text), rdf.XSDBoolean)
	default:
		return p.annotated(t.text)
	}
}

// annotated reads the language tag or the datatype after a string, if there is one.
func (p *parser) annotated(text string) rdf.Term {
	switch lang, _ := rdf.SplitTag(p.token.text); {
	case p.token.kind == tokenAt && !value.IsLanguageTag(lang):
		p.expected("a language tag such as @en-GB or @ar--rtl")
	case p.token.kind == tokenAt:
		return rdf.LangLiteral(text, p.advance().text)
	case p.accept("^^"):
		return rdf.TypedLiteral(text, p.iri())
	}
	return rdf.Literal(text)
}

func (p *parser) variable() *ast.Var {
	if !p.isVar() {
		p.expected("a variable")
	}
	if p.place.noVars {
		p.fail("expected a term: %s cannot hold variables", p.place.name)
	}
	v := p.named(p.token.text, false)
	if p.advance().kind == tokenPathVar {
		v.Path = true
	}
	return v
}

func (p *parser) named(name string, hidden bool) *ast.Var {
	if p.vars[name] == nil {
		if p.request.Slots == MaxVariables {
			p.fail("the text has more than the limit of %d variables", MaxVariables)
		}
		p.vars[name] = &ast.Var{Name: name, Slot: p.request.Slots, Hidden: hidden}
		p.request.Slots++
	}
	return p.vars[name]
}

// fresh returns a hidden variable under a name that no text can spell.
func (p *parser) fresh() *ast.Var { return p.named("#"+strconv.Itoa(p.request.Slots), true) }

func (p *parser) varOrIRI() ast.Node {
	if p.isVar() {
		return ast.Node{Var: p.variable()}
	}
	if !p.isIRI() {
		p.expected("a variable or an IRI")
	}
	return ast.Node{Term: p.iri()}
}

// term reads a variable, an IRI, a literal or a bare name. what names the place for a message.
func (p *parser) term(what string) ast.Node {
	switch {
	case p.isVar() || p.isIRI():
		return p.varOrIRI()
	case p.isLiteral():
		return ast.Node{Term: p.literal()}
	case !p.isBareName():
		p.expected(what)
	}
	return ast.Node{Name: p.advance().text}
}

// labelledBlank reads _:label, which may not be shared between basic graph patterns.
func (p *parser) labelledBlank() ast.Node {
	label := p.token.text
	if p.block != 0 {
		if block, seen := p.labels[label]; seen && block != p.block {
			p.fail("the blank node _:%.40s is already used in another pattern; expected a new label or a variable", label)
		}
		p.labels[label] = p.block
	}
	node := p.blank(label)
	p.advance()
	return node
}

func (p *parser) anonymousBlank() ast.Node {
	p.anonymous++
	return p.blank("#" + strconv.Itoa(p.anonymous))
}

func (p *parser) blank(label string) ast.Node {
	switch {
	case p.place.noBlanks:
		p.fail("expected an IRI or a literal: %s cannot hold blank nodes", p.place.name)
	case p.place.template:
		return ast.Node{Term: rdf.Blank(label)}
	}
	return ast.Node{Var: p.named("_:"+label, true)}
}

func (p *parser) startBlock() {
	p.blocks++
	p.block = p.blocks
}
