package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// A comparison may be with something other than a number: "above the average", "older than Ann".

// against returns what a node is compared with where that is no number: another column of the same row, or
// an aggregate of a tree of its own.
func (b *binder) against(p *phrase, n *node, op operator) *node {
	i := slices.IndexFunc(b.phrases, func(o *phrase) bool { return o.operand && o.at >= p.at && !o.bound })
	if i < 0 || op > atLeast || op == equal && !p.comparison.isSame() {
		return nil
	}
	o := b.phrases[i]
	if op == equal {
		return b.sameAs(o, n)
	}
	// "the average of their department" would be one for each row, which the model cannot hold.
	isTheirs := func(p *phrase) bool { return p != nil && p.head != nil && p.lead.has(wTheir) && p.lead&breaks == 0 }
	if isTheirs(b.after(o)) || isTheirs(o) && o.is(aKind) {
		return nil
	}
	namesOther := o.is(aStep) && n.via != nil && (!o.head.names(n.via.predicate) || o.owner != nil && o.owner.modifier)
	if namesOther && !o.isTotal() {
		if other := b.number(b.mention(o)); other.isMeasure() && other != n {
			b.extra = append(b.extra, other)
			return other
		}
		return nil
	}
	if n.form == total {
		return b.againstTotal(o, n)
	}
	// "above the average", "older than Ann", "dearer than any album by Queen"
	t := &node{form: total, aggregate: pick(op > atMost != o.lead.has(wAny), maximum, minimum)}
	if o.extreme != nil && o.aggregates == nil && o.is(aStep) || o.head == nil {
		o.extremeAsAggregate()
	}
	if o.aggregates != nil {
		t.aggregate = o.aggregates[0]
	}
	top := n.holder()
	if top.kind.class == graph.None && top.via != nil && !top.via.inverse || top.via != nil && b.values(top.via) == n.via && !top.typed {
		top = top.parent
	}
	root := t.add(&node{kind: top.kind, typed: top.itself().typed})
	root.parent, t.of = nil, graft(n, top, root)
	b.open(root, o)
	b.outer[len(b.outer)-1].hasNoun = true
	if o.head != nil {
		if named := b.mention(o); named != nil && namesOther {
			t.of = b.number(named)
		} else if named == nil || named == root && !o.isTotal() && b.after(o) == nil && !b.hasModifier(o) {
			return nil
		}
	}
	if !t.of.isMeasure() || t.aggregate == count {
		return nil
	}
	return t
}

// sameAs returns the like of a node for the thing that a phrase names: the city of Ann, in "the same city as Ann".
func (b *binder) sameAs(o *phrase, n *node) *node {
	if n.parent == nil || n.form != stepped || o.head == nil || o.is(aStep) || o.isTotal() {
		return nil
	}
	top := n.parent
	for top.via != nil && !top.typed && top.form == stepped {
		top = top.parent
	}
	root := &node{kind: top.kind, typed: top.itself().typed}
	t := &node{form: total, aggregate: single, of: graft(n, top, root), children: []*node{root}}
	b.open(root, o)
	b.outer[len(b.outer)-1].hasNoun = true
	if named := b.mention(o); named == nil || named.isBelow(t.of) || named == root && b.after(o) == nil && !b.hasModifier(o) {
		return nil
	}
	return t
}

// againstTotal returns the like of a total for other things: "more albums than Queen", "more than the average".
func (b *binder) againstTotal(o *phrase, n *node) *node {
	if len(n.children) == 0 || !n.of.isBelow(n.children[0]) {
		return nil
	}
	root := &node{kind: n.parent.kind, typed: n.parent.itself().typed}
	like := root.add(&node{form: total, aggregate: n.aggregate})
	like.of = graft(n.of, n.children[0], like.add(&node{form: clause, kind: root.kind}))
	t := &node{form: total, aggregate: maximum, of: like, children: []*node{root}}
	if o.aggregates != nil {
		t.aggregate = o.aggregates[0]
	}
	b.open(root, o)
	if o.is(aValue) && b.mention(o) == nil || t.aggregate == count || o.head != nil && !o.is(aValue) && o.aggregates == nil {
		return nil
	}
	o.bound = true
	return t
}

func (b *binder) hasModifier(p *phrase) bool {
	i := slices.Index(b.phrases, p) + 1
	return i < len(b.phrases) && b.phrases[i].modifier
}

// modifierOf returns the modifier nearest to the head of a phrase that has any.
func (b *binder) modifierOf(p *phrase) *phrase { return b.phrases[slices.Index(b.phrases, p)+1] }
