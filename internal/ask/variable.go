package ask

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/templates/summary"
)

// How the printer names variables and spells terms.

// result returns the variable of a column.
func (p *printer) result(c column) string {
	if c.aggregate == single {
		return p.node(c.node)
	}
	return p.variable(c, aggregateNoun(c.aggregate, p.noun(c.node)))
}

func (p *printer) node(n *node) string { return p.variable(n.itself(), p.noun(n.itself())) }

func (p *printer) nodes(nodes []*node) (variables []string) {
	for _, n := range nodes {
		if v := p.node(n); !slices.Contains(variables, v) {
			variables = append(variables, v)
		}
	}
	return variables
}

// value returns a node as a number, if it is text that spells one.
func (p *printer) value(n *node) string {
	if s := n.column(); s != nil && s.holdsNumbers() && s.sorts[summary.NumberText]+s.sorts[summary.YearText] > 0 {
		return p.term(rdf.XSDDecimal) + "(" + p.node(n) + ")"
	}
	return p.node(n)
}

var notInName = regexp.MustCompile(`[^a-zA-Z0-9]+`)

// variable returns the variable for something, which it names after a noun the first time.
func (p *printer) variable(of any, noun string) string {
	if v, ok := p.variables[of]; ok {
		return v
	}
	name := ""
	for i, key := range words.Keys(noun) {
		if key = notInName.ReplaceAllString(key, ""); i > 0 && key != "" {
			key = strings.ToUpper(key[:1]) + key[1:]
		}
		name += key
	}
	p.variables[of] = p.unique("?" + pick(name == "", "x", name))
	return p.variables[of]
}

func (p *printer) unique(name string) string {
	free := name
	for i := 2; p.taken[free]; i++ {
		free = fmt.Sprint(name, i)
	}
	p.taken[free] = true
	return free
}

func (p *printer) id(id graph.NodeID) string { return p.term(p.Graph.Term(id)) }

var localName = regexp.MustCompile(`[#/]([A-Za-z_][A-Za-z0-9_-]*)$`)

// term spells a term, with a prefix where that is safe.
func (p *printer) term(t rdf.Term) string {
	m := localName.FindStringSubmatch(string(t))
	if t.Kind() != rdf.KindIRI || m == nil {
		return t.NTriples()
	}
	namespace := strings.TrimSuffix(string(t), m[1])
	if _, ok := p.prefixes[namespace]; !ok {
		name := strings.ToLower(notInName.ReplaceAllString(words.Text(rdf.Term(namespace)), ""))
		for prefix, known := range wellKnown() {
			if known == namespace && (len(prefix) < len(name) || prefix < name) {
				name = prefix
			}
		}
		if name == "" || name[0] <= '9' {
			name = "ns"
		}
		p.prefixes[namespace] = p.unique(name)
	}
	return p.prefixes[namespace] + ":" + m[1]
}
