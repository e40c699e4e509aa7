package ask

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/templates/summary"
)

// The head of a phrase may name several things, and each may be joined in several ways (join.go). Here the words
// around it add their say, and one is chosen.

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
		goesOn := p.at > 0 && b.tokens[p.at].quote > 0 && b.tokens[p.at-1].quote == b.tokens[p.at].quote // "Ann Lee"
		to.owner = to.owner || p.lead.has(wNamed) || goesOn
		return b.placeValue(p, to, isTied)
	}
	if o := p.owner; b.isAtOwner(p) {
		if owner := b.mention(o); owner != nil && owner.isBelow(b.scope) {
			to = pull{near: owner, owner: !o.lead.has(wIn, wEach) && (!owner.isValue() || o.modifier)}
			b.tied, b.cameFrom = false, nil
		}
	}
	if next := b.after(p); b.leansOn(p, next) {
		to = pull{near: b.mention(next)}
	}
	if p.is(aPeriod) {
		return b.placePeriod(p, to)
	}
	return b.placeStep(p, to)
}

// isAtOwner reports whether a step is to be looked for at the noun that owns it. A column is. A link is followed
// back from its end, unless it is the owner's own.
func (b *binder) isAtOwner(p *phrase) bool {
	switch o := p.owner; {
	case o == nil || o.is(aValue):
		return false
	case o.modifier || p.is(aPeriod) || !b.namesLink(p.head):
		return true
	default:
		return o.is(aKind) && b.stepBy(o.head.kinds[0].item, p.head.predicates[0].item) != nil
	}
}

// leansOn reports whether the first column of a list is best told by the next: in "id and title", the id is that
// of what has a title.
func (b *binder) leansOn(p, next *phrase) bool {
	return b.scope == nil && p.is(aStep) && p.owner == nil && p.shown && next.is(aStep) && next.shown && !next.isTotal() &&
		len(next.head.predicates) < len(p.head.predicates) && !b.namesLink(next.head)
}

// namesLink reports whether a tag is most likely a link.
func (c *catalog) namesLink(t *tag) bool { return !c.stepsBy(t.predicates[0].item)[0].isColumn() }

// placeStep joins a column or a link, and returns the node at its end.
func (b *binder) placeStep(p *phrase, to pull) *node {
	options := b.stepOptions(p.head, to, func(s *step) cost.Cost { return b.bias(p, s) })
	next, backward := b.after(p), b.isBackward(p, to)
	for i := range options {
		options[i].cost += when(backward && !options[i].item.step.isColumn(), pick(b.isPartitive(options[i].item.step.predicate), 2*awkward, secondBest))
	}
	for _, named := range p.head.predicates {
		for _, s := range b.stepsBy(named.item) {
			if s.isColumn() || b.bias(p, s) >= failed || p.owner != nil && p.owner.modifier {
				continue
			}
			for _, at := range b.sites(s.to, func(k *kind) bool { return b.fits(k, s.to) }, pull{near: to.near}) {
				if len(at.steps) == 0 {
					at.join += b.price(nil, s)
					// One who has a winner is none, but one who has wins is.
					isRole := (p.lead.has(wHas, wNot) || p.isTotal()) && (p.head.cost+named.cost < perTag+shortened || b.fits(s.from, s.to))
					against := when(!backward, guessed+when(isRole || b.isPartitive(s.predicate), awkward))
					price := named.cost + b.bias(p, s) + at.join + against + b.lookAhead(at)
					options = append(options, scored[placedStep]{placedStep{at, s.back}, price})
				}
			}
		}
	}
	if len(options) == 0 {
		return nil
	}
	from, s := b.take(options)
	// The noun of "member of" is its start, and any other link's is its end.
	namesStart := !s.isColumn() && !p.isVerb() && b.isPartitive(s.predicate)
	if s.inverse != namesStart {
		from.add(&node{kind: s.to, via: s})
		b.tied, b.cameFrom = true, from
		return from
	} else if s.inverse {
		return from.add(&node{kind: s.to, via: s})
	}
	n := from.child(s)
	if !s.isColumn() {
		b.tied, b.cameFrom = !p.modifier && next != nil && next.is(aValue) && next.lead&(breaks|setOf(wThat)) == 0 &&
			(p.isVerb() || !next.lead.has(wHas, wOf)), nil
	}
	if len(p.values) > 0 {
		return b.testValues(p, n, &value{predicate: s.predicate})
	}
	return n
}

// isBackward reports whether the end of a link is what the tree has, or will begin with, and its start is still to
// come: "the manager of Ann", "who directed Alien".
func (b *binder) isBackward(p *phrase, to pull) bool {
	next := b.after(p)
	switch {
	case !p.isVerb() && b.isPartitive(p.head.predicates[0].item):
		return b.key(p.head.to-1) != "of" && (next == nil || !next.lead.has(wOf))
	case !p.isVerb() && p.shown && b.scope == nil:
		return true
	case p.isVerb() && !p.modifier:
		return b.isTurned(p)
	case (p.lead.has(wIs) || b.both != nil && b.both.lead.has(wIs)) && !p.modifier && !p.isCondition() && !to.owner && (next == nil || next.lead&breaks != 0): // "who are not editors"
		return true
	case next == nil || p.modifier:
		return false
	}
	return !to.owner && (next.lead.has(wOf) || next.lead.has(wHas) && p.lead.has(wIs))
}

// isTurned reports whether a verb is active where its link is passive or a doer, so that the verb's subject is the
// link's object: "who directed Alien", for directed_by or for director.
func (b *binder) isTurned(p *phrase) bool {
	name := b.label(p.head.predicates[0].item)
	isPassive := b.key(p.head.to) == "by" || b.key(p.head.to-1) == "by" || p.lead.has(wIs)
	isDoer := strings.HasSuffix(name, " by") || words.IsDoer(strings.TrimSuffix(name, " id"))
	hasSubject := p.lead.has(wWho, wThat, wNot, wHas) || p.lead == 0 && b.before(p) != nil && b.before(p).shown // "who does Ann manage"
	isDoer = isDoer && p.head.cost < cost.Synonym                                                               // "reports to" stands for manager, and goes its way
	return isDoer && !isPassive && hasSubject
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
	if p.head.verb && p.lead.has(wWho) && p.shown && !p.isTotal() && p.comparison == nil && (s.holdsNumbers() || s.holdsDates()) && b.after(p).is(aValue) {
		return failed // "who built it" is no year, nor any other number
	}
	isMeasure := !s.isColumn() || s.holdsNumbers() || s.holdsDates()
	switch with := p.comparison; {
	case b.noun != nil && b.noun.isValue() && b.isName(s.predicate) && !p.shown && p.owner == nil && p.head.to == p.head.from+1:
		return awkward // "publishers whose name contains …" is about the publisher itself
	case p.owner != nil && p.owner.node != nil && p.owner.node.isValue() && b.isName(s.predicate):
		return awkward // and so is "names of publishers"
	case with != nil && with.operator >= contains && s.isColumn() && !s.mostly(summary.Text):
		return awkward
	case with != nil && !with.forward && p.aggregates == nil:
		isStray := with.bare && with.operands[0].number != nil && s.isColumn() && (s.mostly(summary.Text) || b.isKey(s) && with.operands[0].isDate()) &&
			!b.occursIn(s, with.operands[0].text)
		isNoYear := s.holdsYears() && len(with.operands) > 0 && with.operands[0].whole() > 9999
		return when(!b.suitsComparison(s, with), failed) + when(isStray || isNoYear, awkward)
	case slices.ContainsFunc(p.aggregates, func(a aggregate) bool { return a != count }) && !p.lead.has(wCount),
		p.extreme != nil && p.aggregates == nil && !p.extreme.measuring("@count"):
		return when(!isMeasure, awkward) + when(s.isColumn() && b.isKey(s), lessUsual)
	}
	return 0
}

// placePeriod joins the year or the month of a date.
func (b *binder) placePeriod(p *phrase, to pull) *node {
	date := b.guessColumn(to.near, func(s *step) cost.Cost {
		return when(!s.holdsDates(), pick(s.holdsYears() && p.head.operand.text == "year" && !b.isKey(s), lessUsual, failed))
	})
	if date == nil || date.column() == nil {
		return nil
	} else if date.column().holdsYears() {
		return date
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
		has := func(k *kind) bool { return b.mayHave(k, v, isTied && k == to.near.kind) }
		for _, at := range b.sites(v.owner, has, to) {
			if !isTied || at.from == to.near { // after "directed by" comes the director
				options = append(options, scored[option]{option{at, v}, candidate.cost + at.join + b.misfit(p, candidate, at) + b.lookAhead(at)})
			}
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

// mayHave reports whether a thing of a kind may have a value. If the words insist, a thing without a class may
// stand in a role that it never plays, and then there are no rows.
func (c *catalog) mayHave(k *kind, v *value, insist bool) bool {
	switch {
	case k.class != graph.None || v.owner.class != graph.None:
		return slices.Contains(k.classes, v.owner.class)
	case k.column != nil || k.role.Object != v.owner.role.Object:
		return false
	case k.role.Object:
		return k == v.owner || insist
	}
	return c.fits(k, v.owner)
}

// misfit returns what speaks against a value's being meant at a site.
func (b *binder) misfit(p *phrase, candidate scored[*value], at site) cost.Cost {
	v := candidate.item
	// "France and Germany": the second is in the same column as the first.
	isSecond := b.tested != nil && b.tested.via != nil && b.tested.via.predicate == v.predicate
	price := when(p.lead.has(wAnd) && !isSecond, lessUsual) + when(at.kind.role.Object && at.kind != v.owner, absentValue)
	isThere := at.from != nil && len(at.steps) == 0
	if isThere {
		price += b.againstLink(at.from, v)
	}
	if !b.isNameValue(v) {
		// A text that is the name of something more likely stands for that than for a mention of it.
		isMention := slices.ContainsFunc(p.head.values, func(o scored[*value]) bool {
			return o.cost <= candidate.cost && o.item.predicate != graph.None && o.item.part == "" && b.isNameValue(o.item)
		})
		return price + when(isMention, notOwner) + when(p.lead.has(wNamed), lessUsual) + farValue*cost.Cost(min(len(at.steps), 3))/3
	}
	// It is seldom asked which tracks are called Jazz, and never which tracks are "in" that name.
	isSubject := isThere && at.from.itself() == b.subject && p.lead != 0 && !p.lead.has(wNamed, wIs) && b.ownedBy(p) == nil
	return price + when(v.part == "" && (isSubject || isThere && p.modifier && b.isAskedFor(at.from)), farValue+toMany)
}

func (c *catalog) isNameValue(v *value) bool {
	if s := c.stepBy(v.owner, v.predicate); s != nil && s.isColumn() {
		return c.isNaming(s)
	}
	return v.predicate == graph.None || c.isName(v.predicate)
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
		isOwn := holder.kind.class != graph.None || s.predicate == holder.kind.role.Predicate
		if s.inverse && isOwn && len(options) < maxOptions && (p.head.plural || p.isTotal()) {
			// A category is a thing that many refer to.
			options = append(options, scored[*step]{s, lessUsual*cost.Cost(len(options)) + when(s.triples < 3*holder.kind.size, awkward)})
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
