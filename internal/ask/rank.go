package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/schema/words"
)

// rank binds a phrase with a superlative.
func (b *binder) rank(p *phrase) {
	a := p.extreme
	isCount, isAny := a.measuring("@count"), a.measuring("@any") || a.measuring("@top")
	isMost := isCount && slices.ContainsFunc(b.tags, func(t *tag) bool { return t.adjective == a && english().adjectives[b.key(t.to-1)] == a })
	byLater := slices.ContainsFunc(b.phrases[slices.Index(b.phrases, p)+1:], func(o *phrase) bool {
		return o.lead.has(wBy) && !o.lead.has(wVerb, wOtherVerb, wEach) && !o.is(aValue) || a.measuring("@top") && (o.extreme != nil || o.lead.has(wSort) || o.lead.has(wIn) && b.isQuantity(o) && !o.isCondition())
	})
	switch {
	case byLater && p.aggregates == nil && (isAny || isCount && !isMost) && (p.shown || b.owns(p)): // "top 3 genres by …"
		b.limit = p
		if p.head != nil {
			b.plain(p)
		}
	case p.aggregates != nil: // "the highest average price"
		n := b.totalFor(p, p.aggregates[0])
		if b.rankBy(p, n, a); p.shown && n != nil {
			b.show(n, single)
		}
	case isMost && b.hasModifier(p) && b.modifierOf(p).is(aKind) && b.modifierOf(p).head.verb: // "the most prescribed drug"
		b.rankCommonest(p)
	case isMost && (p.head == nil && b.focus.isMeasure() || b.measuringModifier(p) != nil): // "costs the most"
		b.rankThing(p, true)
	case isMost && p.head == nil && p.verb != nil && !english().is(b.key(p.at-1), wGeneric): // "spent the most" what?
		b.fail(p.verb.from, p.verb.to)
	case isMost && !b.isQuantity(p): // "the most albums"
		b.rankBy(p, b.totalFor(p, count), a)
	case isCount && !isMost, a.measuring("@top") && p.is(aStep) && b.namesLink(p.head) && words.IsDoer(b.key(p.head.to-1)): // "the most common city", "top scorer"
		b.rankCommonest(p)
	case p.is(aStep) && b.isRankedBy(p):
		b.rankColumn(p)
	default:
		b.rankThing(p, isAny)
	}
}

// isQuantity reports whether the noun of a phrase is a column of numbers.
func (c *catalog) isQuantity(p *phrase) bool {
	return p.is(aStep) && c.stepsBy(p.head.predicates[0].item)[0].holdsNumbers()
}

// isRankedBy reports whether a superlative is about the step that follows it, as in "highest price" and
// unlike "oldest director".
func (b *binder) isRankedBy(p *phrase) bool {
	return !p.isCondition() && slices.ContainsFunc(p.head.predicates, func(named scored[predicate]) bool {
		s := b.stepsBy(named.item)[0]
		v := b.values(s)
		return named.cost <= unsaid && (b.suitsAdjective(s, p.extreme) || v != nil && (v.holdsNumbers() || v.holdsDates()) &&
			(s.isColumn() || p.extreme.measuring("@any") || p.extreme.measuring("@top")))
	})
}

// rankColumn binds "the highest price": a number where it is asked for, and else a way to pick things.
func (b *binder) rankColumn(p *phrase) {
	noun := b.noun
	n := b.number(b.mention(p))
	if !n.isMeasure() {
		b.reject(p)
		return
	}
	// In "the highest price and its title" the title is of the dearest thing, and makes no groups.
	isListed := b.first(func(o *phrase) bool { return o.shown && o.head != nil && !o.isTotal() && !o.is(aValue) }) != nil &&
		b.first(func(o *phrase) bool { return o != p && (o.lead.has(wEach, wBy, wDistinct) || o.isTotal()) }) == nil
	if p.shown && p.lead.has(wWho) { // "who scored the most goals"
		b.show(n.holder(), single)
	} else if p.shown && p.limit == 0 && !isListed && (!p.extreme.measuring("@top") || !p.head.plural) {
		b.show(n, pick(p.extreme.low != b.isReversed(n, p.extreme), minimum, maximum))
		return
	}
	if p.shown && !p.lead.has(wWho) {
		b.show(n, single)
	}
	// "the customer with the highest amount of loans" means their sum, and "the film with the highest rating" one.
	if owner := b.subject; owner != nil && !p.shown && n.column() != nil && !owner.determines(n) && n.column().holdsNumbers() && (noun == nil || !noun.determines(n)) {
		adds := b.calledOneOf(n.via.predicate, "additive") || p.extreme.measuring("@count") && !p.extreme.low
		if decide(b.attempt, shaping, []scored[bool]{{adds, 0}, {!adds, lessUsual}}) {
			n = owner.add(&node{form: total, aggregate: sum, of: n})
		}
	}
	b.rankBy(p, n, p.extreme)
}

// rankCommonest binds "the most common city" and "the city that is most common".
func (b *binder) rankCommonest(p *phrase) {
	if p.head != nil {
		b.plain(p)
		if b.noun = p.node; p.node == nil {
			return
		}
	}
	if b.noun != nil && !b.noun.isValue() && p.extreme.measures[0].stem != "@count" {
		if n, _ := b.measure(b.noun, p.extreme, nil); n != nil {
			b.rankBy(p, n, p.extreme)
			return
		}
	}
	// What is counted may be named next: "most common among captains".
	counted := &phrase{at: p.at, lead: p.lead | setOf(wThat), extreme: p.extreme}
	if next := b.after(p); p.head == nil && next.is(aKind) && next.lead&breaks == 0 && !next.isTotal() && !next.isCondition() {
		counted.head = next.head
	}
	if b.hasModifier(p) && b.modifierOf(p).is(aKind) && b.modifierOf(p).head.verb {
		counted.head, b.modifierOf(p).operand = b.modifierOf(p).head, true
	}
	if p.head == nil && len(b.query.columns) > 0 && (!p.lead.has(wThat) || b.query.columns[0].isValue()) {
		b.noun = b.query.columns[0].node
	}
	b.rankBy(p, b.totalFor(counted, count), p.extreme)
}

// rankThing binds "the longest track" and "the one that is oldest".
func (b *binder) rankThing(p *phrase, isAny bool) {
	near := b.noun
	if p.head != nil {
		b.plain(p)
		if near = p.node; near == nil {
			return
		} else if p.isCondition() {
			near = b.subject
		}
	} else if b.focus != nil && b.focus.isMeasure() && len(b.focus.tests) == 0 { // "launched most recently", "whose price is highest"
		if isAny || b.focus.column() != nil && b.suitsAdjective(b.focus.column(), p.extreme) {
			b.rankBy(p, b.focus, p.extreme)
			return
		}
	}
	if m := b.measuringModifier(p); m != nil {
		if n := b.number(b.mention(m)); n.isMeasure() {
			m.operand = true
			b.rankBy(p, n, p.extreme)
			return
		}
	}
	n, _ := b.measure(near, p.extreme, nil)
	if n == nil && isAny && near != nil && p.head != nil {
		b.pay(shaping, when(p.head.plural, guessed))
		n = b.number(near)
	}
	if !n.isMeasure() {
		b.reject(&phrase{at: p.at})
		return
	}
	b.rankBy(p, n, p.extreme)
}

// measuringModifier returns the word between a superlative and its noun, if that says what to rank by: "the highest
// rated film", "the most reliable part".
func (b *binder) measuringModifier(p *phrase) *phrase {
	if !b.hasModifier(p) || !p.is(aKind) {
		return nil
	}
	m := b.modifierOf(p)
	if b.isQuantity(m) && !m.isCondition() || m.is(aKind) && m.head.verb && b.numberOf(m.head.kinds[0].item) != nil {
		return m
	}
	return nil
}

// rankBy keeps the rows in which a node is at the end of the scale that an adjective names.
func (b *binder) rankBy(p *phrase, n *node, a *adjective) {
	if n != nil && !n.isValue() { // "top 3 artists by albums"
		n = pick(b.number(n) != nil, b.number(n), b.subject.add(&node{form: total, aggregate: count, of: n}))
	}
	if !n.isMeasure() {
		b.reject(&phrase{at: p.at})
		return
	}
	r := rank{by: n, limit: p.limit}
	if a != nil {
		r.low = a.low != b.isReversed(n, a)
	}
	if b.limit != nil {
		r.limit = max(r.limit, b.limit.limit)
		if r.of = b.limit.node; b.limit.isCondition() {
			r.of = nil
		}
		b.limit = nil
	}
	switch {
	case n.form == total:
		r.of = n.parent
	case r.of == nil && p.is(aKind) && p.node != nil:
		r.of = p.node
	case r.of == nil:
		r.of = b.subject
	}
	// "top 3 customers by invoice total": each needs one value to be ranked by.
	if r.limit > 0 && r.of != nil && !r.of.determines(n) {
		options := []scored[aggregate]{{pick(r.low, minimum, maximum), lessUsual}}
		if s := n.column(); s != nil && s.holdsNumbers() && !s.holdsYears() {
			unusual := when(!b.calledOneOf(s.predicate, "additive"), 2*lessUsual)
			options = append(options, scored[aggregate]{sum, unusual}, scored[aggregate]{average, 2 * lessUsual})
		}
		r.by = r.of.add(&node{form: total, aggregate: decide(b.attempt, shaping, options), of: n})
	}
	b.query.ranks, b.extra = append(b.query.ranks, r), append(b.extra, r.by)
}

// sortBy binds "sorted by …".
func (b *binder) sortBy(p *phrase) {
	key, ok := sortKey{descending: p.descending || p.extreme != nil && !p.extreme.low}, true
	switch {
	case p.aggregates != nil && (p.head == nil || b.query.isGrouped()):
		key.column, ok = b.aggregated(p, p.aggregates[0])
	case p.aggregates != nil:
		key.node = b.totalFor(p, p.aggregates[0])
	case p.head != nil:
		key.node = b.mention(p)
	case p.how != nil && !p.how.measuring("@any"):
		key.node, _ = b.measure(b.noun, p.how, nil)
	case len(b.query.columns) > 0: // "in alphabetical order"; with a total, "in descending order" is by that
		key.column = b.query.columns[0]
		if i := slices.IndexFunc(b.query.columns, func(c column) bool { return c.aggregate != single }); i >= 0 {
			key.column = b.query.columns[i]
		}
	}
	if !ok || key.node == nil {
		b.reject(p)
		return
	}
	key.descending = key.descending != b.isReversed(key.node, p.how)
	if b.limit != nil && key.aggregate == single && key.isMeasure() {
		b.rankBy(b.limit, key.node, &adjective{low: !key.descending && b.limit.extreme == nil || b.limit.extreme != nil && b.limit.extreme.low})
		return
	}
	b.query.order = append(b.query.order, key)
}
