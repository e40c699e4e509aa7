package eval

import (
	"slices"
	"strconv"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// This file makes statements of solutions: for CONSTRUCT, DESCRIBE and the templates of an update.

// A template makes quads of solutions.
type template struct {
	*run
	quads   []ast.Quad
	columns map[*ast.Var]int
	blanks  map[rdf.Term]int // numbers the template's blank nodes
	stem    rdf.Term         // of the new blank nodes
	made    int
}

func (r *run) newTemplate(quads []ast.Quad, vars []*ast.Var) *template {
	t := &template{run: r, quads: quads, columns: map[*ast.Var]int{}, blanks: map[rdf.Term]int{}, stem: value.NewBlank()}
	for i, v := range vars {
		t.columns[v] = i
	}
	return t
}

// fill visits the quads for one solution, but not those with an unbound variable or a term that
// cannot stand in its place. isNew tells that the quad has a blank node made for this solution.
func (t *template) fill(row []id, visit func(q rdf.Quad, isNew bool) bool) bool {
	defer func() { t.made += len(t.blanks) }()
	for _, pattern := range t.quads {
		isNew := false
		term := func(n ast.Node) rdf.Term {
			switch {
			case n.Var != nil:
				return t.term(row[t.columns[n.Var]])
			case n.Term.Kind() != rdf.KindBlank:
				return n.Term
			}
			if isNew = true; t.blanks[n.Term] == 0 {
				t.blanks[n.Term] = len(t.blanks) + 1
			}
			return t.stem + rdf.Term(strconv.Itoa(t.made+t.blanks[n.Term]))
		}
		q := rdf.Quad{S: pattern.S.Fill(term), P: term(pattern.P), O: pattern.O.Fill(term), G: term(pattern.G)}
		fits := q.S.IsResource() && q.P.Kind() == rdf.KindIRI && q.O != "" && (pattern.G.IsZero() || q.G.IsResource())
		if !t.tick() || fits && !visit(q, isNew) {
			return false
		}
	}
	return true
}

func (r *run) construct(p *plan.Plan, quads []ast.Quad, emit func(...rdf.Term) bool) {
	t, seen := r.newTemplate(quads, p.Root.Vars), r.newRowSet()
	r.solve(p, func(row []id) bool {
		ofRow := map[rdf.Quad]bool{} // a triple with a new blank node can recur only within its solution
		return t.fill(row, func(q rdf.Quad, isNew bool) bool {
			first := !ofRow[q]
			if isNew {
				ofRow[q] = true
			} else {
				_, first = seen.add(r.intern(q.S), r.intern(q.P), r.intern(q.O))
			}
			return !first || emit(q.S, q.P, q.O)
		})
	})
}

// describe gives the triples of each resource and, in turn, of the blank nodes among their objects.
func (r *run) describe(p *plan.Plan, described []ast.Node, emit func(...rdf.Term) bool) {
	seen := r.newRowSet()
	tell := func(resources []id) bool {
		for queue := slices.Clone(resources); len(queue) > 0; queue = queue[1:] {
			if _, isNew := seen.add(queue[0]); !isNew {
				continue
			}
			for _, e := range r.g.Out(queue[0]) {
				t := graph.Triple{S: queue[0], P: e.Predicate(), O: e.Node()}
				if !r.tick() {
					return false
				}
				if !r.holds(defaultGraph, t) {
					continue
				}
				if !emit(r.term(t.S), r.term(t.P), r.term(t.O)) {
					return false
				}
				if r.kind(t.O) == rdf.KindBlank {
					queue = append(queue, t.O)
				}
			}
		}
		return r.tick()
	}
	var named []id
	for _, n := range described {
		named = append(named, r.intern(n.Term))
	}
	if tell(named) && len(p.Root.Vars) > 0 {
		r.solve(p, tell)
	}
}
