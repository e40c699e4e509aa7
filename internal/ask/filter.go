package ask

import (
	"fmt"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/templates/summary"
)

var signs = [...]string{equal: "=", less: "<", atMost: "<=", greater: ">", atLeast: ">="}

// tests writes the tests of a node.
func (p *printer) tests(b *block, n *node) {
	for _, t := range n.tests {
		if t.operator == equal && len(t.terms) > 0 && !slices.ContainsFunc(t.operands, func(o operand) bool { return !o.isText() }) { // a text beside them is not in the graph
			var terms []string
			for _, term := range t.terms {
				terms = append(terms, p.term(term))
			}
			if n.isGroup() {
				b.filters = append(b.filters, fmt.Sprintf("FILTER (%s IN (%s))", p.node(n), strings.Join(terms, ", ")))
			} else {
				b.required = append(b.required, fmt.Sprintf("VALUES %s { %s }", p.node(n), strings.Join(terms, " ")))
			}
			continue
		}
		b.filters = append(b.filters, "FILTER ("+p.condition(b, n, t)+")")
	}
}

func (p *printer) condition(b *block, n *node, t test) string {
	switch {
	case t.against != nil:
		if other := t.against; other.form == total && other.parent == nil {
			var inner block
			p.pattern(&inner, other.children[0], patternOptions{shown: true})
			if other.aggregate == single {
				b.required = append(b.required, subquery("DISTINCT "+p.node(other.of), inner.lines(), "")...)
				return p.node(n) + " = " + p.node(other.of)
			}
			c := column{other.of, other.aggregate}
			p.variables[c] = p.node(other)
			b.required = append(b.required, braced("", p.grouped(nil, []column{c}, inner.lines(), ""), "")...)
		}
		return p.value(n) + " " + signs[t.operator] + " " + p.value(t.against)
	case t.operator == between:
		return p.comparison(n, atLeast, t.operands[0]) + " && " + p.comparison(n, atMost, t.operands[1])
	}
	var alternatives []string
	for _, term := range t.terms {
		alternatives = append(alternatives, p.node(n)+" = "+p.term(term))
	}
	for _, o := range t.operands {
		alternatives = append(alternatives, p.comparison(n, t.operator, o))
	}
	return strings.Join(alternatives, " || ")
}

// comparison returns the expression that compares a node with one operand.
func (p *printer) comparison(n *node, op operator, o operand) string {
	text := func(s string) string { return rdf.Literal(s).NTriples() }
	v, column := p.node(n), n.column()
	if n.form == total && n.aggregate >= minimum {
		column = n.of.column()
	}
	switch {
	case op >= contains:
		function := [...]string{contains: "CONTAINS", startsWith: "STRSTARTS", endsWith: "STRENDS"}[op]
		return fmt.Sprintf("%s(LCASE(STR(%s)), %s)", function, v, text(strings.ToLower(o.text)))
	case o.isDate() && column != nil && column.holdsDates():
		return p.dateComparison(v, column, op, o.date)
	case o.number != nil && (column == nil || column.holdsNumbers()):
		return p.value(n) + " " + signs[op] + " " + decimal(o.number)
	}
	return fmt.Sprintf("LCASE(STR(%s)) %s %s", v, signs[op], text(strings.ToLower(o.text)))
}

// dateComparison compares as much of a date as the question gives, so "after 2002" begins in 2003. It goes by
// the date as it is written, whatever its time zone.
func (p *printer) dateComparison(v string, column *step, op operator, d date) string {
	switch {
	case d.year == 0:
		return fmt.Sprintf(`SUBSTR(STR(%s), 6, 2) %s "%02d"`, v, signs[op], d.month)
	case d.month == 0 && column.sorts[summary.DateText] == 0:
		return fmt.Sprintf("YEAR(%s) %s %d", v, signs[op], d.year)
	case op == equal:
		return fmt.Sprintf(`STRSTARTS(STR(%s), "%s")`, v, d)
	}
	return fmt.Sprintf(`SUBSTR(STR(%s), 1, %d) %s "%s"`, v, len(d.String()), signs[op], d)
}

// period returns the expression for the year of a date, or for its year and month.
func (p *printer) period(n *node) string {
	date := p.node(n.parent)
	switch {
	case n.unit == "month":
		return fmt.Sprintf("SUBSTR(STR(%s), 1, 7)", date)
	case n.parent.column().sorts[summary.DateText] == 0:
		return "YEAR(" + date + ")"
	}
	return fmt.Sprintf("%s(SUBSTR(STR(%s), 1, 4))", p.term(rdf.XSDInteger), date)
}
