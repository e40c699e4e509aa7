package ask

import "slices"

// A negation, a list of alternatives and a total each hold the phrases that follow them, up to a word that ends
// the clause. Here the binder goes into those groups and comes out again.

// A frame is what to return to when a group ends.
type frame struct {
	scope, noun *node
	opener      *phrase
	hasNoun     bool // the group has a noun of its own, to which more may be attached
}

// enter ends the groups that a phrase is no longer within, and begins those that it opens.
func (b *binder) enter(p *phrase) {
	if p.modifier || p.operand {
		return
	}
	switch {
	case p.lead.has(wOr) && b.within(either):
		for b.scope.form != either {
			b.leave()
		}
		b.open(b.scope.group(clause), p)
	case p.lead.has(wOr):
		b.reject(p)
	case p.lead&breaks != 0 || p.shown || p.extreme != nil:
		b.leaveAll()
		if p.lead.has(wAnd, wBut) && p.lead&openers != 0 && b.subject != nil {
			b.noun = b.subject
		}
	}
	if p.lead.has(wBoth) {
		b.both = p
	}
	if !p.either && !p.lead.has(wNot) {
		return
	}
	if b.scope == nil && !b.guessRoot(p) {
		b.reject(p)
		return
	}
	// "not in France or Germany" is neither, so a negation holds its alternatives.
	if p.lead.has(wNot) {
		b.open(b.anchor(p).group(absent), p)
	}
	if p.either {
		b.open(b.anchor(p).group(either), p)
		b.open(b.scope.group(clause), p)
	}
}

// anchor returns the node that a negation or an alternative is about.
func (b *binder) anchor(p *phrase) *node {
	n := b.noun
	if n == nil || !n.isBelow(b.scope) {
		return b.scope
	}
	// "cities that have no customer" is about the cities, but "cities not in Brazil" about whatever has the city.
	isOfHolders := p.lead.has(wHas) && (p.is(aKind) && b.fits(p.head.kinds[0].item, n.holder().kind) ||
		p.lead.has(wNot) && n.column() != nil && !b.identifies(n) && !b.isUnique(n.column()) && !n.parent.typed)
	if n.column() != nil && !isOfHolders {
		n = n.holder()
	}
	if n.form == total || n.form == period {
		return n.holder()
	}
	return n
}

// guessRoot makes a root for a question that opens with a condition: "not directed by Kubrick".
func (b *binder) guessRoot(p *phrase) bool {
	if !p.is(aStep) {
		return false
	}
	b.subject = b.build(site{kind: b.stepsBy(p.head.predicates[0].item)[0].from})
	return true
}

func (b *binder) open(group *node, p *phrase) {
	b.outer = append(b.outer, frame{scope: b.scope, noun: b.noun, opener: p})
	b.scope, b.noun, b.focus = group, group, group
}

func (b *binder) leave() {
	f := b.outer[len(b.outer)-1]
	if g := b.scope; g != nil && g.isGroup() && len(g.children)+len(g.tests) == 0 && !g.typed {
		b.reject(f.opener) // it would deny nothing
	}
	b.outer, b.scope, b.noun, b.focus = b.outer[:len(b.outer)-1], f.scope, f.noun, f.noun
}

func (b *binder) leaveAll() {
	for len(b.outer) > 0 {
		b.leave()
	}
}

func (b *binder) within(f form) bool {
	return slices.ContainsFunc(b.outer, func(o frame) bool { return o.scope != nil && o.scope.form == f })
}

// leaveIfComplete ends a group that is one condition: what follows "not in Brazil" is not denied too.
func (b *binder) leaveIfComplete(p *phrase) {
	next := b.after(p)
	for len(b.outer) > 0 && p.isCondition() && !b.outer[len(b.outer)-1].hasNoun && b.scope != nil && b.scope.isGroup() &&
		(next == nil || !next.lead.has(wOr) && !b.echoes(next)) {
		b.leave()
	}
}
