package ask

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/templates/summary"
)

// A printer writes one query as SPARQL.
type printer struct {
	*catalog
	*query
	variables map[any]string // by node, column or rank
	taken     map[string]bool
	prefixes  map[string]string // by namespace
	used      map[*node]bool    // the nodes whose value is wanted outside their own pattern
	spelt     bool              // every node is to have a variable, and no constant is put in its place
}

func newPrinter(c *catalog, q *query) *printer {
	p := &printer{catalog: c, query: q, variables: map[any]string{}, taken: map[string]bool{}, prefixes: map[string]string{}, used: map[*node]bool{}}
	for _, c := range q.columns {
		p.used[c.node] = true
	}
	for _, key := range q.order {
		p.used[key.node] = true
	}
	for _, r := range q.ranks {
		p.used[r.by], p.used[r.of] = true, r.limit > 0 || p.used[r.of]
		for _, n := range r.per {
			p.used[n] = true
		}
	}
	return p
}

// A block is the lines of a group graph pattern, by the order in which they are written.
type block struct{ required, optional, filters []string }

func (b *block) lines() []string { return slices.Concat(b.required, b.optional, b.filters) }

// braced returns lines between braces, after a keyword.
func braced(opening string, lines []string, closing string) []string {
	if len(lines) == 1 && !strings.Contains(opening, "WHERE") {
		return []string{opening + "{ " + strings.TrimSuffix(lines[0], " .") + " }" + closing}
	}
	out := []string{opening + "{"}
	for _, line := range lines {
		out = append(out, "  "+line)
	}
	return append(out, "}"+closing)
}

func subquery(selected string, lines []string, closing string) []string {
	return braced("{ SELECT "+selected+" WHERE ", lines, closing+" }")
}

// sparql returns the text of the query.
func (p *printer) sparql() string {
	var selected []string
	for _, c := range p.columns {
		selected = append(selected, p.result(c))
	}
	ranks, closing := p.ranks, ""
	order := p.order
	// A last rank with a limit needs no subquery where each thing is one row.
	if n := len(ranks) - 1; n >= 0 && ranks[n].limit > 0 && !p.isGrouped() && len(order) == 0 && slices.Contains(p.keys(), ranks[n].of) &&
		!slices.ContainsFunc(p.keys(), func(k *node) bool { return !ranks[n].of.determines(k) }) {
		ranks, closing = ranks[:n], fmt.Sprint(" LIMIT ", ranks[n].limit)
	}
	if len(order) == 0 && !p.isGrouped() && len(p.ranks) > 0 && p.ranks[len(p.ranks)-1].limit > 0 {
		r := p.ranks[len(p.ranks)-1]
		order = []sortKey{{column{node: r.by}, !r.low}}
	}
	if last := p.columns[len(p.columns)-1]; len(order) == 0 && p.isGrouped() && len(p.keys()) > 0 {
		// Groups go by date if they are dates, and else the largest first.
		order = []sortKey{{last, true}}
		if first := p.keys()[0]; first.form == period || first.column() != nil && (first.column().holdsYears() || first.column().holdsDates()) {
			order = []sortKey{{column: column{node: first}}}
		}
	}
	body := p.rows(ranks, true)
	closing = p.orderBy(order, body) + closing
	lines := braced("SELECT DISTINCT "+strings.Join(selected, " ")+" WHERE ", body.lines(), closing)
	if p.isGrouped() {
		lines = p.grouped(p.keys(), p.aggregates(), body.lines(), closing)
	}
	return p.text(lines)
}

func (p *printer) text(lines []string) string {
	var declarations []string
	for _, namespace := range slices.Sorted(maps.Keys(p.prefixes)) {
		declarations = append(declarations, fmt.Sprintf("PREFIX %s: %s", p.prefixes[namespace], rdf.Term(namespace).NTriples()))
	}
	return strings.Join(append(declarations, lines...), "\n")
}

func (q *query) aggregates() []column {
	return slices.DeleteFunc(slices.Clone(q.columns), func(c column) bool { return c.aggregate == single })
}

func (p *printer) orderBy(order []sortKey, body *block) string {
	var keys []string
	for _, key := range order {
		text := p.result(key.column)
		if key.aggregate == single && key.isValue() {
			text = p.value(key.node)
		} else if name := p.naming(key.kind); key.aggregate == single && name != nil && !name.many && !p.isGrouped() {
			text = p.variable(key, p.kindNoun(key.kind)+" name")
			body.optional = append(body.optional, braced("OPTIONAL ", p.stored(&node{via: name}, p.node(key.node), text), "")...)
		}
		keys = append(keys, pick(key.descending, "DESC("+text+")", text))
	}
	if len(keys) == 0 {
		return ""
	}
	return " ORDER BY " + strings.Join(keys, " ")
}

// grouped returns a SELECT of some aggregates over a pattern, for each of the keys.
func (p *printer) grouped(keys []*node, totals []column, body []string, closing string) []string {
	by, selected := p.nodes(keys), p.nodes(keys)
	if len(keys) > 0 {
		by = []string{" GROUP BY " + strings.Join(by, " ")}
	}
	// A join may repeat a row. That does no harm to a distinct count, a least or a greatest, but it does to a sum.
	holders := map[*node]bool{}
	repeats := false
	for _, c := range totals {
		holders[c.holderOfValue()] = true
		repeats = repeats || (c.aggregate == sum || c.aggregate == average) && p.repeatsRows(c.node, keys)
	}
	if repeats && len(holders) > 1 {
		var each []string
		for _, c := range totals {
			each, selected = append(each, braced("", p.grouped(keys, []column{c}, body, ""), "")...), append(selected, p.result(c))
		}
		return braced("SELECT "+strings.Join(selected, " ")+" WHERE ", each, closing)
	}
	once := slices.Clone(keys)
	for _, c := range totals {
		selected = append(selected, fmt.Sprintf("(%s AS %s)", p.call(c), p.result(c)))
		once = append(once, c.holderOfValue(), c.node)
	}
	if repeats {
		body = subquery("DISTINCT "+strings.Join(p.nodes(once), " "), body, "")
	}
	return braced("SELECT "+strings.Join(selected, " ")+" WHERE ", body, strings.Join(by, "")+closing)
}

// holderOfValue returns the node that makes two equal values two: the thing, or the group, that has each.
func (n *node) holderOfValue() *node {
	if n.parent == nil {
		return n
	}
	if holder := n.parent.itself(); n.isValue() && holder.kind.class == graph.None && holder.via != nil && n.form == stepped && !holder.via.inverse {
		return holder.parent.itself() // a node that stands for a number may be shared
	} else if n.isValue() {
		return holder
	}
	return n
}

// repeatsRows reports whether one value of a node may stand in several rows of a group.
func (p *printer) repeatsRows(n *node, keys []*node) bool {
	top := n
	for top.parent != nil && top.form != clause {
		top = top.parent
	}
	for other := range top.beside() {
		isFixed := n.holderOfValue().determines(other) || other == n || slices.ContainsFunc(keys, func(k *node) bool { return k.determines(other) })
		if p.mayRepeat(other) || !isFixed && other.itself() == other && (!other.isValue() || !other.isPinned()) {
			return true
		}
	}
	return false
}

func (p *printer) call(c column) string {
	if c.aggregate == count {
		return "COUNT(DISTINCT " + p.node(c.node) + ")"
	}
	// One missing value would leave SPARQL without a sum or an average.
	if total := "SUM(COALESCE(" + p.value(c.node) + ", 0))"; c.aggregate < minimum && p.isOptional(c.node) {
		return pick(c.aggregate == sum, total, total+" / COUNT("+p.node(c.node)+")")
	}
	return [...]string{sum: "SUM", average: "AVG", minimum: "MIN", maximum: "MAX"}[c.aggregate] + "(" + p.value(c.node) + ")"
}

// rows returns the pattern of the query's rows after some ranks. shown adds the columns that are only shown.
func (p *printer) rows(ranks []rank, shown bool) *block {
	b := new(block)
	if t := p.soleTotal(); t != nil && len(ranks) == 0 {
		p.total(b, t)
		return b
	} else if len(ranks) == 0 {
		p.pattern(b, p.root, patternOptions{shown: shown, totals: true})
		return b
	}
	r, before := ranks[len(ranks)-1], ranks[:len(ranks)-1]
	contest := p.rows(before, false).lines()
	if r.limit > 0 {
		by := p.value(r.by)
		closing := fmt.Sprintf(" ORDER BY %s LIMIT %d", pick(r.low, by, "DESC("+by+")"), r.limit)
		b.required = subquery("DISTINCT "+strings.Join(p.nodes([]*node{r.of, r.by}), " "), contest, closing)
	} else {
		best := p.variable(r.by.identity("best"), pick(r.low, "lowest", "highest"))
		call := p.call(column{r.by, pick(r.low, minimum, maximum)})
		per := strings.Join(p.nodes(r.per), " ")
		b.required = subquery(strings.TrimSpace(fmt.Sprintf("%s (%s AS %s)", per, call, best)), contest, pick(per == "", "", " GROUP BY "+per))
		b.filters = []string{fmt.Sprintf("FILTER (%s = %s)", p.value(r.by), best)}
	}
	rest := p.rows(before, shown)
	return &block{append(rest.required, b.required...), rest.optional, append(rest.filters, b.filters...)}
}

// soleTotal returns the one total over the query's own rows, if its subquery gives all that is wanted of them.
func (p *printer) soleTotal() (sole *node) {
	for n := range p.root.all() {
		if n.form == total && len(n.children) == 0 {
			if sole != nil {
				return nil
			}
			sole = n
		}
	}
	for n, used := range p.used {
		if sole == nil || p.spelt || !sole.isBeside(p.root) || used && n != sole && n != sole.parent && !slices.Contains(sole.per, n) {
			return nil
		}
	}
	return sole
}

// identity returns a key for a variable that goes with a node.
func (n *node) identity(purpose string) any {
	type key struct {
		*node
		purpose string
	}
	return key{n, purpose}
}

type patternOptions struct {
	shown  bool // include the columns that are only shown
	totals bool // include the totals that are over the query's own rows
}

// pattern writes the patterns of a node and of all below it.
func (p *printer) pattern(b *block, n *node, opts patternOptions) {
	if n.typed {
		path := "a"
		if !slices.Equal(n.kind.classes, []graph.NodeID{n.kind.class}) {
			path += "/" + p.term(rdf.SubClassOf) + "*"
		}
		if n.kind.class == p.lookUp("owl:Class") { // an expression is no class to list or count
			b.filters = append(b.filters, "FILTER (isIRI("+p.node(n)+"))")
		}
		thing, same := p.alias(n, n.identity("typed"), p.node(n))
		b.required = append(append(b.required, thing+" "+path+" "+p.id(n.kind.class)+" ."), same...)
	} else if n.parent == nil && !slices.ContainsFunc(n.children, p.binds) && len(n.tests) == 0 {
		b.required = append(b.required, p.anyOf(n))
	}
	if n.form == stepped && p.merges(n) && len(n.tests) == 0 && (p.isWanted(n) || slices.ContainsFunc(n.children, p.isWanted)) {
		b.filters = append(b.filters, p.once(n))
	}
	p.tests(b, n)
	for _, c := range n.children {
		switch c.form {
		case stepped:
			p.edge(b, c, opts)
		case absent:
			b.filters = append(b.filters, braced("FILTER NOT EXISTS ", p.group(c), "")...)
		case either:
			lines := []string{"FILTER ("}
			for i, alternative := range c.children {
				lines = append(lines, braced(pick(i == 0, "EXISTS ", "|| EXISTS "), p.group(alternative), "")...)
			}
			for i := range lines[1:] {
				lines[i+1] = "  " + lines[i+1]
			}
			b.filters = append(append(b.filters, lines...), ")")
		case period:
			b.required = append(b.required, fmt.Sprintf("BIND (%s AS %s)", p.period(c), p.node(c)))
			p.pattern(b, c, opts)
		case total:
			if len(c.children) > 0 || opts.totals {
				p.total(b, c)
			}
		}
	}
}

func (p *printer) group(n *node) []string {
	var b block
	p.pattern(&b, n, patternOptions{shown: true})
	return b.lines()
}

// binds reports whether a child's pattern gives its parent a value.
func (p *printer) binds(c *node) bool {
	return c.form == stepped && !p.isOptional(c)
}

// anyOf returns a pattern for all things of a kind that was not named by its class.
func (p *printer) anyOf(n *node) string {
	if n.kind.class != graph.None {
		return fmt.Sprintf("%s a %s .", p.node(n), p.id(n.kind.class))
	}
	if n.kind.role.Object {
		return fmt.Sprintf("[] %s %s .", p.id(n.kind.role.Predicate), p.node(n))
	}
	var predicates []string
	for _, s := range p.steps(n.kind) {
		if id := p.id(s.predicate); !s.inverse && !p.isName(s.predicate) && !slices.Contains(predicates, id) {
			predicates = append(predicates, id)
		}
	}
	if len(predicates) == 0 {
		predicates = []string{p.id(n.kind.role.Predicate)}
	}
	return fmt.Sprintf("%s %s [] .", p.node(n), strings.Join(predicates, "|"))
}

// isOptional reports whether a node is a column that is only shown, and that some things lack.
func (p *printer) isOptional(n *node) bool {
	if !p.isOnlyShown(n) || n.via.always && n.parent.typed {
		return false
	}
	// Things that were named only by this column are those that have it.
	first := slices.IndexFunc(n.parent.children, func(c *node) bool { return c.form == stepped })
	return n.parent.typed || n.parent.parent != nil || n.parent.children[first] != n
}

func (p *printer) isOnlyShown(n *node) bool {
	if n.column() == nil || n.required || len(n.tests)+len(n.children) > 0 || !p.used[n] {
		return false
	}
	if slices.ContainsFunc(p.ranks, func(r rank) bool { return r.by == n || r.of == n || slices.Contains(r.per, n) }) {
		return false
	}
	for other := range p.root.all() {
		if other.of == n || slices.Contains(other.per, n) || slices.ContainsFunc(other.tests, func(t test) bool { return t.against == n }) {
			return false
		}
	}
	return true
}

// edge writes the step that leads to a node, and then the node's own patterns.
func (p *printer) edge(b *block, n *node, opts patternOptions) {
	isOptional := p.isOptional(n)
	if !opts.shown && p.isOnlyShown(n) && (isOptional || n.parent.typed) {
		return
	}
	from, to := p.node(n.parent), p.node(n)
	inline := !p.spelt && !p.used[n] && len(n.children) == 0 && !n.typed && len(n.tests) == 1 && n.isPinned() && len(n.tests[0].terms) == 1
	if inline {
		to = p.term(n.tests[0].terms[0])
	}
	fact := p.fact(n, from, to)
	// Where some values are no numbers, they are left out of a sum and cannot be the highest.
	mixed := n.column() != nil && n.column().holdsNumbers() && n.column().sorts[summary.Text] > 0 && p.isMeasured(n)
	filter := "FILTER (isNumeric(" + p.value(n) + "))"
	switch {
	case isOptional:
		b.optional = append(b.optional, braced("OPTIONAL ", pick(mixed, append(fact, filter), fact), "")...)
	case mixed:
		b.filters = append(b.filters, filter)
		fallthrough
	default:
		if b.required = append(b.required, fact...); !inline {
			p.pattern(b, n, opts)
		}
	}
}

func (p *printer) isMeasured(n *node) bool {
	return !p.isOnlyShown(n) && len(n.tests) == 0 || slices.ContainsFunc(p.columns, func(c column) bool { return c.node == n && c.aggregate > count })
}

// total writes the subquery for an aggregate of each thing.
func (p *printer) total(b *block, n *node) {
	var inner block
	if len(n.children) > 0 {
		p.pattern(&inner, n.children[0], patternOptions{shown: true})
	} else {
		p.pattern(&inner, p.root, patternOptions{})
	}
	c := column{n.of, n.aggregate}
	p.variables[c] = p.node(n)
	keys := append([]*node{n.parent}, n.per...)
	// A thing with none at all has a count too, which a test for few must let through.
	isAveraged := slices.ContainsFunc(p.aggregates(), func(c column) bool { return c.node == n })
	if n.aggregate == count && len(n.children) > 0 && (isAveraged || slices.ContainsFunc(n.tests, admitsZero)) {
		found := p.variable(n.identity("found"), "found")
		p.variables[c] = found
		b.optional = append(b.optional, braced("OPTIONAL ", p.grouped(keys, []column{c}, inner.lines(), ""), "")...)
		b.optional = append(b.optional, fmt.Sprintf("BIND (COALESCE(%s, 0) AS %s)", found, p.node(n)))
	} else {
		b.required = append(b.required, braced("", p.grouped(keys, []column{c}, inner.lines(), ""), "")...)
	}
	delete(p.variables, c)
	p.tests(b, n)
}

func admitsZero(t test) bool {
	isZero := func(o operand) bool { return o.number != nil && o.number.Sign() == 0 }
	return t.operator == less || t.operator == atMost || t.operator != greater && slices.ContainsFunc(t.operands, isZero)
}
