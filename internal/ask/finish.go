package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
)

func (b *binder) show(n *node, a aggregate) {
	if c := (column{n, a}); !slices.Contains(b.query.columns, c) {
		b.query.columns = append(b.query.columns, c)
	}
}

// finish settles the columns once all phrases are bound, and rejects a query that answers nothing.
func (b *binder) finish() {
	q := b.query
	if b.limit != nil {
		b.reject(&phrase{at: b.limit.at})
	}
	b.checkDropped()
	b.checkSums()
	b.checkVerbs()
	b.dropKnownColumns()
	b.partition()
	for _, n := range b.each {
		if q.isGrouped() || n.isValue() || len(q.ranks) > 0 {
			standsFor := func(k *node) bool { return k == n || q.isGrouped() && k.parent == n && b.identifies(k) }
			if !slices.ContainsFunc(q.keys(), standsFor) {
				if q.columns = slices.Insert(q.columns, 0, column{node: n}); len(q.ranks) > 0 {
					q.added = append(q.added, n)
				}
			}
		}
	}
	for _, key := range q.order {
		if key.aggregate != single {
			b.show(key.node, key.aggregate)
		}
	}
	if len(q.columns) == 0 {
		b.vague = true
		return
	}
	if first := q.columns[0]; b.everything && !q.isGrouped() && !first.isValue() {
		for _, s := range b.steps(first.kind) {
			if s.isColumn() && !s.many && len(q.columns) <= 16 {
				b.show(first.child(s), single)
			}
		}
	}
	b.findWho()
	b.completeNames()
	asked := len(q.columns)
	if q.isGrouped() {
		b.finishGroups()
	} else {
		b.finishList(asked)
	}
	for i, key := range q.order {
		if j := slices.IndexFunc(q.columns, func(c column) bool { return c.node == key.node }); j >= 0 && key.aggregate == single {
			q.order[i].column = q.columns[j]
		} else if q.isGrouped() && !slices.Contains(q.columns, key.column) {
			b.show(key.node, key.aggregate)
		}
	}
	b.doubtIdleSteps()
	b.vague = slices.ContainsFunc(q.columns, func(c column) bool { return !b.sharesRows(c.node) }) ||
		slices.ContainsFunc(q.order, func(key sortKey) bool { return !b.sharesRows(key.node) })
}

// findWho answers "who" with a person. A book is nobody, nor is a row without a name, but each may refer to somebody.
func (b *binder) findWho() {
	q, p := b.query, b.phrases[0]
	n := q.columns[0].node
	if len(q.columns) > 1 || q.isGrouped() || !p.lead.has(wWho) || n.isValue() || n.kind.class == graph.None {
		return
	}
	isNamed := p.is(aKind) && !p.head.verb
	isObject := isNamed && p.lead.has(wVerb, wOtherVerb) && !p.lead.has(wIs) && p.node == n && !b.isPerson(n.kind) // "who wrote the longest book"
	if !isObject && (isNamed || b.naming(n.kind) != nil) {
		return
	}
	people := slices.DeleteFunc(slices.Clone(b.steps(n.kind)), func(s *step) bool {
		return s.inverse || s.isColumn() || !b.isPerson(s.to) || n.retraces(s)
	})
	if len(people) != 1 || isObject && p.lead.has(wOtherVerb) {
		b.failAt(wWho)
		return
	}
	q.columns[0].node = n.child(people[0])
}

// sharesRows reports whether a node has a value in the query's rows, and not only within a condition.
func (b *binder) sharesRows(n *node) bool { return n.isBeside(b.query.root) }

// isKnown reports whether the question itself says which value or thing a node is.
func (b *binder) isKnown(n *node) bool {
	return n.isPinned() || slices.ContainsFunc(n.children, func(c *node) bool {
		return c.form == stepped && c.column() != nil && c.isPinned() && (b.isNaming(c.column()) || !b.isName(c.via.predicate) && b.identifies(c))
	})
}

// dropKnownColumns leaves out what the question itself has said. If nothing remains, it asks for the other end.
func (b *binder) dropKnownColumns() {
	q := b.query
	named := len(q.columns) > 0 && slices.ContainsFunc(b.phrases, func(p *phrase) bool { return p.node == q.columns[0].node && p.is(aKind) })
	before := slices.Clone(q.columns)
	q.columns = slices.DeleteFunc(q.columns, func(c column) bool { return c.aggregate == single && b.isKnown(c.node) })
	if len(q.columns) < len(before) && slices.ContainsFunc(b.phrases, func(p *phrase) bool {
		return p.shown && p.is(aStep) && !p.head.verb && !p.isCondition() && p.node != nil && b.isKnown(p.node)
	}) {
		b.pay(shaping, 2*awkward) // nobody asks for a mentor and then says who it is
	}
	wants := func(c class) bool {
		return b.trailing.has(c) || slices.ContainsFunc(b.phrases, func(p *phrase) bool { return p.lead.has(c) })
	}
	if len(q.columns) > 0 && !wants(wWhen) && !wants(wWhere) {
		return
	}
	for _, n := range b.soft {
		if !b.isKnown(n) && len(n.tests) == 0 && b.sharesRows(n) {
			b.show(n, single)
			return
		}
	}
	if wants(wWhen) || wants(wWhere) {
		n := b.guessColumn(b.subject, func(s *step) cost.Cost {
			if v := b.values(s); wants(wWhen) {
				return when(v == nil || !v.holdsDates() && !v.holdsYears(), failed)
			}
			return when(!b.calledOneOf(s.predicate, "location"), failed)
		})
		if n != nil {
			b.show(n, single)
		} else if len(q.columns) == 0 || !q.columns[0].isValue() || b.trailing.has(wWhen, wWhere) {
			b.failAt(wWhen, wWhere)
		}
		return
	}
	for _, p := range b.phrases {
		if n := p.node; n != nil && !p.isCondition() && !b.isKnown(n) && b.sharesRows(n) && !p.isVerb() {
			b.show(n, single)
			return
		}
	}
	isMoreThanAName := func(p *phrase) bool { return p.head != nil && !p.is(aValue) || p.comparison != nil || p.lead.has(wWho) }
	if b.first(isMoreThanAName) != nil && !b.isKnown(q.root) {
		b.show(q.root, single)
	} else if named { // "albums named Greatest Hits"
		q.columns = before
		b.pay(shaping, guessed)
	}
}

func (b *binder) failAt(classes ...class) {
	for _, t := range b.tags {
		if slices.Contains(classes, t.class) {
			b.fail(t.from, t.to)
		}
	}
}

// partition holds each contest apart for each of the things that follow "each".
func (b *binder) partition() {
	for i := range b.query.ranks {
		r := &b.query.ranks[i]
		for _, n := range b.each {
			if b.identifies(n) {
				n = n.holder()
			}
			if n.determines(r.by) && r.by.form != total || n == r.by.parent {
				continue
			}
			if r.per = append(r.per, n); r.by.form == total && !r.by.parent.determines(n) {
				r.by.per = append(r.by.per, n)
			}
			if r.limit > 0 {
				b.failAt(wEach) // SPARQL has no good way to keep the first few of each group
			}
		}
	}
}
