package eval

import (
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A scalar is the quick way to an expression over numbers and dates: it reads no term and allocates nothing.
// Where it cannot tell, its caller evaluates the expression in full.
type scalar func() value.Scalar

// scalar returns nil for an expression that has no quick way.
func (f *frame) scalar(e ast.Expr) scalar {
	switch e := e.(type) {
	case ast.Node:
		if e.Var != nil {
			cell := f.cell(e)
			return func() value.Scalar { return f.scalarOf(*cell) }
		}
		if constant := value.ScalarOf(e.Term); constant != (value.Scalar{}) {
			return func() value.Scalar { return constant }
		}
	case *ast.Call:
		return f.scalarCall(e)
	}
	return nil
}

func (f *frame) scalarCall(c *ast.Call) scalar {
	switch c.Name {
	case "+", "-", "*", "/":
		if len(c.Args) != 2 {
			return nil
		}
		if a, b, operator := f.scalar(c.Args[0]), f.scalar(c.Args[1]), c.Name[0]; a != nil && b != nil {
			return func() value.Scalar {
				f.tick()
				return value.Compute(operator, a(), b())
			}
		}
	default:
		if part := value.PartOf(c.Name); part != nil {
			if a := f.scalar(c.Args[0]); a != nil {
				return func() value.Scalar { return part(a()) }
			}
		}
	}
	return nil
}

// orUnknown is scalar, with a function that never tells in the place of nil.
func (s scalar) orUnknown() scalar {
	if s == nil {
		return func() value.Scalar { return value.Scalar{} }
	}
	return s
}

// comparison returns the quick way to an expression that compares two scalars, or nil.
func (f *frame) comparison(e ast.Expr) func() (holds, ok bool) {
	c, isCall := e.(*ast.Call)
	if !isCall || value.RelationOf(c.Name) == 0 {
		return nil
	}
	relation, a, b := value.RelationOf(c.Name), f.scalar(c.Args[0]), f.scalar(c.Args[1])
	if a == nil || b == nil {
		return nil
	}
	return func() (bool, bool) { return relation.Holds(a(), b()) }
}

// condition compiles an expression of which a filter wants to know only whether it is true.
func (f *frame) condition(e ast.Expr) func() bool {
	full, quick := f.expr(e), f.comparison(e)
	if quick == nil {
		return func() bool { return full().Holds() }
	}
	return func() bool {
		if holds, ok := quick(); ok {
			return holds
		}
		return full().Holds()
	}
}

// sortKey compiles an expression to sort by. The result takes its scalar, which the caller has computed.
func (f *frame) sortKey(e ast.Expr) func(value.Scalar) value.Key {
	full, variable := f.expr(e), ast.VarOf(e)
	return func(s value.Scalar) value.Key {
		switch {
		case s.OK():
			return value.Key{Scalar: s}
		case variable != nil:
			return value.Key{Scalar: s, Term: f.term(f.row[variable.Slot])}
		}
		v := full()
		if s = v.Scalar(); s.OK() {
			return value.Key{Scalar: s}
		}
		return value.Key{Scalar: s, Term: v.Term()}
	}
}
