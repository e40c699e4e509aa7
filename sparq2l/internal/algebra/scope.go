package algebra

import (
	"math/big"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// Vars is a set of variables, by slot. It never changes, and its zero value is empty.
type Vars struct{ bits big.Int }

// VarsOf returns the set of the given variables. It passes over nil.
func VarsOf(vars ...*ast.Var) (s Vars) {
	for _, v := range vars {
		if v != nil {
			s.bits.SetBit(&s.bits, v.Slot, 1)
		}
	}
	return s
}

// Has reports whether v, which may be nil, is in s.
func (s Vars) Has(v *ast.Var) bool { return v != nil && s.bits.Bit(v.Slot) == 1 }

// Empty reports whether s has no variable.
func (s Vars) Empty() bool { return s.bits.Sign() == 0 }

// Or returns the union of s and t.
func (s Vars) Or(t Vars) (u Vars) { u.bits.Or(&s.bits, &t.bits); return u }

// And returns the intersection of s and t.
func (s Vars) And(t Vars) (u Vars) { u.bits.And(&s.bits, &t.bits); return u }

// Minus returns the variables of s that are not in t.
func (s Vars) Minus(t Vars) (u Vars) { u.bits.AndNot(&s.bits, &t.bits); return u }

// Within reports whether all of s is in t.
func (s Vars) Within(t Vars) bool { return s.Minus(t).Empty() }

// Meets reports whether s and t share a variable.
func (s Vars) Meets(t Vars) bool {
	a, b := s.bits.Bits(), t.bits.Bits()
	for i := range min(len(a), len(b)) {
		if a[i]&b[i] != 0 {
			return true
		}
	}
	return false
}

// Slots lists the variables' slots in order.
func (s Vars) Slots() (slots []int) {
	for slot := range s.bits.BitLen() {
		if s.bits.Bit(slot) == 1 {
			slots = append(slots, slot)
		}
	}
	return slots
}

// A Scope is what can be said of an operator or an expression without the data.
type Scope struct {
	Certain   Vars // bound in every solution
	Possible  Vars // bound in some solution, perhaps
	Mentioned Vars // bound or read; those private to a subquery do not count
	Volatile  bool // evaluating it again may give other values
	Endless   bool // it lists paths, of which there may be too many to wait for
}

// Join returns the scope of the join of two operators.
func (s Scope) Join(t Scope) Scope {
	return Scope{
		s.Certain.Or(t.Certain), s.Possible.Or(t.Possible), s.Mentioned.Or(t.Mentioned),
		s.Volatile || t.Volatile, s.Endless || t.Endless,
	}
}

// optional returns the scope of something that may bind nothing.
func (s Scope) optional() Scope { s.Certain = Vars{}; return s }

// read returns the scope of something that is looked at and binds nothing.
func (s Scope) read() Scope { return Scope{Mentioned: s.Mentioned, Volatile: s.Volatile} }

func binding(vars ...*ast.Var) Scope {
	s := VarsOf(vars...)
	return Scope{Certain: s, Possible: s, Mentioned: s}
}

// Scopes works out scopes, and remembers them.
type Scopes map[any]Scope

// Of returns the scope of the join of the operators.
func (m Scopes) Of(ops ...Op) Scope { return joined(m, ops, m.derive) }

// OfExpr returns the scope of the expressions together.
func (m Scopes) OfExpr(exprs ...ast.Expr) Scope { return joined(m, exprs, m.deriveExpr) }

func joined[T any](m Scopes, parts []T, derive func(T) Scope) (all Scope) {
	for _, part := range parts {
		s, known := m[part]
		if !known {
			s = derive(part)
			m[part] = s
		}
		if len(parts) == 1 {
			return s
		}
		all = all.Join(s)
	}
	return all
}

func (m Scopes) deriveExpr(e ast.Expr) (s Scope) {
	var vars []*ast.Var
	ast.Walk(e, func(e ast.Expr) {
		switch e := e.(type) {
		case ast.Node:
			vars = append(vars, e.Var)
		case *ast.Call:
			f, _ := value.Lookup(e.Name)
			s.Volatile = s.Volatile || f.Volatile
		case *Exists:
			s = s.Join(m.Of(e.Op))
		}
	})
	return s.Join(binding(vars...)).read()
}

func (m Scopes) derive(op Op) Scope {
	switch op := op.(type) {
	case *ast.Triple:
		return binding(op.S.Var, op.P.Var, op.O.Var)
	case *ast.PropertyPath:
		return binding(op.S.Var, op.O.Var)
	case *ast.PathTriple:
		return binding(op.S.Var, op.Path, op.O.Var).Join(Scope{Endless: true})
	case *ast.Values:
		return valuesScope(op)
	case *Match:
		return binding(op.Subject.Var).Join(binding(op.Words.Var).read())
	case *Members:
		return binding(op.Node.Var)
	case *TripleTerm:
		vars := []*ast.Var{op.Var}
		op.Pattern.Leaves(func(n ast.Node) { vars = append(vars, n.Var) })
		return binding(vars...)
	case *Join:
		return m.Of(op.Ops...)
	case *Union:
		s := m.Of(op.Ops...)
		for _, branch := range op.Ops {
			s.Certain = s.Certain.And(m.Of(branch).Certain)
		}
		return s
	case *LeftJoin:
		return m.Of(op.Left).Join(m.Of(op.Right).optional()).Join(m.OfExpr(op.Conditions...))
	case *Minus:
		return m.Of(op.Left).Join(m.Of(op.Right).read())
	case *Filter:
		return m.Of(op.Input).Join(m.OfExpr(op.Conditions...))
	case *Extend:
		s := m.Of(op.Input)
		for _, b := range op.Bindings {
			s = s.Join(binding(b.Var).optional()).Join(m.OfExpr(b.Expr))
		}
		return s
	case *Graph:
		return m.Of(op.Input).Join(binding(op.Name.Var))
	case *Group:
		s := m.Of(op.Input).project(op.Keys)
		for _, a := range op.Aggregates {
			s = s.Join(binding(a.Var).optional())
		}
		return s
	case *Select:
		s := m.Of(op.Input).project(op.Vars)
		s.Endless = s.Endless && op.Limit == ast.NoLimit
		return s
	}
	panic("algebra: unknown operator")
}

func (s Scope) project(vars []*ast.Var) Scope {
	kept := VarsOf(vars...)
	s.Certain, s.Possible, s.Mentioned = s.Certain.And(kept), kept, kept
	return s
}

func valuesScope(values *ast.Values) Scope {
	certain := append([]*ast.Var(nil), values.Vars...)
	for _, row := range values.Rows {
		for i, term := range row {
			if term == "" {
				certain[i] = nil
			}
		}
	}
	return binding(values.Vars...).optional().Join(binding(certain...))
}
