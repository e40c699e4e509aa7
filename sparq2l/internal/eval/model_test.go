package eval

import (
	"fmt"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A model evaluates algebra without a plan: bottom-up, in the order written, by the definitions.
type model struct {
	run       *run
	quads     []rdf.Quad
	graph     rdf.Term
	constants solution // of the enclosing EXISTS
}

type solution map[*ast.Var]rdf.Term

func merge(a, b solution) (merged solution, compatible, overlap bool) {
	merged = solution{}
	maps.Copy(merged, a)
	for v, term := range b {
		if a[v] != "" && a[v] != term {
			return nil, false, true
		}
		merged[v], overlap = term, overlap || a[v] != ""
	}
	return merged, true, overlap
}

func join(left, right []solution) (joined []solution) {
	for _, a := range left {
		for _, b := range right {
			if merged, ok, _ := merge(a, b); ok {
				joined = append(joined, merged)
			}
		}
	}
	return joined
}

// unify returns the solution, if any, in which the nodes of a pattern are the terms.
func (m model) unify(nodes []ast.Node, terms ...rdf.Term) []solution {
	s := []solution{m.constants}
	for i, n := range nodes {
		if n.Var == nil && n.Term != terms[i] {
			return nil
		}
		if n.Var != nil && terms[i] != "" {
			s = join(s, []solution{{n.Var: terms[i]}})
		}
	}
	return s
}

func (m model) triples() (triples []rdf.Quad) {
	for _, q := range m.quads {
		if q.G == m.graph || m.graph == "" && !m.run.env.PlainDefault {
			if q.G = ""; !slices.Contains(triples, q) {
				triples = append(triples, q)
			}
		}
	}
	return triples
}

func (m model) eval(op algebra.Op) (out []solution) {
	switch op := op.(type) {
	case *ast.Triple:
		for _, t := range m.triples() {
			out = append(out, m.unify([]ast.Node{op.S, op.P, op.O}, t.S, t.P, t.O)...)
		}
	case *ast.PropertyPath:
		return m.propertyPath(op)
	case *ast.PathTriple:
		for _, t := range m.triples() {
			m.extendTrail(trail.Walk{Start: m.run.g.Lookup(t.S)}, []rdf.Quad{t}, func(w trail.Walk) {
				path := m.run.term(m.run.internWalk(w))
				out = append(out, m.unify([]ast.Node{op.S, {Var: op.Path}, op.O}, t.S, path, m.run.term(w.End()))...)
			})
		}
	case *ast.Values:
		for _, row := range op.Rows {
			out = append(out, m.unify(nodesOf(op.Vars), row...)...)
		}
	case *algebra.Join:
		out = []solution{m.constants}
		for _, operand := range op.Ops {
			out = join(out, m.eval(operand))
		}
	case *algebra.Union:
		for _, operand := range op.Ops {
			out = append(out, m.eval(operand)...)
		}
	case *algebra.Filter:
		return m.filter(m.eval(op.Input), op.Conditions)
	case *algebra.LeftJoin:
		right := m.eval(op.Right)
		for _, s := range m.eval(op.Left) {
			extended := m.filter(join([]solution{s}, right), op.Conditions)
			if out = append(out, extended...); len(extended) == 0 {
				out = append(out, s)
			}
		}
	case *algebra.Minus:
		right := m.eval(op.Right)
		return slices.DeleteFunc(m.eval(op.Left), func(s solution) bool {
			return slices.ContainsFunc(right, func(r solution) bool { _, ok, overlap := merge(s, r); return ok && overlap })
		})
	case *algebra.Extend:
		out = m.eval(op.Input)
		for _, b := range op.Bindings {
			var next []solution
			for _, s := range out {
				next = append(next, join([]solution{s}, m.unify([]ast.Node{{Var: b.Var}}, m.value(b.Expr, s).Term()))...)
			}
			out = next
		}
	case *algebra.Graph:
		for _, name := range m.run.g.Graphs() {
			m.graph = m.run.term(name)
			out = append(out, join(m.eval(op.Input), m.unify([]ast.Node{op.Name}, m.graph))...)
		}
	case *algebra.Group:
		return m.group(op)
	case *algebra.Select:
		return m.project(op)
	}
	return out
}

func nodesOf(vars []*ast.Var) (nodes []ast.Node) {
	for _, v := range vars {
		nodes = append(nodes, ast.Node{Var: v})
	}
	return nodes
}

func restrict(s solution, vars []*ast.Var) solution {
	s = maps.Clone(s)
	maps.DeleteFunc(s, func(v *ast.Var, _ rdf.Term) bool { return !slices.Contains(vars, v) })
	return s
}

func (m model) project(op *algebra.Select) (out []solution) {
	inner := m
	inner.constants = restrict(m.constants, op.Vars)
	for _, s := range inner.eval(op.Input) {
		s = restrict(s, op.Vars)
		if !op.Distinct || !slices.ContainsFunc(out, func(seen solution) bool { return maps.Equal(seen, s) }) {
			out = append(out, s)
		}
	}
	return join(out, []solution{m.constants})
}

func (m model) group(op *algebra.Group) (out []solution) {
	groups := map[string][]solution{}
	if len(op.Keys) == 0 {
		groups[spell(nil, nil)] = nil
	}
	for _, s := range m.eval(op.Input) {
		groups[spell(s, op.Keys)] = append(groups[spell(s, op.Keys)], s)
	}
	for _, members := range groups {
		nodes, terms := nodesOf(op.Keys), []rdf.Term{}
		for _, key := range op.Keys {
			terms = append(terms, members[0][key])
		}
		for _, a := range op.Aggregates {
			nodes, terms = append(nodes, ast.Node{Var: a.Var}), append(terms, m.aggregate(a, members, op.Visible))
		}
		out = append(out, m.unify(nodes, terms...)...)
	}
	return out
}

func (m model) aggregate(a *ast.Aggregate, members []solution, visible []*ast.Var) rdf.Term {
	var state value.Accumulator
	seen := map[rdf.Term]bool{}
	for _, s := range members {
		v := value.String(spell(s, visible))
		if a.Arg != nil {
			v = m.value(a.Arg, s)
		}
		if !a.Distinct || !seen[v.Term()] {
			setFunction(a).Add(&m.run.functions, &state, v)
		}
		seen[v.Term()] = true
	}
	return setFunction(a).Result(&state).Term()
}

// spell returns the values of some variables as one string.
func spell(s solution, vars []*ast.Var) string {
	row := []rdf.Term{}
	for _, v := range vars {
		row = append(row, s[v])
	}
	return fmt.Sprintf("%q", row)
}

func (m model) filter(in []solution, conditions []ast.Expr) []solution {
	return slices.DeleteFunc(in, func(s solution) bool {
		return slices.ContainsFunc(conditions, func(c ast.Expr) bool { return !m.value(c, s).Holds() })
	})
}

// value settles EXISTS by the model, and leaves the other functions to the evaluator.
func (m model) value(e ast.Expr, s solution) value.Value {
	f := m.run.newFrame()
	for v, term := range s {
		f.row[v.Slot] = m.run.intern(term)
	}
	m.constants = s
	return f.expr(ast.Rewrite(e, func(e ast.Expr) ast.Expr {
		if exists, ok := e.(*algebra.Exists); ok {
			return ast.Node{Term: value.Bool(len(m.eval(exists.Op)) > 0).Term()}
		}
		return e
	}))()
}

// extendTrail visits the trail of the given edges, and all that begin with it. w lacks the last edge.
func (m model) extendTrail(w trail.Walk, edges []rdf.Quad, visit func(trail.Walk)) {
	last := edges[len(edges)-1]
	w.Steps = append(slices.Clip(w.Steps), trail.Step{Predicate: m.run.g.Lookup(last.P), Node: m.run.g.Lookup(last.O)})
	visit(w)
	for _, t := range m.triples() {
		if t.S == last.O && !slices.Contains(edges, t) {
			m.extendTrail(w, append(slices.Clip(edges), t), visit)
		}
	}
}

func (m model) propertyPath(op *ast.PropertyPath) (out []solution) {
	nodes := map[rdf.Term]bool{}
	for _, t := range m.triples() {
		nodes[t.S], nodes[t.O] = true, true
	}
	for _, end := range []ast.Node{op.S, op.O} {
		nodes[end.Term+m.constants[end.Var]] = true
	}
	delete(nodes, "")
	for start := range nodes {
		for end := range m.image(op.Path, map[rdf.Term]bool{start: true}) {
			out = append(out, m.unify([]ast.Node{op.S, op.O}, start, end)...)
		}
	}
	return out
}

// image returns the nodes that a path leads to from any of the given ones.
func (m model) image(path *ast.Regex[ast.Link], from map[rdf.Term]bool) map[rdf.Term]bool {
	to := map[rdf.Term]bool{}
	switch path.Op {
	case ast.Leaf:
		for _, t := range m.triples() {
			if path.Leaf.Inverse {
				t.S, t.O = t.O, t.S
			}
			if from[t.S] && slices.Contains(path.Leaf.Predicates, t.P) != path.Leaf.Negated {
				to[t.O] = true
			}
		}
	case ast.Sequence:
		to = from
		for _, part := range path.Parts {
			to = m.image(part, to)
		}
	default:
		for _, part := range path.Parts {
			maps.Copy(to, m.image(part, from))
		}
	}
	for size := 0; path.Op >= ast.ZeroOrMore && size < len(to); {
		size = len(to)
		maps.Copy(to, m.image(path.Parts[0], to))
	}
	if path.Op == ast.ZeroOrOne || path.Op == ast.ZeroOrMore {
		maps.Copy(to, from)
	}
	return to
}
