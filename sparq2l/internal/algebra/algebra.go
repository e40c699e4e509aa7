// Package algebra says what a query means: the operators of section 18 of the SPARQL 1.1
// specification, and four more for triple terms, path variables, keywords and folders.
//
// Each operator stands for a multiset of solutions that depends on its operands alone. In which order
// and by which means they are found is left to package plan.
package algebra

import (
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// An Op is one of the operators below, or an *ast.Triple, *ast.PathTriple or *ast.Values. It may also
// be an *ast.PropertyPath that no joins and unions of triples can stand for.
type Op any

// The operators.
type (
	// Match is "Subject kt:matches Words".
	Match struct{ Subject, Words ast.Node }
	// Members has one solution for each of the terms of a folder, or for each that a bare name means.
	Members struct {
		Node  ast.Node
		IDs   []graph.NodeID // sorted
		Label string
	}
	// TripleTerm has a solution for each triple term of the graph that fits the pattern, which binds Var to it.
	TripleTerm struct {
		Var     *ast.Var
		Pattern ast.Node
	}
	// Join joins any number of operands. With none it has one empty solution.
	Join struct{ Ops []Op }
	// Union has the solutions of all of its operands.
	Union struct{ Ops []Op }
	// LeftJoin is OPTIONAL, with the filters that see both of its sides.
	LeftJoin struct {
		Left, Right Op
		Conditions  []ast.Expr
	}
	// Minus is MINUS.
	Minus struct{ Left, Right Op }
	// Filter keeps the solutions for which all conditions hold.
	Filter struct {
		Input      Op
		Conditions []ast.Expr
	}
	// Extend binds variables to the values of expressions, one after another.
	Extend struct {
		Input    Op
		Bindings []ast.Binding
	}
	// Graph evaluates its input in a named graph, or in each.
	Graph struct {
		Name  ast.Node
		Input Op
	}
	// Group has a solution for each value of its keys, which binds those and the aggregates.
	Group struct {
		Input      Op
		Visible    []*ast.Var // the variables of a solution that COUNT(DISTINCT *) looks at
		Keys       []*ast.Var
		Aggregates []*ast.Aggregate
	}
	// Select is OrderBy, Project, Distinct and Slice, in that order.
	Select struct {
		Input         Op
		OrderBy       []ast.SortKey
		Vars          []*ast.Var
		Distinct      bool
		Offset, Limit int
	}
)

// Exists takes the place of an *ast.Exists in an expression.
type Exists struct{ Op Op }

func (*Exists) String() string { return "EXISTS {…}" }

// JoinOf joins operands. It leaves no join within a join.
func JoinOf(ops ...Op) Op {
	var flat []Op
	for _, op := range ops {
		flat = append(flat, Operands(op)...)
	}
	if len(flat) == 1 {
		return flat[0]
	}
	return &Join{flat}
}

// Operands returns what op joins, which is op itself unless it is a join.
func Operands(op Op) []Op {
	if join, ok := op.(*Join); ok {
		return join.Ops
	}
	return []Op{op}
}

// FilterOf filters an operand. It leaves no filter directly within a filter.
func FilterOf(input Op, conditions []ast.Expr) Op {
	if len(conditions) == 0 {
		return input
	}
	if inner, ok := input.(*Filter); ok {
		return &Filter{inner.Input, append(conditions[:len(conditions):len(conditions)], inner.Conditions...)}
	}
	return &Filter{input, conditions}
}
