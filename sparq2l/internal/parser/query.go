package parser

import (
	"math"
	"strconv"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

func (p *parser) query() *ast.Query {
	if p.is("SELECT") {
		return p.selectQuery(true)
	}
	q := new(ast.Query)
	switch {
	case p.accept("ASK"):
		q.Form, q.Dataset, q.Where = ast.Ask, p.dataset("FROM"), p.where()
	case p.accept("CONSTRUCT"):
		p.construct(q)
	case p.accept("DESCRIBE"):
		p.describe(q)
	default:
		p.expected("SELECT, ASK, CONSTRUCT or DESCRIBE")
	}
	p.modifiers(q)
	return q
}

func (p *parser) where() *ast.Group {
	if !p.accept("WHERE") && !p.is("{") {
		p.expected(`WHERE or "{"`)
	}
	return p.group()
}

func (p *parser) dataset(keyword string) *ast.Dataset {
	if !p.is(keyword) {
		return nil
	}
	d := new(ast.Dataset)
	for p.accept(keyword) {
		if p.accept("NAMED") {
			d.Named = append(d.Named, p.iri())
		} else {
			d.Default = append(d.Default, p.iri())
		}
	}
	return d
}

func (p *parser) construct(q *ast.Query) {
	q.Form = ast.Construct
	if p.is("{") {
		q.Template = p.template(place{name: "a template", template: true}, false)
		q.Dataset, q.Where = p.dataset("FROM"), p.where()
		return
	}
	q.Dataset = p.dataset("FROM")
	if !p.accept("WHERE") {
		p.expected(`"{" or WHERE`)
	}
	q.Template = p.template(place{name: "CONSTRUCT WHERE", template: true}, false)
	q.Where = p.patternOf(q.Template)
}

func (p *parser) describe(q *ast.Query) {
	q.Form, q.Star = ast.Describe, p.accept("*")
	for more := !q.Star; more; more = p.isVar() || p.isIRI() {
		p.countPattern()
		q.Described = append(q.Described, p.varOrIRI())
	}
	q.Dataset, q.Where = p.dataset("FROM"), new(ast.Group)
	if p.is("WHERE") || p.is("{") {
		q.Where = p.where()
	}
	if q.Star {
		for _, v := range visible(q) {
			q.Described = append(q.Described, ast.Node{Var: v})
		}
	}
}

func (p *parser) selectQuery(outermost bool) *ast.Query {
	q := &ast.Query{Form: ast.Select}
	p.expect("SELECT")
	q.Distinct = p.accept("DISTINCT") || p.accept("REDUCED")
	offsets := []int{p.token.start}
	if q.Star = p.accept("*"); !q.Star {
		offsets = p.projection(q)
	}
	if outermost {
		q.Dataset = p.dataset("FROM")
	}
	q.Where = p.where()
	p.modifiers(q)
	if !q.Star {
		p.checkProjection(q, offsets)
		return q
	}
	if q.Grouped() {
		p.failAt(offsets[0], "expected variables or aggregates: SELECT * cannot be grouped")
	}
	for _, v := range visible(q) {
		q.Projection = append(q.Projection, ast.Binding{Var: v})
	}
	return q
}

// projection reads what SELECT lists, and returns where each item starts.
func (p *parser) projection(q *ast.Query) (offsets []int) {
	p.aggregates = &q.Aggregates
	for p.isVar() || p.is("(") {
		p.countPattern()
		offsets = append(offsets, p.token.start)
		if p.isVar() {
			q.Projection = append(q.Projection, ast.Binding{Var: p.variable()})
			continue
		}
		p.open("(")
		expr := p.expression()
		p.expect("AS")
		q.Projection = append(q.Projection, ast.Binding{Expr: expr, Var: p.variable()})
		p.close(")")
	}
	if offsets == nil {
		p.expected(`a variable, "(expression AS ?name)" or "*"`)
	}
	return offsets
}

// visible lists the variables that * stands for.
func visible(q *ast.Query) []*ast.Var {
	if q.Values != nil {
		return ast.Visible(q.Where, q.Values)
	}
	return ast.Visible(q.Where)
}

// checkProjection refuses to assign a variable twice, or to select one that grouping has dropped.
// It also drops the repeats of "SELECT ?x ?x".
func (p *parser) checkProjection(q *ast.Query, offsets []int) {
	bound, selected := map[*ast.Var]bool{}, map[*ast.Var]bool{}
	for _, key := range q.GroupBy {
		bound[key.Var] = true
	}
	if !q.Grouped() {
		ast.InScope(q.Where, func(v *ast.Var) { bound[v] = true })
	}
	var kept []ast.Binding
	for i, b := range q.Projection {
		expr := b.Expr
		if expr == nil {
			expr = ast.Node{Var: b.Var}
		} else if bound[b.Var] || selected[b.Var] {
			p.failAt(offsets[i], "expected a new variable after AS: %s is already bound", b.Var)
		}
		ast.Walk(expr, func(e ast.Expr) {
			if v := ast.VarOf(e); q.Grouped() && v != nil && !v.Hidden && !bound[v] && !selected[v] {
				p.failAt(offsets[i], "expected %s in GROUP BY, or within an aggregate such as SAMPLE", v)
			}
		})
		if !selected[b.Var] {
			kept, selected[b.Var] = append(kept, b), true
		}
	}
	q.Projection = kept
}

func (p *parser) modifiers(q *ast.Query) {
	p.aggregates = nil
	if p.accept("GROUP") {
		p.expect("BY")
		p.conditions(func() { q.GroupBy = append(q.GroupBy, p.groupKey()) })
	}
	p.aggregates = &q.Aggregates
	if p.accept("HAVING") {
		p.conditions(func() { q.Having = append(q.Having, p.constraint()) })
	}
	if p.accept("ORDER") {
		p.expect("BY")
		p.conditions(func() { q.OrderBy = append(q.OrderBy, p.sortKey()) })
	}
	p.aggregates = nil
	q.Limit = p.count("LIMIT", ast.NoLimit)
	q.Offset = p.count("OFFSET", 0)
	if q.Limit == ast.NoLimit {
		q.Limit = p.count("LIMIT", ast.NoLimit)
	}
	if p.accept("VALUES") {
		q.Values = p.values()
	}
}

// conditions reads one condition or more.
func (p *parser) conditions(read func()) {
	for more := true; more; {
		p.countPattern()
		read()
		more = p.isVar() || p.isIRI() || p.is("(") || p.is("ASC") || p.is("DESC") || p.isBuiltIn()
	}
}

func (p *parser) groupKey() ast.Binding {
	var key ast.Binding
	switch {
	case p.isVar():
		return ast.Binding{Var: p.variable()}
	case p.is("("):
		p.open("(")
		if key.Expr = p.expression(); p.accept("AS") {
			key.Var = p.variable()
		}
		p.close(")")
	default:
		key.Expr = p.constraint()
	}
	if v := ast.VarOf(key.Expr); key.Var == nil && v != nil {
		return ast.Binding{Var: v}
	}
	if key.Var == nil {
		key.Var = p.fresh()
	}
	return key
}

func (p *parser) sortKey() ast.SortKey {
	switch {
	case p.accept("ASC"):
		return ast.SortKey{Expr: p.bracketed()}
	case p.accept("DESC"):
		return ast.SortKey{Expr: p.bracketed(), Descending: true}
	case p.isVar():
		return ast.SortKey{Expr: ast.Node{Var: p.variable()}}
	}
	return ast.SortKey{Expr: p.constraint()}
}

// count reads a LIMIT or OFFSET clause, if it is there.
func (p *parser) count(keyword string, otherwise int) int {
	if !p.accept(keyword) {
		return otherwise
	}
	if p.token.kind != tokenInteger || !isDigit(rune(p.token.text[0])) {
		p.expected("a whole number")
	}
	// Atoi saturates. Halving leaves room to add a limit to an offset.
	n, _ := strconv.Atoi(p.advance().text)
	return min(n, math.MaxInt/2)
}
