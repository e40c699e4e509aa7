package sparq2l_test

import (
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
	"github.com/keytrail/keytrail/sparq2l"
)

// BenchmarkRequests times whole requests, from the text to the last byte of JSON, at a million triples.
func BenchmarkRequests(b *testing.B) {
	bibliography := synthetic.Bibliography{Triples: 1_000_000, Seed: 1}
	env := &sparq2l.Env{Graph: graph.FromQuads(slices.Collect(bibliography.Quads()), fullpath.PassThrough)}
	// The paper is the one with the most chains of citations to the oldest.
	chains, paper := make([]int, bibliography.Papers()), bibliography.Paper(0)
	chains[0] = 1
	for n := range chains {
		p := bibliography.Paper(n)
		for _, cited := range p.Cites {
			chains[n] += chains[cited]
		}
		if chains[n] > chains[paper.Number] {
			paper = p
		}
	}
	constants := strings.NewReplacer(
		"TITLE", rdf.Literal(bibliography.Title(paper.Number)).NTriples(), "PERSON", synthetic.PersonIRI(paper.Authors[0]).NTriples(),
		"NEW", synthetic.PaperIRI(paper.Number).NTriples(), "OLD", synthetic.PaperIRI(0).NTriples(),
	)
	for _, test := range [][2]string{
		{"star", `SELECT * { ?p a ?class ; :year ?year ; :publishedIn ?venue ; :title ?title ; :author PERSON }`},
		{"chain", `SELECT * { ?a :name ?name . ?cited :author ?a . ?p :cites ?cited . ?p :title TITLE }`},
		{"count", `SELECT (COUNT(*) AS ?n) { ?s ?p ?o }`},
		{"group", `SELECT ?v (COUNT(*) AS ?n) (AVG(?y) AS ?mean) { ?p :publishedIn ?v ; :year ?y } GROUP BY ?v`},
		{"top", `SELECT * { ?p :title ?t } ORDER BY ?t LIMIT 10`},
		{"sort", `SELECT * { ?p :title ?t } ORDER BY ?t`},
		{"regex", `SELECT * { ?p :title ?t FILTER REGEX(?t, "graph.*index", "i") }`},
		{"equality", `SELECT (COUNT(*) AS ?n) { ?p :title ?t . ?q :title ?u FILTER(?t = ?u) }`},
		{"closure", `SELECT (COUNT(*) AS ?n) { ?p :cites+ OLD }`},
		{"paths", `SELECT ??p { NEW ??p OLD } LIMIT 10`},
		{"pconstruct", `pconstruct P (NEW, OLD, :cites+)`},
		{"pconstruct, spelled as in the paper", `pconstruct P (?from, ?to, (?e ?n)* ?cites (?n ?e)*) where {
			?from @title TITLE . VALUES ?to { OLD } ?n @isA entityNode . ?e @isA edge . ?cites @isA edge . ?cites @label cites }`},
	} {
		b.Run(test[0], func(b *testing.B) {
			text := constants.Replace(test[1])
			for b.Loop() {
				request := must(sparq2l.Parse(text, "", map[string]string{"": synthetic.Schema}))
				if request.Form == "FOLDER" {
					b.ReportMetric(float64(len(must(request.Define(b.Context(), env, false)).Paths)), "paths")
				} else if err := must(request.Query(b.Context(), env)).Write(b.Context(), io.Discard, mediaTypes[".srj"]); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
