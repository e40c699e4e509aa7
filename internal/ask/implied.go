package ask

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/templates/summary"
)

// A comparison may stand without its column: "after 2002", "or under 5", "'ML' in their titles". Each way to
// find one is offered as a choice.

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
	isText := o.isText()
	if o.number != nil && slices.ContainsFunc(b.tags, func(t *tag) bool {
		return t.operand.text == o.text && slices.Contains(english().nouns["somebody"], b.key(t.to))
	}) {
		return nil // "3 people" are no other measure
	}

	// "more than 3000 in amount", "'ML' in their titles"
	if next := b.after(p); next.is(aStep) && !next.bound && !next.isCondition() && !next.isTotal() && next.lead.has(wIn, wOf) && next.lead&breaks == 0 {
		offer(0, func() *node {
			next.comparison, next.operand = with, true
			defer func() { next.comparison = nil }()
			return b.compared(next, with)
		})
	}
	if next := b.after(p); with.waiting() && next != nil && next.operand {
		switch {
		case next.is(aStep) && next.isTotal() && !isSpecific: // "more than the average salary"
			offer(aside, func() *node { return b.number(b.mention(&phrase{at: p.at, head: next.head})) })
		case next.is(aValue) && b.scope == nil: // "who is taller than Ann"
			b.subject = b.build(site{kind: next.head.values[0].item.owner})
		}
	}
	// "over 8 million or under 5 million"
	if last := b.tested; suits(last) && p.lead.has(wOr, wAnd, wBut) && !isSpecific {
		offer(0, func() *node { return b.again(last) })
	}
	// "whose price in March is over 5", "which names contain …"
	for _, before := range slices.Backward(b.phrases[:max(0, slices.Index(b.phrases, p))]) {
		n, isFree := before.node, before.is(aStep) && !before.isCondition() && !before.isTotal()
		if isSpecific || o.isDate() && with.bare {
			break
		} else if isFree && suits(n) && n.isBelow(b.scope) && (with.operator < contains || !n.column().holdsNumbers()) {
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
			if n := pick(b.noun.isValue(), b.noun, b.nameOf(b.noun.holder())); n != nil || with.operator < contains {
				return n
			}
			return b.guessColumn(b.noun, func(s *step) cost.Cost {
				return when(!s.mostly(summary.Text) || b.isKey(s), failed) + when(!b.isUnique(s), lessUsual)
			})
		})
	case isText:
	case isSpecific, with.waiting() && with.adjective != nil:
		offer(when(!isSpecific, guessed), func() *node { n, _ := b.measure(near, with.adjective, with); return n })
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
			isKey := s.isColumn() && (b.calledOneOf(s.predicate, "identifier") || b.called(s.predicate, "number"))
			return when(!isKey || b.twin(s) != nil || s.from != b.focus.kind, failed) + when(!b.occursIn(s, o.text), lessUsual)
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
		isFollowed := english().is(b.key(t.to), wGeneric) || hasEnding(b.key(t.from), "once", "twice")
		return t.class == anOperand && t.operand.text == with.operands[0].text && isFollowed
	})
	if isTimes {
		offer(0, func() *node { return b.totalFor(&phrase{at: p.at}, count) })
		return
	}
	if b.focus == nil || p.verb != nil {
		return
	}
	holder := b.focus.holder()
	isAge := func(s *step) bool { return s.holdsNumbers() && b.called(s.predicate, "age") }
	if age := slices.IndexFunc(b.steps(holder.kind), isAge); age >= 0 && !with.bare {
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
