package eval

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// measure draws a number or a date, mostly of the one sort that a test is about.
func (g generator) measure(dates bool) rdf.Term {
	typed := func(datatype, format string, args ...any) rdf.Term {
		return rdf.TypedLiteral(fmt.Sprintf(format, args...), rdf.Term(rdf.NamespaceXSD+datatype))
	}
	year := 1980 + g.IntN(60)
	switch n := g.IntN(20); {
	case n == 0:
		return []rdf.Term{rdf.Literal("n/a"), graphtest.Term("n1"), typed("integer", "?"), typed("double", "NaN"), typed("duration", "P%dY", year)}[g.IntN(5)]
	case n == 1:
		return typed("gYear", "%d", year)
	case dates == (n == 2):
		return typed(g.pick("integer", "int", "decimal", "decimal", "double"), "%d", year)
	case n < 8 && !dates:
		return typed("decimal", "%d.5", year)
	case n < 8:
		return typed("dateTime", "%d-%sT23:00:00%s", year, g.pick("01-01", "12-31"), g.pick("", "Z", ".5Z", "-05:00"))
	}
	return typed("date", "%d-%s", year, g.pick("01-01", "12-31"))
}

func (g generator) measurements(n int, dates bool) (quads []rdf.Quad) {
	for range n {
		q := rdf.Quad{S: graphtest.Term(fmt.Sprint("n", g.IntN(60))), P: graphtest.Term("v"), O: g.measure(dates)}
		if g.IntN(4) == 0 {
			q.P, q.O = graphtest.Term("w"), graphtest.Term(fmt.Sprint("n", g.IntN(4)))
		}
		quads = append(quads, q)
	}
	return quads
}

// orderedQuery returns a query, and how many of its first columns decide the order of the rows.
func (g generator) orderedQuery(dates bool) (text string, sorted int) {
	where := "?s :v ?v " + g.pick("", "", ". ?s :w ?w", "OPTIONAL { ?s :w ?w }", "FILTER NOT EXISTS { ?s :w :n0 }", "MINUS { ?s :w :n1 }", "BIND(?v * 2 AS ?w)")
	for range g.IntN(3) {
		sides := []string{g.pick("?v", "?v", "?v", "YEAR(?v)"), g.measure(dates && g.IntN(4) > 0).NTriples()}
		left := g.IntN(2)
		where += " FILTER(" + sides[left] + g.pick(" < ", " <= ", " = ", " = ", " >= ", " > ", " != ") + sides[1-left] + ")"
	}
	key := func(name string) string { return g.pick("ASC(", "DESC(") + name + ") " }
	slice := g.pick("", " LIMIT 1", " LIMIT 3", " LIMIT 2 OFFSET 3")
	switch g.IntN(6) {
	case 0:
		return "SELECT (" + g.pick("MIN(?v)", "MAX(?v)", "COUNT(*)", "COUNT(?w)", "COUNT(DISTINCT ?s)") + " AS ?x) { " + where + " }", 1
	case 1:
		return "SELECT (" + g.pick("COUNT(?v)", "MAX(?v)") + " AS ?x) ?s { " + where + " } GROUP BY ?s HAVING (COUNT(?v) > 1) ORDER BY " + key("?x") + key("?s") + slice, 2
	case 2:
		return "SELECT " + g.pick("", "DISTINCT ") + "?v ?s { " + where + " } ORDER BY " + key("?v") + key("?s") + slice, 2
	case 3:
		return "SELECT ?s ?v { { SELECT (MAX(?v) AS ?m) { " + where + " FILTER isNumeric(?v) } } ?s :v ?v FILTER(?v = ?m) } ORDER BY ?s", 1
	}
	return "SELECT " + g.pick("", "DISTINCT ") + "?v ?w { " + where + " } ORDER BY " + key("?v") + slice, 1
}

// Each seed changes its graph a few times, and asks the generations in any order, as their readers would.
func TestRangesAndOrdersAgreeWithTheAlgebra(t *testing.T) {
	ordered := 0
	for seed := range *seeds / 80 {
		g, dates := generator{Rand: rand.New(rand.NewPCG(seed, 2))}, seed%2 == 0
		quads := g.measurements(120, dates)
		generations := []*graph.Graph{graph.FromQuads(quads, nil)}
		for i := range 3 {
			last, inserts := generations[i], g.measurements(g.IntN(20), dates)
			generations = append(generations, last.Apply(last.Diff(quads[20*i:][:g.IntN(20)], append(inserts, quads[:5*i]...))))
		}
		for range 24 {
			text, sorted := g.orderedQuery(dates)
			env := &Env{Graph: generations[g.IntN(len(generations))], minBulk: g.IntN(2)}
			request, q := prepare(t, env, text)
			var got [][]rdf.Term
			err := q.Rows(t.Context(), func(row []rdf.Term) bool { got = append(got, slices.Clone(row)); return true })
			all, want := modelRows(t, env, request)
			alike := func(a, b []rdf.Term) bool {
				return slices.EqualFunc(a[:sorted], b[:sorted], func(s, t rdf.Term) bool { return order(s, t) == 0 })
			}
			stray := func(row []rdf.Term) bool {
				return sorted < len(row) && !slices.ContainsFunc(all, func(r []rdf.Term) bool { return slices.Equal(r, row) })
			}
			if err != nil || !slices.EqualFunc(got, want, alike) || slices.ContainsFunc(got, stray) {
				t.Fatalf("seed %d: %v\n%s\n%sgot  %v\nwant %v", seed, err, text, q.Explain(t.Context()), got, want)
			}
			if strings.Contains(q.Explain(t.Context()), "values ?v of") {
				ordered++
			}
		}
	}
	if ordered < int(*seeds)/20 {
		t.Errorf("only %d queries go through values in order", ordered)
	}
}

func order(a, b rdf.Term) int {
	v, w := value.Of(a), value.Of(b)
	return value.Order(&v, &w)
}

// modelRows returns the sorted rows of a query that sorts by its first columns: all, and those that it asks for.
func modelRows(t *testing.T, env *Env, request *ast.Request) (all, slice [][]rdf.Term) {
	m := model{run: newRun(t.Context(), env, request)}
	for q := range env.Graph.Quads() {
		m.quads = append(m.quads, env.Graph.Spell(q))
	}
	translated, _ := algebra.Translate(m.run.names(), request.Query, request.Slots, nil)
	root := translated.Root
	m.run.slots = translated.Slots
	for _, s := range m.eval(root) {
		var row []rdf.Term
		for _, v := range root.Vars {
			row = append(row, s[v])
		}
		all = append(all, row)
	}
	for i, key := range slices.Backward(root.OrderBy) {
		slices.SortStableFunc(all, func(a, b []rdf.Term) int {
			if key.Descending {
				a, b = b, a
			}
			return order(a[i], b[i])
		})
	}
	if slice = all[min(root.Offset, len(all)):]; root.Limit != ast.NoLimit {
		slice = slice[:min(root.Limit, len(slice))]
	}
	return all, slice
}

func TestRangesOrdersAndCountsReadOnlyWhatTheyReturn(t *testing.T) {
	var quads []rdf.Quad
	for i := range 20_000 {
		s, n := graphtest.Term(fmt.Sprint("n", i)), i*7919%20_000
		quads = append(quads, rdf.Quad{S: s, P: rdf.Type, O: graphtest.Term("Thing")},
			rdf.Quad{S: s, P: graphtest.Term("price"), O: rdf.TypedLiteral(fmt.Sprint(n, ".50"), rdf.XSDDecimal)},
			rdf.Quad{S: s, P: graphtest.Term("size"), O: rdf.TypedLiteral(fmt.Sprint(n%50), rdf.XSDInteger)},
			rdf.Quad{S: s, P: graphtest.Term("made"), O: rdf.TypedLiteral(fmt.Sprintf("%04d-06-1%d", n/10, n%10), rdf.NamespaceXSD+"date")})
	}
	for i := range 2000 { // with which the mean class is small
		quads = append(quads, graphtest.Quads(fmt.Sprintf("m%d a Rare%[1]d", i))...)
	}
	g := graph.FromQuads(quads, nil)
	dearest := rdf.Quad{S: graphtest.Term("n0"), P: graphtest.Term("price"), O: rdf.TypedLiteral("99999", rdf.XSDInteger)}
	for _, env := range []*Env{{Graph: g}, {Graph: g.Apply(g.Diff(nil, []rdf.Quad{dearest}))}} {
		for text, want := range map[string]int{
			`SELECT ?s { ?s a :Thing ; :price ?p FILTER(?p > 100 && ?p < 110) }`:                     10,
			`SELECT ?s { ?s a :Thing ; :price ?p FILTER(?p = 7.5) }`:                                 1,
			`SELECT ?s { ?s :made ?d FILTER(YEAR(?d) = 1900) }`:                                      10,
			`SELECT ?s { ?s :made ?d FILTER(?d >= "1999-01-01"^^xsd:date) }`:                         10,
			`SELECT ?s { ?s a :Thing ; :price ?p } ORDER BY DESC(?p) LIMIT 5`:                        5,
			`SELECT DISTINCT ?s ?d { ?s :made ?d OPTIONAL { ?s :price ?p } } ORDER BY ?d ?s LIMIT 5`: 5,
			`SELECT DISTINCT ?s ?p { ?s a/rdfs:subClassOf* :Thing ; :price ?p } ORDER BY ?p LIMIT 5`: 5,
			`SELECT (MAX(?p) AS ?most) { ?s a :Thing ; :price ?p }`:                                  1,
			`SELECT (COUNT(*) AS ?n) { ?s ?p ?o }`:                                                   1,
			`SELECT (COUNT(?s) AS ?n) { ?s a :Thing }`:                                               1,
			`SELECT ?p (COUNT(*) AS ?n) { ?s ?p ?o } GROUP BY ?p`:                                    4,
			`SELECT (COUNT(*) AS ?n) { ?s :size ?size FILTER(?size > 9) }`:                           1,
		} {
			workOf(t, env, text) // which may sort a predicate
			if rows, work := workOf(t, env, text); len(rows) != want || work > 300 {
				t.Errorf("%s: got %d rows in %d steps, want %d", text, len(rows), work, want)
			}
		}
	}
}

func TestDistinctSubjectsAreCountedWithoutHoldingThem(t *testing.T) {
	var quads []rdf.Quad
	for i := range 5000 { // each subject comes to one group twice, with another between
		quads = append(quads, graphtest.Quads(fmt.Sprintf("n%d tag a1, n%[1]d tag b1, n%[1]d tag a2", i))...)
	}
	env := &Env{Graph: graph.FromQuads(quads, nil), MaxMemory: 16 << 10}
	rows, _ := workOf(t, env, `SELECT (STR(COUNT(DISTINCT ?s)) AS ?n) { ?s :tag ?tag } GROUP BY (REPLACE(STR(?tag), ".$", ""))`)
	if want := []string{`["5000"]`, `["5000"]`}; !slices.Equal(rows, want) {
		t.Errorf("got %v, want %v", rows, want)
	}
}

func TestBulkStepsGiveTheRowsOfOnePipelineInItsOrder(t *testing.T) {
	g := graph.FromQuads(graphtest.Random(rand.New(rand.NewPCG(1, 0)), 200, 2, 3000), nil)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, where := range []string{
		`?a :p0 ?b . ?b :p1 ?c . ?c :p0 ?d`,
		`?a :p0 ?b . ?b :p0 ?c . ?c :p0 ?a`,
		`?a :p0 :n1 . ?b :p1 ?a . ?b ?p ?c OPTIONAL { ?c :p1 ?d FILTER(?d != ?a) }`,
		`?a :p0 ?b . ?c :p1 ?b FILTER NOT EXISTS { ?c :p0 ?a } MINUS { ?c :p1 :n2 } BIND(STR(?c) AS ?d)`,
	} {
		text := `SELECT (GROUP_CONCAT(CONCAT(STR(?a), STR(?c), COALESCE(STR(?d), ""))) AS ?all) { ` + where + ` }`
		want, _ := workOf(t, &Env{Graph: g, minBulk: math.MaxInt}, text)
		for _, cores := range []int{1, 3} {
			runtime.GOMAXPROCS(cores)
			env := &Env{Graph: g, minBulk: 1}
			_, q := prepare(t, env, text)
			if got, _ := workOf(t, env, text); !slices.Equal(got, want) || len(got[0]) < 1000 || !strings.Contains(q.Explain(t.Context()), "in bulk") {
				t.Errorf("on %d cores, got %.200s, want %.200s from\n%s", cores, got[0], want[0], q.Explain(t.Context()))
			}
		}
	}
}
