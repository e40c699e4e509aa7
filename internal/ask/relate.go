package ask

import "slices"

// relate decides what the phrases are to each other: which are shown, which own a column, which are alternatives.
func (a *attempt) relate(phrases []*phrase) {
	a.moveLeadingTotal(phrases)
	ranked := slices.ContainsFunc(phrases, func(p *phrase) bool { return p.extreme != nil || p.lead.has(wSort) })
	for i, p := range phrases {
		// "the three cities with the most …"
		if with := p.comparison; ranked && with != nil && with.bare && with.forward && with.operands[0].whole() > 0 && !p.isTotal() &&
			(i == 0 || p.lead.has(wOf, wShow) && !slices.ContainsFunc(phrases[:i], (*phrase).isCondition)) && (p.is(aKind) || p.head.plural) {
			p.comparison, p.limit = nil, with.operands[0].whole()
		}
	}
	a.markShown(phrases)
	// "orders per year" are counted, and "freight per year" is added up.
	isPer := func(t *tag) bool { return t.class == wEach && a.key(t.from) == "per" }
	lacksTotal := slices.ContainsFunc(a.tags, isPer) && !slices.ContainsFunc(phrases, (*phrase).isTotal)
	if lacksTotal && len(phrases) > 1 && phrases[0].head != nil && !phrases[0].lead.has(wEach) {
		phrases[0].aggregates = []aggregate{pick(a.isQuantity(phrases[0]), sum, count)}
	}
	// A column belongs to the noun after the next "of", as do those listed with it.
	var owner *phrase
	for _, p := range slices.Backward(phrases) {
		if p.modifier {
			continue
		}
		if (p.is(aStep) || p.is(aPeriod)) && p.owner == nil && !p.head.verb && !p.lead.has(wTheir) {
			p.owner = owner
		}
		isNoun := p.is(aKind) || p.is(aValue) || p.is(aStep) && !p.isVerb() && !p.isCondition()
		isBare := p.lead&(breaks&^setOf(wEach)|openers) == 0 && !p.operand && p.comparison == nil && p.aggregates == nil
		switch {
		case isNoun && isBare && (p.lead.has(wOf) || p.lead.has(wIn, wEach) && p.is(aKind) || p.is(aValue) && a.key(p.at-1) == "for"):
			owner = p
		case p.is(aStep) && p.shown && p.lead.has(wAnd, wComma) && p.owner == owner:
		default:
			owner = nil
		}
	}
}

// markShown marks the phrases that are asked for, and those that begin a list of alternatives.
func (a *attempt) markShown(phrases []*phrase) {
	// A preface asks for nothing: "in Brazil, …", "for each venue that held bouts, give …".
	preface := 0
	if len(phrases) > 1 && phrases[0].lead.has(wIn, wOf, wEach) && !phrases[0].lead.has(wShow, wThat) && !phrases[0].isTotal() {
		preface = 1 + max(0, slices.IndexFunc(phrases[1:], func(p *phrase) bool { return p.lead.has(wShow, wComma) }))
	}
	asking, listing := true, false // at the start of a request; among the things that it asks for
	for i, p := range phrases {
		if p.modifier {
			continue
		}
		lead := p.lead
		if lead.has(wShow, wAlso, wWho, wWhen, wWhere, wStop) && !lead.has(wNot) {
			asking = true
		}
		switch {
		case p.operand || lead.has(wSort) && !lead.has(wShow):
			listing = false
		case i < preface, lead.has(wEach) && (!asking || !lead.has(wShow) || p.head == nil):
		case asking, lead.has(wAnd, wComma) && !p.isCondition() && (listing && lead&openers == 0 || p.aggregates != nil):
			p.shown, asking, listing = true, false, true
		case lead&openers != 0 || p.isCondition():
			listing = false
		}
		if lead.has(wOr) && i > 0 {
			a.markEither(phrases[:i])
		}
	}
}

// moveLeadingTotal gives an aggregate that opens a question to the words that say what it is of: "on average, how
// old are they?", "how much was Ann fined?".
func (a *attempt) moveLeadingTotal(phrases []*phrase) {
	if len(phrases) < 2 || phrases[0].head != nil || len(phrases[0].aggregates) != 1 || phrases[0].aggregates[0] == count {
		return
	}
	first, last := phrases[0], phrases[len(phrases)-1]
	if phrases[1].how != nil {
		copy(phrases, phrases[1:])
		phrases[len(phrases)-1], first.lead = first, setOf(wComma)
		return
	}
	i := slices.IndexFunc(phrases, func(p *phrase) bool { return a.isQuantity(p) && !p.isCondition() && p.extreme == nil })
	endsInAverage := last.head == nil && slices.Equal(last.aggregates, []aggregate{average})
	if i < 0 || i > 1 && phrases[i] != last && !phrases[i].isVerb() && !endsInAverage {
		return
	}
	noun := *phrases[i].head
	noun.verb, first.head, phrases[i].operand = false, &noun, true
	if endsInAverage || a.key(1) == "much" && (a.key(2) == "does" || a.key(2) == "is") { // one thing has nothing to add up
		first.aggregates = nil
	}
}

// markEither marks where the alternative that ends with the last of the phrases begins.
func (a *attempt) markEither(phrases []*phrase) {
	i := len(phrases) - 1
	for i > 0 && (phrases[i].modifier || phrases[i].operand || phrases[i].lead&(breaks|setOf(wThat, wHas, wNot)) == 0 && !phrases[i-1].shown &&
		(phrases[i-1].is(aStep) && !phrases[i-1].isCondition() || phrases[i-1].head != nil && phrases[i-1].head.verb)) {
		i--
	}
	phrases[i].either = !phrases[i].lead.has(wOr)
}
