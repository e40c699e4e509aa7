package parser

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// group reads a group graph pattern.
func (p *parser) group() *ast.Group {
	place, block, aggregates := p.place, p.block, p.aggregates
	p.place, p.aggregates = patternPlace(), nil
	p.countPattern()
	p.startBlock()
	p.open("{")
	g := new(ast.Group)
	if p.is("SELECT") {
		g.Elements = []ast.Element{p.selectQuery(false)}
	} else {
		p.elements(g)
	}
	p.close("}")
	p.place, p.block, p.aggregates = place, block, aggregates
	return g
}

func patternPlace() place { return place{name: "a pattern"} }

func (p *parser) elements(g *ast.Group) {
	for !p.is("}") {
		if p.startsClause() {
			p.countPattern()
			g.Elements = append(g.Elements, p.clause(g))
			p.accept(".")
			continue
		}
		p.triples(g, `a triple pattern, a keyword such as FILTER or OPTIONAL, or "}"`)
		if !p.accept(".") && !p.is("}") && !p.startsClause() {
			p.expected(`".", ";", "," or "}"`)
		}
	}
}

func (p *parser) startsClause() bool {
	keywords := [...]string{"{", "FILTER", "PATHFILTER", "OPTIONAL", "MINUS", "GRAPH", "SERVICE", "BIND", "VALUES"}
	return slices.ContainsFunc(keywords[:], p.is)
}

// clause reads any element of g but triples.
func (p *parser) clause(g *ast.Group) ast.Element {
	if p.accept("FILTER") || p.accept("PATHFILTER") {
		return &ast.Filter{Expr: p.constraint()}
	}
	defer p.startBlock() // only a filter lets a basic graph pattern go on
	switch {
	case p.accept("OPTIONAL"):
		return &ast.Optional{Group: p.group()}
	case p.accept("MINUS"):
		return &ast.Minus{Group: p.group()}
	case p.accept("GRAPH"):
		return &ast.Graph{Name: p.varOrIRI(), Group: p.group()}
	case p.accept("SERVICE"):
		p.accept("SILENT")
		p.refuseLabelService()
		return &ast.Service{Name: p.varOrIRI(), Group: p.group()}
	case p.accept("BIND"):
		return p.bind(g)
	case p.accept("VALUES"):
		return p.values()
	}
	groups := []*ast.Group{p.group()}
	for p.accept("UNION") {
		groups = append(groups, p.group())
	}
	if len(groups) == 1 {
		return groups[0]
	}
	return &ast.Union{Groups: groups}
}

const labelAdvice = `SERVICE wikibase:label exists only at Wikidata; in its place write, for each label such as ?itemLabel, ` +
	`OPTIONAL { ?item rdfs:label ?itemLabel FILTER(LANG(?itemLabel) = "en") }`

// refuseLabelService knows Wikidata's label service by its usual name too, since queries that are copied
// from there declare no prefixes.
func (p *parser) refuseLabelService() {
	iri := p.token.text
	if prefix, local, _ := strings.Cut(iri, ":"); p.token.kind == tokenPrefixed {
		iri = cmp.Or(p.request.Prefixes[prefix], p.known[prefix]) + local
	}
	if p.token.text == "wikibase:label" || iri == "http://wikiba.se/ontology#label" {
		p.fail("%s", labelAdvice)
	}
}

func (p *parser) bind(g *ast.Group) *ast.Binding {
	p.open("(")
	expr := p.expression()
	p.expect("AS")
	at := p.token.start
	target := p.variable()
	ast.InScope(g, func(v *ast.Var) {
		if v == target {
			p.failAt(at, "expected a new variable: %s is already bound in this group", v)
		}
	})
	p.close(")")
	return &ast.Binding{Expr: expr, Var: target}
}

func (p *parser) values() *ast.Values {
	values := new(ast.Values)
	single := p.isVar()
	if single {
		values.Vars = []*ast.Var{p.variable()}
	} else {
		for p.expect("("); !p.accept(")"); {
			at := p.token.start
			v := p.variable()
			if slices.Contains(values.Vars, v) {
				p.failAt(at, "expected another variable: %s is listed twice", v)
			}
			values.Vars = append(values.Vars, v)
		}
	}
	for p.expect("{"); !p.accept("}"); {
		if !single {
			p.countItem()
			p.expect("(")
		}
		row := make([]rdf.Term, len(values.Vars))
		for i := range row {
			row[i] = p.dataValue()
		}
		if !single {
			p.expect(")")
		}
		values.Rows = append(values.Rows, row)
	}
	return values
}

func (p *parser) dataValue() rdf.Term {
	p.countItem()
	switch {
	case p.isIRI():
		return p.iri()
	case p.isLiteral():
		return p.literal()
	case p.is("<<("):
		return p.tripleValue(place{name: "VALUES", noBlanks: true, noVars: true}).Term
	case !p.accept("UNDEF"):
		p.expected("an IRI, a literal or UNDEF")
	}
	return ""
}
