package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// What is held against a finished query: words that it has bound, but that do nothing in it.

// doubtIdleSteps makes a reading pay for a word that does nothing in it, as "win" does in "bouts whose loser is
// Ann and that have a winner", where every bout has one.
func (b *binder) doubtIdleSteps() {
	q := b.query
	for _, p := range b.phrases {
		n := p.node
		if !p.is(aStep) || n == nil || n.via == nil || p.head.plural && n.isValue() || !n.via.always || len(n.tests)+len(n.children) > 0 || n.parent.isGroup() && len(n.parent.children) == 1 {
			continue
		}
		isUsed := slices.ContainsFunc(q.columns, func(c column) bool { return c.node == n }) || slices.Contains(b.extra, n) && !n.required ||
			slices.ContainsFunc(q.ranks, func(r rank) bool { return r.by == n || r.of == n }) || q.refersTo(n)
		b.pay(shaping, when(!isUsed && slices.Contains(n.parent.children, n), awkward))
	}
}

// checkVerbs rejects a verb that has no place and joins nothing: "customers who left".
func (b *binder) checkVerbs() {
	named := map[*node]bool{}
	for _, p := range b.phrases {
		if n := p.node; n != nil {
			named[pick(p.isCondition(), n, n.holder().itself())] = true
		}
	}
	joins := len(named) > 1 || b.query.isGrouped() && len(b.each)+len(b.query.keys()) > 0 || len(b.query.ranks) > 0
	for _, t := range b.looseVerbs {
		if !joins {
			b.fail(t.from, t.to)
		}
	}
	// Where several links lead between two kinds, the verb said which: "matches lost by".
	for n := range b.query.root.all() {
		isNamed := b.first(func(p *phrase) bool { return p.is(aStep) && n.via != nil && p.head.names(n.via.predicate) }) != nil
		if n.via != nil && !n.isValue() && !isNamed && n.via.from.column == nil && n.via.from.class != graph.None && !b.isOnlyLink(n.via) {
			b.failAt(wOtherVerb)
		}
	}
	// "cancelled orders" are not all orders.
	for _, p := range b.phrases {
		if t := p.verb; t != nil && p.head != nil && (p.shown && !p.lead.has(wWho, wShow) || t.to == p.head.from && p.is(aKind) && p.node == b.query.root) {
			b.fail(t.from, t.to)
		}
	}
}

// checkSums rejects a sum or an average of lists that repeat a value.
func (b *binder) checkSums() {
	totals := b.query.aggregates()
	for n := range b.query.root.all() {
		if n.form == total && n.of != nil {
			totals = append(totals, column{n.of, n.aggregate})
		}
	}
	for _, c := range totals {
		if s := c.column(); s != nil && b.folds[s.predicate] != nil && b.folds[s.predicate].repeats && (c.aggregate == sum || c.aggregate == average) {
			b.fail(0, len(b.tokens))
		}
	}
}

// checkDropped rejects a negation or a number of things that no other rule has had a use for.
func (b *binder) checkDropped() {
	if b.first(func(p *phrase) bool { return p.lead.has(wNot) }) == nil {
		b.failAt(wNot)
	}
	for _, p := range b.phrases {
		if (p.operand || p.modifier) && p.lead.has(wNot) {
			b.failAt(wNot)
		}
		if p.limit > 0 && !slices.ContainsFunc(b.query.ranks, func(r rank) bool { return r.limit == p.limit }) {
			b.failAt(anOperand)
		}
	}
}
