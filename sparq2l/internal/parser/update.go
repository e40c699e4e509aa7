package parser

import (
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

func (p *parser) updates() {
	for p.token.kind != tokenEnd {
		p.patterns, p.operators = 0, 0
		p.countItem()
		p.request.Updates = append(p.request.Updates, p.update())
		if !p.accept(";") {
			return
		}
		p.prologue()
	}
}

func (p *parser) update() ast.Update {
	for _, verb := range []string{"LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"} {
		if p.accept(verb) {
			return p.manage(verb)
		}
	}
	switch next := p.peek(); {
	case (p.is("INSERT") || p.is("DELETE")) && next.is("DATA"):
		verb := strings.ToUpper(p.advance().text)
		p.advance()
		where := place{name: verb + " DATA", template: true, noVars: true, noBlanks: verb == "DELETE"}
		return &ast.Data{Delete: verb == "DELETE", Quads: p.template(where, true)}
	case p.is("DELETE") && next.is("WHERE"):
		p.advance()
		p.advance()
		quads := p.template(place{name: "DELETE WHERE", template: true, noBlanks: true}, true)
		return &ast.Modify{Delete: quads, Where: p.patternOf(quads)}
	case p.is("INSERT"), p.is("DELETE"), p.is("WITH"):
	case p.request.Updates == nil:
		p.expected("SELECT, ASK, CONSTRUCT, DESCRIBE, an update such as INSERT DATA, fconstruct or pconstruct")
	default:
		p.expected("an update such as INSERT DATA")
	}
	return p.modify()
}

func (p *parser) modify() *ast.Modify {
	m := new(ast.Modify)
	if p.accept("WITH") {
		m.With = p.iri()
	}
	if !p.is("DELETE") && !p.is("INSERT") {
		p.expected("DELETE or INSERT")
	}
	if p.accept("DELETE") {
		m.Delete = p.template(place{name: "DELETE", template: true, noBlanks: true}, true)
	}
	if p.accept("INSERT") {
		m.Insert = p.template(place{name: "INSERT", template: true}, true)
	}
	m.Using = p.dataset("USING")
	p.expect("WHERE")
	m.Where = p.group()
	return m
}

func (p *parser) manage(verb string) *ast.Manage {
	m := &ast.Manage{Verb: verb, Silent: p.accept("SILENT")}
	switch verb {
	case "LOAD":
		if m.From = p.iri(); p.accept("INTO") {
			p.expect("GRAPH")
			m.To = p.iri()
		}
	case "CREATE":
		p.expect("GRAPH")
		m.To = p.iri()
	case "CLEAR", "DROP":
		if p.accept("GRAPH") {
			m.To = p.iri()
			break
		}
		m.Default, m.Named = p.is("DEFAULT") || p.is("ALL"), p.is("NAMED") || p.is("ALL")
		if !m.Default && !m.Named {
			p.expected("GRAPH, DEFAULT, NAMED or ALL")
		}
		p.advance()
	default:
		m.From = p.graphOrDefault()
		p.expect("TO")
		m.To = p.graphOrDefault()
	}
	return m
}

func (p *parser) graphOrDefault() rdf.Term {
	if p.accept("DEFAULT") {
		return ""
	}
	p.accept("GRAPH")
	return p.iri()
}

// template reads triples in braces and, if graphs are allowed, GRAPH blocks among them.
func (p *parser) template(where place, graphs bool) []ast.Quad {
	// Labels in a template are its own. Those in data may not recur in another operation.
	if p.place, p.block = where, 0; where.noVars {
		p.startBlock()
	}
	quads := p.quads(nil, ast.Node{}, graphs)
	p.place = patternPlace()
	return quads
}

func (p *parser) quads(quads []ast.Quad, name ast.Node, graphs bool) []ast.Quad {
	for p.open("{"); !p.is("}"); {
		if graphs && p.accept("GRAPH") {
			quads = p.quads(quads, p.varOrIRI(), false)
			p.accept(".")
			continue
		}
		var g ast.Group
		p.triples(&g, `a triple or "}"`)
		for _, e := range g.Elements {
			t := e.(*ast.Triple)
			quads = append(quads, ast.Quad{S: t.S, P: t.P, O: t.O, G: name})
		}
		if !p.accept(".") && !p.is("}") && !p.is("GRAPH") {
			p.expected(`".", ";", "," or "}"`)
		}
	}
	p.close("}")
	return quads
}

// patternOf returns the pattern that a template doubles as, in CONSTRUCT WHERE and DELETE WHERE.
func (p *parser) patternOf(template []ast.Quad) *ast.Group {
	var node func(ast.Node) ast.Node
	node = func(n ast.Node) ast.Node {
		if t := n.Triple; t != nil {
			return ast.Node{Triple: &ast.Triple{S: node(t.S), P: t.P, O: node(t.O)}}
		}
		if n.Term.Kind() == rdf.KindBlank {
			return ast.Node{Var: p.named(string(n.Term), true)}
		}
		return n
	}
	pattern := new(ast.Group)
	for _, q := range template {
		var e ast.Element = &ast.Triple{S: node(q.S), P: q.P, O: node(q.O)}
		if !q.G.IsZero() {
			e = &ast.Graph{Name: q.G, Group: &ast.Group{Elements: []ast.Element{e}}}
		}
		pattern.Elements = append(pattern.Elements, e)
	}
	return pattern
}
