package eval

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/decoded"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A Query is a query that has been planned for one graph.
type Query struct {
	env     *Env
	request *ast.Request
	plan    *plan.Plan
	partial error // why even a finished evaluation may lack rows
}

// Prepare plans the query of a request. It refuses what can be refused without running it.
func Prepare(ctx context.Context, env *Env, request *ast.Request) (*Query, error) {
	ctx, cancel := env.limited(ctx)
	defer cancel()
	q, r := &Query{env: env, request: request}, newRun(ctx, env, request)
	defer r.close()
	var within *algebra.Members
	if folders := request.Query.Within; folders != nil {
		within = r.membersOf(folders)
	}
	q.plan, q.partial = r.plan(request.Query, within), r.partial
	return q, r.err
}

// plan returns nil if the run has failed.
func (r *run) plan(q *ast.Query, within *algebra.Members) *plan.Plan {
	translated, err := algebra.Translate(r.names(), q, r.declared, within)
	if err != nil || r.err != nil {
		r.fail(err)
		return nil
	}
	limit, share := r.env.memoryLimits()
	return plan.New(r.ctx, r.g, translated, plan.Options{
		IsSet: isSet(q), MinBulk: cmp.Or(r.env.minBulk, minBulk), MaxSorted: min(limit, share) / 2 / decoded.BytesToSort,
	})
}

// isSet reports whether a solution that comes again adds nothing to the result of a query.
func isSet(q *ast.Query) bool {
	makesBlanks := slices.ContainsFunc(q.Template, func(t ast.Quad) bool {
		return t.S.Term.Kind() == rdf.KindBlank || t.O.Term.Kind() == rdf.KindBlank || t.O.Term.Kind() == rdf.KindTriple || t.O.Triple != nil
	})
	return q.Form != ast.Select && q.Offset == 0 && q.Limit == ast.NoLimit && !makesBlanks
}

// solve runs a plan. visit gets the values of the root's variables, and must not keep the row.
func (r *run) solve(p *plan.Plan, visit func(row []id) bool) {
	if p != nil && r.alive() {
		r.slots = p.Slots
		r.newFrame().selection(p.Root, visit)()
	}
}

// Rows evaluates the query. Each row has the values of a SELECT's variables, or the subject,
// predicate and object of a triple; ASK has one empty row if it is true. The row is used again after
// visit returns. Without an error, the rows are all that there are, or all that visit wanted.
func (q *Query) Rows(ctx context.Context, visit func(row []rdf.Term) bool) error {
	return q.PeekRows(ctx, func(row []rdf.Term) bool {
		for i, term := range row {
			row[i] = detached(term)
		}
		return visit(row)
	})
}

// PeekRows is Rows without copies of the terms, which are valid only while the graph's file is open.
func (q *Query) PeekRows(ctx context.Context, visit func(row []rdf.Term) bool) error {
	ctx, cancel := q.env.limited(ctx)
	defer cancel()
	r := newRun(ctx, q.env, q.request)
	defer r.close()
	return q.rows(r, visit)
}

func (q *Query) rows(r *run, visit func(row []rdf.Term) bool) error {
	query := q.request.Query
	r.useDataset(query.Dataset)
	wanted, held := true, account{run: r}
	var terms []rdf.Term
	emit := func(row ...rdf.Term) bool {
		wanted = r.alive() && visit(row)
		return wanted
	}
	switch query.Form {
	case ast.Construct:
		r.construct(q.plan, query.Template, emit)
	case ast.Describe:
		r.describe(q.plan, query.Described, emit)
	default:
		r.solve(q.plan, func(row []id) bool {
			defer held.release()
			terms = terms[:0]
			for i, n := range row {
				if terms = append(terms, r.term(n)); !held.hold(len(terms[i])) {
					return false
				}
			}
			return emit(terms...) && query.Form == ast.Select
		})
	}
	if !wanted {
		return r.err
	}
	return cmp.Or(r.outcome(), q.partial)
}

// Explain returns the plan as text. How paths are found depends on their ends, so a query with a path
// variable is run as far as its first path.
func (q *Query) Explain(ctx context.Context) string {
	ctx, cancel := q.env.limited(ctx)
	defer cancel()
	r := newRun(ctx, q.env, q.request)
	defer r.close()
	if r.methods = map[*plan.Trails]string{}; q.plan.Paths {
		r.useDataset(q.request.Query.Dataset)
		r.solve(q.plan, func([]id) bool { return false })
	}
	return q.plan.Explain(r.methods)
}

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
