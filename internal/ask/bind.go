package ask

import (
	"math/big"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/cost"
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

func (a *attempt) bind(phrases []*phrase) *query {
	b := &binder{attempt: a, query: new(query), phrases: phrases}
	b.placeRoot()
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

// placeRoot places the kind that is asked for before all else, so that it is the root: the tracks of "names of
// rock tracks". Where no kind is named so, the root is whatever is placed first.
func (b *binder) placeRoot() {
	asked := b.first(func(p *phrase) bool { return p.shown && p.head != nil })
	kind := b.first(func(p *phrase) bool { return p.is(aKind) })
	switch {
	case asked == nil || asked.is(aValue):
	case b.isPerThing(asked):
		b.mention(b.after(asked))
	case asked.is(aKind):
		b.mention(asked)
	case asked.is(aPeriod) && kind != nil: // a year is that of something's date
		b.mention(kind)
	case asked.owner.is(aKind):
		b.mention(asked.owner)
	}
}

// first returns the first phrase that passes a test, or nil.
func (b *binder) first(test func(*phrase) bool) *phrase {
	if i := slices.IndexFunc(b.phrases, test); i >= 0 {
		return b.phrases[i]
	}
	return nil
}

// reject notes that a phrase has no place.
func (b *binder) reject(p *phrase) {
	if p.head != nil {
		b.fail(p.head.from, p.head.to)
		return
	}
	// With no head, the blame goes to the last operator up to the phrase, or else to the first after it.
	blamed := span{from: p.at, to: p.at + 1}
	found := false
	for _, t := range b.tags {
		isOperator := t.class == anOperand || t.class == wAdjective || t.class >= wCount && t.class <= wBottom
		if isOperator && (t.from <= p.at || !found) {
			blamed, found = span{from: t.from, to: t.to}, true
		}
	}
	b.fail(blamed.from, blamed.to)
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
	case b.isSecondOwner(p), p.is(aValue) && b.key(p.at-1) == "per", b.owns(p) && p.is(aStep) && !n.isValue() && b.ownedBy(p).node == n: // a manager's manager is another
		b.reject(p)
	case p.isCondition():
		if p.shown && p.is(aValue) {
			b.show(b.described(p, n), single)
		} else if p.shown {
			b.show(b.holderOf(n).itself(), single)
		}
	case b.isFlag(p, n): // "discontinued products"
		b.test(p, n, test{operator: equal, terms: b.yes(n.column())})
	case n.isValue() && !p.shown && !p.lead.has(wEach, wDistinct, wBy) && b.isRepeated(p): // "the highest price, in euros"
	case b.isGrouping(p):
		b.each = append(b.each, n)
	case p.isVerb() && p.shown && p.lead.has(wWho, wWhen, wWhere): // it asks for the end that has no name
		b.show(pick(n.isValue() && !n.isMeasure() || !p.lead.has(wWho), n, b.query.root), single)
	case p.isVerb() && (n.isValue() || !p.lead.has(wOf)):
		n.required, b.soft = true, append(b.soft, n, pick(b.cameFrom == n, b.focus, n))
		b.pay(shaping, when(n.isValue(), lessUsual))
	case b.limit != nil && b.limit.extreme != nil && (p.lead.has(wBy) || p.lead.has(wIn) && b.isQuantity(p)): // "top 3 tracks by length"
		b.rankBy(b.limit, n, b.limit.extreme)
	case p.shown && len(b.outer) == 0:
		n.required = n.required || n.isValue() && p.lead.has(wHas) // "people with an email"
		b.show(n, single)
	case n.isValue():
		b.bareColumn(p, n)
	case p.lead.has(wHas, wAnd, wComma) && !p.lead.has(wNot) && (b.after(p) == nil || b.after(p).lead&breaks != 0): // "peaks with height and country"
		b.extra = append(b.extra, n)
	}
}

// bareColumn binds a column that is neither asked for nor compared with anything.
func (b *binder) bareColumn(p *phrase, n *node) {
	switch next := b.after(p); {
	case p.lead.has(wHas, wNot) && p.head.plural && b.isQuantity(p) && n.column() != nil && !b.isKey(n.column()): // "no goals" is 0 too
		b.extra = append(b.extra, b.test(p, n, test{operator: greater, operands: []operand{{text: "0", number: new(big.Rat)}}}))
	case p.lead.has(wHas, wNot) || len(b.outer) > 0: // "with a fax"
		n.required, b.extra = true, append(b.extra, n)
		if s := n.column(); s != nil && len(n.children) == 0 {
			if none := b.spellings(s, "none", nil); none != nil { // a fax of "none" is no fax
				n.group(absent).tests = []test{{operator: equal, terms: none}}
			}
		}
		b.pay(shaping, when(!p.lead.has(wNot, wAny), guessed)+when(next.is(aValue) && next.lead&breaks == 0, awkward))
	case p.lead.has(wOf) && !b.owns(p) && b.before(p).is(aKind): // what are "products of stock"?
		b.pay(shaping, 2*awkward)
		b.show(n, single)
	case b.owns(p) || p.lead.has(wOf) || p.modifier: // the players of "positions of players"
		b.pay(shaping, pick(p.modifier, awkward, lessUsual))
		b.extra = append(b.extra, n)
	case b.query.isGrouped() && !p.lead.has(wAnd, wComma, wBy) && p.head.cost >= cost.Synonym: // a guess makes no groups
		b.reject(p)
	default:
		b.pay(shaping, pick(p.lead.has(wAnd, wComma, wBy), lessUsual, awkward))
		b.show(n, single)
	}
}

// isFlag reports whether a phrase says that a column of yes and no holds.
func (b *binder) isFlag(p *phrase, n *node) bool {
	return p.is(aStep) && (!p.shown || p.isVerb() || p.lead.has(wHas, wWho)) && !b.isGrouping(p) && len(n.tests) == 0 && b.yes(n.column()) != nil
}

// isSecondOwner reports whether a phrase is the staff of "phones of customers and staff". That asks for two lists
// in one, which the model cannot hold.
func (b *binder) isSecondOwner(p *phrase) bool {
	i := slices.Index(b.phrases, p)
	if i < 1 || !p.is(aKind) || !p.shown || !p.lead.has(wAnd) || !b.phrases[i-1].is(aKind) || b.ownedBy(p) != nil {
		return false
	}
	column := b.ownedBy(b.phrases[i-1])
	isItsToo := func(s scored[predicate]) bool { return s.cost == 0 && b.stepBy(p.node.kind, s.item) != nil }
	return column.is(aStep) && slices.ContainsFunc(column.head.predicates, isItsToo)
}

// isRepeated reports whether an earlier phrase has named the same node.
func (b *binder) isRepeated(p *phrase) bool {
	return slices.Contains(b.extra, p.node) || slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o.node == p.node && o.at < p.at })
}

// owns reports whether a column is said to belong to a phrase.
func (b *binder) owns(p *phrase) bool { return !p.modifier && b.ownedBy(p) != nil }

// isGrouping reports whether a phrase says what there is to be one row for.
func (b *binder) isGrouping(p *phrase) bool {
	if p.modifier || len(b.outer) > 0 {
		return false
	}
	totalled := slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o != p && o.shown && o.aggregates != nil })
	next := b.after(p)
	isBare := next == nil || next.lead&breaks != 0 || next.lead.has(wIn) && next.isCondition()
	isPassive := p.lead.has(wVerb, wOtherVerb, wIs, wTheir) || hasEnding(b.key(p.at-2), "ed") // "requested by"
	isBy := p.lead.has(wBy) && isBare && !isPassive && b.key(p.at-1) != "all" && b.limit == nil
	return p.lead.has(wEach) || totalled && !p.shown && (p.lead.has(wDistinct) || isBy)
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
		} else if p.is(aStep) && slices.Contains(b.same, p.head.predicates[0].item) {
			b.query.apart = true
		} else if p.is(aStep) && !p.head.verb && p.node.word == "" {
			p.node.word = singular(strings.TrimSuffix(strings.ToLower(spell(b.tokens[p.head.from:p.head.to])), " of"))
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
	isNoun := !p.modifier && !p.isCondition() && !p.isVerb() && (!n.isValue() || p.shown || b.owns(p))
	if isNoun && n.isBelow(b.scope) {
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

// ownedBy returns the column that is said to belong to a phrase, or nil.
func (b *binder) ownedBy(p *phrase) *phrase {
	return b.first(func(o *phrase) bool { return o.owner == p })
}
