package eval

import (
	"strings"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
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
	if function := value.ScalarFunction(c.Name); function != nil && len(c.Args) == 1 {
		if a := f.scalar(c.Args[0]); a != nil {
			return func() value.Scalar { return function(a()) }
		}
	} else if len(c.Name) == 1 && strings.Contains("+-*/", c.Name) && len(c.Args) == 2 {
		if a, b, operator := f.scalar(c.Args[0]), f.scalar(c.Args[1]), c.Name[0]; a != nil && b != nil {
			return func() value.Scalar {
				f.tick()
				return value.Compute(operator, a(), b())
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

// condition compiles a filter's expression, of which it matters only whether it is true.
func (f *frame) condition(s *plan.Filter) func() bool {
	compute, quick := f.expr(s.Condition), f.comparison(s.Condition)
	full := func() bool { return compute().Holds() }
	if s.Only != nil {
		full = remembered(&f.row[s.Only.Slot], full)
	}
	if quick == nil {
		return full
	}
	return func() bool {
		if holds, ok := quick(); ok {
			return holds
		}
		return full()
	}
}

// remembered returns a test of the value in a cell that recalls its latest answers. Many predicates have
// only a few different values.
func remembered(cell *id, test func() bool) func() bool {
	const size = 127
	var latest [size]struct {
		of           id
		asked, holds bool
	}
	return func() bool {
		answer := &latest[*cell%size]
		if !answer.asked || answer.of != *cell {
			answer.of, answer.asked, answer.holds = *cell, true, test()
		}
		return answer.holds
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
