package plan

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

func isPathTriple(op algebra.Op) bool {
	_, ok := op.(*ast.PathTriple)
	return ok
}

// joinPaths plans a join with a path variable. Whatever describes the path's ends, or the terms that
// its filters name, is evaluated first: the search can use it, whereas a test afterwards might
// refuse paths without end. Unrelated descriptions of the two ends stay two tables, not their product.
func (p *planner) joinPaths(ops []algebra.Op, conditions []ast.Expr, in known) Steps {
	p.paths, in.demand, in.wantedOrder = true, demand{}, nil
	first := p.bestAnchored(ops, in)
	pattern := ops[first].(*ast.PathTriple)
	ops, later := split(slices.Delete(slices.Clone(ops), first, first+1), func(op algebra.Op) bool {
		s := p.scopes.Of(op)
		return !s.Endless && !s.Mentioned.Has(pattern.Path)
	})
	onPath, _ := split(conditions, func(c ast.Expr) bool {
		return p.scopes.OfExpr(c).Mentioned.Has(pattern.Path) && !hasExists(c)
	})
	path := algebra.VarsOf(pattern.Path)
	sources, ops := p.connected(ops, p.scopes.OfExpr(onPath...).Mentioned.Or(algebra.VarsOf(pattern.S.Var)))
	targets, ops := p.connected(ops, algebra.VarsOf(pattern.O.Var))
	later = append(later, ops...)

	step := &Trails{Pattern: pattern}
	if start := pattern.S.Var; p.relates(sources, pattern) && !p.twice {
		p.twice = true
		starts, _ := p.ends(sources, conditions, in.demanding(demand{true, algebra.VarsOf(start)}))
		step.Starts = starts.Steps
		step.Sources, conditions = p.ends(sources, conditions, in.after(algebra.Scope{Certain: algebra.VarsOf(start), Possible: algebra.VarsOf(start)}))
		p.twice = false
	} else {
		step.Sources, conditions = p.ends(sources, conditions, in)
	}
	step.Targets, conditions = p.ends(targets, conditions, in)
	certain := in.certain.Or(p.scopes.Of(sources...).Certain).Or(path)
	listed := p.scopes.Of(pattern).Join(p.scopes.Of(targets...))
	step.Conditions, _ = split(onPath, func(c ast.Expr) bool {
		return p.settled(c, certain, listed.Possible.Or(p.scopes.Of(later...).Possible))
	})
	step.Through, step.Conditions = through(step.Conditions, pattern.Path)
	step.Arguments = p.scopes.OfExpr(step.Conditions...).Mentioned.Minus(path).Slots()
	return append(Steps{step}, p.join(later, conditions, in.after(listed).after(p.scopes.Of(sources...)))...)
}

// relates reports whether operands pair the start of a path with its end, and do so alike each time.
func (p *planner) relates(ops []algebra.Op, path *ast.PathTriple) bool {
	s := p.scopes.Of(ops...)
	return s.Certain.Has(path.S.Var) && s.Possible.Has(path.O.Var) && path.S.Var != path.O.Var && !s.Volatile
}

// through takes from the conditions the first containsAny that looks for the value of a variable.
func through(conditions []ast.Expr, path *ast.Var) (terms []ast.Node, others []ast.Expr) {
	for i, c := range conditions {
		args := ast.Args(c, ast.ContainsAny)
		if args == nil || ast.VarOf(args[0]) != path {
			continue
		}
		terms = nil
		for _, arg := range args[1:] {
			if n, ok := arg.(ast.Node); ok && n.Var != path {
				terms = append(terms, n)
			}
		}
		if len(terms) == len(args)-1 && slices.ContainsFunc(terms, func(n ast.Node) bool { return n.Var != nil }) {
			return terms, slices.Delete(conditions, i, i+1)
		}
	}
	return nil, conditions
}

// bestAnchored returns the place of the path triple of which most ends are known without a path.
func (p *planner) bestAnchored(ops []algebra.Op, in known) (best int) {
	finite, _ := split(ops, func(op algebra.Op) bool { return !p.scopes.Of(op).Endless })
	bound, most := in.likely().Or(p.scopes.Of(finite...).Possible), -1
	for i, op := range ops {
		pattern, ok := op.(*ast.PathTriple)
		if !ok {
			continue
		}
		anchors := 0
		for _, end := range []ast.Node{pattern.S, pattern.O} {
			if end.Var == nil || bound.Has(end.Var) {
				anchors++
			}
		}
		if anchors > most {
			best, most = i, anchors
		}
	}
	return best
}

// connected returns the operands that are joined, directly or not, to the variables, and the others.
func (p *planner) connected(ops []algebra.Op, vars algebra.Vars) (joined, others []algebra.Op) {
	for {
		var more []algebra.Op
		more, ops = split(ops, func(op algebra.Op) bool { return p.scopes.Of(op).Mentioned.Meets(vars) })
		if more == nil {
			return joined, ops
		}
		joined, vars = append(joined, more...), vars.Or(p.scopes.Of(more...).Mentioned)
	}
}

// ends plans the operands that describe an end of a path, with the conditions on them alone.
func (p *planner) ends(ops []algebra.Op, conditions []ast.Expr, in known) (*Table, []ast.Expr) {
	s := p.scopes.Of(ops...)
	own, rest := split(conditions, func(c ast.Expr) bool {
		cs := p.scopes.OfExpr(c)
		return !cs.Volatile && cs.Mentioned.Within(s.Certain)
	})
	return &Table{Steps: p.join(ops, own, in), Columns: s.Possible.Slots(), Mentioned: s.Mentioned.Slots()}, rest
}

// byCost reports whether the steps yield in the order of a key because they list paths by length.
func byCost(steps Steps, key ast.SortKey) bool {
	if len(steps) == 0 || key.Descending {
		return false
	}
	trails, ok := steps[0].(*Trails)
	for _, step := range steps {
		if extend, extends := step.(*Extend); extends {
			for _, b := range extend.Bindings {
				if b.Var == ast.VarOf(key.Expr) {
					key.Expr = b.Expr
				}
			}
		}
	}
	cost := ast.Args(key.Expr, ast.Cost)
	return ok && cost != nil && ast.VarOf(cost[0]) == trails.Pattern.Path
}
