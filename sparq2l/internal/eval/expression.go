package eval

import (
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// An expression computes a value from the solution at hand.
type expression func() value.Value

func (f *frame) expr(e ast.Expr) expression {
	switch e := e.(type) {
	case ast.Node:
		return f.valueOf(e)
	case *ast.Call:
		full, quick := f.call(e), f.comparison(e)
		if quick == nil {
			return full
		}
		return func() value.Value {
			if holds, ok := quick(); ok {
				return value.Bool(holds)
			}
			return full()
		}
	case *ast.PathPattern:
		return f.pathTest(e, e.Path)
	case *plan.Exists:
		inner := f.newFrame()
		found := inner.any(e.Steps)
		return func() value.Value {
			inner.enter(f, f.row, e.Mentioned)
			return value.Bool(found())
		}
	}
	panic("eval: unknown expression")
}

// exprID is expr for a value that goes into a row.
func (f *frame) exprID(e ast.Expr) func() id {
	if n, ok := e.(ast.Node); ok {
		cell := f.cell(n)
		return func() id { return *cell }
	}
	quick, full := f.scalar(e).orUnknown(), f.expr(e)
	return func() id {
		if s := quick(); s.OK() {
			return f.internNumber(s)
		}
		return f.internValue(full())
	}
}

func (f *frame) exprs(list []ast.Expr) []expression {
	compiled := make([]expression, len(list))
	for i, e := range list {
		compiled[i] = f.expr(e)
	}
	return compiled
}

// valueOf reads a term only when its cell has changed, which for an outer loop's variable is seldom.
func (f *frame) valueOf(n ast.Node) expression {
	cell := f.cell(n)
	var last id
	var v value.Value
	return func() value.Value {
		if *cell != last {
			last, v = *cell, value.Of(f.term(*cell))
		}
		return v
	}
}

func (f *frame) call(c *ast.Call) expression {
	switch c.Name {
	case "&&", "||":
		return f.logical(f.exprs(c.Args), c.Name == "||")
	case "!":
		operand := f.expr(c.Args[0])
		return func() value.Value { return value.Not(operand()) }
	case "IN":
		return f.in(c)
	case "IF":
		return choice(f.exprs(c.Args))
	case "COALESCE":
		return f.coalesce(f.exprs(c.Args))
	case "BOUND":
		cell := f.cell(c.Args[0].(ast.Node))
		return func() value.Value { return value.Bool(*cell != unbound) }
	case "=", "!=":
		return f.equality(c)
	case ast.Cost:
		return f.cost(ast.VarOf(c.Args[0]))
	case ast.IsSimple, ast.ContainsAny, ast.ContainsAll:
		return f.pathTest(c, ast.VarOf(c.Args[0]))
	case ast.PathExpression:
		return f.pathExpression(c)
	}
	return f.strict(c)
}

// strict compiles a call that is an error if any of its arguments is.
func (f *frame) strict(c *ast.Call) expression {
	function, _ := value.Lookup(c.Name)
	computes, args := f.exprs(c.Args), make([]value.Value, len(c.Args))
	held := account{run: f.run}
	return func() (result value.Value) {
		ok := f.spend(1 + len(args))
		for i := 0; ok && i < len(args); i++ {
			args[i] = computes[i]()
			ok = args[i].OK() && held.hold(args[i].Bytes())
		}
		if ok {
			result = function.Call(&f.functions, args)
		}
		clear(args)
		held.release()
		return result
	}
}

// logical is || if decisive is true, and && otherwise. A decisive operand outweighs an error.
func (r *run) logical(operands []expression, decisive bool) expression {
	return func() value.Value {
		result := value.Bool(!decisive)
		for _, operand := range operands {
			if !r.tick() {
				break
			} else if truth, ok := operand().Truth(); !ok {
				result = value.Value{}
			} else if truth == decisive {
				return value.Bool(decisive)
			}
		}
		return result
	}
}

func choice(args []expression) expression {
	return func() value.Value {
		switch truth, ok := args[0]().Truth(); {
		case !ok:
			return value.Value{}
		case truth:
			return args[1]()
		}
		return args[2]()
	}
}

func (r *run) coalesce(args []expression) expression {
	return func() value.Value {
		for _, arg := range args {
			if v := arg(); v.OK() || !r.tick() {
				return v
			}
		}
		return value.Value{}
	}
}

// equality compares ids without reading their terms, unless both are literals or triple terms.
func (f *frame) equality(c *ast.Call) expression {
	byValue := f.strict(c)
	left, simpleLeft := c.Args[0].(ast.Node)
	right, simpleRight := c.Args[1].(ast.Node)
	if !simpleLeft || !simpleRight {
		return byValue
	}
	a, b, wanted := f.cell(left), f.cell(right), c.Name == "="
	return func() value.Value {
		if *a == unbound || *b == unbound || f.kind(*a) >= rdf.KindLiteral && f.kind(*b) >= rdf.KindLiteral {
			return byValue()
		}
		return value.Bool(*a == *b == wanted)
	}
}

// in compiles IN. The constants of its list are not compared one by one, so there may be many.
func (f *frame) in(c *ast.Call) expression {
	compute := f.expr(c.Args[0])
	var sought value.Value
	var constants []value.Value
	var list *value.List
	tests := []expression{func() value.Value { return list.Has(sought) }}
	for _, item := range c.Args[1:] {
		if n, ok := item.(ast.Node); ok && n.Var == nil && n.Term.Kind() != rdf.KindTriple {
			constants = append(constants, value.Of(n.Term))
			continue
		}
		candidate := f.expr(item)
		tests = append(tests, func() value.Value { return value.Equal(sought, candidate()) })
	}
	list = value.NewList(&f.functions, constants)
	anyHolds := f.logical(tests, true)
	return func() value.Value {
		sought = compute()
		return anyHolds()
	}
}
