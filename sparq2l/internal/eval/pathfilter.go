package eval

import (
	"math"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// PathType is the datatype of the literal that a path variable is bound to.
const PathType rdf.Term = rdf.NamespaceKeytrail + "path"

// spell returns the literal of a path: its terms as N-Triples writes them, with a space between.
func (r *run) spell(w trail.Walk) rdf.Term {
	text := append(append(r.spelling[:0], '"'), r.quoted(w.Start)...)
	for _, s := range w.Steps {
		text = append(append(text, ' '), r.quoted(s.Predicate)...)
		text = append(append(text, ' '), r.quoted(s.Node)...)
	}
	r.spelling = append(text, `"^^<`+PathType+">"...)
	return rdf.Term(r.spelling)
}

// quoted returns a term as it stands within a path's literal. Paths share most of their terms.
func (r *run) quoted(n id) string {
	text, known := r.quotes[n]
	if !known {
		literal := rdf.Literal(r.g.Term(n).NTriples())
		text = string(literal[1 : len(literal)-1])
		r.quotes[n] = text
		r.charge(len(text) + entryBytes)
	}
	return text
}

func (r *run) internWalk(w trail.Walk) id {
	n := r.intern(r.spell(w))
	if _, known := r.walks[n]; !known {
		r.walks[n] = w
		r.charge(2*entryBytes + 12*w.Len())
	}
	return n
}

func (f *frame) cost(path *ast.Var) expression {
	return func() value.Value {
		if w, isPath := f.walks[f.row[path.Slot]]; isPath {
			return value.Int(int64(w.Len()))
		}
		return value.Value{}
	}
}

// pathTest compiles isSimple, containsAny, containsAll or containsPattern as an expression.
func (f *frame) pathTest(e ast.Expr, path *ast.Var) expression {
	condition := f.pathFunction(e)
	return func() value.Value {
		w, isPath := f.walks[f.row[path.Slot]]
		if !isPath {
			return value.Value{}
		}
		filter, _ := condition()
		f.spend(w.Len() * filter.Size())
		return value.Bool(filter.Holds(w))
	}
}

// A pathCondition returns a filter that lets pass at least the paths for which an expression is
// true in the solution at hand. If it is exact, the expression is false for all others.
type pathCondition func() (filter trail.Filter, exact bool)

func anyPath() (trail.Filter, bool) { return trail.Filter{}, false }

func (f *frame) combined(combine func(...trail.Filter) trail.Filter, operands []ast.Expr, path *ast.Var) pathCondition {
	parts := make([]pathCondition, len(operands))
	for i, operand := range operands {
		parts[i] = f.pathCondition(operand, path)
	}
	return func() (trail.Filter, bool) {
		filters, allExact := make([]trail.Filter, len(parts)), true
		for i, part := range parts {
			filter, exact := part()
			filters[i], allExact = filter, allExact && exact
		}
		return combine(filters...), allExact
	}
}

// pathCondition turns as much of an expression as it can into a filter that prunes the search.
func (f *frame) pathCondition(e ast.Expr, path *ast.Var) pathCondition {
	if pattern, ok := e.(*ast.PathPattern); ok && pattern.Path == path {
		return f.pathFunction(e)
	}
	c, ok := e.(*ast.Call)
	if !ok {
		return anyPath
	}
	switch c.Name {
	case "&&":
		return f.combined(trail.And, c.Args, path)
	case "||":
		return f.combined(trail.Or, c.Args, path)
	case "!":
		return negation(f.pathCondition(c.Args[0], path))
	case "IN":
		var equalities []ast.Expr
		for _, item := range c.Args[1:] {
			equalities = append(equalities, &ast.Call{Name: "=", Args: []ast.Expr{c.Args[0], item}})
		}
		return f.combined(trail.Or, equalities, path)
	case "=", "!=", "<", "<=", ">", ">=":
		return f.costBound(c, path)
	case ast.IsSimple, ast.ContainsAny, ast.ContainsAll:
		if ast.VarOf(c.Args[0]) == path && !mentions(path, c.Args[1:]...) {
			return f.pathFunction(c)
		}
	}
	return anyPath
}

func negation(c pathCondition) pathCondition {
	return func() (trail.Filter, bool) {
		if filter, exact := c(); exact {
			return trail.Not(filter), true
		}
		return anyPath()
	}
}

func mentions(v *ast.Var, exprs ...ast.Expr) (found bool) {
	for _, e := range exprs {
		ast.Walk(e, func(part ast.Expr) { found = found || ast.VarOf(part) == v })
	}
	return found
}

// costBound compiles a comparison of cost(path) with a number that does not depend on the path.
func (f *frame) costBound(c *ast.Call, path *ast.Var) pathCondition {
	side := slices.IndexFunc(c.Args, func(arg ast.Expr) bool {
		args := ast.Args(arg, ast.Cost)
		return args != nil && ast.VarOf(args[0]) == path
	})
	if side < 0 || mentions(path, c.Args[1-side]) {
		return anyPath
	}
	operator, compute := c.Name, f.expr(c.Args[1-side])
	if side == 1 {
		operator = strings.NewReplacer("<", ">", ">", "<").Replace(operator)
	}
	return func() (trail.Filter, bool) {
		bound, isNumber := compute().Number()
		if !isNumber || math.IsNaN(bound) {
			if operator == "!=" {
				return anyPath()
			}
			return trail.Or(), false
		}
		bound = max(-1, min(bound, trail.Unbounded-1))
		floor, ceiling := int(math.Floor(bound)), int(math.Ceil(bound))
		return map[string]trail.Filter{
			"<": trail.Cost(0, ceiling-1), "<=": trail.Cost(0, floor),
			">": trail.Cost(floor+1, trail.Unbounded), ">=": trail.Cost(ceiling, trail.Unbounded),
			"=": trail.Cost(ceiling, floor), "!=": trail.Not(trail.Cost(ceiling, floor)),
		}[operator], true
	}
}

// pathFunction compiles one of SPARQ2L's tests. It makes a new filter only when an argument changes.
func (f *frame) pathFunction(e ast.Expr) pathCondition {
	var arguments []ast.Expr
	var build func(terms []id) trail.Filter
	switch e := e.(type) {
	case *ast.PathPattern:
		e.Pattern.Leaves(func(t ast.Triple) { arguments = append(arguments, t.S, t.P, t.O) })
		build = func(terms []id) trail.Filter { return trail.ContainsPattern(f.tRegex(e.Pattern, terms)) }
	case *ast.Call:
		arguments = e.Args[1:]
		build = func(terms []id) trail.Filter { return f.contains(e.Name, terms) }
	}
	computes := make([]func() id, len(arguments))
	for i, argument := range arguments {
		computes[i] = f.exprID(argument)
	}
	var filter trail.Filter
	terms, stale := make([]id, len(arguments)), true
	return func() (trail.Filter, bool) {
		f.spend(len(computes))
		for i, compute := range computes {
			n := compute()
			terms[i], stale = n, stale || n != terms[i]
		}
		if stale {
			filter, stale = build(terms), false
		}
		return filter, true
	}
}

// stored returns None for a term that the graph lacks, and that no path can therefore have.
func (r *run) stored(n id) id {
	if n >= r.g.Limit() {
		return unbound
	}
	return n
}

func (r *run) contains(function string, terms []id) trail.Filter {
	stored := make([]id, len(terms))
	for i, n := range terms {
		stored[i] = r.stored(n)
	}
	switch function {
	case ast.ContainsAny:
		return trail.ContainsAny(stored...)
	case ast.ContainsAll:
		return trail.ContainsAll(stored...)
	}
	return trail.IsSimple()
}

// tRegex translates a T-regular expression, given the terms of its triple patterns from left to
// right. A variable that is not bound stands for any term.
func (r *run) tRegex(regex *ast.Regex[ast.Triple], terms []id) trail.Pattern {
	next := func() trail.Set {
		n := terms[0]
		if terms = terms[1:]; n == unbound {
			return trail.Set{}
		}
		return trail.Only(r.stored(n))
	}
	return patternOf(regex, func(*ast.Regex[ast.Triple]) trail.Pattern {
		return trail.Sequence(trail.Node(next()), trail.Edge(next()), trail.Node(next()))
	})
}

// patternOf translates the operators of a regular expression, and asks for its leaves in order.
func patternOf[T ast.Expr](regex *ast.Regex[T], leaf func(*ast.Regex[T]) trail.Pattern) trail.Pattern {
	parts := make([]trail.Pattern, len(regex.Parts))
	for i, part := range regex.Parts {
		parts[i] = patternOf(part, leaf)
	}
	switch regex.Op {
	case ast.Sequence:
		return trail.Sequence(parts...)
	case ast.Alternative:
		return trail.Either(parts...)
	case ast.ZeroOrOne:
		return trail.Optional(parts[0])
	case ast.ZeroOrMore:
		return trail.Star(parts[0])
	case ast.OneOrMore:
		return trail.Plus(parts[0])
	}
	return leaf(regex)
}
