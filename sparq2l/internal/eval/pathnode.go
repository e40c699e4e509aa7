package eval

import (
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
)

// MaxPaths is how many paths a path node keeps if its definition has no LIMIT.
const MaxPaths = 10_000

// An alphabet gives the symbols of a pconstruct their meaning. A variable stands for a class of
// nodes or edges: all its values in the part of the where clause that describes it. So each of its
// occurrences, and each turn of a repetition, may match another term.
type alphabet struct {
	*run
	where   []ast.Element
	symbols []*ast.Var
	classes map[ast.Node]trail.Set
	isEdge  map[*ast.Regex[ast.Node]]bool
}

// pathNode lists the paths of a route, shortest first, and reports whether it had to stop early.
func (r *run) pathNode(route *ast.Route, q *ast.Query) (paths []rdf.Term, truncated bool) {
	a := &alphabet{
		run: r, where: q.Where.Elements, symbols: []*ast.Var{route.Start.Var, route.End.Var},
		classes: map[ast.Node]trail.Set{}, isEdge: map[*ast.Regex[ast.Node]]bool{},
	}
	route.Between.Leaves(func(n ast.Node) { a.symbols = append(a.symbols, n.Var) })
	a.checkAllUsed()
	a.classify(route.Between, true)
	query := trail.Query{
		From: a.class(route.Start), To: a.class(route.End), Closed: route.Start.Var != nil && route.Start == route.End,
		Filter: trail.And(trail.Matches(patternOf(route.Between, a.pattern)), a.pairing(route)),
	}
	if r.err != nil || q.Limit == 0 {
		return nil, false
	}
	walks, _ := r.newFrame().walksOf(query)
	for w, err := range walks {
		if err != nil {
			return nil, r.fail(err)
		}
		if q.Limit == ast.NoLimit && len(paths) == MaxPaths {
			return paths, true
		}
		if paths = append(paths, r.spell(w)); len(paths) == q.Limit || !r.charge(len(paths[len(paths)-1])) {
			break
		}
	}
	return paths, false
}

// classify tells edges from nodes. A symbol is what its terms are and, where they leave it open, the
// opposite of the symbol before. It returns whether an edge is due after the expression.
func (a *alphabet) classify(regex *ast.Regex[ast.Node], edgeDue bool) bool {
	if regex.Op == ast.Leaf {
		ids, _ := a.class(regex.Leaf).Members()
		isPredicate := func(n id) bool { return a.g.PairCount(n) > 0 }
		switch {
		case len(ids) == 0:
		case !slices.ContainsFunc(ids, isPredicate):
			edgeDue = false
		case !slices.ContainsFunc(ids, func(n id) bool { return !isPredicate(n) }):
			edgeDue = true
		}
		a.isEdge[regex] = edgeDue
		return !edgeDue
	}
	after := edgeDue
	for _, part := range regex.Parts {
		if regex.Op == ast.Alternative {
			after = edgeDue
		}
		after = a.classify(part, after)
	}
	return after
}

func (a *alphabet) pattern(leaf *ast.Regex[ast.Node]) trail.Pattern {
	if a.isEdge[leaf] {
		return trail.Edge(a.class(leaf.Leaf))
	}
	return trail.Node(a.class(leaf.Leaf))
}

func (a *alphabet) class(n ast.Node) trail.Set {
	class, known := a.classes[n]
	switch {
	case known:
	case n.Term != "":
		class = trail.Only(a.g.Lookup(n.Term))
	case n.Name != "":
		class = trail.Only(a.names().Terms(n.Name)...)
	case n.Var != nil:
		if description, _ := a.describing(n.Var); description != nil {
			class = a.inStore(trail.Only(a.solutions(description, n.Var).cells...))
		}
	}
	a.classes[n] = class
	return class
}

// pairing keeps start and end together where the where clause relates the two.
func (a *alphabet) pairing(route *ast.Route) trail.Filter {
	start, end := route.Start.Var, route.End.Var
	if start == nil || end == nil || start == end {
		return trail.Filter{}
	}
	ofStart, vars := a.describing(start)
	if !vars.Has(end) {
		return trail.Filter{}
	}
	pairs := a.solutions(ofStart, start, end)
	return trail.Func(func(w trail.Walk) bool { return pairs.has(w.Start, w.End()) })
}

// solutions returns the different values of some variables.
func (a *alphabet) solutions(where []ast.Element, vars ...*ast.Var) *rowSet {
	q, rows := &ast.Query{Where: &ast.Group{Elements: where}, Limit: ast.NoLimit}, a.newRowSet()
	for _, v := range vars {
		q.Projection = append(q.Projection, ast.Binding{Var: v})
	}
	a.solve(a.plan(q, nil), func(row []id) bool {
		rows.add(row...)
		return a.err == nil
	})
	return rows
}

// describing returns the elements that describe a symbol, and their variables: those that mention
// it and, in turn, those that go on about their other variables. A helper variable that several
// symbols use, as the paper's ?date, does not tie them together: each symbol has its own.
func (a *alphabet) describing(symbol *ast.Var) (elements []ast.Element, vars algebra.Vars) {
	vars, symbols := algebra.VarsOf(symbol), algebra.VarsOf(a.symbols...)
	taken, mentioned := make([]bool, len(a.where)), make([]algebra.Vars, len(a.where))
	for i, e := range a.where {
		mentioned[i] = varsIn(e)
	}
	for grown := true; grown && a.alive(); {
		grown = false
		for i, its := range mentioned {
			if !taken[i] && (its.Has(symbol) || its.Meets(vars) && its.And(symbols).Within(vars)) {
				taken[i], vars, grown = true, vars.Or(its), true
			}
		}
	}
	for i, e := range a.where {
		if taken[i] {
			elements = append(elements, e)
		}
	}
	return elements, vars
}

// checkAllUsed refuses a pattern that describes no symbol, which is likely a misspelt variable.
func (a *alphabet) checkAllUsed() {
	used := map[ast.Element]bool{}
	for _, symbol := range a.symbols {
		if symbol != nil {
			elements, _ := a.describing(symbol)
			for _, e := range elements {
				used[e] = true
			}
		}
	}
	for _, e := range a.where {
		if vars := ast.Visible(e); !used[e] && len(vars) > 0 {
			a.fail(fault.New(fault.ErrRefused, "the where clause describes %s, which is no part of the path", vars[0]))
		}
	}
}

func varsIn(e ast.Element) algebra.Vars {
	var vars []*ast.Var
	inExpr := func(part ast.Expr) {
		vars = append(vars, ast.VarOf(part))
		if exists, ok := part.(*ast.Exists); ok {
			vars = append(vars, ast.Visible(exists.Group)...)
		}
	}
	switch e := e.(type) {
	case *ast.Filter:
		ast.Walk(e.Expr, inExpr)
	case *ast.Binding:
		ast.Walk(e.Expr, inExpr)
	case *ast.Minus:
		vars = ast.Visible(e.Group)
	}
	ast.InScope(e, func(v *ast.Var) { vars = append(vars, v) })
	return algebra.VarsOf(vars...)
}
