package ask

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// sentence returns the query in English.
func (p *printer) sentence() string {
	var asked, keys []string
	subject := p.subject()
	for _, c := range p.columns {
		switch {
		case c.aggregate == single && p.isGrouped():
			keys = append(keys, p.qualified(c.node))
		case c.aggregate == count && c.node == subject:
			asked = append(asked, "number")
		case c.aggregate != single:
			asked = append(asked, aggregateNoun(c.aggregate, p.qualified(c.node)))
		case c.node != subject && !slices.Contains(p.added, c.node):
			asked = append(asked, p.qualified(c.node))
		}
	}
	text := plural(p.noun(subject)) + p.clauses(subject, true)
	for _, r := range p.ranks {
		text += pick(p.clauses(subject, true) != "" || r.limit > 0, ",", "") + " " + p.rankPhrase(r, subject)
	}
	switch {
	case len(asked) > 0 && !p.isGrouped() && slices.Contains(p.keys(), subject) && !slices.Contains(p.added, subject):
		text += ", each with its " + listed(asked, "and")
	case len(asked) == 1 && asked[0] != "number" && text == plural(p.noun(subject)) && slices.Contains(p.keys(), subject) && p.isGrouped():
		text = asked[0] // "number of authors, for each book"
	case len(asked) > 0:
		text = listed(asked, "and") + " of " + text
	}
	if len(keys) > 0 {
		text += ", for each " + listed(keys, "and")
	}
	for i, key := range p.order {
		text += pick(i == 0, ", sorted by ", " and then ") + p.heading(key.column) + pick(key.descending, " descending", "")
	}
	return capitalized(text)
}

// subject returns the node that the sentence is about. That is the root, unless all that is said is said of the
// first column: "cities whose number of customers is more than 2".
func (p *printer) subject() *node {
	first := p.columns[0].node
	isOther := func(c *node) bool { return !first.isBelow(c) && (p.restricts(c) || p.used[c]) }
	hasTotal := slices.ContainsFunc(first.children, func(c *node) bool { return c.form == total })
	isDirect := first.parent == p.root || first.form == period && first.holder() == p.root && len(first.parent.tests) == 0
	if isDirect && hasTotal && !p.isGrouped() && !slices.ContainsFunc(p.root.children, isOther) && len(p.root.tests) == 0 {
		return first
	}
	return p.root
}

func capitalized(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

func listed(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:len(items)-1], ", ") + " " + conjunction + " " + items[len(items)-1]
}

func aggregateNoun(a aggregate, noun string) string {
	if a == count {
		return "number of " + plural(noun)
	}
	return [...]string{sum: "sum of ", average: "average ", minimum: "lowest ", maximum: "highest "}[a] + noun
}

// noun returns what to call a node by itself.
func (p *printer) noun(n *node) string {
	switch {
	case n.form == total:
		return aggregateNoun(n.aggregate, p.noun(n.of))
	case n.form == period:
		return n.unit
	case n.isGroup():
		return p.noun(n.itself())
	case n.column() != nil && p.numberOf(n.parent.kind) == n.via && n.parent.via != nil && !n.parent.via.inverse && !n.parent.typed:
		return p.stepNoun(n.parent.via) // the amount of a price is the price
	case n.via != nil && !n.via.inverse && !isVerbal(p.stepNoun(n.via)):
		return p.stepNoun(n.via)
	case n.word != "" && !n.typed:
		return n.word
	case n.via != nil && !n.via.inverse && n.kind == n.parent.kind && p.used[n]: // the employee that one reports to
		return quotedIfVerbal(p.stepNoun(n.via))
	case n.kind.class == graph.None && n.kind.role.Object && !isVerbal(p.label(n.kind.role.Predicate)):
		return strings.TrimPrefix(p.label(n.kind.role.Predicate), "has ")
	}
	return p.kindNoun(n.kind)
}

// isVerbal reports whether the name of a predicate is a verb phrase, as "directed by" and "reports to" are.
func isVerbal(name string) bool {
	return words.IsPreposition(name[strings.LastIndexByte(name, ' ')+1:])
}

// qualified returns what to call a node so that it is clear whose it is.
func (p *printer) qualified(n *node) string {
	noun := p.noun(n)
	if n.form == period {
		return noun + " of " + p.qualified(n.parent)
	}
	if n.form == total {
		return noun + pick(n.parent == p.root, "", " per "+p.noun(n.parent))
	}
	if n.isValue() && n.parent.itself() != p.root && !strings.HasPrefix(noun, p.noun(n.parent)) {
		return p.noun(n.parent) + " " + noun
	}
	return noun
}

// heading returns the heading of a column.
func (p *printer) heading(c column) string {
	noun := pick(c.form == total || c.form == period, p.noun(c.node), p.qualified(c.node))
	if c.aggregate != single {
		return aggregateNoun(c.aggregate, noun)
	}
	return noun
}

func (p *printer) rankPhrase(r rank, subject *node) string {
	by := pick(r.low, "lowest ", "highest ") + p.qualified(r.by)
	if s := r.by.column(); s != nil && (s.holdsDates() || s.holdsYears()) {
		by = pick(r.low, "earliest ", "latest ") + p.qualified(r.by)
	}
	if r.by.form == total {
		by = pick(r.low, "lowest ", "highest ") + p.totalPhrase(r.by)
	}
	text := "with the " + by
	switch owner := pick(r.by.form == total, r.by.parent, r.of); {
	case r.limit > 0:
		text = fmt.Sprintf("the %d %s with the %s", r.limit, plural(p.noun(owner)), by)
		text = pick(owner == subject, fmt.Sprintf("the %d with the %s", r.limit, by), "of "+text)
	case r.by.form == total && owner != subject:
		text = fmt.Sprintf("of the %s with the %s", p.noun(owner), by)
	}
	for _, n := range r.per {
		text += " for each " + p.qualified(n)
	}
	return text
}

// restricts reports whether a node says anything about its parent, beyond giving it a column to show.
func (p *printer) restricts(n *node) bool {
	if len(n.tests) > 0 || n.isGroup() || n.required && !p.used[n] && len(n.children) == 0 {
		return true
	}
	if n.form == total {
		return false
	}
	return slices.ContainsFunc(n.children, p.restricts) || len(n.children) == 0 && !p.used[n] && !p.refersTo(n)
}

// clauses returns the conditions on a node, each after a space.
func (p *printer) clauses(n *node, many bool) string {
	list := p.clauseList(n, many)
	if len(list) == 0 {
		return ""
	}
	return " " + strings.Join(list, " and ")
}

func (p *printer) clauseList(n *node, many bool) (list []string) {
	is := pick(many, "are", "is")
	if n.isGroup() && n.typed {
		list = append(list, "that "+is+" "+pick(many, plural(p.kindNoun(n.kind)), indefinite(p.kindNoun(n.kind))))
	}
	for _, t := range n.tests {
		if !n.isValue() || n.isGroup() || n == p.subject() {
			list = append(list, "that "+strings.Replace(p.testPhrase(n, t, false), "is", is, 1))
		}
	}
	children := slices.DeleteFunc(slices.Clone(n.children), func(c *node) bool { return !p.restricts(c) })
	for i, c := range children {
		list = append(list, p.clause(c, many, false, i < len(children)-1))
	}
	return list
}

// clause returns what a node says of its parent. If more follows, its own clauses are set in brackets.
func (p *printer) clause(n *node, many, denied, followed bool) string {
	switch n.form {
	case absent:
		if len(n.children) == 1 && !n.typed && len(n.tests) == 0 && n.children[0].form == stepped {
			return p.clause(n.children[0], many, true, followed)
		}
		return "other than " + pick(many, "those", "one") + bracketed(p.clauses(n, many), followed)
	case either:
		var list []string
		for _, c := range n.children {
			list = append(list, strings.Join(p.clauseList(c, many), " and "))
		}
		return strings.TrimSpace(bracketed(" "+strings.Join(list, " or "), followed))
	case total:
		return "whose " + p.totalPhrase(n) + " " + p.testPhrases(n, false)
	}
	if n.isValue() && len(n.tests) > 0 && len(n.children) == 0 && (!denied || len(n.tests) == 1) {
		return "whose " + p.qualifiedLeaf(n) + " " + p.testPhrases(n, denied)
	}
	if n.isValue() && len(n.children) > 0 {
		return p.valueClause(n, denied, followed)
	}
	// A thing that is only named, or only measured, reads as a value does.
	only := n
	if inner := slices.DeleteFunc(slices.Clone(n.children), func(c *node) bool { return !p.restricts(c) }); len(inner) == 1 && len(n.tests) == 0 {
		if c := inner[0]; c.form == stepped && c.isValue() && len(c.children) == 0 && (p.isName(c.via.predicate) || p.noun(c) == p.noun(n)) {
			only = c
		}
	}
	isNamed := len(only.tests) == 1 && (only != n || len(n.children) == 0)
	// A thing that is called after a link does not say the link again: "authors of …", "parts of …".
	if from := n.parent; from.word != "" && from.parent == nil && !from.typed && from.children[0] == n && !denied && n.via.inverse != p.isPartitive(n.via.predicate) {
		if isNamed && only.tests[0].operator == equal {
			return "of " + p.operandList(only, only.tests[0])
		}
		return "of " + indefinite(p.kindNoun(n.kind)) + bracketed(p.clauses(n, false), followed)
	}
	role, have := p.stepNoun(n.via), pick(many, "that have ", "that has ")
	is := pick(many, "that are ", "that is ") + pick(denied, "not ", "")
	if isNamed && !n.via.inverse {
		if phrase := p.testPhrases(only, denied); !isVerbal(role) || only.tests[0].operator != equal {
			return "whose " + quotedIfVerbal(role) + " " + phrase
		}
		return verbal(role, many, denied) + " " + p.operandList(only, only.tests[0])
	}
	other := pick(n.via.inverse || isVerbal(role) && !n.isValue(), p.kindNoun(n.kind), p.noun(n))
	isNamedByLink := n.via.inverse && n.word != "" && !n.typed && p.isPartitive(n.via.predicate) // a member
	if isNamedByLink {
		other = n.word
	}
	nested := bracketed(p.clauses(n, false), followed)
	if isNamed && only.tests[0].operator == equal {
		nested = " named " + p.operandList(only, only.tests[0])
	}
	some := pick(denied, "no "+other, indefinite(other)) + nested
	switch {
	case !n.via.inverse && isVerbal(role):
		return verbal(role, many, false) + " " + some
	case n.via.inverse && !p.isOnlyLink(n.via) && !isNamedByLink:
		return strings.TrimSuffix(is, "not ") + "the " + quotedIfVerbal(role) + " of " + some
	}
	return have + some
}

// valueClause returns what is said of a value that has conditions of its own: a city with many customers.
func (p *printer) valueClause(n *node, denied, followed bool) string {
	var list []string
	if len(n.tests) > 0 {
		list = append(list, p.testPhrases(n, false))
	}
	for _, c := range n.children {
		inner := c
		if c.form == absent && len(c.children) == 1 {
			inner = c.children[0]
		}
		switch {
		case !p.restricts(c):
		case c.form == total:
			list = append(list, "has a "+p.totalPhrase(c)+" that "+p.testPhrases(c, false))
		case c.form == period:
			list = append(list, "has a "+c.unit+" that "+p.testPhrases(c, false))
		case inner.form == stepped:
			other := p.kindNoun(inner.kind)
			list = append(list, pick(inner == c, "is also that of "+indefinite(other), "is that of no "+other)+bracketed(p.clauses(inner, false), followed))
		default:
			list = append(list, "is one "+p.clause(c, false, false, followed))
		}
	}
	return pick(denied, "other than those ", "") + "whose " + p.qualifiedLeaf(n) + " " + strings.Join(list, " and ")
}

func (p *printer) qualifiedLeaf(n *node) string { return quotedIfVerbal(p.stepNoun(n.via)) }

// verbal returns "that are directed by" or "that report to".
func verbal(name string, many, denied bool) string {
	verb, rest, _ := strings.Cut(name, " ")
	if !words.IsPlural(verb) {
		return pick(many, "that are ", "that is ") + pick(denied, "not ", "") + strings.TrimPrefix(name, "is ")
	}
	if denied {
		return pick(many, "that do not ", "that does not ") + singular(verb) + " " + rest
	}
	return "that " + pick(many, singular(verb), verb) + " " + rest
}

func quotedIfVerbal(name string) string { return pick(isVerbal(name), "“"+name+"”", name) }

func bracketed(clauses string, followed bool) string {
	if followed && clauses != "" {
		return " (" + clauses[1:] + ")"
	}
	return clauses
}

func indefinite(noun string) string {
	return pick(strings.ContainsAny(noun[:1], "aeio") || strings.HasPrefix(noun, "um"), "an ", "a ") + noun
}

// totalPhrase returns "number of albums whose …", with the conditions of the total's own rows.
func (p *printer) totalPhrase(n *node) string {
	text := p.noun(n)
	// Where several links lead to what is counted, it says which.
	if via := n.of.holder().via; via != nil && via.inverse && via.from.class != graph.None && !p.isOnlyLink(via) {
		text += " as " + quotedIfVerbal(p.stepNoun(via))
	}
	if len(n.children) == 0 {
		return text
	}
	root := n.children[0]
	if n.aggregate != count && n.of.form != total && n.of.holder().itself() != root.itself() || n.parent == nil {
		text += " of " + plural(p.noun(pick(n.parent == nil, root, n.of.holder())))
	}
	// The steps to what is counted are not spoken of, but the conditions along them are.
	var list []string
	for on := n.of; on != nil && on.isBelow(root); on = on.parent {
		for _, c := range on.children {
			if !n.of.isBelow(c) && c.form != clause && p.restricts(c) {
				own := on == n.of.holder() || on == root && n.parent == nil
				list = append(list, pick(own, "", "with "+indefinite(p.noun(on))+" ")+p.clause(c, own, false, false))
			}
		}
		if len(on.tests) > 0 {
			list = append(list, "whose "+p.noun(on)+" "+p.testPhrases(on, false))
		}
	}
	if len(list) > 0 {
		text += " (" + strings.Join(list, " and ") + ")"
	}
	return text
}

func (p *printer) testPhrases(n *node, denied bool) string {
	var list []string
	for _, t := range n.tests {
		list = append(list, p.testPhrase(n, t, denied))
	}
	return strings.Join(list, " and ")
}

func (p *printer) testPhrase(n *node, t test, denied bool) string {
	if t.operator >= contains {
		verb := [...]string{contains: "contain", startsWith: "start with", endsWith: "end with"}[t.operator]
		first, rest, _ := strings.Cut(verb, " ")
		return pick(denied, "does not "+verb, strings.TrimSpace(first+"s "+rest)) + " " + p.operandList(n, t)
	}
	how := [...]string{less: "less than ", atMost: "at most ", greater: "more than ", atLeast: "at least ", between: "between "}[t.operator]
	if s := n.column(); s != nil && (s.holdsDates() || s.holdsYears() && t.operator != equal) {
		how = [...]string{equal: "in ", less: "before ", atMost: "in or before ", greater: "after ", atLeast: "in or after ", between: "between "}[t.operator]
		how = pick(len(t.terms) > 0, "", how)
	}
	return pick(denied, "is not ", "is ") + how + p.operandList(n, t)
}

func (p *printer) operandList(n *node, t test) string {
	if other := t.against; other != nil && other.form == total {
		return "the " + p.totalPhrase(other)
	} else if other != nil {
		return "the " + p.qualified(other)
	}
	var list []string
	for _, term := range t.terms {
		text := term.Value()
		if term.Kind() != rdf.KindLiteral {
			text = p.Label(p.Graph.Lookup(term), "")
		}
		if text = "“" + text + "”"; !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	for _, o := range t.operands {
		switch s := n.column(); {
		case t.operator >= contains || o.number == nil && !o.isDate():
			list = append(list, "“"+o.text+"”")
		case o.number != nil && (s == nil || !s.holdsDates()):
			list = append(list, decimal(o.number)+pick(o.converted, " ("+o.text+")", ""))
		case o.number != nil && !o.isDate():
			list = append(list, decimal(o.number))
		case o.date.year == 0:
			list = append(list, capitalized(english().months[o.date.month-1]))
		default:
			list = append(list, o.date.String())
		}
	}
	return listed(list, pick(t.operator == between, "and", "or"))
}
