package ask

import "slices"

// The grammar's first pass. The words that compare, count and sort are in operator.go, and nouns in compound.go.

// A chunker gathers tags into phrases, from left to right.
type chunker struct {
	*attempt
	tags    []*tag
	phrases []*phrase
	open    *phrase // the one being gathered
	sorting bool    // it is within "sorted by …"
	toSort  bool    // the sentence began with "sort", and has yet to say by what
	sorted  int     // the first phrase of that
	delayed *phrase // a date that stood before its noun
}

func (a *attempt) chunk(tags []*tag) []*phrase {
	c := &chunker{attempt: a, tags: tags, open: new(phrase)}
	for i := 0; i < len(tags); i++ {
		switch t := tags[i]; {
		case isHead(t):
			i = c.compound(i)
		case t.class == anOperand:
			c.operand(i)
		case t.class == wAdjective:
			c.adjective(i)
		case t.class == wWeak || t.class == wGeneric:
			i = c.weak(i)
		case t.class == wUnplaced:
			c.fail(t.from, t.to)
		default:
			c.word(i)
		}
	}
	c.endSentence()
	return c.phrases
}

func isHead(t *tag) bool {
	return t.class == aKind || t.class == aStep || t.class == aValue || t.class == aPeriod
}

// peek returns the first tag from i on, in a direction, that is none of the classes. Past the end it is a full stop.
func (c *chunker) peek(i, direction int, past ...class) *tag {
	for ; i >= 0 && i < len(c.tags); i += direction {
		if t := c.tags[i]; t.class != wFiller && t.class != wArticle && !slices.Contains(past, t.class) {
			return t
		}
	}
	return &tag{class: wStop}
}

func (c *chunker) last() *phrase {
	for _, p := range slices.Backward(c.phrases) {
		if !p.modifier {
			return p
		}
	}
	return nil
}

func (c *chunker) emit(p *phrase, at int) {
	if c.sorting && !p.modifier && (len(c.phrases) == c.sorted || p.lead&breaks != 0) {
		p.lead |= setOf(wSort)
	}
	p.at, c.phrases = at, append(c.phrases, p)
}

// close ends the open phrase, which has no noun of its own. If it has only small words, they go on to the next.
func (c *chunker) close(at int) {
	p := c.open
	if p.comparison == nil && p.aggregates == nil && p.extreme == nil && p.how == nil {
		return
	}
	c.open = new(phrase)
	if last := c.last(); c.takesBack(last, p) {
		last.comparison, last.lead = p.comparison, last.lead|p.lead&setOf(wNot, wBoth)
		return
	}
	// "whose number of albums (…) is over 5"
	if i := slices.IndexFunc(c.phrases, func(o *phrase) bool {
		return o.aggregates != nil && o.lead.has(wThat) && o.comparison == nil && !o.operand
	}); i > 0 &&
		p.comparison != nil && !p.isTotal() && p.lead == setOf(wIs) {
		c.phrases[i].comparison = p.comparison
		return
	}
	c.emit(p, at)
}

// takesBack reports whether a comparison is about the phrase before it: "price is over 100".
func (c *chunker) takesBack(last, p *phrase) bool {
	if last == nil || last.isCondition() || last.operand || p.comparison == nil || p.isTotal() {
		return false
	}
	// Nor is it where a new clause has begun, or in "per month in 2020".
	if p.lead&(breaks|setOf(wThat, wHas, wOtherVerb, wVerb)) != 0 || last.lead.has(wEach) && p.lead.has(wIn) {
		return false
	}
	if last.aggregates != nil || last.extreme != nil && last.is(aStep) {
		isAskedFor := last == c.phrases[0] || last.lead.has(wShow) // "how many people are under 40"
		return !isAskedFor && !p.comparison.temporal && !p.lead.has(wIn) && (!p.comparison.bare || p.lead.has(wIs, wOf))
	}
	return last.is(aPeriod) && !last.lead.has(wEach) || last.is(aStep) && slices.ContainsFunc(last.head.predicates, func(s scored[predicate]) bool {
		return c.suitsComparison(c.stepsBy(s.item)[0], p.comparison)
	})
}

func (c *chunker) endSentence() {
	at := len(c.tokens) - 1
	c.close(at)
	if p := c.open; p.lead.has(wNot) && c.last() != nil { // "which Sony does not make"
		c.last().lead |= setOf(wNot)
		if !c.last().is(aValue) && !c.last().isCondition() {
			c.failLast(wNot)
		}
	} else if p.lead.has(wEach) && !c.grouping() || p.limit > 0 {
		c.failLast(wEach, anOperand)
	}
	if lead := c.open.lead; lead.has(wAnd) && (lead.has(wWho) || lead.has(wShow) && lead.has(wFiller, wVerb, wOtherVerb)) { // "and what does he do?"
		c.failLast(wWho, wShow)
	} else if lead.has(wAnd) {
		c.trailing |= lead
	}
	if c.open.verb != nil {
		c.looseVerbs = append(c.looseVerbs, c.open.verb)
	}
	if c.sorting && len(c.phrases) == c.sorted {
		c.emit(&phrase{lead: c.open.lead, descending: c.open.descending}, at)
	}
	c.open, c.sorting = &phrase{lead: setOf(wStop)}, false
}

// grouping reports whether something is counted or added up, as in "how many ships have each?".
func (c *chunker) grouping() bool {
	return slices.ContainsFunc(c.phrases, func(p *phrase) bool { return p.aggregates != nil })
}

func (c *chunker) failLast(classes ...class) {
	for _, t := range slices.Backward(c.tags) {
		if slices.Contains(classes, t.class) {
			c.fail(t.from, t.to)
			return
		}
	}
}

// word takes in a word of the lexicon.
func (c *chunker) word(i int) {
	t, p := c.tags[i], c.open
	next := c.peek(i+1, 1)
	if op, ok := operators[t.class]; ok {
		// "contains the word", "starts with the letter"
		if p.comparison.waiting() && p.comparison.operator >= contains && t.class == wContaining {
			return
		}
		c.compare(t, &comparison{operator: op, temporal: t.class >= wAfter && t.class <= wUntil})
		return
	}
	if a, ok := aggregates[t.class]; ok {
		c.aggregate(t, a)
		return
	}
	if t.class == wBy && c.toSort {
		c.toSort = false
		c.sort(&tag{class: wSort, from: t.from})
	}
	switch t.class {
	case wArticle, wTheir, wHow, wPossessive:
	case wFiller:
		// "more than 200 hours in total"
		adds := slices.Contains([]string{"total", "altogether", "overall"}, c.key(t.to-1))
		if adds {
			c.closeComparison(t)
		}
		if last := c.last(); adds && c.isQuantity(last) && last.comparison != nil && !last.isTotal() && c.open.lead == 0 {
			last.aggregates = []aggregate{sum}
		}
	case wEverything:
		c.everything = true
	case wThan:
		c.than(t)
	case wEach:
		if p.comparison.waiting() { // "older than every engineer"
			return
		}
		c.close(t.from)
	case wStop:
		c.endSentence()
		return
	case wOrEqual, wOrMore, wOrLess:
		c.widen(t)
		return
	case wSort, wAscending, wDescending:
		c.sort(t)
		return
	case wTop, wBottom:
		c.closeComparison(t)
		c.open.extreme = &adjective{degree: superlative, low: t.class == wBottom, measures: []measure{{stem: "@top"}}}
	case wAnd, wOr, wComma:
		// Within "between 3 and 5", "4 or 5" and "average, least and most" they start nothing new.
		if p.comparison != nil && next.class == anOperand && (p.comparison.waiting() || c.listGoesOn(i)) {
			return
		}
		if (p.aggregates != nil || p.extreme != nil) && p.comparison == nil && c.isAggregate(c.peek(i+1, 1, wAnd)) {
			p.extremeAsAggregate()
			return
		}
		c.close(t.from)
	case wOf, wDistinct, wAny:
		isCounted := t.class == wOf && p.comparison != nil && !p.comparison.bare && next.class == aKind && !c.takesBack(c.last(), p) // "two of the ships"
		if !p.comparison.waiting() && !isCounted && (t.class == wOf || next.class == anOperand) {
			c.closeComparison(t)
		}
	default:
		// "how many are …" may still be followed by its noun; "the highest in Brazil" is not.
		if t.class != wIs && t.class != wIn || !p.comparison.waiting() {
			c.close(t.from)
		}
		if t.class == wOtherVerb {
			c.open.verb = t
		}
		if setOf(t.class).has(wShow, wThat, wHas) {
			c.sorting = c.sorting && len(c.phrases) == c.sorted
		}
	}
	if t.class == wNot && c.open.lead.has(wNot) && c.key(t.from) != "nor" {
		c.fail(t.from, t.to) // no guess is made at a double negative
	}
	c.open.lead |= setOf(t.class)
}

// weak takes in a noun that has no place, and returns the last tag that it has used.
func (c *chunker) weak(i int) int {
	t, p := c.tags[i], c.open
	before, after := c.peek(i-1, -1, wWeak), c.peek(i+1, 1, wWeak)
	beside := func(t *tag) bool {
		return t.class == aStep || t.class == aValue || t.class == anOperand || t.class == aPeriod
	}
	through := c.peek(i+1, 1, wOf)
	isClassifier := slices.Contains(english().nouns["classifier"], singular(c.key(t.from)))
	switch {
	case t.class == wGeneric:
		if p.extreme != nil && !isHead(through) && through.class != wWeak {
			c.close(t.from)
		}
	case c.key(t.from) == "number" && after.class == wOf && through.class != aStep && !isHead(before): // it counts
		c.fail(t.from, t.to)
	case beside(before) || beside(after) || after.class == wOf && beside(through) && through.cost < awkward:
	case before.class == wIn && beside(c.peek(i-1, -1, wIn)): // "length in percent"
	case isClassifier && after.class == wOf && through.class == aKind && (p.isTotal() || p.comparison != nil), // "more than one kind of"
		isClassifier && before.class == aKind && c.last().aggregates != nil:
		c.pay(shaping, guessed)
	default:
		c.fail(t.from, t.to)
	}
	if i+1 < len(c.tags) && c.tags[i+1].class == wOf && !isHead(before) {
		return i + 1
	}
	return i
}
