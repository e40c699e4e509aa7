package eval

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// maxExpressionBytes bounds the text of a p-expression, which can be exponential in its shared form.
const maxExpressionBytes = 1 << 20

// pathExpression compiles kt:pathExpression(from, to).
func (f *frame) pathExpression(c *ast.Call) expression {
	from, to := f.exprID(c.Args[0]), f.exprID(c.Args[1])
	return func() value.Value {
		start, end := from(), to()
		if start == unbound || end == unbound || !f.alive() {
			return value.Value{}
		}
		text, err := f.solveExpression(f.inActiveGraph(trail.Query{From: trail.Only(start), To: trail.Only(end)}))
		if err != nil {
			f.fail(fault.New(fault.ErrLimit, "no p-expression from %.200s to %.200s: %v", f.term(start).NTriples(), f.term(end).NTriples(), err))
			return value.Value{}
		}
		return value.String(text)
	}
}

// solveExpression waits for a current sequence: unlike paths, an expression cannot be had by search.
func (r *run) solveExpression(q trail.Query) (string, error) {
	spell := func(t graph.Triple) string {
		return "[" + r.term(t.S).NTriples() + " " + r.term(t.P).NTriples() + " " + r.term(t.O).NTriples() + "]"
	}
	if r.current == nil {
		var err error
		if r.env.CurrentSequence != nil && r.g == r.env.Graph {
			r.current, err = r.env.CurrentSequence(r.ctx, r.g)
		} else if r.current, err = lusolve.Build(r.ctx, r.g); err == nil {
			r.shared.Defer(r.current.Close)
		}
		if err != nil {
			return "", err
		}
	}
	return lusolve.Expression(r.g, r.current, q, spell, maxExpressionBytes)
}

// sequence returns the path sequence at hand, or nil. The graphs within an update have none.
func (r *run) sequence() *lusolve.Sequence {
	if r.env.Sequence == nil || r.g != r.env.Graph {
		return nil
	}
	return r.env.Sequence(r.ctx, r.g)
}
