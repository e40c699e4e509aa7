package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

const prologue = "PREFIX : <" + synthetic.Schema + ">\n"

// A join is a selective graph pattern. TITLE, NAME and PERSON stand for the title and first author of
// a random paper. That pattern comes last, so that the planner has to find it.
type join struct{ name, patterns string }

func joins() []join {
	return []join{
		{"star of 3", "?p :year ?year ; :publishedIn ?venue ; :title TITLE"},
		{"star of 5", "?p a ?class ; :year ?year ; :publishedIn ?venue ; :title ?title ; :author PERSON"},
		{"chain of 3", "?p :publishedIn ?venue . ?p :author ?a . ?a :name NAME"},
		{"chain of 4", "?a :name ?name . ?cited :author ?a . ?p :cites ?cited . ?p :title TITLE"},
		{"chain of 5", "?b :name ?name . ?p :author ?b . ?p :author ?a . ?first :author ?a . ?first :title TITLE"},
	}
}

// query fills in the constants from a random paper that cites others, so that every join has rows.
func (j join) query(c citations) string {
	p := c.citing()
	return prologue + "SELECT * { " + strings.NewReplacer(
		"TITLE", rdf.Literal(c.Title(p.Number)).NTriples(),
		"NAME", rdf.Literal(c.PersonName(p.Authors[0])).NTriples(),
		"PERSON", synthetic.PersonIRI(p.Authors[0]).NTriples(),
	).Replace(j.patterns) + " }"
}

// benchSPARQL times joins at /sparql, until the last row has arrived.
func benchSPARQL(ctx context.Context, l *lab) error {
	for _, size := range l.sizes {
		t := newTable(fmt.Sprintf("SPARQL over HTTP, %s triples", formatSize(size)), "Query", "Median", "95th percentile", "Rows, median")
		c := l.newCitations(size)
		err := l.serve(ctx, size, func(s *blackbox.Server) error {
			for _, j := range joins() {
				row, err := timeQueries(ctx, s, j.name, l.samples, func() string { return j.query(c) })
				if err != nil {
					return err
				}
				t.add(row...)
			}
			return nil
		})
		if err != nil {
			return err
		}
		l.print(t)
	}
	return nil
}

// timeQueries returns a table's row for n SELECT queries, each of which must have a solution.
func timeQueries(ctx context.Context, s *blackbox.Server, name string, n int, next func() string) ([]string, error) {
	var took timings
	var counts []int
	for range n {
		query := next()
		rows, err := blackbox.Decode[blackbox.Rows](took.timeReply(func() ([]byte, error) { return s.Query(ctx, query) }))
		if err != nil {
			return nil, err
		}
		if len(rows.Results.Bindings) == 0 {
			return nil, fmt.Errorf("no solution for %s", query)
		}
		counts = append(counts, len(rows.Results.Bindings))
	}
	return []string{name, took.median(), took.p95(), fmt.Sprint(percentile(counts, 50))}, nil
}
