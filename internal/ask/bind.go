package ask

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/templates/summary"
)

// A binder builds a query from phrases, from left to right.
type binder struct {
	*attempt
	query   *query
	phrases []*phrase

	// scope is the node at or below which things are joined: the root, or the group that the words are within.
	scope *node
	outer []frame

	subject  *node // what the question is about
	noun     *node // the last noun, which a "that …" or a "without …" is about
	focus    *node // the last thing named in any way
	tested   *node // the last node to get a test
	cameFrom *node // after "manager of", the manager: whatever comes next is someone else
	tied     bool  // the focus is the end of a link, and waits for its name

	both  *phrase // the last with "both", while its second half may still come
	each  []*node // what the rows are grouped by
	limit *phrase // "top 5", until it is told by what
	extra []*node // what is worth showing, though it was not asked for
	soft  []*node // columns named by a verb, which is shown if nothing else is

	distinct bool // the rows are values that things share, not the things
}

// A frame is what to return to when a group ends.
type frame struct {
	scope, noun *node
	opener      *phrase
	hasNoun     bool // the group has a noun of its own, to which more may be attached
}

func (a *attempt) bind(phrases []*phrase) *query {
	b := &binder{attempt: a, query: new(query), phrases: phrases}
	// The first thing that is asked for is placed first, so that it is the root.
	if i := slices.IndexFunc(phrases, func(p *phrase) bool { return p.shown && p.head != nil }); i >= 0 && !phrases[i].is(aValue) {
		if p := phrases[i]; b.isPerThing(p) {
			b.mention(b.after(p))
		} else if j := slices.IndexFunc(phrases, func(o *phrase) bool { return o.is(aKind) }); p.is(aPeriod) && j >= 0 { // a year is that of something's date
			b.mention(phrases[j])
		} else if p.is(aKind) || p.owner.is(aKind) {
			b.mention(pick(p.is(aKind), p, p.owner))
		}
	}
	for i, p := range phrases {
		b.at = p.at
		b.enter(p)
		b.phrase(p)
		if i+1 == len(phrases) || !phrases[i+1].modifier && !phrases[i+1].operand {
			b.leaveIfComplete(p)
		}
	}
	b.leaveAll()
	if a.vague = b.query.root == nil; !a.vague {
		b.finish()
	}
	return b.query
}

func pick[T any](condition bool, a, b T) T {
	if condition {
		return a
	}
	return b
}

// reject notes that a phrase has no place.
func (b *binder) reject(p *phrase) {
	if p.head != nil {
		b.fail(p.head.from, p.head.to)
		return
	}
	for _, t := range slices.Backward(b.tags) {
		if t.from <= p.at && (t.class == anOperand || t.class == wAdjective || t.class >= wCount && t.class <= wBottom) {
			b.fail(t.from, t.to)
			return
		}
	}
	b.fail(p.at, p.at+1)
}

// enter ends the groups that a phrase is no longer within, and begins those that it opens.
func (b *binder) enter(p *phrase) {
	if p.modifier || p.operand {
		return
	}
	switch {
	case p.lead.has(wOr) && b.within(either):
		for b.scope.form != either {
			b.leave()
		}
		b.open(b.scope.group(clause), p)
	case p.lead.has(wOr):
		b.reject(p)
	case p.lead&breaks != 0 || p.shown || p.extreme != nil:
		b.leaveAll()
		if p.lead.has(wAnd, wBut) && p.lead&openers != 0 && b.subject != nil {
			b.noun = b.subject
		}
	}
	if p.lead.has(wBoth) {
		b.both = p
	}
	if !p.either && !p.lead.has(wNot) {
		return
	}
	if b.scope == nil && !b.guessRoot(p) {
		b.reject(p)
		return
	}
	// "not in France or Germany" is neither, so a negation holds its alternatives.
	if p.lead.has(wNot) {
		b.open(b.anchor(p).group(absent), p)
	}
	if p.either {
		b.open(b.anchor(p).group(either), p)
		b.open(b.scope.group(clause), p)
	}
}

// anchor returns the node that a negation or an alternative is about.
func (b *binder) anchor(p *phrase) *node {
	n := b.noun
	if n == nil || !n.isBelow(b.scope) {
		return b.scope
	}
	// "cities that have no customer" is about the cities, but "cities not in Brazil" about whatever has the city.
	if n.column() != nil && !(p.lead.has(wHas) && p.is(aKind) && b.fits(p.head.kinds[0].item, n.holder().kind)) {
		n = n.holder()
	}
	if n.form == total || n.form == period {
		return n.holder()
	}
	return n
}

// guessRoot makes a root for a question that opens with a condition: "not directed by Kubrick".
func (b *binder) guessRoot(p *phrase) bool {
	if !p.is(aStep) {
		return false
	}
	b.subject = b.build(site{kind: b.stepsBy(p.head.predicates[0].item)[0].from})
	return true
}

func (b *binder) open(group *node, p *phrase) {
	b.outer = append(b.outer, frame{scope: b.scope, noun: b.noun, opener: p})
	b.scope, b.noun, b.focus = group, group, group
}

func (b *binder) leave() {
	f := b.outer[len(b.outer)-1]
	if g := b.scope; g != nil && g.isGroup() && len(g.children)+len(g.tests) == 0 && !g.typed {
		b.reject(f.opener) // it would deny nothing
	}
	b.outer, b.scope, b.noun, b.focus = b.outer[:len(b.outer)-1], f.scope, f.noun, f.noun
}

func (b *binder) leaveAll() {
	for len(b.outer) > 0 {
		b.leave()
	}
}

func (b *binder) within(f form) bool {
	return slices.ContainsFunc(b.outer, func(o frame) bool { return o.scope != nil && o.scope.form == f })
}

// leaveIfComplete ends a group that is one condition: what follows "not in Brazil" is not denied too.
func (b *binder) leaveIfComplete(p *phrase) {
	next := b.after(p)
	for len(b.outer) > 0 && p.isCondition() && !b.outer[len(b.outer)-1].hasNoun && b.scope != nil && b.scope.isGroup() &&
		(next == nil || !next.lead.has(wOr) && !b.echoes(next)) {
		b.leave()
	}
}

// after returns the next phrase that is no modifier, or nil.
func (b *binder) after(p *phrase) *phrase {
	for _, next := range b.phrases[slices.Index(b.phrases, p)+1:] {
		if !next.modifier {
			return next
		}
	}
	return nil
}

// before returns the last phrase before p that is no modifier, or nil.
func (b *binder) before(p *phrase) *phrase {
	for _, last := range slices.Backward(b.phrases[:max(0, slices.Index(b.phrases, p))]) {
		if !last.modifier {
			return last
		}
	}
	return nil
}

// echoes reports whether a phrase only names the column that was just tested: "Android as their platform".
func (b *binder) echoes(p *phrase) bool {
	return p.is(aStep) && !p.isCondition() && !p.isTotal() && !p.shown && p.lead&breaks == 0 &&
		b.tested != nil && b.tested.via != nil && p.head.names(b.tested.via.predicate)
}

func (b *binder) phrase(p *phrase) {
	if b.echoes(p) {
		p.bound, p.node = true, b.tested
		return
	}
	switch {
	case p.operand: // its comparison has seen to it
	case p.lead.has(wSort) && !p.isCondition():
		b.sortBy(p)
	case p.comparison != nil:
		b.compare(p)
	case p.extreme != nil:
		b.rank(p)
	case p.aggregates != nil:
		b.total(p)
	case p.how != nil:
		b.showMeasure(p)
	default:
		if b.plain(p); p.limit > 0 {
			b.limit = p
		}
	}
}

// plain binds a phrase that is just a noun or a value.
func (b *binder) plain(p *phrase) {
	n := b.mention(p)
	switch {
	case n == nil:
	case b.isSecondOwner(p):
		b.reject(p)
	case p.is(aStep) && !p.isCondition() && (!p.shown || p.head.verb) && !b.isGrouping(p) && len(n.tests) == 0 && b.yes(n.column()) != nil: // "discontinued products"
		b.test(p, n, test{operator: equal, terms: b.yes(n.column())})
	case n.isValue() && !p.shown && !p.isCondition() && !p.lead.has(wEach, wDistinct, wBy) && b.isRepeated(p): // "the highest price, in euros"
	case p.isCondition():
		if p.shown && p.is(aValue) {
			b.show(b.described(p, n), single)
		} else if p.shown {
			b.show(b.holderOf(n), single)
		}
	case b.isGrouping(p):
		b.each = append(b.each, n)
	case p.is(aStep) && p.head.verb && p.shown && p.lead.has(wWho) && !n.isValue(): // whoever is at the end that has no name
		b.show(b.query.root, single)
	case p.is(aStep) && p.head.verb && !(p.shown && p.lead.has(wWho, wWhen, wWhere)) && (n.isValue() || !p.lead.has(wOf)):
		n.required, b.soft = true, append(b.soft, n)
		b.pay(shaping, when(n.isValue(), lessUsual))
	case b.limit != nil && b.limit.extreme != nil && p.lead.has(wBy): // "top 3 tracks by length"
		b.rankBy(b.limit, n, b.limit.extreme)
	case p.shown && len(b.outer) == 0:
		b.show(n, single)
	case n.isValue() && (p.lead.has(wHas, wNot) || len(b.outer) > 0):
		n.required, b.extra = true, append(b.extra, n)
		next := b.after(p)
		b.pay(shaping, when(!p.lead.has(wNot, wAny), guessed)+when(next.is(aValue) && next.lead&breaks == 0, awkward))
	case n.isValue() && p.lead.has(wOf) && !b.owns(p) && b.before(p).is(aKind): // what are "products of stock"?
		b.pay(shaping, 2*awkward)
		b.show(n, single)
	case n.isValue() && (b.owns(p) || p.lead.has(wOf) || p.modifier): // the players of "positions of players"
		b.pay(shaping, pick(p.modifier, awkward, lessUsual))
		b.extra = append(b.extra, n)
	case n.isValue():
		b.pay(shaping, pick(p.lead.has(wAnd, wComma, wBy), lessUsual, awkward))
		b.show(n, single)
	}
}

// isSecondOwner reports whether a phrase is the staff of "phones of customers and staff". That asks for two lists
// in one, which the model cannot hold.
func (b *binder) isSecondOwner(p *phrase) bool {
	i := slices.Index(b.phrases, p)
	if i < 1 || !p.is(aKind) || !p.shown || !p.lead.has(wAnd) || !b.phrases[i-1].is(aKind) || b.owner(p) != nil {
		return false
	}
	column := b.owner(b.phrases[i-1])
	return column.is(aStep) && slices.ContainsFunc(column.head.predicates, func(s scored[predicate]) bool { return s.cost == 0 && b.stepBy(p.node.kind, s.item) != nil })
}

// isRepeated reports whether an earlier phrase has named the same node.
func (b *binder) isRepeated(p *phrase) bool {
	return slices.Contains(b.extra, p.node) || slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o.node == p.node && o.at < p.at })
}

// owns reports whether a column is said to belong to a phrase.
func (b *binder) owns(p *phrase) bool {
	return slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o.owner == p && !p.modifier })
}

// isGrouping reports whether a phrase says what there is to be one row for.
func (b *binder) isGrouping(p *phrase) bool {
	if p.modifier || len(b.outer) > 0 {
		return false
	}
	totalled := slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o != p && o.shown && o.aggregates != nil })
	next := b.after(p)
	isBare := next == nil || next.lead&breaks != 0 || next.lead.has(wIn) && next.isCondition()
	return p.lead.has(wEach) || totalled && !p.shown && (p.lead.has(wDistinct) || p.lead.has(wBy) && !p.lead.has(wVerb, wOtherVerb, wIs) && isBare && b.limit == nil &&
		!hasEnding(b.key(p.at-2), "ed") && b.key(p.at-1) != "all")
}

// mention joins the head of a phrase to the tree, once, and tests it for the phrase's values. It returns nil
// if there is no place for it.
func (b *binder) mention(p *phrase) *node {
	if !p.bound {
		p.bound = true
		at := b.at
		b.at = p.at
		if p.node = b.place(p); p.node == nil {
			b.reject(p)
		} else if p.is(aStep) && !p.head.verb && p.node.word == "" {
			p.node.word = singular(strings.ToLower(spell(b.tokens[p.head.from:p.head.to])))
		}
		b.at = at
	}
	n := p.node
	if n == nil {
		return nil
	}
	if !p.modifier {
		if b.focus = n; b.tied && p.is(aStep) && b.cameFrom == n {
			b.focus = n.children[len(n.children)-1]
		}
	}
	if !p.modifier && !p.isCondition() && !(p.is(aStep) && p.head.verb) && (!n.isValue() || p.shown || b.owns(p)) && n.isBelow(b.scope) {
		if !p.head.verb && (!p.lead.has(wEach) || b.noun == nil || p.is(aKind)) {
			b.noun = n
		}
		if len(b.outer) > 0 {
			b.outer[len(b.outer)-1].hasNoun = true
		}
	}
	if b.subject == nil && len(b.outer) == 0 {
		b.subject = b.holderOf(n)
	}
	return n
}

// holderOf returns the thing that has a column or a link.
func (b *binder) holderOf(n *node) *node {
	if n.isValue() || n.parent == nil || n.via == nil || n.typed || n.via.inverse {
		return n.holder()
	}
	return n.parent
}

func (b *binder) place(p *phrase) *node {
	to := pull{near: b.focus, owner: b.tied}
	if b.tied = false; p.lead&breaks != 0 && !p.lead.has(wOr) && !p.lead.has(wAnd) {
		to = pull{near: b.subject}
	}
	if !to.owner {
		b.cameFrom = nil
	}
	switch p.head.class {
	case aKind:
		return b.placeKind(p.head, to)
	case aValue:
		isTied := to.owner && to.near != nil
		to.owner = to.owner || p.lead.has(wNamed) || p.at > 0 && b.tokens[p.at].quote > 0 && b.tokens[p.at-1].quote == b.tokens[p.at].quote
		return b.placeValue(p, to, isTied)
	}
	// A column is looked for at its owner. A link is followed back from its end, unless it is the owner's own.
	if o := p.owner; o != nil && !o.is(aValue) && (o.modifier || p.is(aPeriod) || !b.namesLink(p.head) || o.is(aKind) && b.leaves(p.head, o.head)) {
		if owner := b.mention(o); owner != nil && owner.isBelow(b.scope) {
			to = pull{near: owner, owner: !o.lead.has(wIn, wEach) && !owner.isValue()}
			b.tied, b.cameFrom = false, nil
		}
	}
	// In "id and title", the id is that of what has a title.
	if next := b.after(p); p.owner == nil && p.shown && b.scope == nil && len(p.head.predicates) > 1 && next.is(aStep) && next.shown && !next.isTotal() &&
		len(next.head.predicates) < len(p.head.predicates) && !b.namesLink(next.head) {
		to = pull{near: b.mention(next)}
	}
	if p.is(aPeriod) {
		return b.placePeriod(p, to)
	}
	return b.placeStep(p, to)
}

// namesLink reports whether a tag is most likely a link.
func (b *binder) namesLink(t *tag) bool { return !b.stepsBy(t.predicates[0].item)[0].isColumn() }

// leaves reports whether a step is most likely one that leaves a kind.
func (b *binder) leaves(step, kind *tag) bool {
	return b.stepBy(kind.kinds[0].item, step.predicates[0].item) != nil
}

// placeStep joins a column or a link, and returns the node at its end.
func (b *binder) placeStep(p *phrase, to pull) *node {
	options := b.stepOptions(p.head, to, func(s *step) cost.Cost { return b.bias(p, s) })
	// "the manager of Ann", "who directed Alien": the link's end is what the tree has, and its start is to come.
	next := b.after(p)
	backward := next != nil && !p.modifier && ((next.lead.has(wOf) || next.lead.has(wHas) && p.lead.has(wIs)) && !p.head.verb && !to.owner || p.head.verb && b.isTurned(p)) ||
		p.shown && b.scope == nil && !p.head.verb
	for i := range options {
		options[i].cost += when(backward && !options[i].item.step.isColumn(), secondBest)
	}
	for _, named := range p.head.predicates {
		for _, s := range b.stepsBy(named.item) {
			if s.isColumn() || b.bias(p, s) >= failed || p.owner != nil && p.owner.modifier {
				continue
			}
			for _, at := range b.sites(s.to, func(k *kind) bool { return b.fits(k, s.to) }, pull{near: to.near}) {
				if len(at.steps) == 0 {
					at.join += b.price(nil, s)
					price := named.cost + b.bias(p, s) + at.join + when(!backward, guessed+when(p.lead.has(wHas, wNot) || p.isTotal(), awkward)) + b.lookAhead(at)
					options = append(options, scored[placedStep]{placedStep{at, s.back}, price})
				}
			}
		}
	}
	if len(options) == 0 {
		return nil
	}
	from, s := b.take(options)
	if s.inverse {
		from.add(&node{kind: s.to, via: s})
		b.tied, b.cameFrom = true, from
		return from
	}
	n := from.child(s)
	if !s.isColumn() {
		b.tied, b.cameFrom = !p.modifier && next != nil && next.lead&(breaks|setOf(wThat, wHas, wOf)) == 0 && next.is(aValue), nil
	}
	if len(p.values) > 0 {
		return b.testValues(p, n, &value{predicate: s.predicate})
	}
	return n
}

// isTurned reports whether a verb is active where its link is passive or a doer, so that the verb's subject is the
// link's object: "who directed Alien", for directed_by or for director.
func (b *binder) isTurned(p *phrase) bool {
	name := b.label(p.head.predicates[0].item)
	isPassive := b.key(p.head.to) == "by" || b.key(p.head.to-1) == "by" || p.lead.has(wIs)
	isDoer := strings.HasSuffix(name, " by") || hasEnding(strings.TrimSuffix(name, " id"), "er", "or", "ers", "ors")
	return isDoer && !isPassive && p.lead.has(wWho, wThat, wNot, wHas)
}

// bias returns what the rest of a phrase says for or against its naming a step.
func (b *binder) bias(p *phrase, s *step) cost.Cost {
	if len(p.values) > 0 {
		t := p.values[slices.IndexFunc(p.values, func(t *tag) bool { return t.class == aValue })]
		if v := t.valueIn(&value{predicate: s.predicate}); v == nil {
			return failed
		}
		return t.values[slices.IndexFunc(t.values, func(v scored[*value]) bool { return v.item.predicate == s.predicate })].cost
	}
	if p.head.verb && s.isColumn() && b.twin(s) != nil {
		return failed
	}
	isMeasure := !s.isColumn() || s.holdsNumbers() || s.holdsDates()
	switch with := p.comparison; {
	case b.noun != nil && b.noun.isValue() && b.isName(s.predicate) && !p.shown && p.owner == nil && p.head.to == p.head.from+1 && p.isCondition() == (with != nil):
		return awkward // "publishers whose name contains …" is about the publisher itself
	case p.owner != nil && p.owner.node != nil && p.owner.node.isValue() && b.isName(s.predicate):
		return awkward // and so is "names of publishers"
	case with != nil && with.operator >= contains && s.isColumn() && !s.mostly(summary.Text):
		return awkward
	case with != nil && !with.forward && p.aggregates == nil:
		return when(!b.suitsComparison(s, with), failed)
	case slices.ContainsFunc(p.aggregates, func(a aggregate) bool { return a != count }) && !p.lead.has(wCount),
		p.extreme != nil && p.aggregates == nil && !p.extreme.measuring("@count"):
		return when(!isMeasure, awkward) + when(s.isColumn() && b.isKey(s), lessUsual)
	}
	return 0
}

// placePeriod joins the year or the month of a date.
func (b *binder) placePeriod(p *phrase, to pull) *node {
	date := b.guessColumn(to.near, func(s *step) cost.Cost { return when(!s.holdsDates(), failed) })
	if date == nil {
		return nil
	}
	return date.add(&node{form: period, kind: date.kind, unit: p.head.operand.text})
}

// placeValue joins the thing that has a value, and returns the node that is tested for it.
func (b *binder) placeValue(p *phrase, to pull, isTied bool) *node {
	type option struct {
		site
		value *value
	}
	var options []scored[option]
	for _, candidate := range p.head.values {
		v := candidate.item
		if slices.ContainsFunc(p.values, func(t *tag) bool { return t.class == aValue && t.valueIn(v) == nil }) {
			continue
		}
		has := func(k *kind) bool {
			if k.class == graph.None && v.owner.class == graph.None {
				return k.column == nil && (k == v.owner || isTied && k == to.near.kind && k.role.Object && v.owner.role.Object || !v.owner.role.Object && !k.role.Object && b.fits(k, v.owner))
			}
			return slices.Contains(k.classes, v.owner.class)
		}
		isName := b.isNameValue(v)
		// A text that is the name of something more likely stands for that than for a mention of it.
		isMention := !isName && slices.ContainsFunc(p.head.values, func(o scored[*value]) bool {
			return o.cost <= candidate.cost && o.item.predicate != graph.None && o.item.part == "" && b.isNameValue(o.item)
		})
		// "France and Germany": the second is in the same column as the first.
		isSecond := p.lead.has(wAnd, wComma) && b.tested != nil && b.tested.via != nil && b.tested.via.predicate == v.predicate
		for _, at := range b.sites(v.owner, has, to) {
			if isTied && at.from != to.near { // after "directed by" comes the director
				continue
			}
			price := candidate.cost + at.join + when(isMention, notOwner) + when(at.kind.role.Object && at.kind != v.owner, absentValue) + when(!isName && len(at.steps) > 0, farValue*cost.Cost(min(len(at.steps), 3))/3) +
				when(p.lead.has(wAnd) && !isSecond, lessUsual) + when(p.lead.has(wNamed) && !isName, lessUsual) + b.lookAhead(at)
			if len(at.steps) == 0 && at.from != nil {
				// It is seldom asked which tracks are called Jazz, and never which tracks are "in" that name.
				isAskedFor := at.from.itself() == b.subject && !p.lead.has(wNamed, wIs) && p.lead != 0 && b.owner(p) == nil
				price += when(isName && v.part == "" && (isAskedFor || p.modifier && b.isAskedFor(at.from)), farValue+toMany) + b.againstLink(at.from, v)
			}
			options = append(options, scored[option]{option{at, v}, price})
		}
	}
	if len(options) == 0 {
		return nil
	}
	o := choose(b.attempt, options)
	b.pay(joining, o.cost-o.item.join-b.lookAhead(o.item.site))
	n, v := b.build(o.item.site), o.item.value
	if v.predicate != graph.None {
		s := b.stepBy(n.kind, v.predicate)
		if s == nil || !s.isColumn() {
			s = b.newStep(n.kind, v.predicate, nil, false)
		}
		n = n.child(s)
	}
	return b.testValues(p, n, v)
}

func (c *catalog) isNameValue(v *value) bool {
	if s := c.stepBy(v.owner, v.predicate); s != nil && s.isColumn() {
		return c.isNaming(s)
	}
	return v.predicate == graph.None || c.isName(v.predicate)
}

// owner returns the column that is said to belong to a phrase, or nil.
func (b *binder) owner(p *phrase) *phrase {
	if i := slices.IndexFunc(b.phrases, func(o *phrase) bool { return o.owner == p }); i >= 0 {
		return b.phrases[i]
	}
	return nil
}

// isAskedFor reports whether a node is named in the plural, as a thing to list or to count.
func (b *binder) isAskedFor(n *node) bool {
	return slices.ContainsFunc(b.phrases, func(p *phrase) bool {
		return p.node == n.itself() && p.shown && !p.head.verb && (p.head.plural || p.extreme != nil)
	})
}

// againstLink is the cost of finding a value in the key by which a row was reached: Bob is not his own friend.
func (b *binder) againstLink(n *node, v *value) cost.Cost {
	s := b.stepBy(n.kind, v.predicate)
	isBack := func(c *node) bool {
		return c.form == stepped && !c.isValue() && !c.via.inverse && b.isSameLink(c.via, s)
	}
	return when(s != nil && (n.via != nil && n.via.inverse && b.isSameLink(n.via, s) || slices.ContainsFunc(n.children, isBack)), 2*notOwner)
}

// described returns the things that a value stands for where it is used as a noun: the people whose job is
// "engineer", or the products whose category has the name "Resistor".
func (b *binder) described(p *phrase, tested *node) *node {
	holder := tested.holder()
	if tested.isValue() && !b.isNaming(tested.via) || holder != b.query.root {
		return b.query.root.itself()
	}
	options := []scored[*step]{{nil, when(p.head.plural || p.isTotal(), awkward)}}
	for _, s := range b.steps(holder.kind) {
		if isOwn := holder.kind.class != graph.None || s.predicate == holder.kind.role.Predicate; s.inverse && isOwn && len(options) < maxOptions && (p.head.plural || p.isTotal()) {
			options = append(options, scored[*step]{s, lessUsual * cost.Cost(len(options))})
		}
	}
	s := decide(b.attempt, shaping, options)
	if s == nil {
		return holder
	}
	root := &node{kind: s.to}
	holder.via = s.back
	root.add(holder)
	b.query.root, b.scope, b.subject, b.noun, b.focus = root, root, root, root, root
	return root
}
