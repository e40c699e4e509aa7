package plan

import (
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// Options are what the planner cannot tell from the algebra.
type Options struct {
	IsSet     bool // a solution that comes again adds nothing to the result
	MinBulk   int  // the fewest solutions that are worth a Bulk step
	MaxSorted int  // the most triples of a predicate whose values there is room to sort
}

type planner struct {
	Options
	ctx    context.Context
	scopes algebra.Scopes
	counts counts
	paths  bool
	twice  bool // the part at hand is planned twice, so none within it may be: that would be exponential
}

// known is what the planner knows of the solutions that come into a step.
type known struct {
	certain  algebra.Vars // bound in all of them
	possible algebra.Vars // bound by earlier steps, perhaps
	constant algebra.Vars // bound outside the enclosing EXISTS, perhaps
	once     bool         // there is only one, and it is empty

	// These hold for the next step alone.
	demand                   // for the solutions that it yields
	wantedOrder *wantedOrder // of those solutions, or nil
	counted     bool         // only their number is wanted
	single      bool         // at most one solution comes in
	opensGraph  bool         // it comes first in a GRAPH, where a bare triple pattern saves trying each graph
}

// likely returns the variables to count on when estimating.
func (k known) likely() algebra.Vars { return k.possible.Or(k.constant) }

func (k known) after(s algebra.Scope) known {
	return known{certain: k.certain.Or(s.Certain), possible: k.possible.Or(s.Possible), constant: k.constant}
}

// afresh returns what is known within a part that is evaluated by itself.
func (k known) afresh(s algebra.Scope) known {
	return known{constant: k.constant.And(s.Mentioned), once: true}
}

// New plans a query for a graph. Once the context has ended it no longer looks for a good plan.
func New(ctx context.Context, g *graph.Graph, q *algebra.Query, options Options) *Plan {
	p := &planner{Options: options, ctx: ctx, scopes: algebra.Scopes{}, counts: newCounts(g)}
	root := p.selection(q.Root, known{once: true}, options.IsSet)
	return &Plan{Root: root, Slots: q.Slots, Paths: p.paths}
}

// plan plans any operator.
func (p *planner) plan(op algebra.Op, in known) Steps { return p.join(algebra.Operands(op), nil, in) }

// operand plans one operand of a join.
func (p *planner) operand(op algebra.Op, in known) Steps {
	if !in.once && p.needsTable(op, in) {
		return Steps{p.table([]algebra.Op{op}, nil, in)}
	}
	hidden := p.kept(op).And(in.possible)
	if hidden.Empty() {
		return p.visible(op, in)
	}
	in.certain, in.possible = in.certain.Minus(hidden), in.possible.Minus(hidden)
	return Steps{&Hide{hidden.Slots(), p.visible(op, in.reading(hidden))}}
}

// needsTable reports whether to evaluate op again for each solution would be wrong or quadratic.
func (p *planner) needsTable(op algebra.Op, in known) bool {
	const fewRows = 8
	s := p.scopes.Of(op)
	switch op := op.(type) {
	case *algebra.Select:
		return true
	case *ast.Values:
		return len(op.Rows) > fewRows
	case *algebra.Filter, *algebra.LeftJoin, *algebra.Minus, *algebra.Extend:
		return !s.Endless && (s.Volatile || !s.Certain.Meets(in.likely()) && !s.Mentioned.Meets(in.constant))
	}
	return false
}

// kept returns the variables whose values from outside would change what op yields, and not merely
// select from it: those that it reads where it may not have bound them itself.
func (p *planner) kept(op algebra.Op) algebra.Vars {
	switch op := op.(type) {
	case *algebra.Filter:
		return p.scopes.OfExpr(op.Conditions...).Mentioned.Minus(p.scopes.Of(op.Input).Certain)
	case *algebra.LeftJoin:
		read := p.scopes.Of(op.Right).Possible.Or(p.scopes.OfExpr(op.Conditions...).Mentioned)
		return read.Minus(p.scopes.Of(op.Left).Certain)
	case *algebra.Minus:
		return p.scopes.Of(op.Right).Possible.Minus(p.scopes.Of(op.Left).Certain)
	case *algebra.Extend:
		return p.readBy(op).Minus(p.scopes.Of(op.Input).Certain)
	}
	return algebra.Vars{}
}

func (p *planner) readBy(op *algebra.Extend) (read algebra.Vars) {
	for _, b := range op.Bindings {
		read = read.Or(p.scopes.OfExpr(b.Expr).Mentioned)
	}
	return read
}

// visible plans an operator that may see all that comes in.
func (p *planner) visible(op algebra.Op, in known) Steps {
	switch op := op.(type) {
	case *algebra.Filter:
		input, conditions := p.sink(op.Input, op.Conditions)
		return p.join(algebra.Operands(input), conditions, in)
	case *algebra.LeftJoin:
		right := p.join(algebra.Operands(op.Right), op.Conditions, in.after(p.scopes.Of(op.Left)).demanding(in.demand))
		read := p.scopes.Of(op.Right).Mentioned.Or(p.scopes.OfExpr(op.Conditions...).Mentioned)
		return append(p.plan(op.Left, in.reading(read)), &Optional{right})
	case *algebra.Minus:
		return append(p.plan(op.Left, in.reading(p.scopes.Of(op.Right).Mentioned)), p.minus(op, in.after(p.scopes.Of(op.Left)))...)
	case *algebra.Extend:
		return append(p.plan(op.Input, in.reading(p.readBy(op))), p.extend(op, in.after(p.scopes.Of(op.Input))))
	case *algebra.Union:
		union := new(Union)
		in.wantedOrder = nil
		for _, branch := range op.Ops {
			union.Branches = append(union.Branches, p.plan(branch, in))
		}
		return Steps{union}
	case *algebra.Graph:
		in.opensGraph = true
		steps := p.plan(op.Input, in.reading(algebra.VarsOf(op.Name.Var)))
		return Steps{&Graph{op.Name, steps, beginsWithTriple(steps)}}
	case *algebra.Group:
		return p.group(op, in)
	case *algebra.Select:
		return Steps{p.selection(op, in.afresh(p.scopes.Of(op)), false)}
	}
	return Steps{&Lookup{op, p.estimate(op, in.likely())}}
}

func beginsWithTriple(steps Steps) bool {
	if len(steps) == 0 {
		return false
	}
	switch first := steps[0].(type) {
	case *Lookup:
		_, isTriple := first.Pattern.(*ast.Triple)
		return isTriple
	case *Hide:
		return beginsWithTriple(first.Steps)
	case *Union:
		return !slices.ContainsFunc(first.Branches, func(branch Steps) bool { return !beginsWithTriple(branch) })
	}
	return false
}

// table plans a join to be evaluated by itself.
func (p *planner) table(ops []algebra.Op, conditions []ast.Expr, in known) *Table {
	s := p.scopes.Of(ops...).Join(p.scopes.OfExpr(conditions...))
	steps := p.join(ops, conditions, in.afresh(s).demanding(in.demand).reading(in.likely()))
	return &Table{Steps: steps, Columns: s.Possible.Slots(), Mentioned: s.Mentioned.Slots()}
}

func (p *planner) minus(op *algebra.Minus, in known) Steps {
	left, right := p.scopes.Of(op.Left), p.scopes.Of(op.Right)
	switch {
	case left.Certain.Meets(right.Certain):
		return Steps{&Without{p.plan(op.Right, in.demanding(p.distinctOn(op.Right, nil)))}}
	case left.Possible.Meets(right.Possible):
		return Steps{&Minus{p.table(algebra.Operands(op.Right), nil, in), left.Possible.And(right.Possible).Slots()}}
	}
	return nil
}

func (p *planner) extend(op *algebra.Extend, in known) *Extend {
	step := new(Extend)
	for _, b := range op.Bindings {
		step.Bindings = append(step.Bindings, ast.Binding{Expr: p.expr(b.Expr, in), Var: b.Var})
		in.possible = in.possible.Or(algebra.VarsOf(b.Var))
	}
	return step
}

func (p *planner) selection(op *algebra.Select, in known, isSet bool) *Select {
	step := &Select{Vars: op.Vars, Distinct: op.Distinct, Offset: op.Offset, Limit: op.Limit}
	var keys []ast.Expr
	for _, key := range op.OrderBy {
		keys, key.Expr = append(keys, key.Expr), p.expr(key.Expr, in.after(p.scopes.Of(op.Input)))
		step.OrderBy = append(step.OrderBy, key)
	}
	if op.Distinct || isSet {
		in.demand = p.distinctOn(op.Input, op.Vars, keys...)
	}
	in.wantedOrder = orderOf(op)
	step.Steps = p.plan(op.Input, in)
	step.Presorted = in.wantedOrder.isMetBy(step.Steps) || len(op.OrderBy) > 0 && byCost(step.Steps, step.OrderBy[0])
	if len(op.OrderBy) > 0 {
		step.Steps = p.inBulk(step.Steps)
	}
	return step
}

// expr plans the patterns within an expression.
func (p *planner) expr(e ast.Expr, in known) ast.Expr {
	return ast.Rewrite(e, func(e ast.Expr) ast.Expr {
		exists, ok := e.(*algebra.Exists)
		if !ok {
			return e
		}
		mentioned := p.scopes.Of(exists.Op).Mentioned
		inner := known{certain: in.certain.And(mentioned), constant: in.likely().And(mentioned)}
		return &Exists{p.plan(exists.Op, inner.demanding(p.distinctOn(exists.Op, nil))), mentioned.Slots()}
	})
}
