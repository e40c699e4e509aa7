package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
)

// maxTried is the most operands for which each is tried as the first.
const maxTried = 12

// order returns the operands of a join in the order that is expected to touch the fewest solutions.
// A keyword match goes first in any case, so that its best entities lead the result.
func (p *planner) order(ops []algebra.Op, in known) []algebra.Op {
	if len(ops) < 2 || p.ctx.Err() != nil {
		return ops
	}
	if first := slices.IndexFunc(ops, leadsByKeywords); first >= 0 && in.once {
		ordered, _ := p.greedy(ops, first, in.likely())
		return ordered
	}
	best, least := p.greedy(ops, -1, in.likely())
	for first := 0; first < len(ops) && len(ops) <= maxTried && p.ctx.Err() == nil; first++ {
		if p.scopes.Of(ops[first]).Endless || needsInput(ops[first]) {
			continue
		}
		if ordered, cost := p.greedy(ops, first, in.likely()); cost < least {
			best, least = ordered, cost
		}
	}
	return best
}

// A candidate is an operand that has yet to be placed.
type candidate struct {
	op    algebra.Op
	scope algebra.Scope
	rows  float64
	rank  int // a lower one goes first, whatever the rows
}

// greedy always goes on with the operand that yields least. It begins with ops[first], if there is one.
func (p *planner) greedy(ops []algebra.Op, first int, bound algebra.Vars) (ordered []algebra.Op, cost float64) {
	left := make([]candidate, len(ops))
	for i, op := range ops {
		left[i] = candidate{op: op, scope: p.scopes.Of(op)}
		p.assess(&left[i], bound)
	}
	for solutions, next := 1.0, first; len(left) > 0; next = -1 {
		if next < 0 {
			next = cheapest(left)
		}
		chosen := left[next]
		ordered, left = append(ordered, chosen.op), slices.Delete(left, next, next+1)
		cost += solutions * (1 + chosen.rows)
		solutions = min(solutions*chosen.rows, math.MaxFloat32)

		added := chosen.scope.Possible.Minus(bound)
		bound = bound.Or(added)
		for i := 0; i < len(left) && p.ctx.Err() == nil; i++ {
			if left[i].scope.Mentioned.Meets(added) {
				p.assess(&left[i], bound)
			}
		}
	}
	return ordered, cost
}

func cheapest(candidates []candidate) (best int) {
	for i := range candidates {
		if a, b := &candidates[i], &candidates[best]; cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.rows, b.rows)) < 0 {
			best = i
		}
	}
	return best
}

func (p *planner) assess(c *candidate, bound algebra.Vars) {
	c.rows, c.rank = p.estimate(c.op, bound), 0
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
