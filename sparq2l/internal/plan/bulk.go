package plan

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// maxBulkSteps bounds the memory of a Bulk step, which holds a batch of solutions for each of its own.
const maxBulkSteps = 16

// inBulk makes a Bulk step of the first steps of a pipeline all of whose solutions are wanted, if
// they touch enough solutions and do more than read one list.
func (p *planner) inBulk(steps Steps) Steps {
	n, rows, cost := 0, 1.0, 0.0
	for ; n < min(len(steps), maxBulkSteps) && onlyReads(steps[n:n+1], new(algebra.Vars)); n++ {
		if lookup, ok := steps[n].(*Lookup); ok {
			rows *= lookup.Rows
		}
		cost += rows
	}
	if n < 2 || cost < float64(p.MinBulk) || !isList(TripleOf(steps[0])) {
		return steps
	}
	var slots algebra.Vars
	onlyReads(steps[:n], &slots)
	return append(Steps{&Bulk{steps[:n], slots.Slots()}}, steps[n:]...)
}

// isList reports whether the matches of a pattern are one of the graph's lists.
func isList(t *ast.Triple) bool {
	return t != nil && t.S.Var != nil && t.P.Var == nil && t.O.Var != t.S.Var
}

// onlyReads reports whether steps do nothing but match triples and test values, so that they need nothing
// of a run but its graph and bind only that graph's terms. It adds what they bind to bound.
func onlyReads(steps Steps, bound *algebra.Vars) bool {
	return !slices.ContainsFunc(steps, func(step Step) bool {
		switch s := step.(type) {
		case *Lookup:
			t, ok := s.Pattern.(*ast.Triple)
			if ok {
				*bound = bound.Or(algebra.VarsOf(t.S.Var, t.P.Var, t.O.Var))
			}
			return !ok
		case *Filter:
			return !onlyTests(s.Condition)
		case *Optional:
			return !onlyReads(s.Steps, bound)
		case *Without:
			return !onlyReads(s.Steps, new(algebra.Vars))
		case *SemiJoin:
			return !onlyReads(s.Steps, new(algebra.Vars))
		}
		return true
	})
}

func onlyTests(condition ast.Expr) bool {
	ok := true
	ast.Walk(condition, func(e ast.Expr) {
		exists, isExists := e.(*Exists)
		ok = ok && ast.Args(e, ast.PathExpression) == nil && (!isExists || onlyReads(exists.Steps, new(algebra.Vars)))
	})
	return ok
}
