package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// total binds a phrase that counts or adds up, and compares nothing.
func (b *binder) total(p *phrase) {
	if p.lead.has(wBy) && b.limit != nil && b.limit.extreme != nil { // "top 3 genres by number of tracks"
		b.rankBy(b.limit, b.totalFor(p, p.aggregates[0]), b.limit.extreme)
		return
	}
	if len(b.outer) > 0 || !p.shown && p.lead.has(wThat) {
		b.reject(p)
		return
	}
	for _, a := range p.aggregates {
		if c, ok := b.aggregated(p, a); ok {
			b.show(c.node, c.aggregate)
		} else {
			b.reject(p)
		}
	}
	// "the average price and weight"
	next := b.after(p)
	if p.is(aStep) && p.aggregates[0] != count && b.isQuantity(next) && next.shown && next.lead&^setOf(wAnd, wComma) == 0 && !next.isTotal() {
		next.aggregates = p.aggregates
	}
}

// aggregated returns the column for one aggregate of a phrase.
func (b *binder) aggregated(p *phrase, a aggregate) (column, bool) {
	if p.head == nil {
		return b.impliedAggregate(p, a)
	}
	if b.isPerThing(p) {
		per := b.after(p)
		per.operand, b.noun = true, b.mention(per)
		n := b.totalFor(p, count)
		return column{n, a}, n != nil
	}
	n := b.mention(p)
	if n == nil {
		return column{}, false
	}
	if p.is(aValue) { // "how many engineers"
		n = b.described(p, n)
	} else if p.isCondition() {
		n = b.holderOf(n)
	}
	if terms := b.yes(n.column()); a == count && terms != nil && !p.lead.has(wDistinct) { // "how many smokers"
		n = b.test(p, n, test{operator: equal, terms: terms}).holder()
	}
	isNumber := n.column() != nil && n.column().holdsNumbers() && !b.isKey(n.column()) && !n.column().holdsYears()
	switch {
	case a == count && isNumber && !p.lead.has(wDistinct):
		// "how many officers", where the column is a number of them
		isCount := p.head.plural || b.called(n.via.predicate, "number") || b.called(n.via.predicate, "count")
		return column{n, decide(b.attempt, shaping, b.countOrSum(p, isCount))}, true
	case a == count, a == sum && !n.isMeasure() && (p.lead.has(wCount) || p.is(aKind) && p.head.plural && b.number(n) == nil):
		return column{n, count}, true
	case !isNumber && p.lead.has(wCount):
		return column{}, false
	}
	n = b.number(n)
	return column{n, a}, n.isMeasure() && (a >= minimum || n.column() == nil || !n.column().holdsDates())
}

func (b *binder) countOrSum(p *phrase, isCount bool) []scored[aggregate] {
	if !isCount {
		return []scored[aggregate]{{count, guessed}}
	}
	// Beside other columns it is the column itself: "name and number of employees".
	listed := slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o != p && o.shown && !o.isTotal() })
	return []scored[aggregate]{{sum, when(listed, lessUsual)}, {single, when(!listed, lessUsual)}}
}

// isPerThing reports whether a phrase is an aggregate of counts: "the average number of tracks per album".
func (b *binder) isPerThing(p *phrase) bool {
	next := b.after(p)
	return p.is(aKind) && p.lead.has(wCount) && p.aggregates != nil && p.aggregates[0] > sum &&
		next != nil && next.head != nil && !next.isCondition() && next.lead.has(wEach, wIn, wOf, wBy)
}

// impliedAggregate returns the column for "how many are there" and "on average".
func (b *binder) impliedAggregate(p *phrase, a aggregate) (column, bool) {
	if a == count || a == sum && p.lead.has(wCount) {
		if next := b.after(p); b.subject == nil && next != nil && next.head != nil && b.mention(next) == nil {
			return column{}, false
		}
		if b.scope == nil && len(b.largestKinds(2)) == 1 { // "how many rows"
			b.subject = b.build(site{kind: b.largestKinds(1)[0]})
		} else if b.subject == nil {
			return column{}, false
		}
		counted := b.subject
		if i := slices.IndexFunc(b.query.ranks, func(r rank) bool { return r.by.form == total && r.by.aggregate == count }); i >= 0 {
			return column{node: b.query.ranks[i].by}, true
		}
		if b.noun != nil && !b.noun.isValue() && !p.lead.has(wEach) {
			counted = b.noun
		}
		// "hardware count": the noun is what is counted, not a column beside the count.
		b.query.columns = slices.DeleteFunc(b.query.columns, func(c column) bool { return c == column{node: counted} })
		return column{counted, count}, true
	}
	for i, c := range slices.Backward(b.query.columns) {
		if c.aggregate == single && c.isMeasure() {
			b.query.columns = slices.Delete(b.query.columns, i, i+1)
			return column{c.node, a}, true
		}
	}
	return column{}, false
}

// totalFor returns a node for an aggregate that is compared or ranked: one value for each of the things that
// the question is about. It leaves the binder within the total, so that what follows narrows what is counted.
func (b *binder) totalFor(p *phrase, a aggregate) *node {
	owner := b.totalOwner(p)
	if owner == nil {
		return nil
	}
	// If the tree has the thing that is counted, then what was said of it holds for the count.
	shared := b.existing(p, owner) || p.extreme != nil && b.hasEach(owner)
	t := owner.add(&node{form: total})
	if !shared {
		b.open(t.add(&node{form: clause, kind: owner.kind}), p)
		b.outer[len(b.outer)-1].hasNoun = true
	}
	n := b.counted(p, owner)
	if n == nil {
		return nil
	}
	isNumber := n.column() != nil && n.column().holdsNumbers() && !b.isKey(n.column()) && !p.lead.has(wDistinct)
	switch {
	case a == count && isNumber:
		a = sum
	case a == sum && !n.isMeasure() && (p.lead.has(wCount) || b.number(n) == nil):
		a = count
	case a != count:
		if n = b.number(n); !n.isMeasure() {
			return nil
		}
	}
	t.aggregate, t.of = a, n
	if owner.determines(n) { // "the number of employees", where each department has a column for that
		if a == count {
			return nil // it would always be 1
		}
		b.pay(shaping, when(p.aggregates != nil && p.aggregates[0] != count && !p.lead.has(wCount), awkward))
		owner.children = slices.DeleteFunc(owner.children, func(c *node) bool { return c == t })
		if !shared {
			top := b.scope
			if b.leave(); n.isBelow(top) {
				return graft(n, top, owner)
			}
		}
		return n
	}
	return t
}

// totalOwner returns the node for each of whose things there is a total.
func (b *binder) totalOwner(p *phrase) *node {
	var options []scored[*node]
	offer := func(n *node, price cost.Cost) {
		if n != nil && n.form != total && n.isBelow(b.scope) {
			options = lowest(options, n, price)
		}
	}
	if b.scope == nil {
		return nil
	}
	var asked *node
	if len(b.query.columns) > 0 && b.query.columns[0].aggregate == single {
		asked = b.query.columns[0].node
	}
	// The noun just before "that" or "with" is likeliest, and then what is asked for.
	isListed := asked != nil && b.noun != nil && b.noun != asked && b.noun.isValue() && b.noun.parent == asked.holder() // "ids and types of"
	offer(pick(isListed, asked, b.noun), when(!p.lead.has(wThat, wHas) && asked != nil && b.noun != asked.holder(), lessUsual))
	offer(b.noun, lessUsual)
	if asked != nil {
		offer(asked, aside)
	}
	for _, n := range b.each {
		offer(n, aside)
	}
	offer(b.subject, lessUsual)
	for i, o := range options {
		// A name stands for its thing, and nothing is counted for itself.
		if n := o.item; n.column() != nil && b.identifies(n) && !b.names(p, n.holder()) {
			options[i].item = n.holder()
		} else if b.names(p, n) {
			options[i].cost += 2 * awkward
		}
	}
	if len(options) == 0 {
		return b.scope
	}
	return decide(b.attempt, shaping, options)
}

// identifies reports whether a column is its holder's name or id.
func (b *binder) identifies(n *node) bool {
	s := n.column()
	return s != nil && (b.isName(s.predicate) || b.calledOneOf(s.predicate, "identifier") && b.twin(s) == nil && b.isPlainKey(s))
}

// isPlainKey reports whether a key is that of its own kind: "id" or "customer id", but not "status code".
func (b *binder) isPlainKey(s *step) bool {
	return !slices.ContainsFunc(b.namesOf(s.predicate)[0], func(w nameWord) bool {
		return !words.IsStop(w.key) && !slices.Contains(english().nouns["identifier"], w.key) && !b.repeats(w, s.from)
	})
}

// names reports whether the head of a phrase names a node.
func (b *binder) names(p *phrase, n *node) bool {
	return p.is(aKind) && b.fits(p.head.kinds[0].item, n.kind) || p.is(aStep) && n.column() != nil && p.head.names(n.column().predicate)
}

// existing reports whether the tree has what a phrase counts, other than below the owner alone.
func (b *binder) existing(p *phrase, owner *node) bool {
	if len(b.outer) > 0 {
		return false
	}
	if p.head == nil || p.bound || p.is(aValue) && owner.isValue() {
		return true
	}
	for n := range b.scope.beside() {
		if n == owner || n.isValue() || !n.typed && n != b.focus && !owner.isBelow(n) && !slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o.node == n }) {
			continue
		}
		if b.names(p, n) || p.is(aStep) && b.stepBy(n.kind, p.head.predicates[0].item) != nil {
			return true
		}
	}
	return owner.isValue()
}

// hasEach reports whether the question asks for one answer for each of something other than n.
func (b *binder) hasEach(n *node) bool {
	return slices.ContainsFunc(b.phrases, func(o *phrase) bool { return o.lead.has(wEach) && o.node != n })
}

// counted returns the node that a total is over.
func (b *binder) counted(p *phrase, owner *node) *node {
	if p.head != nil {
		n := b.mention(p)
		if n != nil && p.is(aValue) {
			// "the most comedies" counts what has the genre of that name, and not the genre.
			holder := n.holder()
			if n.column() != nil && b.isName(n.column().predicate) && holder.form == stepped && holder.parent != nil && holder.parent.itself() != owner {
				return holder.parent
			}
			return holder
		}
		return n
	}
	// With no noun, it is the rows that have the value, or the last thing named, or whatever refers to the owner.
	if f := b.focus; f != nil && f.isBelow(b.query.root) && !owner.determines(f.holder()) {
		return f.holder()
	}
	if owner.isValue() {
		return owner.holder()
	}
	for n := range b.scope.beside() {
		if !n.isValue() && !owner.determines(n) {
			return n
		}
	}
	var options []scored[*step]
	for _, s := range b.steps(owner.kind) {
		if s.inverse {
			options = append(options, scored[*step]{s, lessUsual * cost.Cost(1+len(options))})
		}
	}
	if len(options) == 0 {
		return nil
	}
	return owner.child(decide(b.attempt, shaping, options))
}
