package ask

import "slices"

// A phrase is one noun, value or comparison of a question, with the small words that lead up to it:
// "with the highest average price", "and not in Brazil".
type phrase struct {
	at   int      // its first token
	lead classSet // the classes of the small words
	head *tag     // a kind, a step or a value; or nil

	aggregates []aggregate
	extreme    *adjective // a superlative
	how        *adjective // the old of "how old"
	limit      int
	descending bool
	comparison *comparison
	values     []*tag // for a step, what it is said to be; for a value, its alternatives. Any of them will do.

	verb     *tag    // the last verb before it that has no place
	owner    *phrase // the noun that a column is said to belong to
	modifier bool    // it stood before the noun that it now follows: the rock of "rock tracks"
	shown    bool    // the question asks to see it
	either   bool    // it begins the first of some alternatives
	operand  bool    // it is what the phrase before is compared with

	bound bool
	node  *node
}

// A comparison is a test that has yet to find its node.
type comparison struct {
	operator  operator
	adjective *adjective
	operands  []operand
	bare      bool // no word said how to compare
	temporal  bool // "after", "before"
	forward   bool // it came before its noun: "more than 3 albums"
}

func (p *phrase) is(c class) bool { return p != nil && p.head != nil && p.head.class == c }

func (p *phrase) isCondition() bool { return p.comparison != nil || len(p.values) > 0 }

// isSpecific reports whether a comparison's adjective says what is measured, as "older" does and "higher" does not.
func (c *comparison) isSpecific() bool {
	return c.adjective != nil && !c.adjective.measuring("@any") && !c.adjective.measuring("@count")
}

// waiting reports whether a comparison lacks what it compares with.
func (c *comparison) waiting() bool {
	return c != nil && (len(c.operands) == 0 || c.operator == between && len(c.operands) == 1)
}

var (
	// breaks are the words that end a clause, and openers those that start a condition.
	breaks  = setOf(wAnd, wOr, wBut, wComma, wStop, wShow, wAlso, wSort, wEach, wWho)
	openers = setOf(wThat, wHas, wNot, wBoth, wIs, wNamed, wVerb, wOtherVerb)

	operators = map[class]operator{
		wOver: greater, wUnder: less, wAtLeast: atLeast, wAtMost: atMost, wExactly: equal, wBetween: between,
		wAfter: greater, wBefore: less, wSince: atLeast, wUntil: atMost, wContaining: contains, wStarting: startsWith, wEnding: endsWith,
	}
	aggregates = map[class]aggregate{wCount: count, wSum: sum, wAverage: average}
)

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
			i = c.adjective(i)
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
	if last == nil || p.comparison == nil || p.aggregates != nil || p.extreme != nil || last.isCondition() || last.operand || last.lead.has(wEach) && p.lead.has(wIn) ||
		p.lead&(breaks|setOf(wThat, wHas, wOtherVerb, wVerb)) != 0 {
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
	case wFiller, wArticle, wTheir, wHow, wPossessive:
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
		if !p.comparison.waiting() && (t.class == wOf || next.class == anOperand) {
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

// listGoesOn reports whether the word at i stands between two operands, any of which will do.
func (c *chunker) listGoesOn(i int) bool {
	op := c.open.comparison.operator
	return (op == equal || op >= contains) && (c.tags[i].class != wAnd || op == equal && !c.open.lead.has(wBoth))
}

func (c *chunker) isAggregate(t *tag) bool {
	_, ok := aggregates[t.class]
	return ok && t.class != wCount || t.class == wAdjective && t.adjective.degree == superlative
}

func (p *phrase) extremeAsAggregate() {
	if p.extreme != nil {
		p.aggregates, p.extreme = append(p.aggregates, maximum-aggregate(when(p.extreme.low, 1))), nil
	}
}

func (c *chunker) closeComparison(t *tag) {
	if c.open.comparison != nil {
		c.close(t.from)
	}
}

// compare starts a comparison.
func (c *chunker) compare(t *tag, with *comparison) {
	c.close(t.from)
	c.open.comparison, c.sorting = with, false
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

func (c *chunker) sort(t *tag) {
	if !c.sorting {
		c.close(t.from)
		c.sorting, c.sorted = true, len(c.phrases)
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

// adjective takes in the adjective at i, and returns the last tag that it has used.
func (c *chunker) adjective(i int) int {
	t, a := c.tags[i], c.tags[i].adjective
	switch before := c.peek(i-1, -1); {
	case c.sorting && (a.degree != superlative || len(c.phrases) > c.sorted || !isHead(c.peek(i+1, 1))):
		// "from old to young", "highest first": the first adjective decides.
		if before.class != wAdjective && (before.class != aStep || c.key(t.from) != "first") {
			c.direct(!a.low)
			if len(c.phrases) == c.sorted {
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
	return i
}

// weak takes in a noun that has no place, and returns the last tag that it has used.
func (c *chunker) weak(i int) int {
	t, p := c.tags[i], c.open
	before, after := c.peek(i-1, -1, wWeak), c.peek(i+1, 1, wWeak)
	beside := func(t *tag) bool {
		return t.class == aStep || t.class == aValue || t.class == anOperand || t.class == aPeriod
	}
	through := c.peek(i+1, 1, wOf)
	switch {
	case t.class == wGeneric:
		if p.extreme != nil && !isHead(through) && through.class != wWeak {
			c.close(t.from)
		}
	case beside(before) || beside(after) || after.class == wOf && beside(through) && through.cost < awkward:
	case before.class == wIn && beside(c.peek(i-1, -1, wIn)): // "length in percent"
	case after.class == wOf && through.class == aKind && (p.aggregates != nil || p.extreme != nil || p.comparison != nil): // "more than one kind of"
		c.pay(shaping, guessed)
	default:
		c.fail(t.from, t.to)
	}
	if i+1 < len(c.tags) && c.tags[i+1].class == wOf && !isHead(before) {
		return i + 1
	}
	return i
}

// operand takes in a number, a date or a text.
func (c *chunker) operand(i int) {
	t, p := c.tags[i], c.open
	last, before := c.last(), c.peek(i-1, -1)
	isText := t.operand.number == nil && !t.operand.isDate()
	switch {
	case p.comparison.waiting(), p.comparison != nil && setOf(before.class).has(wAnd, wOr, wComma):
		p.comparison.operands = append(p.comparison.operands, t.operand)
	case p.comparison == nil && last != nil && last.comparison.waiting() && !p.isTotal() && !p.lead.has(wNot): // "more points than 70"
		last.comparison.operands = append(last.comparison.operands, t.operand)
		c.open = new(phrase)
	case p.extreme != nil && p.limit == 0 && t.operand.whole() > 0 && !t.operand.isDate():
		p.limit = t.operand.whole()
	case isText && last != nil && len(last.values) > 0 && p.lead.has(wOr, wComma) && (p.lead.has(wOr) || c.peek(i+1, 1, wComma).class == wOr):
		last.values, c.open = append(last.values, t), new(phrase)
	default:
		if p.aggregates != nil && t.operand.isDate() && isHead(c.peek(i+1, 1)) { // "how many 2020 invoices"
			c.delayed = &phrase{modifier: true, comparison: &comparison{bare: true, operands: []operand{t.operand}}}
			return
		}
		c.compare(t, &comparison{operator: pick(isText && c.isInTheirs(i), contains, equal), bare: true, operands: []operand{t.operand}})
	}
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
