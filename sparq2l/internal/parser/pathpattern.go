package parser

import "github.com/keytrail/keytrail/sparq2l/internal/ast"

// The T-regular expressions of SPARQ2L:
//
//	choice   = sequence { "|" sequence }
//	sequence = part { [ "•" | "/" ] part }
//	part     = ( triple | "(" choice ")" ) [ "?" | "*" | "+" ]
//	triple   = place [","] place [","] place
//	         | "[" place "," "·" "]" [","] place [","] "[" "·" "," place "]"
//	place    = variable | IRI | literal | "·" | "."
type tRegex = ast.Regex[ast.Triple]

func (p *parser) containsPattern() ast.Expr {
	p.open("(")
	path := p.variable()
	p.expect(",")
	pattern := p.tChoice()
	p.close(")")
	// The paper prints the repetition after the call's bracket.
	if (p.is("+") || p.is("*")) && p.peek().is(")") {
		pattern = repeated(p, pattern)
	}
	return &ast.PathPattern{Path: path, Pattern: pattern}
}

func (p *parser) tChoice() *tRegex {
	var choices []*tRegex
	for more := true; more; more = p.accept("|") {
		parts := []*tRegex{p.tPart()}
		for p.accept("•") || p.accept("/") || !p.is("|") && !p.is(")") {
			parts = append(parts, p.tPart())
		}
		choices = append(choices, ast.Combine(ast.Sequence, parts...))
	}
	return ast.Combine(ast.Alternative, choices...)
}

func (p *parser) tPart() *tRegex {
	p.countPattern()
	switch {
	case p.is("["):
		return repeated(p, p.tRun())
	case p.is("("):
		p.open("(")
		part := p.tChoice()
		p.close(")")
		return repeated(p, part)
	}
	s := p.tPlace()
	verb := p.tVerb()
	return repeated(p, &tRegex{Leaf: ast.Triple{S: s, P: verb, O: p.tPlace()}})
}

// tRun reads "[s, ·] p [·, o]": one or more edges with the predicate p that lead from s to o.
func (p *parser) tRun() *tRegex {
	p.expect("[")
	s := p.tPlace()
	p.expect(",")
	p.tDot()
	p.expect("]")
	verb := p.tVerb()
	p.expect("[")
	p.tDot()
	p.expect(",")
	o := p.tPlace()
	p.expect("]")

	var open ast.Node
	edge := func(s, o ast.Node) *tRegex { return &tRegex{Leaf: ast.Triple{S: s, P: verb, O: o}} }
	longer := ast.Combine(ast.Sequence, edge(s, open), ast.Combine(ast.ZeroOrMore, edge(open, open)), edge(open, o))
	return ast.Combine(ast.Alternative, edge(s, o), longer)
}

func (p *parser) tDot() {
	if !p.accept("·") && !p.accept(".") {
		p.expected(`"·" or "."`)
	}
}

func (p *parser) tVerb() (verb ast.Node) {
	if p.accept(","); p.isA() {
		verb = ast.Node{Term: p.predicate()}
	} else {
		verb = p.tPlace()
	}
	p.accept(",")
	return verb
}

func (p *parser) tPlace() ast.Node {
	if p.accept("·") || p.accept(".") {
		return ast.Node{}
	}
	if !p.isVar() && !p.isIRI() && !p.isLiteral() {
		p.expected(`a variable, an IRI, a literal or "·"`)
	}
	return p.term("")
}
