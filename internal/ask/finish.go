package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
)

// maxExtra is the most columns that are shown beyond those that were asked for.
const maxExtra = 3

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
	// A row of a table that has no names is nobody.
	if first := q.columns[0]; len(q.columns) == 1 && b.phrases[0].lead.has(wWho) && !first.isValue() && first.kind.class != graph.None &&
		b.naming(first.kind) == nil && (!b.phrases[0].is(aKind) || b.phrases[0].head.verb) {
		b.failAt(wWho)
	}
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
	b.vague = slices.ContainsFunc(q.columns, func(c column) bool { return !b.sharesRows(c.node) }) ||
		slices.ContainsFunc(q.order, func(key sortKey) bool { return !b.sharesRows(key.node) })
}

// sharesRows reports whether a node has a value in the query's rows, and not only within a condition.
func (b *binder) sharesRows(n *node) bool { return n.isBeside(b.query.root) }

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

// dropKnownColumns leaves out what the question itself has said. If nothing remains, it asks for the other end.
func (b *binder) dropKnownColumns() {
	q := b.query
	isKnown := func(n *node) bool {
		return n.isPinned() || slices.ContainsFunc(n.children, func(c *node) bool {
			return c.column() != nil && c.isPinned() && (b.isNaming(c.column()) || !b.isName(c.via.predicate) && b.identifies(c))
		})
	}
	named := len(q.columns) > 0 && slices.ContainsFunc(b.phrases, func(p *phrase) bool { return p.node == q.columns[0].node && p.is(aKind) })
	before := slices.Clone(q.columns)
	q.columns = slices.DeleteFunc(q.columns, func(c column) bool { return c.aggregate == single && isKnown(c.node) })
	if len(q.columns) < len(before) && slices.ContainsFunc(b.phrases, func(p *phrase) bool {
		return p.shown && p.is(aStep) && !p.head.verb && !p.isCondition() && p.node != nil && isKnown(p.node)
	}) {
		b.pay(shaping, awkward) // nobody asks for a mentor and then says who it is
	}
	wants := func(c class) bool {
		return slices.ContainsFunc(b.phrases, func(p *phrase) bool { return p.lead.has(c) })
	}
	if len(q.columns) > 0 && !wants(wWhen) && !wants(wWhere) {
		return
	}
	for _, n := range b.soft {
		if !isKnown(n) && len(n.tests) == 0 && b.sharesRows(n) {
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
		} else if len(q.columns) == 0 || !q.columns[0].isValue() {
			b.failAt(wWhen, wWhere)
		}
		return
	}
	for _, p := range b.phrases {
		if n := p.node; n != nil && !p.isCondition() && !isKnown(n) && b.sharesRows(n) && !p.isVerb() {
			b.show(n, single)
			return
		}
	}
	isMoreThanAName := func(p *phrase) bool { return p.head != nil && !p.is(aValue) || p.comparison != nil || p.lead.has(wWho) }
	if b.first(isMoreThanAName) != nil && !isKnown(q.root) {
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

// finishGroups makes the rows one for each thing, where things are shown by their names.
func (b *binder) finishGroups() {
	q := b.query
	// A thing that is counted and named again, as in "number of open and closed cases", is no group.
	counted := q.aggregates()
	q.columns = slices.DeleteFunc(q.columns, func(c column) bool {
		return c.aggregate == single && !c.isValue() && slices.Contains(counted, column{c.node, count}) && !slices.Contains(b.each, c.node)
	})
	for i, c := range q.columns {
		holder := c.holder()
		isCounted := slices.ContainsFunc(q.columns, func(o column) bool { return o.aggregate != single && holder.determines(o.node) })
		if c.aggregate == single && b.identifies(c.node) && !isCounted && !slices.Contains(q.keys(), holder) {
			if b.isLabel(c.node) {
				q.showHolder(i)
			} else {
				q.columns = append(q.columns, column{node: holder})
			}
		}
		// Counting a thing for each of its own kind gives only ones.
		if c.aggregate == count && slices.ContainsFunc(q.keys(), func(k *node) bool { return k.determines(c.node) }) {
			b.pay(shaping, awkward)
		}
	}
	slices.SortStableFunc(q.columns, func(a, b column) int { return int(min(a.aggregate, count)) - int(min(b.aggregate, count)) })
	b.explainUnnamed()
}

// showHolder shows a thing in the place of its name.
func (q *query) showHolder(i int) {
	name := q.columns[i].node
	q.columns[i].node = name.parent
	isUsed := len(name.tests) > 0 || slices.ContainsFunc(q.ranks, func(r rank) bool { return r.of == name || slices.Contains(r.per, name) })
	for j, key := range q.order {
		if key.node == name {
			q.order[j].node = name.parent
		}
	}
	for n := range q.root.all() {
		isUsed = isUsed || n.of == name || slices.Contains(n.per, name)
	}
	if !isUsed && !slices.ContainsFunc(q.columns, func(c column) bool { return c.node == name }) {
		name.parent.children = slices.DeleteFunc(name.parent.children, func(c *node) bool { return c == name })
	}
}

// isLabel reports whether a column is what its holder is called by, so that the one can be shown for the other.
func (b *binder) isLabel(n *node) bool {
	s := n.column()
	if s == nil || len(n.children) > 0 || s.many || !s.always {
		return false
	}
	role := b.Role(s.predicate)
	isRival := func(o *step) bool { return o.predicate != s.predicate && o.isColumn() && b.Role(o.predicate) <= role }
	rivals := slices.ContainsFunc(b.steps(s.from), isRival)
	return !rivals && (role <= schema.FullName || role == schema.Title)
}

// finishList adds to a list the things that its values belong to, and the values that it was picked by.
func (b *binder) finishList(asked int) {
	q := b.query
	distinct := b.distinct || slices.ContainsFunc(b.phrases, func(p *phrase) bool { return p.shown && p.lead.has(wDistinct) })
	// Where a value has a total, or conditions of its own, the rows are about it and not about its holder.
	isAbout := func(n *node) bool { return n.isValue() && len(n.children) > 0 }
	hasThing := slices.ContainsFunc(q.columns, func(c column) bool { return !c.isValue() || isAbout(c.node) })
	for i, c := range q.columns {
		if b.isLabel(c.node) && !slices.Contains(q.keys(), c.parent) && (!distinct || c.parent.typed) {
			hasThing = true
			q.showHolder(i)
		}
	}
	if first := q.columns[0]; !hasThing && !distinct {
		q.columns, q.added = slices.Insert(q.columns, 0, column{node: first.holder()}), append(q.added, first.holder())
	}
	b.explainUnnamed()
	for _, key := range q.order {
		b.extra = append(b.extra, key.node)
	}
	for _, n := range b.extra {
		if len(q.columns) < asked+maxExtra && b.isWorthShowing(n) {
			b.show(n, single)
			q.added = append(q.added, n)
		}
	}
}

// isWorthShowing reports whether a node that the rows were picked by tells something new, and turns no row into several.
func (b *binder) isWorthShowing(n *node) bool {
	q := b.query
	isGone := n.parent == nil || !slices.Contains(n.parent.children, n)
	if isGone || !b.sharesRows(n) || n.isPinned() || slices.Contains(q.keys(), n) {
		return false
	}
	if n.column() != nil && b.isNaming(n.column()) && slices.Contains(q.keys(), n.parent) {
		return false
	}
	return slices.ContainsFunc(q.keys(), func(k *node) bool { return k.determines(n) }) ||
		slices.ContainsFunc(q.ranks, func(r rank) bool { return r.by == n }) ||
		slices.ContainsFunc(q.order, func(k sortKey) bool { return k.node == n })
}

// explainUnnamed shows, beside a thing that has no name, the column that is called as its kind is.
func (b *binder) explainUnnamed() {
	for _, n := range b.query.keys() {
		if n.isValue() || n.kind.class == graph.None || b.naming(n.kind) != nil {
			continue
		}
		for _, s := range b.steps(n.kind) {
			if s.isColumn() && !s.many && !b.anyWord(s.predicate, func(w nameWord) bool { return !b.repeats(w, n.kind) }) {
				b.show(n.child(s), single)
				break
			}
		}
	}
}

// completeNames shows both the first and the last name where just "name" was asked for.
func (b *binder) completeNames() {
	for _, p := range b.phrases {
		n := p.node
		if !p.shown || n == nil || n.column() == nil || p.head.to > p.head.from+1 || singular(b.key(p.head.from)) != "name" || p.isTotal() {
			continue
		}
		isPart := func(s *step) bool {
			return b.Role(s.predicate) == schema.GivenName || b.Role(s.predicate) == schema.FamilyName
		}
		for _, s := range b.steps(n.parent.kind) {
			if isPart(n.via) && s.isColumn() && isPart(s) {
				b.show(n.parent.child(s), single)
			}
		}
	}
}
