package plan

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// join plans a join with conditions that may see all that comes in. Each condition is tested as soon
// as no later step can change its variables.
func (p *planner) join(ops []algebra.Op, conditions []ast.Expr, in known) Steps {
	ops, conditions = p.prepare(ops, conditions, in)
	if slices.ContainsFunc(ops, isPathTriple) {
		return p.joinPaths(ops, conditions, in)
	}
	first, ops := p.arrange(ops, conditions, in)
	later := make([]algebra.Scope, len(ops)+1) // of the operands from each on
	for i, op := range slices.Backward(ops) {
		later[i] = later[i+1].Join(p.scopes.Of(op))
	}
	var stages []stage
	whole, tested := in, p.scopes.OfExpr(conditions...).Mentioned
	if first != nil {
		binds := algebra.VarsOf(first.Var)
		stages, in = append(stages, stage{Steps{first}, binds, binds, true}), in.after(algebra.Scope{Certain: binds, Possible: binds})
	}
	for i := 0; ; {
		if len(stages) > 0 || len(ops) == 0 { // a filter that came first would keep GRAPH from going by its pattern
			var ready []ast.Expr
			ready, conditions = split(conditions, func(c ast.Expr) bool {
				return i == len(ops) || p.ctx.Err() == nil && p.settled(c, in.certain, later[i].Possible)
			})
			for _, c := range ready {
				stages = append(stages, stage{steps: Steps{&Filter{p.expr(c, in), p.soleVariable(c)}}, reads: p.scopes.OfExpr(c).Mentioned, costly: hasExists(c)})
			}
		}
		if i == len(ops) {
			return whole.pipeline(stages)
		}
		before := func(next int) known { return in.demanding(whole.demand).reading(tested).reading(later[next].Mentioned) }
		var steps Steps
		taken := p.island(ops[i:], in)
		if table, rest := p.hashJoin(taken, conditions, before(i+len(taken)), later[i].Possible); table != nil {
			steps, conditions = Steps{table}, rest
		} else {
			taken, steps = ops[i:i+1], p.operand(ops[i], before(i+1))
		}
		s := p.scopes.Of(taken...)
		binds := s.Possible.Minus(in.certain)
		stages = append(stages, stage{steps, binds, s.Mentioned, !binds.Empty()})
		single := (in.once || in.single) && len(taken) == 1 && yieldsOne(taken[0])
		in, i = in.after(s), i+len(taken)
		in.single = single
	}
}

// yieldsOne reports whether op is a subquery that cannot have more than one solution.
func yieldsOne(op algebra.Op) bool {
	switch op := op.(type) {
	case *algebra.Select:
		return op.Limit == 1 || yieldsOne(op.Input)
	case *algebra.Extend:
		return yieldsOne(op.Input)
	case *algebra.Filter:
		return yieldsOne(op.Input)
	case *algebra.Group:
		return len(op.Keys) == 0
	}
	return false
}

// settled reports whether a condition can be tested ahead of steps that may bind the later variables.
func (p *planner) settled(condition ast.Expr, certain, later algebra.Vars) bool {
	s := p.scopes.OfExpr(condition)
	return !s.Volatile && (!s.Mentioned.Meets(later) || s.Mentioned.And(later).Within(certain))
}

// prepare puts conditions to work on the operands, beyond testing what those yield.
func (p *planner) prepare(ops []algebra.Op, conditions []ast.Expr, in known) ([]algebra.Op, []ast.Expr) {
	if len(conditions) == 0 {
		return ops, nil
	}
	var prepared []algebra.Op
	var rest []ast.Expr
	free := p.scopes.Of(ops...).Certain.Minus(in.likely())
	for _, c := range conditions {
		if values := pinned(c); values != nil && free.Has(values.Vars[0]) {
			prepared, free = append(prepared, values), free.Minus(algebra.VarsOf(values.Vars...))
		} else {
			rest = append(rest, c)
		}
	}
	for _, op := range ops {
		prepared = append(prepared, p.prunePaths(op, rest))
	}
	return prepared, rest
}

// island returns the leading operands that share variables with one another and none with what comes
// in, so that they would yield the same for every solution.
func (p *planner) island(ops []algebra.Op, in known) []algebra.Op {
	if in.once || in.single {
		return nil
	}
	var vars algebra.Vars
	likely := in.likely()
	for i, op := range ops {
		s := p.scopes.Of(op)
		if s.Endless || s.Mentioned.Meets(likely) || i > 0 && !s.Mentioned.Meets(vars) || needsInput(op) {
			return ops[:i]
		}
		vars = vars.Or(s.Possible)
	}
	return ops
}

// hashJoin plans an island as a table, unless it is one pattern that is as quick to read again. It
// also returns the conditions that the table does not take in.
func (p *planner) hashJoin(island []algebra.Op, conditions []ast.Expr, in known, later algebra.Vars) (*Table, []ast.Expr) {
	if len(island) == 0 {
		return nil, nil
	}
	bound := p.scopes.Of(island...).Certain
	own, rest := split(conditions, func(c ast.Expr) bool {
		s := p.scopes.OfExpr(c)
		return !s.Volatile && s.Mentioned.Within(bound)
	})
	build, probe := p.equated(rest, bound, in.likely().Minus(later.Minus(in.certain)))
	if len(island) == 1 && own == nil && build == nil {
		return nil, nil
	}
	table := p.table(island, own, in)
	table.Build, table.Probe = build, probe
	return table, rest
}
