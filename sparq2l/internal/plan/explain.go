package plan

import (
	"fmt"
	"strings"

	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// Explain returns the plan with one step to a line, in the order in which solutions pass through
// them. methods says how the paths of each Trails step are found.
func (p *Plan) Explain(methods map[*Trails]string) string {
	e := explainer{methods: methods}
	e.step(p.Root)
	return e.text.String()
}

type explainer struct {
	text    strings.Builder
	depth   int
	methods map[*Trails]string
}

// line writes a line and, below it, the steps and the patterns of the expressions that belong to it.
func (e *explainer) line(text string, steps Steps, exprs ...ast.Expr) {
	e.text.WriteString(strings.Repeat("  ", e.depth) + text + "\n")
	e.depth++
	for _, step := range steps {
		e.step(step)
	}
	for _, expr := range exprs {
		ast.Walk(expr, func(part ast.Expr) {
			if exists, ok := part.(*Exists); ok {
				e.line("exists", exists.Steps)
			}
		})
	}
	e.depth--
}

func (e *explainer) step(step Step) {
	switch s := step.(type) {
	case *Lookup:
		e.line(fmt.Sprintf("%s  (about %.3g each)", describe(s.Pattern), s.Rows), nil)
	case *Ordered:
		e.line(describeOrdered(s), nil)
	case *Filter:
		e.line("filter "+s.Condition.String(), nil, s.Condition)
	case *Extend:
		for _, b := range s.Bindings {
			e.line(fmt.Sprintf("bind %s to %s", b.Var, b.Expr), nil, b.Expr)
		}
	case *Optional:
		e.line("optional", s.Steps)
	case *Without:
		e.line("minus, by look-up", s.Steps)
	case *SemiJoin:
		e.line("first match", s.Steps)
	case *Reduce:
		for _, inner := range s.Steps {
			e.step(inner)
		}
		e.line("drop repeats", nil)
	case *Bulk:
		e.line("in bulk", s.Steps)
	case *Minus:
		e.line("minus, by hash", s.Table.Steps)
	case *Union:
		for _, branch := range s.Branches {
			e.line("branch of a union", branch)
		}
	case *Hide:
		e.line("in a scope of its own", s.Steps)
	case *Graph:
		e.line("in graph "+s.Name.String(), s.Steps)
	case *Table:
		if s.Build != nil {
			e.line(fmt.Sprintf("hash join on %s = %s", s.Probe, s.Build), s.Steps)
		} else {
			e.line("hash join", s.Steps)
		}
	case *Trails:
		e.trails(s)
	case *Group:
		e.line(fmt.Sprintf("group by [%s] for [%s]", ast.List(s.Keys, " "), ast.List(s.Aggregates, ", ")), s.Steps)
		if s.Counted != nil {
			e.line(fmt.Sprint("  count ", s.Counted), nil)
		}
	case *Select:
		e.line(describeSelect(s), s.Steps)
	}
}

func (e *explainer) trails(s *Trails) {
	text := fmt.Sprintf("paths %s %s %s", s.Pattern.S, s.Pattern.Path, s.Pattern.O)
	if method := e.methods[s]; method != "" {
		text += " by " + method
	}
	e.line(text, nil)
	e.depth++
	if s.Starts != nil {
		e.line("from each of", s.Starts)
	}
	if len(s.Sources.Steps) > 0 {
		e.line("given", s.Sources.Steps)
	}
	if len(s.Targets.Steps) > 0 {
		e.line("to", s.Targets.Steps)
	}
	if s.Through != nil {
		e.line("through any "+ast.List(s.Through, " or "), nil)
	}
	for _, c := range s.Conditions {
		e.line("pruned by "+c.String(), nil)
	}
	e.depth--
}

func describe(pattern algebra.Op) string {
	switch p := pattern.(type) {
	case *ast.PropertyPath:
		return fmt.Sprintf("reach %s %s %s", p.S, p.Path, p.O)
	case *ast.Values:
		return "values " + ast.List(p.Vars, " ")
	case *algebra.Match:
		return fmt.Sprintf("keywords %s for %s", p.Words, p.Subject)
	case *algebra.TripleTerm:
		return fmt.Sprintf("%s is %s", p.Var, p.Pattern)
	case *algebra.Members:
		return fmt.Sprintf("%s among %s", p.Node, p.Label)
	}
	return fmt.Sprint("scan ", pattern)
}

func describeOrdered(s *Ordered) string {
	text := fmt.Sprintf("values %s of %s", s.Var, s.Predicate.NTriples())
	if s.Sorted {
		text += " in order"
	}
	if s.Descending {
		text += ", descending"
	}
	if s.Within != nil {
		text += ", within a range"
	}
	return fmt.Sprintf("%s  (about %.3g)", text, s.Rows)
}

func describeSelect(s *Select) string {
	text := "select"
	if s.Distinct {
		text += " distinct"
	}
	for _, v := range s.Vars {
		text += " " + v.String()
	}
	for i, key := range s.OrderBy {
		if i == 0 {
			text += ", order by"
		}
		if text += " " + key.Expr.String(); key.Descending {
			text += " descending"
		}
	}
	if s.Presorted {
		text += " (as listed)"
	}
	if s.Offset > 0 {
		text += fmt.Sprint(", offset ", s.Offset)
	}
	if s.Limit != ast.NoLimit {
		text += fmt.Sprint(", limit ", s.Limit)
	}
	return text
}
