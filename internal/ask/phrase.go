package ask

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

// isVerb reports whether a phrase names a step by a verb: "hired", "directed by".
func (p *phrase) isVerb() bool { return p.is(aStep) && p.head.verb }

func (p *phrase) isCondition() bool { return p.comparison != nil || len(p.values) > 0 }

// isSpecific reports whether a comparison's adjective says what is measured, as "older" does and "higher" does not.
func (c *comparison) isSpecific() bool {
	return c.adjective != nil && !c.adjective.measuring("@any") && !c.adjective.measuring("@count")
}

// isSame reports whether a comparison is that of "the same city as Ann".
func (c *comparison) isSame() bool { return c.adjective != nil && c.adjective.measuring("@same") }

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

func (p *phrase) extremeAsAggregate() {
	if p.extreme != nil {
		p.aggregates, p.extreme = append(p.aggregates, maximum-aggregate(when(p.extreme.low, 1))), nil
	}
}
