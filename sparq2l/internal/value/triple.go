package value

import "github.com/keytrail/keytrail/internal/rdf"

func triple(_ *Context, args []Value) Value {
	return Of(rdf.Triple(args[0].Term(), args[1].Term(), args[2].Term()))
}

// parts returns the subject, predicate and object of a triple term, and three errors for any other value.
func (v Value) parts() [3]Value {
	s, p, o := v.term.Parts()
	return [...]Value{Of(s), Of(p), Of(o)}
}

func equalTriples(a, b Value) Value {
	x, y := a.parts(), b.parts()
	if x[0].term != y[0].term || x[1].term != y[1].term {
		return Bool(false)
	}
	return Equal(x[2], y[2])
}

func orderTriples(a, b Value) (order int) {
	x, y := a.parts(), b.parts()
	for i := 0; i < len(x) && order == 0; i++ {
		order = Order(&x[i], &y[i])
	}
	return order
}
