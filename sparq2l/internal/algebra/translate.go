package algebra

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// matches is the predicate of keyword search.
const matches rdf.Term = rdf.NamespaceKeytrail + "matches"

// A Query is the algebra of a query.
type Query struct {
	Root  *Select
	Slots int // the request's, and those of the variables that translation adds
}

type translator struct {
	names  Names
	slots  int
	within *Members // of apply, until the first pattern has taken it
	err    error
}

// Translate returns the algebra of q. Its root selects what q's form needs: the projection, or the
// variables of the template. slots is the request's. If within is not nil, the subject of the first
// pattern must be among its IDs. The graph is read only to find what bare names mean.
func Translate(names Names, q *ast.Query, slots int, within *Members) (*Query, error) {
	t := &translator{names: names, slots: slots, within: within}
	root := t.query(q)
	if t.within != nil {
		t.refuse("apply needs a query with a triple pattern, whose subject it restricts")
	}
	return &Query{root, t.slots}, cmp.Or(t.err, context.Cause(names.Context))
}

func (t *translator) refuse(format string, args ...any) {
	t.err = cmp.Or(t.err, fault.New(fault.ErrRefused, format, args...))
}

func (t *translator) fresh() ast.Node {
	v := &ast.Var{Name: "#" + strconv.Itoa(t.slots), Slot: t.slots, Hidden: true}
	t.slots++
	return ast.Node{Var: v}
}

func (t *translator) query(q *ast.Query) *Select {
	op := t.group(q.Where)
	if q.Grouped() {
		op = t.grouping(q, op)
	}
	op = FilterOf(op, t.conditions(q.Having))
	if q.Values != nil {
		op = JoinOf(op, q.Values)
	}
	s := &Select{Input: t.extend(op, q.Projection...), Vars: selected(q), Distinct: q.Distinct, Offset: q.Offset, Limit: q.Limit}
	for _, key := range q.OrderBy {
		s.OrderBy = append(s.OrderBy, ast.SortKey{Expr: t.expr(key.Expr), Descending: key.Descending})
	}
	return s
}

func selected(q *ast.Query) (vars []*ast.Var) {
	add := func(nodes ...ast.Node) {
		for _, n := range nodes {
			n.Leaves(func(leaf ast.Node) {
				if leaf.Var != nil && !slices.Contains(vars, leaf.Var) {
					vars = append(vars, leaf.Var)
				}
			})
		}
	}
	for _, b := range q.Projection {
		vars = append(vars, b.Var)
	}
	for _, quad := range q.Template {
		add(quad.S, quad.P, quad.O, quad.G)
	}
	add(q.Described...)
	return vars
}

func (t *translator) grouping(q *ast.Query, input Op) Op {
	g := &Group{Input: t.extend(input, q.GroupBy...), Visible: ast.Visible(q.Where)}
	for _, key := range q.GroupBy {
		g.Keys = append(g.Keys, key.Var)
	}
	for _, written := range q.Aggregates {
		a := *written
		a.Arg = t.expr(a.Arg)
		g.Aggregates = append(g.Aggregates, &a)
	}
	return g
}

// extend applies those of the bindings that have an expression.
func (t *translator) extend(input Op, bindings ...ast.Binding) Op {
	e, extended := input.(*Extend)
	if !extended {
		e = &Extend{Input: input}
	}
	for _, b := range bindings {
		if b.Expr != nil {
			e.Bindings = append(e.Bindings, ast.Binding{Expr: t.expr(b.Expr), Var: b.Var})
		}
	}
	if e.Bindings == nil {
		return input
	}
	return e
}

func (t *translator) group(g *ast.Group) Op { return FilterOf(t.unfiltered(g)) }

// unfiltered returns a group's operator, and apart from it the group's own filters.
func (t *translator) unfiltered(g *ast.Group) (Op, []ast.Expr) {
	var joined []Op
	var filters []ast.Expr
	for _, e := range g.Elements {
		switch e := e.(type) {
		case *ast.Filter:
			filters = append(filters, e.Expr)
		case *ast.Optional:
			right, conditions := t.unfiltered(e.Group)
			joined = []Op{&LeftJoin{JoinOf(joined...), right, conditions}}
		case *ast.Minus:
			joined = []Op{&Minus{JoinOf(joined...), t.group(e.Group)}}
		case *ast.Binding:
			joined = []Op{t.extend(JoinOf(joined...), *e)}
		default:
			joined = append(joined, t.element(e))
		}
	}
	return JoinOf(joined...), t.conditions(filters)
}

func (t *translator) element(e ast.Element) Op {
	var named []Op // what the bare names and the triple terms in e stand for
	switch e := e.(type) {
	case *ast.Group:
		return t.group(e)
	case *ast.Union:
		union, within := new(Union), t.within
		for _, branch := range e.Groups {
			t.within = within // each branch has a first pattern
			union.Ops = append(union.Ops, t.group(branch))
		}
		return union
	case *ast.Graph:
		return &Graph{e.Name, t.group(e.Group)}
	case *ast.Query:
		return t.query(e)
	case *ast.Service:
		t.refuse("SERVICE is not supported: a query never makes keytrail fetch anything; index the data of %s as files", e.Name)
		return new(Join)
	case *ast.Triple:
		op := t.triple(t.subject(e.S, &named), e.P, e.O, &named)
		return JoinOf(append(named, op)...)
	case *ast.PropertyPath:
		op := t.path(t.subject(e.S, &named), e.Path, t.node(e.O, &named))
		return JoinOf(append(named, op)...)
	case *ast.PathTriple:
		op := &ast.PathTriple{S: t.subject(e.S, &named), Path: e.Path, O: t.node(e.O, &named)}
		return JoinOf(append(named, op)...)
	}
	return e
}

func (t *translator) subject(s ast.Node, named *[]Op) ast.Node {
	if s = t.node(s, named); t.within != nil {
		*named = append(*named, &Members{s, t.within.IDs, t.within.Label})
		t.within = nil
	}
	return s
}

func (t *translator) triple(s, p, o ast.Node, named *[]Op) Op {
	switch {
	case p.Name != "":
		return t.spelledTriple(s, p, o, named)
	case p.Term != matches:
		return &ast.Triple{S: s, P: p, O: t.node(o, named)}
	case o.Var == nil && o.Term.Kind() != rdf.KindLiteral:
		t.refuse("kt:matches takes its words as a string, not %s", o)
	}
	return &Match{s, o}
}

// path turns as much of a property path as it can into triple patterns, which the planner may reorder.
func (t *translator) path(s ast.Node, path *ast.Regex[ast.Link], o ast.Node) Op {
	var ops []Op
	switch link := path.Leaf; {
	case path.Op == ast.Sequence:
		for i, part := range path.Parts {
			next := o
			if i < len(path.Parts)-1 {
				next = t.fresh()
			}
			ops, s = append(ops, t.path(s, part, next)), next
		}
		return JoinOf(ops...)
	case path.Op == ast.Alternative:
		for _, part := range path.Parts {
			ops = append(ops, t.path(s, part, o))
		}
		return &Union{ops}
	case path.Op != ast.Leaf:
		return &ast.PropertyPath{S: s, Path: path, O: o}
	case link.Inverse:
		s, o = o, s
	}
	if !path.Leaf.Negated {
		return &ast.Triple{S: s, P: ast.Node{Term: path.Leaf.Predicates[0]}, O: o}
	}
	p := t.fresh()
	excluded := &ast.Call{Name: "IN", Args: []ast.Expr{p}}
	for _, predicate := range path.Leaf.Predicates {
		excluded.Args = append(excluded.Args, ast.Node{Term: predicate})
	}
	return &Filter{&ast.Triple{S: s, P: p, O: o}, []ast.Expr{&ast.Call{Name: "!", Args: []ast.Expr{excluded}}}}
}

// conditions cuts filters at &&, so that each part can be placed by itself.
func (t *translator) conditions(filters []ast.Expr) (parts []ast.Expr) {
	for _, e := range filters {
		if operands := ast.Args(e, "&&"); operands != nil {
			parts = append(parts, t.conditions(operands)...)
		} else {
			parts = append(parts, t.expr(e))
		}
	}
	return parts
}

func (t *translator) expr(e ast.Expr) ast.Expr {
	within := t.within
	t.within = nil
	defer func() { t.within = within }()
	return ast.Rewrite(e, func(e ast.Expr) ast.Expr {
		switch e := e.(type) {
		case *ast.Exists:
			return &Exists{t.group(e.Group)}
		case *ast.Call:
			if _, _, known := value.Arity(e.Name); !known {
				t.refuse("the function %s is not known", rdf.Term(e.Name).NTriples())
			}
		}
		return e
	})
}
