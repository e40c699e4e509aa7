package parser

import (
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// A verb is the middle of a triple pattern. One field is set.
type verb struct {
	node     ast.Node
	property *ast.Regex[ast.Link]
	path     *ast.Var
}

func (p *parser) emit(into *ast.Group, s ast.Node, v verb, o ast.Node) {
	if p.countItem(); !p.place.noVars {
		p.countPattern()
	}
	var e ast.Element = &ast.Triple{S: s, P: v.node, O: o}
	switch {
	case v.property != nil:
		v.property.Leaves(func(ast.Link) { p.countPattern() })
		e = &ast.PropertyPath{S: s, Path: v.property, O: o}
	case v.path != nil:
		e = &ast.PathTriple{S: s, Path: v.path, O: o}
	}
	into.Elements = append(into.Elements, e)
}

// triples reads a subject and all that is said of it.
func (p *parser) triples(into *ast.Group, what string) {
	before, start := len(into.Elements), p.token.start
	subject := p.node(into, what)
	if p.place.noVars && !subject.Term.IsResource() {
		p.failAt(start, "expected an IRI or a blank node: a literal or a triple term cannot be a subject")
	}
	if len(into.Elements) == before || p.isVerb() {
		p.properties(into, subject)
	}
}

func (p *parser) properties(into *ast.Group, subject ast.Node) {
	for more := true; more; {
		v := p.verb()
		for listed := true; listed; listed = p.accept(",") {
			// The triple goes before those nested in its object, as it stands in the text.
			var nested ast.Group
			object := p.node(&nested, "an object")
			p.emit(into, subject, v, object)
			into.Elements = append(into.Elements, nested.Elements...)
			p.annotations(into, subject, v, object)
		}
		for more = false; p.accept(";"); {
			more = p.isVerb()
		}
	}
}

func (p *parser) isA() bool { return p.token.kind == tokenWord && p.token.text == "a" }

func (p *parser) isVerb() bool {
	return p.isVar() || p.isIRI() || p.isA() || p.token.kind == tokenAt ||
		p.is("^") || p.is("!") || p.is("(") || p.isBareName() && !p.startsClause()
}

func (p *parser) verb() verb {
	switch {
	case p.token.kind == tokenPathVar && p.place.template:
		p.expected("a predicate: " + p.place.name + " cannot hold a path variable there")
	case p.token.kind == tokenPathVar:
		return verb{path: p.variable()}
	case p.isVar():
		return verb{node: ast.Node{Var: p.variable()}}
	case p.token.kind == tokenAt && !p.place.template:
		return verb{node: ast.Node{Name: "@" + p.advance().text}}
	case !p.isA() && p.isBareName():
		return verb{node: ast.Node{Name: p.advance().text}}
	case p.place.template:
		return verb{node: ast.Node{Term: p.predicate()}}
	}
	path := p.pathAlternative()
	if link := path.Leaf; path.Op == ast.Leaf && !link.Negated && !link.Inverse {
		return verb{node: ast.Node{Term: link.Predicates[0]}}
	}
	return verb{property: path}
}

func (p *parser) predicate() rdf.Term {
	if p.isA() {
		p.advance()
		return rdf.Type
	}
	if !p.isIRI() {
		p.expected("a predicate")
	}
	return p.iri()
}

// node reads a subject or an object, and emits the triples that it abbreviates.
func (p *parser) node(into *ast.Group, what string) ast.Node {
	switch {
	case p.token.kind == tokenBlank:
		return p.labelledBlank()
	case p.is("["):
		node := p.anonymousBlank()
		if p.open("["); !p.is("]") {
			p.properties(into, node)
		}
		p.close("]")
		return node
	case p.is("("):
		return p.collection(into)
	case p.is("<<("):
		return p.tripleTerm()
	case p.is("<<"):
		return p.reifiedTriple(into)
	}
	return p.term(what)
}

func (p *parser) collection(into *ast.Group) ast.Node {
	cell := func() ast.Node {
		if p.is(")") {
			return ast.Node{Term: rdf.Nil}
		}
		return p.anonymousBlank()
	}
	p.open("(")
	head := cell()
	for current := head; !p.is(")"); {
		p.emit(into, current, verb{node: ast.Node{Term: rdf.First}}, p.node(into, `a member of the list or ")"`))
		next := cell()
		p.emit(into, current, verb{node: ast.Node{Term: rdf.Rest}}, next)
		current = next
	}
	p.close(")")
	return head
}

type propertyPath = ast.Regex[ast.Link]

func (p *parser) pathAlternative() *propertyPath {
	var choices []*propertyPath
	for more := true; more; more = p.accept("|") {
		steps := []*propertyPath{p.pathStep()}
		for p.accept("/") {
			steps = append(steps, p.pathStep())
		}
		choices = append(choices, ast.Combine(ast.Sequence, steps...))
	}
	return ast.Combine(ast.Alternative, choices...)
}

func (p *parser) pathStep() *propertyPath {
	p.countOperator()
	inverse := p.accept("^")
	var path *propertyPath
	switch {
	case p.is("("):
		p.open("(")
		path = p.pathAlternative()
		p.close(")")
	case p.accept("!"):
		path = p.negatedSet()
	default:
		path = &propertyPath{Leaf: ast.Link{Predicates: []rdf.Term{p.predicate()}}}
	}
	if path = repeated(p, path); inverse {
		invert(path)
	}
	return path
}

// invert turns a path around, so that only its links are ever inverse.
func invert(path *propertyPath) {
	path.Leaf.Inverse = !path.Leaf.Inverse
	slices.Reverse(path.Parts)
	for _, part := range path.Parts {
		invert(part)
	}
}

func (p *parser) negatedSet() *propertyPath {
	forward, backward := ast.Link{Negated: true}, ast.Link{Negated: true, Inverse: true}
	member := func() {
		p.countItem()
		link := &forward
		if p.accept("^") {
			link = &backward
		}
		link.Predicates = append(link.Predicates, p.predicate())
	}
	if p.accept("(") {
		for more := !p.is(")"); more; more = p.accept("|") {
			member()
		}
		p.expect(")")
	} else {
		member()
	}
	switch {
	case backward.Predicates == nil:
		return &propertyPath{Leaf: forward}
	case forward.Predicates == nil:
		return &propertyPath{Leaf: backward}
	}
	return ast.Combine(ast.Alternative, &propertyPath{Leaf: forward}, &propertyPath{Leaf: backward})
}

// repeated reads the ?, * or + after a part of a regular expression, if there is one.
func repeated[T ast.Expr](p *parser, part *ast.Regex[T]) *ast.Regex[T] {
	switch {
	case p.token.kind == tokenPathVar: // in ":p??o" the first mark belongs to the path
		p.token.kind = tokenVar
		return ast.Combine(ast.ZeroOrOne, part)
	case p.accept("?"):
		return ast.Combine(ast.ZeroOrOne, part)
	case p.accept("*"):
		return ast.Combine(ast.ZeroOrMore, part)
	case p.accept("+"):
		return ast.Combine(ast.OneOrMore, part)
	}
	return part
}
