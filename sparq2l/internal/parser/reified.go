package parser

import (
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// This file is what SPARQL 1.2 adds for statements about statements: triple terms, and two short ways to
// say that a node, the reifier, stands for one.

// tripleTerm reads "<<( s p o )>>" in a pattern or a template.
func (p *parser) tripleTerm() ast.Node {
	p.open("<<(")
	node := p.quote(p.simpleNode("a subject"), p.simpleVerb(), p.simpleNode("an object"))
	p.close(")>>")
	return node
}

// quote returns the triple term of three nodes: a constant, if it can be one.
func (p *parser) quote(s, predicate, o ast.Node) ast.Node {
	node, open := ast.Node{Triple: &ast.Triple{S: s, P: predicate, O: o}}, false
	term := node.Fill(func(leaf ast.Node) rdf.Term {
		if p.countItem(); leaf.Name != "" {
			p.fail("expected an IRI in place of %.40q: a triple term cannot hold a bare name", leaf.Name)
		}
		open = open || leaf.Term.HasBlank()
		return leaf.Term
	})
	switch p.expanded(string(term)); { // for an annotation copies what the text wrote once
	case term == "" && p.place.noVars:
		p.fail("expected a triple term whose subject is an IRI or a blank node, within at most %d others", rdf.MaxTripleDepth-1)
	case term == "" || open && !p.place.noVars:
		return node
	}
	return ast.Node{Term: term}
}

// simpleNode reads a node that abbreviates no triples.
func (p *parser) simpleNode(what string) ast.Node {
	if p.is("(") || p.is("<<") || p.is("[") && !p.peek().is("]") {
		p.expected(what + " that is one term")
	}
	return p.node(nil, what)
}

func (p *parser) simpleVerb() ast.Node {
	if p.isVar() {
		return ast.Node{Var: p.variable()}
	}
	return ast.Node{Term: p.predicate()}
}

// reifiedTriple reads "<< s p o ~ reifier >>" and returns the reifier. The triple itself is not emitted.
func (p *parser) reifiedTriple(into *ast.Group) ast.Node {
	part := func(what string) ast.Node {
		if p.is("<<") {
			return p.reifiedTriple(into)
		}
		return p.simpleNode(what)
	}
	p.open("<<")
	reifier := p.reifier(into, p.quote(part("a subject"), p.simpleVerb(), part("an object")))
	p.close(">>")
	return reifier
}

// reifier reads "~" and the node after it, either of which may be left out, and emits that it reifies the triple.
func (p *parser) reifier(into *ast.Group, triple ast.Node) ast.Node {
	var node ast.Node
	if p.accept("~") && (p.isVar() || p.isIRI() || p.token.kind == tokenBlank || p.is("[")) {
		node = p.simpleNode("a reifier")
	} else {
		node = p.anonymousBlank()
	}
	p.emit(into, node, verb{node: ast.Node{Term: rdf.Reifies}}, triple)
	return node
}

// annotations reads the reifiers and "{| … |}" blocks after an object. A block describes the reifier just
// before it, or else a new one.
func (p *parser) annotations(into *ast.Group, s ast.Node, v verb, o ast.Node) {
	for p.is("~") || p.is("{|") {
		if v.node.IsZero() {
			p.fail("expected no annotation here: only a triple can have one, and this is a path")
		}
		reifier := p.reifier(into, p.quote(s, v.node, o))
		if p.is("{|") {
			p.open("{|")
			p.properties(into, reifier)
			p.close("|}")
		}
	}
}

// tripleValue reads a triple term in an expression, where it holds no blank nodes, or in VALUES, where it
// holds no variables either.
func (p *parser) tripleValue(where place) ast.Node {
	outer, at := p.place, p.token.start
	p.place = where
	node := p.tripleTerm()
	p.place = outer
	for n := node; n.Triple != nil; n = n.Triple.O {
		if s := n.Triple.S; s.Var == nil && !s.Term.IsResource() {
			p.failAt(at, "expected an IRI or a variable as the subject of a triple term")
		}
	}
	return node
}

// tripleCall returns the expression that computes a node.
func (p *parser) tripleCall(n ast.Node) ast.Expr {
	if n.Triple == nil {
		return n
	}
	return p.call("TRIPLE", n.Triple.S, n.Triple.P, p.tripleCall(n.Triple.O))
}
