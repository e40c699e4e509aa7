package ask

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
)

// Each thing that a question names is joined to the tree so far by the cheapest route in the summary. That is
// the shortest-path heuristic for a Steiner tree, and the search over choices mends its mistakes.

// A site is a place for a node: at the end of some steps from one that the tree has. With no node to start
// from, it is the root.
type site struct {
	from  *node
	steps []*step
	kind  *kind
	join  cost.Cost
}

// A pull says where the words suggest that a thing belongs.
type pull struct {
	near  *node
	owner bool // it must be that very node, or else it costs
}

// sites returns the places for a thing of a kind, where fits says which kinds will do.
func (b *binder) sites(k *kind, fits func(*kind) bool, to pull) []site {
	if b.scope == nil {
		return []site{{kind: k}}
	}
	var sites []site
	for n := range b.scope.beside() {
		if n.form == total || n.isValue() && n != b.scope {
			continue
		}
		near := to.near == nil || n.itself() == to.near.itself() || n.itself() == to.near.holder().itself()
		away := when(!near, aside+when(to.owner, notOwner))
		if fits(n.kind) {
			sites = append(sites, site{from: n, kind: n.kind, join: away + when(b.cameFrom == n && !near, notOwner)})
		}
		var beyond cost.Cost // of its being the owner's only by way of others
		if to.owner && to.near != nil && near && !n.isValue() {
			beyond = pick(to.near.isValue(), notOwner, notOwner/2)
		}
		found := 0
		for _, r := range b.routes(n.kind) {
			if fits(r.end()) && !n.retraces(r.steps[0]) {
				sites = append(sites, site{n, r.steps, r.end(), away + r.cost + beyond})
				if found++; found == 3 {
					break
				}
			}
		}
	}
	return sites
}

// retraces reports whether a step from n can only lead to a node that n has beside it already.
func (n *node) retraces(s *step) bool { return !s.many && s.from.column == nil && n.leavesBy(s) }

// leavesBy reports whether the tree already follows a step from n, or came to n against it.
func (n *node) leavesBy(s *step) bool {
	same := func(t *step) bool { return t.predicate == s.predicate && t.inverse == s.inverse }
	return n.via != nil && same(n.via.back) || slices.ContainsFunc(n.children, func(c *node) bool { return c.form == stepped && same(c.via) })
}

// build returns the node at a site, and makes those that are missing.
func (b *binder) build(s site) *node {
	b.pay(joining, s.join)
	n := s.from
	if n == nil {
		n = &node{kind: s.kind}
		if b.scope = n; b.query.root == nil {
			b.query.root = n
		}
	}
	for _, st := range s.steps {
		n = n.add(&node{kind: st.to, via: st})
	}
	return n
}

// child returns the node that a step leads to from n: the one that is there, or else a new one.
func (n *node) child(s *step) *node {
	if n.via != nil && n.form == stepped && n.via.inverse && n.via.predicate == s.predicate && !s.inverse {
		return n.parent
	}
	for _, c := range n.children {
		if c.form == stepped && c.via.predicate == s.predicate && c.via.inverse == s.inverse && (len(c.tests) == 0 || !s.many || s.names) {
			return c
		}
	}
	return n.add(&node{kind: s.to, via: s})
}

// placeKind joins a thing of one of a tag's kinds.
func (b *binder) placeKind(t *tag, to pull) *node {
	type option struct {
		site
		named *kind
	}
	var options []scored[option]
	for _, k := range t.kinds {
		for _, s := range b.sites(k.item, func(other *kind) bool { return b.fits(other, k.item) }, to) {
			options = append(options, scored[option]{option{s, k.item}, k.cost + s.join})
		}
	}
	if len(options) == 0 {
		return nil
	}
	o := choose(b.attempt, options)
	b.pay(wording, o.cost-o.item.join)
	n, k := b.build(o.item.site), o.item.named
	// "employees who are managers" narrows the kind, and "managers who are employees" says nothing new.
	if k.class != graph.None && (!n.itself().typed || k.size < n.kind.size) {
		n.kind, n.typed = k, true
	}
	return n
}

// A placed step is one that a tag names, with a site for the node that it leaves.
type placedStep struct {
	site
	step *step
}

// stepOptions returns the ways to join a step that a tag names. bias adds to the cost of a step, or rules it
// out by returning failed.
func (b *binder) stepOptions(t *tag, to pull, bias func(*step) cost.Cost) (options []scored[placedStep]) {
	for _, p := range t.predicates {
		first := len(options)
		for _, s := range b.stepsBy(p.item) {
			more := bias(s)
			if more >= failed {
				continue
			}
			has := func(k *kind) bool { return k.column == nil && b.fits(k, s.from) && b.stepBy(k, p.item) != nil }
			for _, at := range b.sites(s.from, has, to) {
				isKnown := slices.ContainsFunc(options[first:], func(o scored[placedStep]) bool {
					return at.from != nil && o.item.from == at.from && slices.Equal(o.item.steps, at.steps)
				})
				own := b.stepBy(at.kind, p.item)
				if n := len(at.steps); own == nil || isKnown || n > 0 && at.steps[n-1].inverse && b.isSameLink(at.steps[n-1], own) {
					continue
				}
				isThere := t.verb && len(at.steps) == 0 && at.from != nil && at.from.leavesBy(own) // "bouts that Ann won"
				at.join += when(!own.isColumn() && !isThere, b.price(at.steps, own))
				options = append(options, scored[placedStep]{placedStep{at, own}, p.cost + more + at.join + b.lookAhead(at)})
			}
		}
		// Among very many classes, the one in hand need not be one of the largest that have the predicate.
		if to.near != nil && len(options) == first && !to.near.isValue() && to.near.isBelow(b.scope) {
			if s := b.stepBy(to.near.kind, p.item); s != nil && bias(s) < failed {
				options = append(options, scored[placedStep]{placedStep{site{from: to.near, kind: to.near.kind}, s}, p.cost + bias(s)})
			}
		}
	}
	return options
}

// lookAhead guesses, for a root, what it will cost to reach the kinds and values that the question names later.
// It only orders the options, so that the first attempt is a good one.
func (b *binder) lookAhead(at site) (guess cost.Cost) {
	if at.from != nil {
		return 0
	}
	for _, t := range b.tags {
		fits := func(k *kind) bool { return b.fits(k, at.kind) }
		isAbout := slices.ContainsFunc(t.kinds, func(k scored[*kind]) bool { return k.cost == 0 && fits(k.item) }) ||
			slices.ContainsFunc(t.values, func(v scored[*value]) bool { return fits(v.item.owner) }) ||
			slices.ContainsFunc(t.predicates, func(p scored[predicate]) bool { return p.cost == 0 && b.stepBy(at.kind, p.item) != nil })
		guess += when(isHead(t) && !isAbout, aside)
	}
	return guess
}

// take picks one of the ways to join a step, and returns the node that the step leaves.
func (b *binder) take(options []scored[placedStep]) (*node, *step) {
	o := choose(b.attempt, options)
	b.pay(wording, o.cost-o.item.join-b.lookAhead(o.item.site))
	return b.build(o.item.site), o.item.step
}

// forkPoint returns the highest node above n from which several ways may lead to n's place, or nil.
func (n *node) forkPoint() (point *node) {
	for ; n.form == stepped && n.parent != nil; n = n.parent {
		if n.via.many && !n.via.names {
			point = n.parent
		}
	}
	return point
}

// isSameLink reports whether a step follows the predicate of a link, or is the copy of its key.
func (c *catalog) isSameLink(link, s *step) bool {
	if s.isColumn() {
		s = c.twin(s)
	}
	return s != nil && s.predicate == link.predicate
}
