package plan

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A restriction is what the conditions of a join say of one variable alone.
type restriction struct {
	variable *ast.Var
	within   *value.Range // nil if they set no range
	share    float64      // of the solutions that are expected to pass
}

// restrictions reads the conditions that compare a variable with a constant, or look for a text in one.
func (p *planner) restrictions(ops []algebra.Op, conditions []ast.Expr) (all []restriction) {
	for _, c := range conditions {
		v, within, isRange := rangeOf(c)
		if !isRange {
			v = p.soughtIn(c)
		}
		at := slices.IndexFunc(all, func(r restriction) bool { return r.variable == v })
		if v == nil || p.ctx.Err() != nil {
			continue
		} else if at < 0 {
			at, all = len(all), append(all, restriction{variable: v, share: 1})
		}
		if r := &all[at]; !isRange {
			r.share = likelyToMatch
		} else if r.within != nil {
			*r.within = r.within.Intersect(within)
		} else {
			r.within = &within
		}
	}
	for i, r := range all {
		if t := tripleWithObject(ops, r.variable); t != nil && r.within != nil {
			all[i].share *= p.counts.share(t.P.Term, r.within.Has)
		}
	}
	return all
}

// rangeOf reads a condition such as "?v < 5" or "2020 = YEAR(?v)".
func rangeOf(condition ast.Expr) (v *ast.Var, within value.Range, ok bool) {
	c, isCall := condition.(*ast.Call)
	if !isCall || value.RelationOf(c.Name) == 0 {
		return nil, within, false
	}
	relation, left, right := value.RelationOf(c.Name), c.Args[0], c.Args[1]
	if n, isNode := left.(ast.Node); isNode && n.Var == nil {
		relation, left, right = relation.Reversed(), right, left
	}
	constant, _ := right.(ast.Node)
	bound := value.Of(constant.Term)
	within, ok = value.RangeOf(relation, bound)
	if _, isNumber := bound.Number(); isNumber && ast.Args(left, "YEAR") != nil {
		left, within = ast.Args(left, "YEAR")[0], within.OfYears()
	}
	return ast.VarOf(left), within, ok && ast.VarOf(left) != nil
}

// soughtIn returns the one variable of a condition that few values are likely to pass, or nil.
func (p *planner) soughtIn(condition ast.Expr) *ast.Var {
	c, isCall := condition.(*ast.Call)
	if !isCall || !slices.Contains([]string{"=", "IN", "CONTAINS", "STRSTARTS", "STRENDS", "REGEX"}, c.Name) {
		return nil
	}
	return p.soleVariable(c)
}

// tripleWithObject returns an operand that binds a variable to the objects of one predicate, or nil.
func tripleWithObject(ops []algebra.Op, v *ast.Var) *ast.Triple {
	for _, op := range ops {
		if t, ok := op.(*ast.Triple); ok && t.O.Var == v && t.P.Var == nil {
			return t
		}
	}
	return nil
}
