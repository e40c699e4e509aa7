package plan

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// split parts a list into the items that pass a test and the others.
func split[T any](items []T, test func(T) bool) (pass, others []T) {
	for _, item := range items {
		if test(item) {
			pass = append(pass, item)
		} else {
			others = append(others, item)
		}
	}
	return pass, others
}

// sink moves conditions on op into op where that leaves the result as it is. It returns the new
// operator, and the conditions that stay outside.
func (p *planner) sink(op algebra.Op, conditions []ast.Expr) (algebra.Op, []ast.Expr) {
	// into filters an operand of op by the conditions that mention none of the variables bound later.
	into := func(operand algebra.Op, later algebra.Vars) algebra.Op {
		var sunk []ast.Expr
		sunk, conditions = split(conditions, func(c ast.Expr) bool {
			s := p.scopes.OfExpr(c)
			return !s.Volatile && !s.Mentioned.Meets(later)
		})
		return algebra.FilterOf(operand, sunk)
	}
	switch o := op.(type) {
	case *algebra.LeftJoin:
		later := p.scopes.Of(o.Right).Possible.Minus(p.scopes.Of(o.Left).Certain)
		op = &algebra.LeftJoin{Left: into(o.Left, later), Right: o.Right, Conditions: o.Conditions}
	case *algebra.Minus:
		op = &algebra.Minus{Left: into(o.Left, algebra.Vars{}), Right: o.Right}
	case *algebra.Extend:
		var later algebra.Vars
		for _, b := range o.Bindings {
			later, conditions = later.Or(algebra.VarsOf(b.Var)), withCostInlined(conditions, b)
		}
		op = &algebra.Extend{Input: into(o.Input, later), Bindings: o.Bindings}
	}
	return op, conditions
}

// withCostInlined turns "?n < 4" into "cost(??p) < 4" after "BIND(cost(??p) AS ?n)", so that the
// bound can prune the search.
func withCostInlined(conditions []ast.Expr, b ast.Binding) []ast.Expr {
	if ast.Args(b.Expr, ast.Cost) == nil {
		return conditions
	}
	inlined := slices.Clone(conditions)
	for i, c := range inlined {
		if call, ok := c.(*ast.Call); ok && value.RelationOf(call.Name) != 0 {
			args := slices.Clone(call.Args)
			if at := slices.IndexFunc(args, func(arg ast.Expr) bool { return ast.VarOf(arg) == b.Var }); at >= 0 {
				args[at] = b.Expr
				inlined[i] = &ast.Call{Name: call.Name, Args: args}
			}
		}
	}
	return inlined
}

// prunePaths copies conditions into an operand that lists paths, which could otherwise go on
// listing for ever those that a filter outside it refuses.
func (p *planner) prunePaths(op algebra.Op, conditions []ast.Expr) algebra.Op {
	s := p.scopes.Of(op)
	if _, bare := op.(*ast.PathTriple); bare || !s.Endless {
		return op
	}
	conditions, _ = split(conditions, func(c ast.Expr) bool {
		cs := p.scopes.OfExpr(c)
		return !cs.Volatile && !hasExists(c) && cs.Mentioned.Within(s.Certain)
	})
	switch op := op.(type) {
	case *algebra.Union:
		union := new(algebra.Union)
		for _, branch := range op.Ops {
			union.Ops = append(union.Ops, algebra.FilterOf(branch, conditions))
		}
		return union
	case *algebra.Graph:
		conditions, _ = split(conditions, func(c ast.Expr) bool { return !p.scopes.OfExpr(c).Mentioned.Has(op.Name.Var) })
		return &algebra.Graph{Name: op.Name, Input: algebra.FilterOf(op.Input, conditions)}
	case *algebra.Filter:
		return algebra.FilterOf(op, conditions)
	}
	sunk, _ := p.sink(op, conditions)
	return sunk
}

// soleVariable returns the variable whose value alone decides that of an expression, or nil.
func (p *planner) soleVariable(e ast.Expr) (v *ast.Var) {
	if s := p.scopes.OfExpr(e); s.Volatile || len(s.Mentioned.Slots()) != 1 || hasExists(e) {
		return nil
	}
	ast.Walk(e, func(part ast.Expr) { v = cmp.Or(v, ast.VarOf(part)) })
	return v
}

func hasExists(e ast.Expr) (found bool) {
	ast.Walk(e, func(e ast.Expr) {
		_, is := e.(*algebra.Exists)
		found = found || is
	})
	return found
}

// pinned returns the IRIs to which a condition such as "?x = :a" or "?x IN (:a, :b)" ties a
// variable, as values to look up by. Literals will not do, as different ones can be equal.
func pinned(condition ast.Expr) *ast.Values {
	call, ok := condition.(*ast.Call)
	if !ok || call.Name != "=" && call.Name != "SAMETERM" && call.Name != "IN" {
		return nil
	}
	args := call.Args
	if len(args) == 2 && ast.VarOf(args[0]) == nil {
		args = []ast.Expr{args[1], args[0]}
	}
	values, seen := &ast.Values{Vars: []*ast.Var{ast.VarOf(args[0])}}, map[rdf.Term]bool{}
	for _, arg := range args[1:] {
		n, _ := arg.(ast.Node)
		if n.Term.Kind() != rdf.KindIRI {
			return nil
		}
		if !seen[n.Term] {
			values.Rows, seen[n.Term] = append(values.Rows, []rdf.Term{n.Term}), true
		}
	}
	return values
}

// equated finds a condition "build = probe" whose one side reads only the rows of a table, and whose
// other side reads only what is bound before it.
func (p *planner) equated(conditions []ast.Expr, table, before algebra.Vars) (build, probe ast.Expr) {
	reads := func(e ast.Expr, vars algebra.Vars) bool {
		s := p.scopes.OfExpr(e)
		return !s.Mentioned.Empty() && s.Mentioned.Within(vars) && !s.Volatile && !hasExists(e)
	}
	for _, c := range conditions {
		sides := append(ast.Args(c, "="), ast.Args(c, "SAMETERM")...)
		for i, side := range sides {
			if reads(side, table) && reads(sides[1-i], before) {
				return side, sides[1-i]
			}
		}
	}
	return nil, nil
}
