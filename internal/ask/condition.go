package ask

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/templates/summary"
)

func sortOf(g *graph.Graph, id graph.NodeID) summary.Sort { return summary.SortOf(g.Term(id)) }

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
	} else if p.lead.has(wAnd) && b.tested != nil && b.tested != n && b.tested.parent == n.parent && n.via == b.tested.via {
		b.both = nil // a column with several values has had a new node made for this one
	}
	if n != nil {
		n.tests = append(n.tests, t)
		b.tested = n
	}
	if n == nil {
		return b.tested
	}
	return n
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
	if first.operator == equal && t.operator == equal && p.lead.has(wAnd, wComma) {
		options = append(options, scored[func() *node]{func() *node {
			first.terms, first.operands = slices.Concat(first.terms, t.terms), slices.Concat(first.operands, t.operands)
			return nil
		}, pick(both, awkward, lessUsual)})
	}
	options = append(options, scored[func() *node]{func() *node { return n }, pick(both, guessed, 2*awkward)})
	return decide(b.attempt, shaping, options)()
}

// graft copies the steps that lead from an ancestor to n below another node, and returns their end.
func graft(n, from, onto *node) *node {
	if n == from {
		return onto
	}
	return graft(n.parent, from, onto).add(&node{form: n.form, kind: n.kind, via: n.via, typed: n.typed, unit: n.unit})
}

// compare binds a phrase with a comparison.
func (b *binder) compare(p *phrase) {
	with := *p.comparison
	depth := len(b.outer)
	n := b.compared(p, &with)
	if n == nil {
		b.reject(&phrase{at: p.at})
		return
	}
	if p.shown && p.head != nil && b.query.root != nil {
		b.show(b.query.root, single)
	}
	t := test{operator: with.operator, operands: slices.Clone(with.operands)}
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
		if t.against = b.against(p, n, t.operator, depth); t.against == nil {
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
		o.number, o.converted = new(big.Rat).Mul(o.number, factor), o.unit != nil && factor.Cmp(big.NewRat(1, 1)) != 0
	}
	// "over 5 billion", where the budget is in billions
	if scale := b.unitOf(column, "scale"); scale != nil && o.number.Cmp(scale.size) >= 0 {
		o.number = new(big.Rat).Quo(o.number, scale.size)
	}
	return o
}

// compared returns the node that a comparison is about, or nil.
func (b *binder) compared(p *phrase, with *comparison) *node {
	switch {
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
	if n != nil && !n.isValue() && (with.operator >= contains || len(with.operands) > 0 && with.operands[0].number == nil && !with.operands[0].isDate()) {
		return b.nameOf(n)
	}
	if n = b.number(n); n != nil && n.column() != nil && !b.suitsComparison(n.column(), with) && (n.parent.via == nil || !b.suitsComparison(n.parent.via, with)) {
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

// impliedColumn returns the node for a comparison that stands by itself.
func (b *binder) impliedColumn(p *phrase, with *comparison) *node {
	var options []scored[func() *node]
	offer := func(price cost.Cost, find func() *node) { options = append(options, scored[func() *node]{find, price}) }
	suits := func(n *node) bool { return n != nil && n.column() != nil && b.suitsComparison(n.column(), with) }
	isSpecific := with.isSpecific()
	var o operand
	if len(with.operands) > 0 {
		o = with.operands[0]
	}
	isText := o.text != "" && o.number == nil && !o.isDate()

	// "more than 3000 in amount", "'ML' in their titles"
	if next := b.after(p); next.is(aStep) && !next.bound && !next.isCondition() && !next.isTotal() && next.lead.has(wIn, wOf) && next.lead&breaks == 0 {
		offer(0, func() *node {
			next.comparison, next.operand = with, true
			defer func() { next.comparison = nil }()
			return b.compared(next, with)
		})
	}
	// "over 8 million or under 5 million"
	if last := b.tested; suits(last) && p.lead.has(wOr, wAnd, wBut) && !isSpecific {
		offer(0, func() *node { return b.again(last) })
	}
	// "whose price in March is over 5", "which names contain …"
	for _, before := range slices.Backward(b.phrases[:max(0, slices.Index(b.phrases, p))]) {
		if n := before.node; before.is(aStep) && (n == nil || !n.isValue() || n.column() == nil || with.operator < contains || !n.column().holdsNumbers()) && !before.isCondition() && suits(n) && n.isBelow(b.scope) && !isSpecific && !before.isTotal() && !(o.isDate() && with.bare) {
			offer(when(before.shown && with.operator < contains, awkward)+lessUsual, func() *node { return n })
			break
		}
	}
	near := b.focus
	if last := b.before(p); last != nil && last.isCondition() && !last.is(aKind) { // in "orders by Ann in 1998", the year is not Ann's
		near = cmp.Or(b.noun, b.subject)
	}
	guess := func(price cost.Cost, bias func(*step) cost.Cost) {
		offer(price, func() *node {
			return b.guessColumn(near, func(s *step) cost.Cost {
				if !b.suitsComparison(s, with) {
					return failed
				}
				return bias(s)
			})
		})
	}
	isDate := func(s *step) bool { return b.values(s).holdsDates() || b.values(s).holdsYears() }
	switch {
	case with.operator >= contains || isText && (p.lead.has(wNamed) || p.lead == 0):
		offer(guessed, func() *node {
			if b.noun == nil {
				return nil
			}
			return pick(b.noun.isValue(), b.noun, b.nameOf(b.noun.holder()))
		})
	case isText:
	case isSpecific:
		offer(0, func() *node { n, _ := b.measure(near, with.adjective, with); return n })
	case o.isDate() && (with.temporal || with.bare || with.operator == between):
		// A verb that the graph lacks says which date is meant, so a date of something else will not do.
		guess(lessUsual, func(s *step) cost.Cost {
			return when(!isDate(s) || p.verb != nil && (!b.isPlain(s) || near == nil || s.from != near.holder().kind), failed) + when(!b.isPlain(s), lessUsual)
		})
	case o.unit != nil:
		guess(lessUsual, func(s *step) cost.Cost {
			isMoney := slices.ContainsFunc(english().adjectives["expensive"].measures, func(m measure) bool { return b.called(s.predicate, m.stem) })
			if b.unitOf(b.values(s), o.unit.dimension) != nil && !isDate(s) {
				return 0
			}
			return when(!pick(o.unit.dimension == "age", b.called(s.predicate, "age"), isMoney && o.unit.dimension != "share"), failed)
		})
	case with.bare && p.lead == 0 && b.focus != nil && !b.focus.isValue(): // "invoice 12"
		guess(lessUsual, func(s *step) cost.Cost {
			return when(!s.isColumn() || !b.calledOneOf(s.predicate, "identifier") || b.twin(s) != nil || s.from != b.focus.kind, failed)
		})
	case o.number != nil:
		b.offerNumber(p, with, offer)
	}
	if len(options) == 0 {
		return nil
	}
	return decide(b.attempt, shaping, options)()
}

// offerNumber offers the places for a number that has nothing to say what it is of.
func (b *binder) offerNumber(p *phrase, with *comparison, offer func(cost.Cost, func() *node)) {
	// "more than once", "at least 3 times", "more than 5 records"
	isTimes := slices.ContainsFunc(b.tags, func(t *tag) bool {
		return t.class == anOperand && t.operand.text == with.operands[0].text && (english().is(b.key(t.to), wGeneric) || hasEnding(b.key(t.from), "once", "twice"))
	})
	if isTimes {
		offer(0, func() *node { return b.totalFor(&phrase{at: p.at}, count) })
		return
	}
	if b.focus == nil || p.verb != nil {
		return
	}
	holder := b.focus.holder()
	if age := slices.IndexFunc(b.steps(holder.kind), func(s *step) bool { return s.holdsNumbers() && b.called(s.predicate, "age") }); age >= 0 && !with.bare {
		offer(guessed, func() *node { return holder.child(b.steps(holder.kind)[age]) }) // "people under 40"
	} else if b.numberOf(holder.kind) != nil {
		offer(guessed, func() *node { return b.number(holder) })
	}
}

// again returns the column of a node that was tested before, within the present scope.
func (b *binder) again(n *node) *node {
	if n.isBelow(b.scope) {
		return n
	}
	top := n
	for top.parent != nil && top.itself() != b.scope.itself() {
		top = top.parent
	}
	if top.itself() != b.scope.itself() {
		return nil
	}
	return graft(n, top, b.scope)
}

// against returns what a node is compared with where that is no number: another column of the same row, or
// an aggregate of a tree of its own.
func (b *binder) against(p *phrase, n *node, op operator, depth int) *node {
	i := slices.IndexFunc(b.phrases, func(o *phrase) bool { return o.operand && o.at >= p.at && !o.bound })
	if i < 0 || op < less || op > atLeast {
		return nil
	}
	o := b.phrases[i]
	namesOther := o.is(aStep) && n.via != nil && (!o.head.names(n.via.predicate) || o.owner != nil && o.owner.modifier)
	if namesOther && !o.isTotal() {
		if other := b.number(b.mention(o)); other.isMeasure() && other != n {
			b.extra = append(b.extra, other)
			return other
		}
		return nil
	}
	if n.form == total {
		return b.againstTotal(o, n)
	}
	// "above the average", "older than Ann", "dearer than any album by Queen"
	t := &node{form: total, aggregate: pick(op > atMost != o.lead.has(wAny), maximum, minimum)}
	if o.extreme != nil && o.aggregates == nil && o.is(aStep) || o.head == nil {
		o.extremeAsAggregate()
	}
	if o.aggregates != nil {
		t.aggregate = o.aggregates[0]
	}
	top := n.holder()
	if top.kind.class == graph.None && top.via != nil && !top.via.inverse || top.via != nil && b.values(top.via) == n.via && !top.typed {
		top = top.parent
	}
	root := t.add(&node{kind: top.kind, typed: top.itself().typed})
	root.parent, t.of = nil, graft(n, top, root)
	b.open(root, o)
	b.outer[len(b.outer)-1].hasNoun = true
	if o.head != nil {
		if named := b.mention(o); named != nil && namesOther {
			t.of = b.number(named)
		} else if named == nil || named == root && !o.isTotal() && b.after(o) == nil && !b.hasModifier(o) {
			return nil
		}
	}
	if !t.of.isMeasure() || t.aggregate == count || len(b.outer) < depth {
		return nil
	}
	return t
}

// againstTotal returns the like of a total for other things: "more albums than Queen", "more than the average".
func (b *binder) againstTotal(o *phrase, n *node) *node {
	if len(n.children) == 0 {
		return nil
	}
	root := &node{kind: n.parent.kind, typed: n.parent.itself().typed}
	like := root.add(&node{form: total, aggregate: n.aggregate})
	like.of = graft(n.of, n.children[0], like.add(&node{form: clause, kind: root.kind}))
	t := &node{form: total, aggregate: maximum, of: like, children: []*node{root}}
	if o.aggregates != nil {
		t.aggregate = o.aggregates[0]
	}
	b.open(root, o)
	if o.is(aValue) && b.mention(o) == nil || t.aggregate == count || o.head != nil && !o.is(aValue) && o.aggregates == nil {
		return nil
	}
	o.bound = true
	return t
}

func (b *binder) hasModifier(p *phrase) bool {
	i := slices.Index(b.phrases, p) + 1
	return i < len(b.phrases) && b.phrases[i].modifier
}
