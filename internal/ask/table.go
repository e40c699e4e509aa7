package ask

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/sparq2l"
	"github.com/keytrail/keytrail/templates/summary"
)

// Rows runs the reading's SPARQL. A row is valid until the next. If the rows are cut short, the last thing
// yielded is an error.
func (r *Reading) Rows(ctx context.Context, env *sparq2l.Env) iter.Seq2[[]rdf.Term, error] {
	return r.run(ctx, env, r.SPARQL)
}

// run runs a query. Of a thing with several IRIs, its rows have the one that stands for it in search too.
func (r *Reading) run(ctx context.Context, env *sparq2l.Env, text string) iter.Seq2[[]rdf.Term, error] {
	return func(yield func([]rdf.Term, error) bool) {
		request, err := sparq2l.Parse(text, "", nil)
		var result *sparq2l.Result
		if err == nil {
			result, err = request.Query(ctx, env)
		}
		if err != nil {
			yield(nil, err)
			return
		}
		g, view := r.attempt.Graph, r.attempt.View()
		for row, err := range result.Rows(ctx) {
			for i := 0; r.merges && i < len(row); i++ {
				if same := view.Same(g.Lookup(row[i])); same != nil {
					row[i] = g.Term(same[0])
				}
			}
			if !yield(row, err) {
				return
			}
		}
	}
}

// A Window picks some of a reading's rows.
type Window struct {
	Offset, Limit int
	// Sort, unless it is 0, is the column to sort all rows by, counted from 1. A minus sorts downwards.
	Sort int
	Lang string // of the labels that things are sorted by
}

// Page returns the rows in a window, and the number of all. It holds no more rows than twice those up to the
// window's end.
func (r *Reading) Page(ctx context.Context, env *sparq2l.Env, w Window) (rows [][]rdf.Term, total int, err error) {
	end := w.Offset + min(w.Limit, 1<<40)
	var kept []sortedRow
	trim := func() {
		slices.SortStableFunc(kept, func(a, b sortedRow) int { return a.compare(b, w.Sort < 0) })
		kept = kept[:min(len(kept), end)]
	}
	for row, err := range r.Rows(ctx, env) {
		switch {
		case err != nil:
			return nil, 0, err
		case w.Sort != 0:
			if kept = append(kept, r.sorted(slices.Clone(row), max(w.Sort, -w.Sort)-1, w.Lang)); len(kept) > 2*end {
				trim()
			}
		case w.Offset <= total && total < end:
			rows = append(rows, slices.Clone(row))
		}
		total++
	}
	trim()
	for _, row := range kept[min(len(kept), w.Offset):] {
		rows = append(rows, row.terms)
	}
	return rows, total, nil
}

// A sortedRow is a row with the cell that it is sorted by: numbers first, then texts, and empty cells last.
type sortedRow struct {
	terms  []rdf.Term
	class  int
	number float64
	text   string
}

func (r *Reading) sorted(row []rdf.Term, column int, lang string) sortedRow {
	term := row[column]
	if sort := summary.SortOf(term); term == "" {
		return sortedRow{terms: row, class: 2}
	} else if n, err := strconv.ParseFloat(term.Value(), 64); err == nil && sort >= summary.Number && sort <= summary.YearText {
		return sortedRow{terms: row, number: n}
	}
	var folded []string
	for word := range strings.FieldsSeq(r.Label(term, lang)) {
		folded = append(folded, words.Fold(word))
	}
	return sortedRow{terms: row, class: 1, text: strings.Join(folded, " ")}
}

func (a sortedRow) compare(b sortedRow, descending bool) int {
	order := cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.text, b.text))
	return cmp.Or(a.class-b.class, pick(descending, -order, order))
}

// Labels yields all rows as texts, sorted as by [Window.Sort]. A row is valid until the next.
func (r *Reading) Labels(ctx context.Context, env *sparq2l.Env, sort int, lang string) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		cells := make([]string, len(r.Columns))
		emit := func(row []rdf.Term, err error) bool {
			for i, term := range row {
				cells[i] = r.Label(term, lang)
			}
			return yield(cells, err)
		}
		if sort == 0 {
			r.Rows(ctx, env)(emit)
			return
		}
		rows, _, err := r.Page(ctx, env, Window{Limit: math.MaxInt, Sort: sort, Lang: lang})
		for _, row := range rows {
			if !emit(row, nil) {
				return
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// Label returns the text of a cell. An average is given to ten digits.
func (r *Reading) Label(term rdf.Term, lang string) string {
	const digits = 10
	if whole, fraction, _ := strings.Cut(term.Value(), "."); term.Datatype() == rdf.XSDDecimal && len(fraction) > digits {
		n, _ := strconv.ParseFloat(term.Value(), 64)
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(n, 'e', digits-1, 64), 64)
		if len(whole) < digits && r.attempt.Graph.Lookup(term) == graph.None {
			return strconv.FormatFloat(rounded, 'f', -1, 64)
		}
	}
	if term == "" || term.Kind() == rdf.KindLiteral {
		return term.Value()
	}
	return r.attempt.Label(r.attempt.Graph.Lookup(term), lang)
}

// Why returns the statements that put a row in the table: one way for a row of a list, and the first few for a group.
func (r *Reading) Why(ctx context.Context, env *sparq2l.Env, row []rdf.Term) (edges []graph.Triple, err error) {
	q := r.attempt.query
	p := newPrinter(r.attempt.catalog, q)
	p.spelt = true
	nodes := slices.Collect(q.root.beside())
	steps := nodes[1:]
	for _, n := range q.keys() {
		if !slices.Contains(nodes, n) {
			nodes = append(nodes, n)
		}
	}
	text := p.text(braced("SELECT "+strings.Join(p.nodes(nodes), " ")+" WHERE ", p.rows(q.ranks, true).lines(), ""))
	view, left := p.View(), pick(q.isGrouped(), 3, 1)
	for terms, err := range r.run(ctx, env, text) {
		if err != nil {
			return nil, err
		}
		of := func(n *node) rdf.Term { return terms[slices.Index(nodes, n)] }
		matches := true
		for i, c := range q.columns {
			matches = matches && (c.aggregate != single || of(c.node) == row[i])
		}
		if !matches {
			continue
		}
		for _, n := range steps {
			t := graph.Triple{S: p.Graph.Lookup(of(n.parent)), P: n.via.predicate, O: p.Graph.Lookup(of(n))}
			if n.via.inverse {
				t.S, t.O = t.O, t.S
			}
			for _, e := range view.Unfold(t).Edges {
				if p.Graph.Has(e) && !slices.Contains(edges, e) {
					edges = append(edges, e)
				}
			}
		}
		if left--; left == 0 {
			break
		}
	}
	return edges, nil
}
