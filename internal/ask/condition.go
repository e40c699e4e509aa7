package ask

import (
	"math/big"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/words"
)

// testValues tests a node for the values of a phrase, taking each as it is in the column of like.
func (b *binder) testValues(p *phrase, n *node, like *value) *node {
	t := test{operator: equal}
	for _, alternative := range p.values {
		switch v := alternative.valueIn(like); {
		case v == nil: // the graph lacks it, so it adds no row
			t.operands = append(t.operands, operand{text: alternative.operand.text})
		case v.part != "":
			t.operator, t.operands = contains, append(t.operands, operand{text: v.part})
		default:
			t.terms = append(t.terms, v.terms...)
		}
	}
	return b.test(p, n, t)
}

// test adds a test to a node, and returns the node that gets it. That is another one if n has a test that
// this one would contradict.
func (b *binder) test(p *phrase, n *node, t test) *node {
	isSecondHalf := b.both != nil && b.both != p && b.tested == n
	clashes := slices.ContainsFunc(n.tests, func(old test) bool { return old.operator == equal && t.operator == equal })
	if len(n.tests) > 0 && (clashes || isSecondHalf) {
		n = b.apart(p, n, &t)
	} else if p.lead.has(wAnd) && b.tested != nil && b.tested.parent == n.parent && b.tested.via == n.via {
		b.both = nil // a column with several values has had a new node made for this one
	}
	if n != nil {
		n.tests, b.tested = append(n.tests, t), n
	}
	return b.tested
}

// apart finds the place for a second value of one column. It returns nil if it has made the two alternatives.
func (b *binder) apart(p *phrase, n *node, t *test) *node {
	both, first := b.both != nil, &n.tests[len(n.tests)-1]
	b.both = nil
	options := []scored[func() *node]{}
	if point := n.forkPoint(); point != nil {
		options = append(options, scored[func() *node]{item: func() *node { return graft(n, point, point) }})
	}
	// "cities with both customers and suppliers": two things that share what is asked for.
	if len(b.query.columns) > 0 && both && n.isBelow(b.query.root) && len(b.outer) == 0 {
		if shared := b.query.columns[0].node; shared.column() != nil && n.isBelow(shared.parent) && shared != n {
			options = append(options, scored[func() *node]{func() *node {
				other := shared.add(&node{kind: shared.parent.kind, via: shared.via.back, typed: shared.parent.typed})
				b.distinct = true
				return graft(n, shared.parent, other)
			}, lessUsual})
		}
	}
	if first.operator == equal && t.operator == equal && (p.lead.has(wAnd, wComma) || b.key(p.at-1) == "and") {
		options = append(options, scored[func() *node]{func() *node {
			first.terms, first.operands = slices.Concat(first.terms, t.terms), slices.Concat(first.operands, t.operands)
			return nil
		}, pick(both, awkward, lessUsual)})
	}
	// Nothing has two values in a column that holds one. That is an answer only where "both" insists on it.
	options = append(options, scored[func() *node]{func() *node {
		if !both {
			b.reject(p)
		}
		return n
	}, pick(both, guessed, 2*awkward)})
	return decide(b.attempt, shaping, options)()
}

// compare binds a phrase with a comparison.
func (b *binder) compare(p *phrase) {
	with := *p.comparison
	n := b.compared(p, &with)
	if n == nil {
		b.reject(&phrase{at: p.at})
		return
	}
	if p.shown && p.head != nil && b.query.root != nil {
		b.show(b.query.root, single)
	}
	t := test{operator: with.operator, operands: slices.Clone(with.operands)}
	if t.operator == between && len(t.operands) == 2 && t.operands[0].number == nil && t.operands[0].isDate() && t.operands[0].date.year == 0 {
		t.operands[0].date.year = t.operands[1].date.year // "between January and March 2024"
	}
	if !t.spread() {
		b.reject(&phrase{at: p.at})
	}
	if b.isReversed(n, with.adjective) && t.operator >= less && t.operator <= atLeast {
		t.operator = [...]operator{less: greater, atMost: atLeast, greater: less, atLeast: atMost}[t.operator]
		if len(t.operands) > 0 && !t.operands[0].isDate() {
			b.reject(&phrase{at: p.at}) // an age is not to be compared with a date of birth
		}
	}
	for i, o := range t.operands {
		if t.operands[i] = b.inUnitsOf(n, o, with.operands[len(with.operands)-1].unit); t.operands[i].text == "" {
			b.reject(&phrase{at: p.at})
			return
		}
	}
	if with.waiting() {
		if t.against = b.against(p, n, t.operator); t.against == nil {
			b.reject(&phrase{at: p.at})
			return
		}
	}
	b.extra = append(b.extra, b.test(p, n, t))
}

// spread turns a decade or a quarter into its first or last part, or both. It cannot do so in a list.
func (t *test) spread() (ok bool) {
	if len(t.operands) == 1 && t.operator == equal && t.operands[0].until != (date{}) {
		t.operator, t.operands = between, append(t.operands, t.operands[0])
	}
	for i := range t.operands {
		o := &t.operands[i]
		if o.until != (date{}) && t.operator == equal {
			return false
		}
		if o.until != (date{}) && (i == 1 || t.operator == greater || t.operator == atMost) {
			if o.date = o.until; o.number != nil {
				o.number = big.NewRat(int64(o.date.year), 1)
			}
		}
	}
	return true
}

// inUnitsOf converts an operand to the unit of a node's column. It returns the zero operand if it cannot.
func (b *binder) inUnitsOf(n *node, o operand, shared *unit) operand {
	for n.form == total && n.aggregate != count {
		n = n.of
	}
	column := n.column()
	if column == nil || o.number == nil || n.parent == nil {
		return o
	}
	if u := pick(o.unit != nil, o.unit, shared); u != nil { // "between 3 and 5 minutes"
		named := column
		if b.unitOf(column, u.dimension) == nil && n.parent.via != nil && b.values(n.parent.via) == column {
			named = n.parent.via
		}
		factor := b.conversion(named, u)
		if factor == nil {
			return operand{}
		}
		b.inCurrency(n, u)
		o.number, o.converted = new(big.Rat).Mul(o.number, factor), o.unit != nil && factor.Cmp(big.NewRat(1, 1)) != 0
	}
	// "over 5 billion", where the budget is in billions
	if scale := b.unitOf(column, "scale"); scale != nil && o.number.Cmp(scale.size) >= 0 {
		o.number = new(big.Rat).Quo(o.number, scale.size)
	}
	return o
}

// inCurrency keeps to the amounts in a currency, where each amount has a column that says which it is in.
func (b *binder) inCurrency(amount *node, u *unit) {
	for _, s := range b.steps(amount.parent.kind) {
		if slices.Contains(english().nouns["currency"], u.dimension) && s.isColumn() && b.called(s.predicate, words.Stem("currency")) {
			amount.parent.child(s).tests = []test{{operator: equal, operands: []operand{{text: strings.ToUpper(u.dimension)}}}}
		}
	}
}

// compared returns the node that a comparison is about, or nil.
func (b *binder) compared(p *phrase, with *comparison) *node {
	switch {
	case with.isSame():
		if p.head == nil || p.isTotal() || !with.waiting() {
			return nil
		}
		return b.mention(p)
	case p.isTotal():
		p.extremeAsAggregate()
		return b.totalFor(p, p.aggregates[0])
	case p.head == nil:
		return b.impliedColumn(p, with)
	case with.forward && b.isCounted(p, with):
		return b.totalFor(p, count)
	}
	n := b.mention(p)
	if n != nil && n.form == period { // "in the year 2020" is about the date
		n.parent.children = slices.DeleteFunc(n.parent.children, func(c *node) bool { return c == n })
		n, p.node, b.focus = n.parent, n.parent, n.parent
	}
	if n != nil && !n.isValue() && (with.operator >= contains || with.operator == equal && len(with.operands) > 0 && with.operands[0].isText()) {
		return b.nameOf(n)
	}
	if n = b.number(n); n == nil || n.column() == nil || b.suitsComparison(n.column(), with) {
		return n
	}
	// The unit of a price's amount may be in the name of the link to it.
	if n.parent.via == nil || !b.suitsComparison(n.parent.via, with) {
		return nil
	}
	return n
}

// isCounted reports whether the noun of "more than 3 …" is counted, as albums are, and not measured, as stars are.
func (b *binder) isCounted(p *phrase, with *comparison) bool {
	if len(with.operands) > 0 && (with.operands[0].number == nil || with.operands[0].unit != nil || !with.operands[0].number.IsInt()) {
		return false
	}
	if p.is(aStep) {
		s := b.stepsBy(p.head.predicates[0].item)[0]
		return !s.holdsNumbers() && !s.holdsDates()
	}
	return !p.is(aPeriod)
}

// nameOf returns the name of a thing, or nil.
func (b *binder) nameOf(n *node) *node {
	if s := b.naming(n.kind); s != nil {
		return n.child(s)
	}
	return nil
}
