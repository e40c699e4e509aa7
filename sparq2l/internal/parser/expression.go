package parser

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

func (p *parser) call(name string, args ...ast.Expr) ast.Expr {
	p.countOperator()
	return &ast.Call{Name: name, Args: args}
}

func (p *parser) countOperator() {
	if p.operators++; p.operators > MaxOperators {
		p.fail("the query has more than the limit of %d operators; long lists belong in VALUES or IN", MaxOperators)
	}
}

// constraint reads what may follow FILTER: an expression in brackets, or a call.
func (p *parser) constraint() ast.Expr {
	if !p.is("(") && !p.isBuiltIn() && (!p.isIRI() || !p.peek().is("(")) {
		p.expected(`"(" or a function call`)
	}
	return p.primary()
}

func (p *parser) bracketed() ast.Expr {
	p.open("(")
	e := p.expression()
	p.close(")")
	return e
}

func (p *parser) expression() ast.Expr {
	return p.logical("||", func() ast.Expr { return p.logical("&&", p.comparison) })
}

func (p *parser) logical(operator string, operand func() ast.Expr) ast.Expr {
	first := operand()
	if !p.is(operator) {
		return first
	}
	operands := []ast.Expr{first}
	for p.accept(operator) {
		p.countOperator()
		operands = append(operands, operand())
	}
	return &ast.Call{Name: operator, Args: operands}
}

func (p *parser) comparison() ast.Expr {
	left := p.sum()
	if p.is("<<") { // as in "?a<<urn:b>": an operator, and then an IRI
		p.token.text, p.token.end, p.lexer.at = "<", p.token.start+1, p.token.start+1
	}
	for _, operator := range [...]string{"=", "!=", "<", ">", "<=", ">="} {
		if p.accept(operator) {
			return p.call(operator, left, p.sum())
		}
	}
	negated := p.accept("NOT")
	if !negated && !p.is("IN") {
		return left
	}
	p.expect("IN")
	in := p.call("IN", slices.Insert(p.arguments(), 0, left)...)
	if negated {
		return p.call("!", in)
	}
	return in
}

func (p *parser) sum() ast.Expr {
	left := p.product()
	for {
		switch {
		case p.is("+"), p.is("-"):
			left = p.call(p.advance().text, left, p.product())
		case p.isNumber() && strings.ContainsAny(p.token.text[:1], "+-"): // "?x -1" subtracts
			left = p.call("+", left, p.product())
		default:
			return left
		}
	}
}

func (p *parser) product() ast.Expr {
	left := p.unary()
	for p.is("*") || p.is("/") {
		left = p.call(p.advance().text, left, p.unary())
	}
	return left
}

func (p *parser) unary() ast.Expr {
	if p.is("!") {
		p.countOperator() // before the descent, which that bounds
		return &ast.Call{Name: p.advance().text, Args: []ast.Expr{p.unary()}}
	}
	if p.is("+") || p.is("-") {
		return p.call(p.advance().text, p.primary())
	}
	return p.primary()
}

func (p *parser) primary() ast.Expr {
	switch {
	case p.is("("):
		return p.bracketed()
	case p.isBuiltIn():
		return p.builtIn()
	case p.isIRI():
		return p.iriOrCall()
	case p.is("<<("):
		return p.tripleCall(p.tripleValue(place{name: "an expression", noBlanks: true}))
	case p.isVar(), p.isLiteral():
		return p.term("")
	case p.token.kind == tokenWord && p.peek().is("("):
		p.expected("the name of a SPARQL function")
	}
	p.expected("an expression")
	return nil
}

func (p *parser) iriOrCall() ast.Expr {
	at := p.token.start
	iri := p.iri()
	if !p.is("(") {
		return ast.Node{Term: iri}
	}
	if !rdf.IsAbsolute(string(iri)) {
		iri = "./" + iri // or <STR> would pass for the built-in function
	}
	args := p.arguments()
	p.checkArity(at, string(iri), len(args))
	return p.call(string(iri), args...)
}

func (p *parser) arguments() []ast.Expr {
	var args []ast.Expr
	p.open("(")
	for more := !p.is(")"); more; more = p.accept(",") {
		p.countItem()
		args = append(args, p.expression())
	}
	if !p.is(")") {
		p.expected(`"," or ")"`)
	}
	p.close(")")
	return args
}

func (p *parser) isBuiltIn() bool {
	if p.token.kind != tokenWord {
		return false
	}
	name := strings.ToUpper(p.token.text)
	_, _, known := value.Arity(name)
	return known && name != "IN" || value.IsAggregate(name) || name == "NOT" || name == "EXISTS" || name == "CONTAINSPATTERN"
}

func (p *parser) builtIn() ast.Expr {
	at := p.token.start
	name := strings.ToUpper(p.advance().text)
	switch {
	case name == "NOT":
		p.expect("EXISTS")
		return p.call("!", &ast.Exists{Group: p.group()})
	case name == "EXISTS":
		return &ast.Exists{Group: p.group()}
	case name == "CONTAINSPATTERN":
		return p.containsPattern()
	case value.IsAggregate(name):
		return p.aggregate(at, name)
	}
	args := p.arguments()
	p.checkArity(at, name, len(args))
	switch name {
	case "BOUND", ast.Cost, ast.IsSimple, ast.ContainsAny, ast.ContainsAll:
		if ast.VarOf(args[0]) == nil {
			p.failAt(at, "expected a variable as the first argument of %s", name)
		}
	}
	return p.call(name, args...)
}

func (p *parser) checkArity(at int, name string, n int) {
	switch least, most, known := value.Arity(name); {
	case !known || least <= n && n <= most:
	case least == most:
		p.failAt(at, "expected %d as the number of arguments of %s, found %d", least, name, n)
	case n < least:
		p.failAt(at, "expected at least %d as the number of arguments of %s, found %d", least, name, n)
	default:
		p.failAt(at, "expected at most %d as the number of arguments of %s, found %d", most, name, n)
	}
}

// aggregate notes a set function with its query, and returns the variable that will hold its value.
func (p *parser) aggregate(at int, name string) ast.Expr {
	into := p.aggregates
	if into == nil {
		p.failAt(at, "expected no aggregate here: %s belongs in SELECT, HAVING or ORDER BY, outside any other", name)
	}
	p.aggregates = nil
	p.open("(")
	a := &ast.Aggregate{Name: name, Distinct: p.accept("DISTINCT"), Separator: " ", Var: p.fresh()}
	if name != "COUNT" || !p.accept("*") {
		a.Arg = p.expression()
	}
	if name == "GROUP_CONCAT" && p.accept(";") {
		p.expect("SEPARATOR")
		if p.expect("="); p.token.kind != tokenString {
			p.expected("a string")
		}
		a.Separator = p.advance().text
	}
	p.close(")")
	*into, p.aggregates = append(*into, a), into
	return ast.Node{Var: a.Var}
}
