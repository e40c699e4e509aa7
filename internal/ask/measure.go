package ask

import (
	"math/big"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/templates/summary"
)

// Questions often leave out the column that they compare or rank by: "longest", "after 2002", "under 2 g".
// This file finds it, by the type of its values and the words of its name.

// guessColumn joins the column that suits best, of the node near or of those around it. bias returns the
// cost of a column, or failed.
func (b *binder) guessColumn(near *node, bias func(*step) cost.Cost) *node {
	if b.scope == nil {
		return nil
	}
	var options []scored[placedStep]
	for n := range b.scope.beside() {
		if n.isValue() {
			continue
		}
		away := when(near != nil && n.itself() != near.holder().itself(), toOne)
		offer := func(at site, k *kind) {
			for _, s := range b.steps(k) {
				if !s.inverse && bias(s) < failed {
					options = append(options, scored[placedStep]{placedStep{at, s}, bias(s) + at.join})
				}
			}
		}
		own := len(options)
		offer(site{from: n, join: away}, n.kind)
		// A row without a name has the age of the person that it refers to, and a product the price of its offer.
		for _, s := range b.steps(n.kind) {
			isPart := !s.inverse && !s.isColumn() && !n.retraces(s) && (b.naming(s.to) == nil || b.naming(n.kind) == nil && !s.many)
			if len(options) == own && (n.typed || n.parent == nil) && isPart && (s.to.class != graph.None || b.numberOf(s.to) == nil) {
				offer(site{from: n, steps: []*step{s}, join: away + toOne}, s.to)
			}
		}
	}
	if len(options) == 0 {
		return nil
	}
	o := choose(b.attempt, options)
	// Where two columns suit alike, the reading is no more than a guess.
	b.pay(shaping, o.cost-o.item.join+when(len(options) > 1 && options[0].cost == options[1].cost, guessed))
	return b.number(b.build(o.item.site).child(o.item.step))
}

// quantity returns the column that holds the one number of a kind that is little else, as the amount of a
// price or the stars of a rating; or nil.
func (c *catalog) quantity(k *kind) *step {
	if k.column != nil {
		return nil
	} else if k.class == graph.None {
		return c.numericLabel(k)
	}
	if name := c.naming(k); name != nil && c.Role(name.predicate) != schema.Label {
		return nil
	}
	numbers := slices.DeleteFunc(slices.Clone(c.steps(k)), func(s *step) bool { return !s.isColumn() || !s.holdsNumbers() || s.holdsYears() || c.isKey(s) })
	if len(numbers) > 1 {
		numbers = slices.DeleteFunc(numbers, func(s *step) bool { return c.naming(k) != nil || !c.called(s.predicate, words.Stem("value")) })
	}
	if len(numbers) != 1 {
		return nil
	}
	return numbers[0]
}

// numericLabel returns the label of things without a class, if it is a number. Some graphs make a node of each
// year. The summary does not tell whose labels are of which sort, so this looks at a few.
func (c *catalog) numericLabel(k *kind) *step {
	pairs := c.Graph.Pairs(k.role.Predicate)
	if !k.role.Object || len(pairs) == 0 {
		return nil
	}
	var found *step
	for pair := range sample(pairs, 8) {
		edges := c.Graph.Out(pair.Object())
		j := slices.IndexFunc(edges[:min(len(edges), 16)], func(e graph.Edge) bool { return c.isName(e.Predicate()) })
		if j < 0 {
			return nil
		} else if found == nil {
			found = c.newStep(k, edges[j].Predicate(), nil, false)
		}
		found.sorts[sortOf(c.Graph, edges[j].Node())]++
		found.triples++
	}
	if found == nil || !found.holdsNumbers() {
		return nil
	}
	return found
}

// values returns the column whose values a step stands for: itself, or the one number of what it leads to.
func (c *catalog) values(s *step) *step {
	if s.isColumn() {
		return s
	}
	return c.numberOf(s.to)
}

func (c *catalog) numberOf(k *kind) *step {
	if !k.measured {
		k.measured, k.quantity = true, c.quantity(k)
	}
	return k.quantity
}

// number returns n if that is a value, and else its one number, or nil.
func (b *binder) number(n *node) *node {
	if n == nil || n.isValue() {
		return n
	}
	if s := b.numberOf(n.kind); s != nil {
		return n.child(s)
	}
	return nil
}

func (n *node) isMeasure() bool {
	return n != nil && n.isValue() && (n.column() == nil || n.column().holdsNumbers() || n.column().holdsDates())
}

// suitsComparison reports whether a step's values are of a type to be compared so.
func (c *catalog) suitsComparison(s *step, with *comparison) bool {
	if with.operator >= contains {
		return s.isColumn() || c.naming(s.to) != nil
	}
	v := c.values(s)
	if with.isSpecific() && v != nil && c.isKey(v) {
		return false
	}
	if len(with.operands) == 0 {
		return v != nil && (v.holdsNumbers() || v.holdsDates())
	}
	switch o := with.operands[0]; {
	case o.number == nil && !o.isDate():
		return with.operator == equal && (s.isColumn() && !s.holdsNumbers() || !s.isColumn() && c.naming(s.to) != nil)
	case v == nil:
		return false
	case v.holdsDates():
		return o.isDate()
	case o.number == nil:
		return false
	case o.unit != nil:
		return v.holdsNumbers() && c.conversion(s, o.unit) != nil
	}
	return v.holdsNumbers() && (!with.temporal || with.operands[0].isDate()) || with.bare && s.isColumn() && !with.operands[0].isDate()
}

// conversion returns what to multiply by to turn a unit into that of a step's values, or nil if there is no telling.
func (c *catalog) conversion(s *step, u *unit) *big.Rat {
	v := c.values(s)
	if v == nil {
		return nil
	}
	for _, named := range [...]*step{v, s} {
		if own := c.unitOf(named, u.dimension); own != nil {
			return new(big.Rat).Quo(u.size, own.size)
		}
	}
	// Money, shares and years of age are seldom named in a column. Lengths, weights and times must be.
	goesUnsaid := u.dimension == "share" || u.dimension == "age" || slices.Contains(english().nouns["currency"], u.dimension)
	if other := c.unitOf(v, ""); goesUnsaid && (other == nil || other.dimension == "scale") {
		return big.NewRat(1, 1)
	}
	return nil
}

// measured returns how well a step suits an adjective, and whether its values run the other way: the older
// a person, the smaller the date of birth.
func (c *catalog) measured(s *step, a *adjective) (price cost.Cost, reversed bool) {
	v := c.values(s)
	if v == nil || !v.holdsNumbers() && !v.holdsDates() {
		return failed, false
	}
	isDate := v.holdsDates() || v.holdsYears()
	for i, m := range a.measures {
		var suits bool
		switch m.stem {
		case "@date":
			suits = isDate
		case "@time", "@length", "@mass":
			suits = !isDate && c.unitOf(v, m.stem[1:]) != nil
		default:
			suits = c.called(s.predicate, m.stem) && !c.isKey(v)
		}
		if suits {
			return lessUsual*cost.Cost(min(i, 3))/2 + when(!s.isColumn(), aside), m.reversed
		}
	}
	return failed, false
}

func (c *catalog) suitsAdjective(s *step, a *adjective) bool {
	price, _ := c.measured(s, a)
	return price < failed
}

// measure joins the column that an adjective measures, and says whether it runs the other way.
func (b *binder) measure(near *node, a *adjective, with *comparison) (n *node, reversed bool) {
	n = b.guessColumn(near, func(s *step) cost.Cost {
		price, _ := b.measured(s, a)
		return price + when(with != nil && !b.suitsComparison(s, with), failed)
	})
	return n, n != nil && b.isReversed(n, a)
}

func (b *binder) isReversed(n *node, a *adjective) bool {
	for ; a != nil && n != nil && n.via != nil && !n.via.inverse; n = n.parent {
		if price, reversed := b.measured(n.via, a); price < failed {
			return reversed
		}
	}
	return false
}

// showMeasure binds "how old".
func (b *binder) showMeasure(p *phrase) {
	next := b.after(p)
	if next != nil && next.head != nil {
		b.mention(next)
	}
	n, reversed := b.measure(b.focus, p.how, nil)
	if n == nil || reversed {
		b.reject(p)
		return
	}
	b.show(n, single)
}

func sortOf(g *graph.Graph, id graph.NodeID) summary.Sort { return summary.SortOf(g.Term(id)) }
