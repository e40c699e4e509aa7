package ask

import "slices"

// How the chunker takes in the words that compare, count, rank and sort.

// compare starts a comparison.
func (c *chunker) compare(t *tag, with *comparison) {
	// "an average of over 50 seats" is one phrase.
	if c.open.aggregates == nil || c.open.comparison != nil || c.key(t.from-1) != "of" || with.bare {
		c.close(t.from)
	}
	c.open.comparison, c.sorting = with, false
}

func (c *chunker) closeComparison(t *tag) {
	if c.open.comparison != nil {
		c.close(t.from)
	}
}

// listGoesOn reports whether the word at i stands between two operands, any of which will do.
func (c *chunker) listGoesOn(i int) bool {
	op := c.open.comparison.operator
	return (op == equal || op >= contains) && (c.tags[i].class != wAnd || op == equal && !c.open.lead.has(wBoth))
}

// than checks that there is a comparison for a "than". In "a lower temperature in March than in July", it is
// about the last column before.
func (c *chunker) than(t *tag) {
	if c.open.comparison.waiting() {
		return
	}
	last := c.last()
	i := slices.IndexFunc(c.phrases, func(p *phrase) bool { return p.comparison.waiting() && p.comparison.forward })
	if i < 0 || last.isCondition() && last != c.phrases[i] {
		c.fail(t.from, t.to)
		return
	}
	with := c.phrases[i].comparison
	c.phrases[i].comparison, last.comparison = nil, with
	with.forward = last == c.phrases[i]
	c.open.lead |= setOf(wThan)
}

// widen turns "5" into "5 or more", and "more than" into "more than or equal to".
func (c *chunker) widen(t *tag) {
	with := c.open.comparison
	if with == nil && c.last() != nil {
		with = c.last().comparison
	}
	switch {
	case with != nil && t.class == wOrEqual && (with.operator == less || with.operator == greater):
		with.operator++
	case with != nil && t.class != wOrEqual && with.operator == equal && len(with.operands) == 1:
		with.operator, with.bare = atLeast, false
		if t.class == wOrLess {
			with.operator = atMost
		}
		if a := english().adjectives[c.key(t.to-1)]; a != nil && !a.measuring("@count") {
			with.adjective = a
		}
	default:
		c.fail(t.from, t.to)
	}
}

// toOperand ends a comparison that has no number, if there is one: what follows is what it compares with.
func (c *chunker) toOperand(t *tag) {
	if c.open.comparison.waiting() {
		lead := c.open.lead & setOf(wAny)
		c.close(t.from)
		c.open.lead = lead
	}
	if last := c.last(); last != nil && last.comparison.waiting() && (!last.comparison.forward || c.open.lead.has(wThan)) {
		c.open.operand = true
	}
}

// operand takes in a number, a date or a text.
func (c *chunker) operand(i int) {
	t, p := c.tags[i], c.open
	last, before := c.last(), c.peek(i-1, -1)
	isText := t.operand.isText()
	isListed := p.lead.has(wOr) || p.lead.has(wComma) && c.peek(i+1, 1, wComma).class == wOr
	switch {
	case p.comparison.waiting(), p.comparison != nil && setOf(before.class).has(wAnd, wOr, wComma):
		p.comparison.operands = append(p.comparison.operands, t.operand)
	case p.comparison == nil && last != nil && last.comparison.waiting() && !p.isTotal() && !p.lead.has(wNot): // "more points than 70"
		last.comparison.operands = append(last.comparison.operands, t.operand)
		c.open = new(phrase)
	case p.extreme != nil && p.limit == 0 && t.operand.whole() > 0 && !t.operand.isDate():
		p.limit = t.operand.whole()
	case isText && isListed && last != nil && len(last.values) > 0 && p.comparison == nil && !p.isTotal() && !p.lead.has(wNot):
		last.values, c.open = append(last.values, t), new(phrase)
	default:
		if p.aggregates != nil && t.operand.isDate() && isHead(c.peek(i+1, 1)) { // "how many 2020 invoices"
			c.delayed = &phrase{modifier: true, comparison: &comparison{bare: true, operands: []operand{t.operand}}}
			return
		}
		c.compare(t, &comparison{operator: pick(isText && c.isInTheirs(i), contains, equal), bare: true, operands: []operand{t.operand}})
	}
}

func (c *chunker) aggregate(t *tag, a aggregate) {
	if p := c.open; p.comparison != nil && !p.comparison.waiting() {
		c.close(t.from)
	} else if p.comparison == nil || p.lead.has(wThan) || p.comparison.adjective == nil {
		c.toOperand(t)
	}
	p := c.open
	switch n := len(p.aggregates); {
	case n > 0 && a == count && c.peek(slices.Index(c.tags, t)-1, -1).class != wAnd:
		// "total number of", "average number of": what that means depends on the noun.
		p.lead |= setOf(wCount)
	case !slices.Contains(p.aggregates, a):
		// "the average total" is no list of two.
		c.pay(shaping, when(n > 0 && !setOf(c.peek(slices.Index(c.tags, t)-1, -1).class).has(wAnd, wComma), 2*awkward))
		p.aggregates = append(p.aggregates, a)
	}
}

func (c *chunker) isAggregate(t *tag) bool {
	_, ok := aggregates[t.class]
	return ok && t.class != wCount || t.class == wAdjective && t.adjective.degree == superlative
}

// adjective takes in the adjective at i.
func (c *chunker) adjective(i int) {
	t, a := c.tags[i], c.tags[i].adjective
	before, after := c.peek(i-1, -1), c.peek(i+1, 1)
	isRange := c.key(before.from) == "from" && before.class == wIn && (after.class == wAdjective && c.key(t.to) == "to" ||
		c.key(t.to+1) == "to" && c.peek(i+2, 1).class == wAdjective)
	comesFirst := a.degree == superlative && c.key(t.to) == "first" && c.peek(i+2, 1).class == wStop
	if (isRange || comesFirst) && c.last() != nil {
		c.sort(&tag{class: wSort, from: t.from})
	}
	switch {
	case c.sorting && (a.degree != superlative || before.class == wAdjective || len(c.phrases) > c.sorted || !isHead(c.peek(i+1, 1))):
		// "from old to young", "highest first": the first adjective decides.
		if before.class != wAdjective && c.key(t.from-1) != "to" && (before.class != aStep || c.key(t.from) != "first") {
			c.direct(!a.low)
			if len(c.phrases) == c.sorted && !a.measuring("@count") {
				c.open.how = a
			}
		}
	case a.degree == superlative:
		p := c.open
		if with := p.comparison; with != nil && with.bare && with.operands[0].whole() > 0 { // "5 shortest"
			p.comparison, p.limit = nil, with.operands[0].whole()
		} else if with != nil && !with.waiting() {
			c.close(t.from)
		}
		c.toOperand(t)
		if c.open.extreme != nil && c.open.extreme.measuring("@count") && a.measuring("@count") {
			break
		}
		if c.open.extreme = a; c.open.aggregates != nil && before.class != wCount && !c.isAggregate(before) {
			c.open.extremeAsAggregate()
		}
	case a.degree == comparative:
		op := greater
		if a.low {
			op = less
		} else if a.measuring("@same") {
			op = equal
		}
		c.compare(t, &comparison{operator: op, adjective: a})
	case before.class == wHow:
		c.open.how = a
		c.open.lead |= setOf(wShow)
		c.close(t.from)
	case before.class == anOperand && c.open.comparison != nil: // "5 minutes long"
		c.open.comparison.adjective = &adjective{measures: a.measures}
	default:
		c.fail(t.from, t.to) // how expensive is "expensive"?
	}
}

func (c *chunker) sort(t *tag) {
	if !c.sorting {
		c.close(t.from)
		c.sorting, c.toSort, c.sorted = true, false, len(c.phrases)
		// "Sort the names …" shows them as well.
		if c.last() == nil {
			c.open.lead |= setOf(wShow)
			c.sorting, c.toSort = false, true
			return
		}
	}
	if t.class != wSort {
		c.direct(t.class == wDescending)
	}
}

// direct gives a direction to the sort key before, or if there is none, to the one to come.
func (c *chunker) direct(descending bool) {
	if len(c.phrases) > c.sorted && c.open.lead&breaks == 0 && c.open.aggregates == nil {
		for _, p := range slices.Backward(c.phrases[c.sorted:]) {
			if p.descending = descending; p.lead.has(wSort) {
				return
			}
		}
	}
	c.open.descending = descending
}
