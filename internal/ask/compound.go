package ask

import "slices"

// compound takes in the nouns and values that stand in a row from i on, as in "rock track names". The last
// noun is the head and gets the words that led up to them all. It returns the last tag that it has used.
func (c *chunker) compound(i int) int {
	run, end := c.nounsFrom(i)
	// "each maker's products" are the products of each maker, and "Ann's manager" is the manager of Ann.
	if owner := run[0]; len(run) > 1 && c.tags[i+1].class == wPossessive &&
		pick(owner.class == aValue, len(run) == 2 && run[1].class == aStep && c.namesLink(run[1]), c.open.lead.has(wEach)) {
		lead := setOf(wOf) | c.open.lead&setOf(wEach)
		c.open.lead &^= setOf(wEach)
		end = c.compound(i + 2)
		c.emit(&phrase{head: owner, lead: lead, values: pick(owner.class == aValue, []*tag{owner}, nil)}, owner.from)
		return end
	}
	main := len(run) - 1
	for main > 0 && run[main].class == aValue {
		main--
	}
	if run[main].class == aValue {
		main = 0
	}
	// In "black card" and "card Black", the value is that of the column.
	head := run[main]
	c.placeComparison(head, c.peek(end+1, 1))
	p := c.open
	if len(run) == 1 && head.class == aValue && p.comparison == nil && c.isInTheirs(end) {
		p.comparison = &comparison{operator: contains, operands: []operand{{text: spell(c.tokens[head.from:head.to])}}}
		return end
	}
	p.head, c.open = head, new(phrase)
	if head.class == aValue {
		c.value(p)
	} else {
		c.emit(p, head.from)
	}
	for j, t := range slices.Backward(run[:main]) {
		m := &phrase{head: t, modifier: true}
		if with := p.comparison; j == 0 && with != nil && with.forward && t.class == aStep && head.class == aKind { // "a 5 star rating"
			m.comparison, p.comparison = with, nil
		}
		switch {
		case t.class == aValue && head.class == aStep && len(p.values) == 0 && c.holds(head, t) && !p.isTotal() && c.key(t.to) != possessive:
			p.values = []*tag{t}
			continue
		case t.class == aValue:
			m.values = []*tag{t}
		case head.class != aKind && p.owner == nil:
			p.owner = m
		case p.owner != nil && p.owner.owner == nil && j == main-2:
			p.owner.owner = m
		}
		c.emit(m, t.from)
	}
	if c.delayed != nil {
		c.emit(c.delayed, head.from)
		c.delayed = nil
	}
	for _, t := range run[main+1:] {
		c.value(&phrase{head: t, modifier: head.class == aValue})
	}
	return end
}

// nounsFrom returns the tags of the compound that begins at i, and the place of the last.
func (c *chunker) nounsFrom(i int) (run []*tag, end int) {
	run, end = []*tag{c.tags[i]}, i
	for j := i + 1; j < len(c.tags); j++ {
		t, last := c.tags[j], run[len(run)-1]
		if t.class == wPossessive {
			continue
		}
		// A verb stands alone, but for one before a noun: "hosting city", "highest rated movie".
		endsCompound := t.verb && c.tags[j-1].class != wPossessive && !t.plural || last.verb && t.class == aValue ||
			last.plural && last.class == aKind && t.class == aKind && c.tags[j-1] == last
		// "hardware width 5 height 3", "movie Avatar director"
		startsAnew := last.class == aValue && len(run) > 1 && run[len(run)-2].class == aStep && t.class != aValue
		if !isHead(t) || endsCompound || startsAnew || last.verb && c.isPredicate(i) {
			break
		}
		run, end = append(run, t), j
	}
	return run, end
}

// isPredicate reports whether the verb at i has a subject before it, so that what follows is its object.
func (c *chunker) isPredicate(i int) bool {
	before := c.peek(i-1, -1)
	return isHead(before) || setOf(before.class).has(wThat, wWho, wIs, wNot, wHas, wAnd, wOr)
}

func (p *phrase) isTotal() bool { return p.aggregates != nil || p.extreme != nil }

// placeComparison decides whether the open comparison is about the noun that follows it.
func (c *chunker) placeComparison(head, after *tag) {
	p := c.open
	with := p.comparison
	switch {
	case with == nil:
		c.toOperand(head)
	case with.waiting() && with.adjective != nil && !p.lead.has(wThan) && head.class != aValue: // "a higher price than"
		with.forward = true
	case with.waiting() && after.class == anOperand && head.class != aValue: // "before the year 1850"
		with.forward = true
	case with.waiting():
		c.toOperand(head)
	case with.bare && with.operands[0].isDate() && head.class == aKind && c.last() == nil: // "2020 invoices"
		c.delayed, p.comparison = &phrase{modifier: true, comparison: with}, nil
	case with.operands[0].number == nil, with.temporal, with.operands[0].unit != nil && head.class == aKind,
		with.operands[0].isDate() && head.class != aStep, head.class == aValue && c.last() != nil && !head.plural:
		c.close(head.from)
	case with.bare && p.lead == 0 && head.class == aKind && c.last().is(aStep) && !c.last().isVerb() && c.takesBack(c.last(), p): // "grade 8 members"
		c.close(head.from)
	case head.class == aStep && c.takesBack(c.last(), p) && (!head.plural || startsComparison(after)):
		c.close(head.from)
	default:
		with.forward = true
	}
}

func startsComparison(t *tag) bool {
	_, ok := operators[t.class]
	return ok || t.class == anOperand || t.class == wAdjective && t.adjective.degree == comparative
}

// holds reports whether a value may be that of a column.
func (c *chunker) holds(column, v *tag) bool {
	return slices.ContainsFunc(v.values, func(s scored[*value]) bool { return column.names(s.item.predicate) })
}

func (t *tag) names(p predicate) bool {
	return slices.ContainsFunc(t.predicates, func(s scored[predicate]) bool { return s.item == p })
}

// value takes in a phrase whose head is a value. It may belong to the phrase before.
func (c *chunker) value(p *phrase) {
	t, last := p.head, c.last()
	for _, m := range c.phrases { // "rock or jazz tracks": the first stands alone, and the second is a modifier
		if m.modifier && last != nil && m.at > last.at {
			last = m
		}
	}
	ties := setOf(wIs, wOf, wIn, wBy, wNot, wNamed, wBoth, wArticle, wFiller, wVerb, wAny)
	switch {
	case last == nil || p.isTotal() || p.operand || p.comparison != nil || p.modifier:
	case last.is(aStep) && !last.isCondition() && !last.isTotal() && p.lead&^ties == 0 && c.holds(last.head, t):
		last.values, last.lead = []*tag{t}, last.lead|p.lead&setOf(wNot, wBoth)
		return
	case p.lead.has(wOr, wComma) && p.lead&breaks&^setOf(wOr, wComma) == 0 && !p.lead.has(wNot) && c.isAlternative(last, t):
		if last.comparison != nil { // the first was no value of the graph
			last.values = []*tag{{class: anOperand, operand: last.comparison.operands[0]}}
			last.comparison = nil
			if last.head == nil {
				last.head = t
			}
		}
		last.values = append(last.values, t)
		return
	}
	p.values = []*tag{t}
	c.emit(p, t.from)
}

// isAlternative reports whether a value may stand in the same column as those of a phrase.
func (c *chunker) isAlternative(last *phrase, t *tag) bool {
	if with := last.comparison; with != nil {
		return with.bare && len(with.operands) == 1 && with.operands[0].number == nil && (last.head == nil || c.holds(last.head, t))
	}
	if last.is(aStep) {
		return len(last.values) > 0 && c.holds(last.head, t)
	}
	return last.is(aValue) && slices.ContainsFunc(last.head.values, func(s scored[*value]) bool { return t.valueIn(s.item) != nil })
}

// valueIn returns the value of a tag that is in the same column as v, or nil.
func (t *tag) valueIn(v *value) *value {
	for _, s := range t.values {
		if s.item.predicate == v.predicate && (s.item.owner == v.owner || v.owner == nil) {
			return s.item
		}
	}
	return nil
}

// isInTheirs reports whether the tag at i is followed as in "Express in their names", which looks for a part.
func (c *chunker) isInTheirs(i int) bool {
	if i+3 >= len(c.tags) || c.key(c.tags[i+1].from) != "in" {
		return false
	}
	return c.tags[i+2].class == wTheir || c.tags[i].class == anOperand && c.tags[i+2].class == wArticle && c.tags[i+3].class == aStep
}
