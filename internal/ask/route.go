package ask

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
)

// A route is a way from one kind to another.
type route struct {
	steps []*step
	cost  cost.Cost
}

func (r route) end() *kind { return r.steps[len(r.steps)-1].to }

// routes returns the cheapest few ways from a kind to each kind near it, cheapest first. It is Dijkstra's
// search, with each kind settled several times.
func (c *catalog) routes(from *kind) []route {
	const maxLength, perKind, maxRoutes = 6, 3, 160
	if from.routes != nil {
		return from.routes
	}
	from.routes = []route{}
	settled := map[*kind]int{}
	var queue []route // dearest first
	extend := func(r route, at *kind) {
		for _, s := range c.steps(at) {
			passed := slices.ContainsFunc(r.steps, func(t *step) bool { return c.fits(t.from, s.to) && t.from.class == s.to.class })
			if s.isColumn() || passed || c.isIdentity(s) && c.fits(at, s.to) || settled[s.to] == perKind || len(r.steps) > 0 && s.to == at {
				continue
			}
			price := r.cost + c.price(r.steps, s)
			if len(queue) >= maxRoutes && price >= queue[len(queue)-maxRoutes].cost {
				continue
			}
			i, _ := slices.BinarySearchFunc(queue, price, func(q route, price cost.Cost) int { return cmp.Compare(price, q.cost) })
			queue = slices.Insert(queue, i, route{append(slices.Clip(r.steps), s), price})
		}
	}
	for extend(route{}, from); len(queue) > 0 && len(from.routes) < maxRoutes; {
		r := queue[len(queue)-1]
		queue = queue[:len(queue)-1]
		if settled[r.end()] < perKind {
			settled[r.end()]++
			if from.routes = append(from.routes, r); len(r.steps) < maxLength && r.end() != from {
				extend(r, r.end())
			}
		}
	}
	return from.routes
}

// price returns the cost of a step that comes after some others.
func (c *catalog) price(before []*step, s *step) cost.Cost {
	if s.from.column != nil {
		return 0
	}
	subjects := s.from.size
	if s.inverse {
		subjects = s.to.size
	}
	price := seldom - seldom*cost.Cost(min(16, 16*s.triples/max(subjects, 1)))/16
	var last *step
	if len(before) > 0 && before[len(before)-1].from.column == nil {
		last = before[len(before)-1]
	}
	switch {
	case s.inverse:
		return price + toMany + when(last != nil && !last.inverse, sideways)
	case last != nil && last.inverse && c.naming(s.from) == nil:
		return price + pastLinkRow
	case s.many:
		return price + toMany
	}
	return price + toOne
}

// isOnlyLink reports whether a step is the only one between its two kinds, so that its name adds nothing.
func (c *catalog) isOnlyLink(s *step) bool {
	return s.from.class != graph.None && !slices.ContainsFunc(c.steps(s.from), func(o *step) bool {
		return o.to == s.to && (o.predicate != s.predicate || o.inverse != s.inverse)
	})
}
