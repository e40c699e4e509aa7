package eval

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/decoded"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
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
