package eval

import (
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// tripleTerm takes a known triple term apart, or looks one up by its known parts. The planner sees to it
// that one or the other is known. Where it could not, each triple term of the graph is tried.
func (f *frame) tripleTerm(t *algebra.TripleTerm, next step) step {
	var slots []int
	t.Pattern.Leaves(func(n ast.Node) {
		if n.Var != nil {
			slots = append(slots, n.Var.Slot)
		}
	})
	whole, values := &f.row[t.Var.Slot], make([]id, 0, len(slots))
	var bindFrom func(i int) bool
	bindFrom = func(i int) bool { // one at a time, for a variable may recur
		if i == len(slots) {
			return next()
		}
		return bind(&f.row[slots[i]], values[i], func() bool { return bindFrom(i + 1) })
	}
	split := func() bool {
		values = values[:0]
		fits := f.takeApart(t.Pattern, f.term(*whole), &values)
		return f.tick() && (!fits || bindFrom(0))
	}
	return func() bool {
		if *whole != unbound {
			return split()
		}
		known := true
		term := t.Pattern.Fill(func(n ast.Node) rdf.Term {
			if n.Var == nil {
				return n.Term
			}
			known = known && f.row[n.Var.Slot] != unbound
			return f.term(f.row[n.Var.Slot])
		})
		if known {
			found := f.g.Lookup(term)
			return f.tick() && (found == unbound || bind(whole, found, next))
		}
		for n := range f.g.Limit() {
			if !f.tick() || f.g.Kind(n) == rdf.KindTriple && !bind(whole, n, split) {
				return false
			}
		}
		return true
	}
}

// takeApart reports whether a term has the constants of a pattern, and appends what it has for each variable.
func (r *run) takeApart(pattern ast.Node, term rdf.Term, values *[]id) bool {
	switch {
	case pattern.Var != nil:
		*values = append(*values, r.intern(term))
		return true
	case pattern.Triple == nil:
		return pattern.Term == term
	}
	s, p, o := term.Parts()
	return s != "" && r.takeApart(pattern.Triple.S, s, values) && r.takeApart(pattern.Triple.P, p, values) &&
		r.takeApart(pattern.Triple.O, o, values)
}
