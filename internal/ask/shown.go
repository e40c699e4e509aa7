package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// The columns that a table has beyond those that were asked for, so that a person can read its rows.

// finishGroups makes the rows one for each thing, where things are shown by their names.
func (b *binder) finishGroups() {
	q := b.query
	// What is counted or added up and named again, as in "number of open and closed cases", is no group.
	totals := q.aggregates()
	q.columns = slices.DeleteFunc(q.columns, func(c column) bool {
		return c.aggregate == single && !slices.Contains(b.each, c.node) &&
			slices.ContainsFunc(totals, func(t column) bool { return t.node == c.node && c.isValue() == (t.aggregate != count) })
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
		// Counting a thing for each of its own kind gives only ones, and so does counting what was given.
		isOne := func(k *node) bool {
			return k.determines(c.node) || k != c.node && b.identifies(k) && k.holder().determines(c.node) && !c.isValue()
		}
		if c.aggregate == count && (b.isKnown(c.node) || slices.ContainsFunc(q.keys(), isOne)) {
			b.pay(shaping, awkward)
		}
		if c.aggregate == count && c.column() != nil && c.isPinned() { // "how many yes votes"
			q.columns[i].node = holder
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

// explainUnnamed shows, beside a thing that has no name, what tells it from the others.
func (b *binder) explainUnnamed() {
	for _, n := range b.query.keys() {
		if n.isValue() || n.kind.class == graph.None || b.naming(n.kind) != nil {
			continue
		}
		for _, s := range b.standIns(n.kind) {
			if c := n.child(s); !slices.Contains(b.query.keys(), c) && !c.isPinned() {
				b.show(c, single)
				b.query.added = append(b.query.added, c)
			}
		}
	}
}

// completeNames shows both the first and the last name where just "name" was asked for.
func (b *binder) completeNames() {
	isPart := func(s *step) bool {
		role := b.Role(s.predicate)
		return role == schema.GivenName || role == schema.FamilyName ||
			role == schema.OtherName && (b.called(s.predicate, "first") || b.called(s.predicate, "last"))
	}
	for _, p := range b.phrases {
		n := p.node
		if n == nil || n.column() == nil || !slices.Contains(b.query.keys(), n) || p.isTotal() || !b.saysOnlyName(p.head, n.parent.kind) {
			continue
		}
		for _, s := range b.steps(n.parent.kind) {
			if isPart(n.via) && s.isColumn() && isPart(s) {
				b.show(n.parent.child(s), single)
			}
		}
	}
}

// saysOnlyName reports whether a tag is "name", with at most the kind beside it: "customer names".
func (b *binder) saysOnlyName(t *tag, k *kind) bool {
	said := slices.DeleteFunc(slices.Clone(b.tokens[t.from:t.to]), func(t token) bool { return words.IsStop(t.key) || b.repeats(nameWord{key: t.key}, k) })
	return len(said) == 1 && singular(said[0].key) == "name"
}

// maxExtra is the most columns that are shown beyond those that were asked for.
const maxExtra = 3
