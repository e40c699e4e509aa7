package plan

import (
	"math"
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// This file decides when a join starts from the values of a predicate in their order, which pays where a
// filter leaves few of them or ORDER BY … LIMIT wants only the first. It goes by samples of the graph and
// never by what has been sorted already, so that a query always gives its rows in the same order.

// Costs, in solutions touched.
const (
	scatterCost = 3  // of coming to a triple by its value, and not in the order of the file
	sortCost    = 6  // of sorting a row
	startCost   = 32 // of finding where a range begins
	// worstRatio is how much dearer a plan may turn out if the first rows come last after all.
	worstRatio = 16
)

// A wantedOrder is the first key by which solutions are going to be sorted.
type wantedOrder struct {
	variable   *ast.Var
	descending bool
	rows       float64 // how many of the first are wanted
}

// arrange orders the operands of a join, and says whether a step through ordered values is to go before them.
func (p *planner) arrange(ops []algebra.Op, conditions []ast.Expr, in known) (first *Ordered, _ []algebra.Op) {
	for _, op := range ops {
		p.counts.noteDomain(op)
	}
	restrictions := p.restrictions(ops, conditions)
	plain := p.order(ops, restrictions, in)
	if !in.once || in.opensGraph || !in.constant.Empty() || len(ops) > maxTried || p.scopes.Of(ops...).Endless || slices.ContainsFunc(ops, leadsByKeywords) {
		return nil, plain.ops
	}
	sorting, wanted := 0.0, in.wantedOrder
	if wanted != nil {
		sorting = min(plain.rows, wanted.rows) * sortCost
		if !slices.ContainsFunc(restrictions, func(r restriction) bool { return r.variable == wanted.variable }) {
			restrictions = append(restrictions, restriction{variable: wanted.variable, share: 1})
		}
	}
	best, least := plain.ops, plain.cost+sorting
	for _, r := range restrictions {
		t, sorts := tripleWithObject(ops, r.variable), wanted != nil && wanted.variable == r.variable
		if t == nil || r.within == nil && !sorts || !p.isSortable(t) {
			continue
		}
		rest := p.order(ops, restrictions, in.after(algebra.Scope{Possible: algebra.VarsOf(r.variable)}))
		values := max(1, p.counts.spread(t.P.Term).objects*r.share)
		cost := scatterCost * values * (1 + rest.cost)
		if in.counted && len(ops) == 1 { // the triples of a value are counted without being read
			cost = values
		} else if !sorts {
			cost += sorting
		} else if cost < worstRatio*(plain.cost+sorting) {
			cost *= min(1, wanted.rows/plain.rows+1/values)
		}
		if cost += startCost; cost < least {
			first = &Ordered{Predicate: t.P.Term, Var: r.variable, Within: r.within, Sorted: sorts, Descending: sorts && wanted.descending, Rows: values}
			best, least = rest.ops, cost
		}
	}
	return first, best
}

// isSortable reports whether a pattern's objects are mostly numbers or dates, and few enough to sort. Texts
// take so much longer to sort than to scan that a single query would not gain.
func (p *planner) isSortable(t *ast.Triple) bool {
	isScalar := func(v value.Value) bool { return v.Scalar() != value.Scalar{} }
	return p.counts.count("", t.P.Term, "") <= p.MaxSorted && p.counts.share(t.P.Term, isScalar) > 0.5
}

// orderOf returns the order that a query wants of its input, or nil.
func orderOf(op *algebra.Select) *wantedOrder {
	if len(op.OrderBy) == 0 || ast.VarOf(op.OrderBy[0].Expr) == nil {
		return nil
	}
	wanted := &wantedOrder{ast.VarOf(op.OrderBy[0].Expr), op.OrderBy[0].Descending, math.Inf(1)}
	if op.Limit != ast.NoLimit {
		wanted.rows = float64(op.Offset) + float64(op.Limit)
	}
	return wanted
}

// extremeOf returns the order in which the first solution settles a group that asks for one MIN or MAX, or nil.
func extremeOf(op *algebra.Group) *wantedOrder {
	if len(op.Keys) > 0 || len(op.Aggregates) != 1 {
		return nil
	}
	if a := op.Aggregates[0]; (a.Name == "MIN" || a.Name == "MAX") && ast.VarOf(a.Arg) != nil {
		return &wantedOrder{ast.VarOf(a.Arg), a.Name == "MAX", 1}
	}
	return nil
}

// isMetBy reports whether steps yield their solutions in the order, which may be nil.
func (w *wantedOrder) isMetBy(steps Steps) bool {
	if w == nil || len(steps) == 0 {
		return false
	}
	switch first := steps[0].(type) {
	case *Reduce:
		return w.isMetBy(first.Steps)
	case *Ordered:
		return first.Sorted && first.Var == w.variable && first.Descending == w.descending
	}
	return false
}
