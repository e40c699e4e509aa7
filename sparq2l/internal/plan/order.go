package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// maxTried is the most operands for which each is tried as the first.
const maxTried = 12

// An arrangement is an order of the operands of a join, with what is expected for each solution that comes in.
type arrangement struct {
	ops  []algebra.Op
	cost float64 // solutions touched
	rows float64 // solutions yielded
}

// order returns the arrangement that is expected to touch the fewest solutions. A keyword match goes first in
// any case, so that its best entities lead the result.
func (p *planner) order(ops []algebra.Op, restrictions []restriction, in known) arrangement {
	if p.ctx.Err() != nil || len(ops) == 1 && !isTriple(ops[0]) {
		return arrangement{ops: ops}
	}
	if first := slices.IndexFunc(ops, leadsByKeywords); first >= 0 && in.once {
		return p.greedy(ops, restrictions, first, in.likely())
	}
	best := p.greedy(ops, restrictions, -1, in.likely())
	for first := 0; first < len(ops) && len(ops) <= maxTried && p.ctx.Err() == nil; first++ {
		if p.scopes.Of(ops[first]).Endless || needsInput(ops[first]) {
			continue
		}
		if other := p.greedy(ops, restrictions, first, in.likely()); other.cost < best.cost {
			best = other
		}
	}
	return best
}

func isTriple(op algebra.Op) bool {
	_, ok := op.(*ast.Triple)
	return ok
}

// A candidate is an operand that has yet to be placed.
type candidate struct {
	op    algebra.Op
	scope algebra.Scope
	rows  float64
	kept  float64 // of those rows, after the conditions on what it binds
	rank  int     // a lower one goes first, whatever the rows
}

// greedy always goes on with the operand that yields least. It begins with ops[first], if there is one.
func (p *planner) greedy(ops []algebra.Op, restrictions []restriction, first int, bound algebra.Vars) arrangement {
	a := arrangement{rows: 1}
	left := make([]candidate, len(ops))
	for i, op := range ops {
		left[i] = candidate{op: op, scope: p.scopes.Of(op)}
		p.assess(&left[i], restrictions, bound)
	}
	for next := first; len(left) > 0; next = -1 {
		if next < 0 {
			next = cheapest(left)
		}
		chosen := left[next]
		a.ops, left = append(a.ops, chosen.op), slices.Delete(left, next, next+1)
		a.cost += a.rows * (lookupCost(a.ops[0], chosen.op) + chosen.rows)
		a.rows = min(a.rows*chosen.kept, math.MaxFloat32)

		added := chosen.scope.Possible.Minus(bound)
		bound = bound.Or(added)
		for i := 0; i < len(left) && p.ctx.Err() == nil; i++ {
			if left[i].scope.Mentioned.Meets(added) {
				p.assess(&left[i], restrictions, bound)
			}
		}
	}
	return a
}

// lookupCost returns the cost of finding where an operand's matches begin. A scan yields its subjects in the order
// of the graph's file, so that their other triples are close at hand.
func lookupCost(first, op algebra.Op) float64 {
	scan, _ := first.(*ast.Triple)
	if t, ok := op.(*ast.Triple); ok && scan != nil && t != scan && t.S.Var == scan.S.Var {
		return 1.0 / scatterCost
	}
	return 1
}

func cheapest(candidates []candidate) (best int) {
	for i := range candidates {
		if a, b := &candidates[i], &candidates[best]; cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.kept, b.kept)) < 0 {
			best = i
		}
	}
	return best
}

func (p *planner) assess(c *candidate, restrictions []restriction, bound algebra.Vars) {
	c.rows, c.rank = p.estimate(c.op, bound), 0
	c.kept = c.rows
	for _, r := range restrictions {
		if c.scope.Certain.Has(r.variable) && !bound.Has(r.variable) {
			c.kept *= r.share
		}
	}
	switch {
	case needsInput(c.op) && !c.scope.Mentioned.Minus(c.scope.Possible).Within(bound):
		c.rank = 3
	case c.scope.Endless: // only once all that narrows its search is known
		c.rank = 2
	case c.rows > 1 && !c.scope.Mentioned.Meets(bound): // a cross product
		c.rank = 1
	}
}

// needsInput reports whether op is a keyword match whose words another operand must bind.
func needsInput(op algebra.Op) bool {
	match, ok := op.(*algebra.Match)
	return ok && match.Words.Var != nil
}

func leadsByKeywords(op algebra.Op) bool {
	switch op := op.(type) {
	case *algebra.Match:
		return !needsInput(op)
	case *algebra.Join:
		return slices.ContainsFunc(op.Ops, leadsByKeywords)
	case *algebra.LeftJoin:
		return leadsByKeywords(op.Left)
	case *algebra.Minus:
		return leadsByKeywords(op.Left)
	case *algebra.Filter:
		return leadsByKeywords(op.Input)
	case *algebra.Extend:
		return leadsByKeywords(op.Input)
	}
	return false
}
