package parser

import (
	"slices"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

const maxNameBytes = 200

// spelling says whether a text may use bare names for terms. FPSPARQL's statements may, and so may a
// query with an @attribute. Elsewhere a stray word stays the syntax error that SPARQL makes it.
type spelling uint8

const (
	spellingUnknown spelling = iota
	spellingStandard
	spellingBare
)

func (p *parser) isBareName() bool {
	if p.token.kind != tokenWord || p.place.template {
		return false
	}
	if p.spelling == spellingUnknown {
		p.spelling = spellingOf(p.lexer.source)
	}
	return p.spelling == spellingBare
}

func spellingOf(text string) spelling {
	l := lexer{source: text}
	for before, t := (token{}), l.next(); t.kind != tokenEnd && t.kind != tokenBad; before, t = t, l.next() {
		if t.kind == tokenAt && before.kind != tokenString {
			return spellingBare
		}
	}
	return spellingStandard
}

func (p *parser) folderName() string {
	if p.token.kind != tokenWord && p.token.kind != tokenString {
		p.expected("the name of a folder or a path node, bare or in quotes")
	}
	name := p.token.text
	unfit := func(r rune) bool { return r == '/' || !unicode.IsPrint(r) }
	if strings.Trim(name, ". ") == "" || len(name) > maxNameBytes || strings.ContainsFunc(name, unfit) {
		p.expected(`a name of 1 to 200 printable bytes without "/"`)
	}
	return p.advance().text
}

func (p *parser) startsApply() bool {
	return p.is("(") || (p.token.kind == tokenWord || p.token.kind == tokenString) && p.peek().is("APPLY") &&
		!p.is("FCONSTRUCT") && !p.is("PCONSTRUCT")
}

// apply reads "(A union B) apply ( query )".
func (p *parser) apply() *ast.Query {
	p.spelling = spellingBare
	within := p.folderOperand()
	p.expect("APPLY")
	p.open("(")
	p.prologue()
	q := p.query()
	p.close(")")
	q.Within = within
	return q
}

func (p *parser) folderOperand() *ast.Folders {
	p.countPattern()
	if !p.is("(") {
		return &ast.Folders{Name: p.folderName()}
	}
	p.open("(")
	left := p.folderOperand()
	for !p.is(")") {
		if !p.is("UNION") && !p.is("INTERSECT") && !p.is("MINUS") {
			p.expected(`union, intersect, minus or ")"`)
		}
		operator := strings.ToUpper(p.advance().text)
		if left.Operator != operator {
			left = &ast.Folders{Operator: operator, Operands: []*ast.Folders{left}}
		}
		left.Operands = append(left.Operands, p.folderOperand())
	}
	p.close(")")
	return left
}

// folderDefinition reads fconstruct or pconstruct.
func (p *parser) folderDefinition() *ast.FolderDefinition {
	p.spelling = spellingBare
	paths := p.advance().is("PCONSTRUCT")
	d := &ast.FolderDefinition{Name: p.folderName()}
	var self *ast.Var
	if p.accept("AS") {
		self = p.variable()
	}
	at, where := p.token.start, new(ast.Group)
	switch {
	case paths:
		d.Route = p.route()
		if p.is("WHERE") || p.is("{") {
			where = p.where()
		}
		d.Query = &ast.Query{Where: where, Limit: p.count("LIMIT", ast.NoLimit)}
	case p.is("SELECT"):
		d.Query = p.selectQuery(true)
		where = d.Query.Where
	case p.is("("):
		if d.Children = p.folderList(); p.is("WHERE") || p.is("{") {
			where = p.where()
		}
	default:
		p.expected(`select, or a list of folders in "( )"`)
	}
	d.Attributes = p.takeAttributes(at, where, self)
	if d.Children != nil && len(where.Elements) > 0 {
		p.failAt(at, "expected only attributes in the where clause of a folder of folders")
	}
	return d
}

func (p *parser) folderList() (names []string) {
	p.open("(")
	for more := true; more; more = p.accept(",") {
		p.countPattern()
		if name := p.folderName(); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	p.close(")")
	return names
}

// takeAttributes removes the triples that describe the folder itself from its where clause.
func (p *parser) takeAttributes(at int, where *ast.Group, self *ast.Var) (attributes []ast.Attribute) {
	where.Elements = slices.DeleteFunc(where.Elements, func(e ast.Element) bool {
		t, ok := e.(*ast.Triple)
		if !ok || self == nil || t.S.Var != self {
			return false
		}
		if t.P.Var != nil || t.O.Var != nil {
			p.failAt(at, "expected a name and a value in the attribute %s, found a variable", t)
		}
		a := ast.Attribute{Name: strings.TrimPrefix(t.P.Name, "@") + string(t.P.Term), Value: t.O.Term.Value() + t.O.Name}
		attributes = append(attributes, a)
		return true
	})
	return attributes
}

// route reads "(start, end, regular expression)".
func (p *parser) route() *ast.Route {
	p.open("(")
	r := &ast.Route{Start: p.term("the start node")}
	p.expect(",")
	r.End = p.term("the end node")
	p.expect(",")
	r.Between = p.routeChoice()
	p.close(")")
	return r
}

func (p *parser) routeChoice() *ast.Regex[ast.Node] {
	var choices []*ast.Regex[ast.Node]
	for more := true; more; more = p.accept("|") {
		parts := []*ast.Regex[ast.Node]{p.routePart()}
		for !p.is("|") && !p.is(")") {
			parts = append(parts, p.routePart())
		}
		choices = append(choices, ast.Combine(ast.Sequence, parts...))
	}
	return ast.Combine(ast.Alternative, choices...)
}

func (p *parser) routePart() *ast.Regex[ast.Node] {
	p.countPattern()
	part := new(ast.Regex[ast.Node])
	switch {
	case p.is("("):
		p.open("(")
		part = p.routeChoice()
		p.close(")")
	case p.isA():
		part.Leaf.Term = p.predicate()
	case !p.accept(".") && !p.accept("·"):
		part.Leaf = p.term("an edge or a node")
	}
	return repeated(p, part)
}
