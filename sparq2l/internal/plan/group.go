package plan

import (
	"slices"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

func (p *planner) group(op *algebra.Group, in known) Steps {
	input := p.scopes.Of(op.Input)
	onlyCounts := len(op.Aggregates) > 0 && !slices.ContainsFunc(op.Aggregates, func(a *ast.Aggregate) bool {
		return a.Name != "COUNT" || a.Distinct || a.Arg != nil && !input.Certain.Has(ast.VarOf(a.Arg))
	})
	in.demand, in.wantedOrder, in.counted = p.demandOf(op), extremeOf(op), onlyCounts && len(op.Keys) == 0
	step := &Group{Steps: p.plan(op.Input, in), Columns: op.Visible, Keys: op.Keys}
	step.FirstOnly = in.wantedOrder.isMetBy(step.Steps)
	copies := new(Extend) // HAVING and ORDER BY often repeat an aggregate
	for _, written := range op.Aggregates {
		if at := slices.IndexFunc(step.Aggregates, func(a *ast.Aggregate) bool { return isSame(a, written) }); at >= 0 {
			copies.Bindings = append(copies.Bindings, ast.Binding{Expr: ast.Node{Var: step.Aggregates[at].Var}, Var: written.Var})
			continue
		}
		a := *written
		a.Arg = p.expr(a.Arg, in.after(input))
		step.Aggregates = append(step.Aggregates, &a)
	}
	if last := len(step.Steps) - 1; onlyCounts && last >= 0 {
		if t := TripleOf(step.Steps[last]); t != nil && step.Steps[last].(*Lookup).Rows > 1 {
			step.Steps, step.Counted = step.Steps[:last], t
		}
	}
	step.Clustered = clusteredBy(step.Steps)
	if step.Steps = p.inBulk(step.Steps); copies.Bindings == nil {
		return Steps{step}
	}
	return Steps{step, copies}
}

// clusteredBy returns the subject of the list with which steps begin, or nil. Every list is sorted by subject.
func clusteredBy(steps Steps) *ast.Var {
	if len(steps) == 0 {
		return nil
	}
	if reduce, ok := steps[0].(*Reduce); ok {
		return clusteredBy(reduce.Steps)
	}
	if t := TripleOf(steps[0]); isList(t) {
		return t.S.Var
	}
	return nil
}

// isSame reports whether two aggregates apply one function to one variable.
func isSame(a, b *ast.Aggregate) bool {
	return a.Name == b.Name && a.Distinct == b.Distinct && a.Separator == b.Separator && ast.VarOf(a.Arg) != nil && ast.VarOf(a.Arg) == ast.VarOf(b.Arg)
}
