package sparq2l_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/sparq2l"
)

// TestExpressions covers what the W3C suites leave out. "-" is an error.
func TestExpressions(t *testing.T) {
	for expr, want := range map[string]string{
		`9223372036854775807 + 1`:                         "9223372036854775808",
		`-9223372036854775808 * -1`:                       "9223372036854775808",
		`9007199254740993 = 9007199254740992`:             "false",
		`0.1 + 0.2`:                                       "0.3",
		`1 / 3`:                                           "0.333333333333333333333333",
		`1 / 0`:                                           "-",
		`1e0 / 0`:                                         "INF",
		`2 -1 * 3`:                                        "-1",
		`ROUND(-2.5)`:                                     "-2",
		`ROUND(0.49999999999999994e0)`:                    "0.0E0",
		`ABS(-0.50)`:                                      "0.5",
		`xsd:integer(-1.9e0)`:                             "-1",
		`xsd:byte(128)`:                                   "-",
		`xsd:int(" 42 ")`:                                 "42",
		`xsd:decimal("INF"^^xsd:double)`:                  "-",
		`"NaN"^^xsd:double != "NaN"^^xsd:double`:          "true",
		`isNumeric("300"^^xsd:byte)`:                      "false",
		`"abc"^^xsd:integer + 1`:                          "-",
		`"abc"^^xsd:integer = "abc"^^xsd:integer`:         "true",
		`!"abc"^^xsd:integer`:                             "true",
		`"a"^^:unknown IN ("a", "b")`:                     "-",
		`1.0 IN ("1", :x, 1)`:                             "true",
		`YEAR("2023-02-29"^^xsd:date)`:                    "-",
		`DAY("2024-02-29T24:00:00Z"^^xsd:dateTime)`:       "1",
		`SECONDS("2024-01-01T00:00:01.25"^^xsd:dateTime)`: "1.25",
		`TIMEZONE("2024-01-01T00:00:00-05:30"^^xsd:dateTime)`:                              "-PT5H30M",
		`xsd:date("2024-01-01T23:00:00-05:00"^^xsd:dateTime)`:                              "2024-01-01-05:00",
		`"2024-01-01T01:00:00+01:00"^^xsd:dateTime = "2024-01-01T00:00:00Z"^^xsd:dateTime`: "true",
		`SUBSTR("añb", 0, 3)`:                 "añ",
		`SUBSTR("abc", 5)`:                    "",
		`UCASE("straße")`:                     "STRASSE",
		`ENCODE_FOR_URI("a b+c~")`:            "a%20b%2Bc~",
		`REGEX("é", "^\\w$")`:                 "true",
		`REGEX("a", "(")`:                     "-",
		`REPLACE("abc", "(b)", "[$1$10\\$]")`: "a[bb0$]c",
		`REPLACE("abc", "x*", "y")`:           "-",
		`STRLANG("a", "not a tag")`:           "-",
	} {
		wantRows(t, envOf(""), "SELECT ("+expr+" AS ?v) {}", want)
	}
}

func TestDatasets(t *testing.T) {
	env := envOf("s p plain, s p both, s p both g, s p both h, s p inG g, s p inH h")
	const objects = `SELECT ?o { :s :p ?o }`
	wantRows(t, env, objects, "plain, both, inG, inH")
	wantRows(t, env, `SELECT ?g { GRAPH ?g { :s :p :both } }`, "g, h")
	wantRows(t, env, `SELECT ?o FROM :g FROM :h { :s :p ?o }`, "both, inG, inH")
	wantRows(t, env, `SELECT ??p FROM :g { :s ??p ?o }`, "s.p.both, s.p.inG")
	env.PlainDefault = true
	wantRows(t, env, objects, "plain, both")
	env.DefaultGraphs = []rdf.Term{graphtest.Term("h")}
	wantRows(t, env, `SELECT ?o FROM :g { :s :p ?o }`, "both, inH")
	wantRows(t, env, `SELECT ?g { GRAPH ?g {} }`, "")
}

func TestDistinctSortedRows(t *testing.T) {
	env := envOf("s1 p z, s2 p z, s3 p z, s4 p z, s5 p x, s6 p z, s7 p y, s8 p x")
	wantRows(t, env, `SELECT DISTINCT ?o { ?s :p ?o } ORDER BY DESC(?o) LIMIT 2`, "z < y")
	wantRows(t, env, `SELECT DISTINCT ?o { ?s :p ?o } ORDER BY ?s LIMIT 2 OFFSET 1`, "x < y")
	wantRows(t, env, `SELECT ?s { ?s :p ?o } ORDER BY ?o DESC(?s) LIMIT 1 OFFSET 1`, "s5")
}

func TestDescribeFollowsBlankNodes(t *testing.T) {
	wantRows(t, envOf("s p _:x, _:x p _:y, _:y p _:x, s p o, o p other"), `DESCRIBE :s`, "s p _:x, s p o, _:x p _:y, _:y p _:x")
}

func TestKeywordMatches(t *testing.T) {
	var spelled string
	for i := range 200 {
		spelled += fmt.Sprintf("n%d rank 'r%d',", i, i)
	}
	env := envOf(spelled + "n7 likes n150, n9 likes n3, topic words 'any'")
	var limits []int
	env.Match = func(_ context.Context, _ string, limit int) (entities []graph.NodeID, more bool, err error) {
		for i := 199; i >= 0 && len(entities) < limit; i-- {
			entities = append(entities, env.Graph.Lookup(graphtest.Term(fmt.Sprint("n", i))))
		}
		limits = append(limits, limit)
		return entities, limit < 200, nil
	}
	if wantRows(t, env, `SELECT ?r { ?x :rank ?r . ?x kt:matches "any" } LIMIT 2`, "r199 < r198"); len(limits) != 1 {
		t.Errorf("a query for two rows searched with the limits %v", limits)
	}
	wantRows(t, env, `SELECT ?x { ?x :likes ?y . ?x kt:matches "any" }`, "n9 < n7")
	wantRows(t, env, `SELECT (COUNT(*) AS ?n) { ?x kt:matches ?w . :topic :words ?w }`, "200")
	wantRows(t, env, `SELECT ??p { ?x kt:matches "one" . ?y kt:matches "two" . ?x ??p ?y }`, "n7.likes.n150, n9.likes.n3")
}

func TestKeywordMatchesCutShortAreNotTakenForAll(t *testing.T) {
	env := envOf("early p late")
	early, late := env.Graph.Lookup(graphtest.Term("early")), env.Graph.Lookup(graphtest.Term("late"))
	env.Match = func(_ context.Context, words string, limit int) ([]graph.NodeID, bool, error) {
		if words == "costly" && limit > 10_000 {
			return []graph.NodeID{early, late}, false, nil
		}
		return []graph.NodeID{early}, true, nil
	}
	wantRows(t, env, `SELECT ?x { ?x kt:matches "costly" }`, "early < late")
	wantRows(t, env, `SELECT ?x { ?x kt:matches "endless" } LIMIT 1`, "early")
	var last error
	for _, err := range must(parse(t, `SELECT ?x { ?x kt:matches "endless" }`).Query(t.Context(), env)).Rows(t.Context()) {
		last = err
	}
	if !errors.Is(last, sparq2l.ErrLimit) {
		t.Errorf("a search that never finishes ends the rows with %v", last)
	}
}

func TestWrittenOrderDoesNotMatter(t *testing.T) {
	var spelled string
	for i := range 100 {
		spelled += fmt.Sprintf("n%d a Thing, n%d next n%d, n%d name 'name%d',", i, i, i+1, i, i)
	}
	env := envOf(spelled)
	patterns := []string{`?y a :Thing .`, `?x :next ?y .`, `?x :name "name7" .`}
	for first := range patterns {
		query := "SELECT ?y { " + patterns[first] + patterns[(first+2)%3] + patterns[(first+1)%3] + " }"
		lines := strings.Split(must(parse(t, query).Query(t.Context(), env)).Explain(t.Context()), "\n")
		if !strings.Contains(lines[1], "name7") || !strings.Contains(lines[2], "next") {
			t.Errorf("%s is planned as %q", query, lines)
		}
	}
}

func TestHashJoinsWhereLookUpsWouldBeQuadratic(t *testing.T) {
	env := envOf("s name 'x', s2 name 'y', t title 'x', t2 title 'z'")
	for query, want := range map[string]string{
		`SELECT ?a ?b { ?a :name ?n . ?b :title ?t FILTER(?n = ?t) }`:                               "s t",
		`SELECT ?a ?b { ?a :name ?n OPTIONAL { ?b :title ?t FILTER(LCASE(?t) = LCASE(?n)) } }`:      "s t, s2 -",
		`SELECT ?a { ?a :name ?n FILTER NOT EXISTS { ?b :title ?t FILTER(?t = ?n) } }`:              "s2",
		`SELECT ?a ?b { { ?a :name ?n BIND(STR(?n) AS ?k) } { ?b :title ?t BIND(STR(?t) AS ?k) } }`: "s t",
	} {
		wantRows(t, env, query, want)
		if plan := must(parse(t, query).Query(t.Context(), env)).Explain(t.Context()); !strings.Contains(plan, "hash join") {
			t.Errorf("%s has no hash join:\n%s", query, plan)
		}
	}
}

// endless has 150 to the power of 6 solutions on the clique.
const endless = `{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l . ?m ?n ?o . ?p ?q ?r }`

func TestLimits(t *testing.T) {
	doubling := `SELECT ?v40 { BIND("ab" AS ?v0)`
	for i := range 40 {
		doubling += fmt.Sprintf(" BIND(CONCAT(?v%d, ?v%[1]d) AS ?v%d)", i, i+1)
	}
	for query, want := range map[string]string{
		`SELECT (COUNT(*) AS ?all) ` + endless:                             "time limit",
		`ASK { FILTER NOT EXISTS { ` + endless + ` FILTER(RAND() > 1) } }`: "time limit",
		`SELECT * { OPTIONAL { ` + endless + ` FILTER(RAND() > 1) } }`:     "time limit",
		`SELECT * ` + endless + ` ORDER BY ?r LIMIT 3`:                     "time limit",
		`SELECT * ` + endless + ` ORDER BY ?r`:                             "memory limit",
		`SELECT (GROUP_CONCAT(?a) AS ?all) ` + endless:                     "memory limit",
		`ASK { { SELECT DISTINCT * ` + endless + ` } FILTER(?a = 1) }`:     "memory limit",
		doubling + "}": "memory limit",
	} {
		env := clique()
		if env.MaxMemory = 1 << 20; want == "time limit" {
			env.Timeout = 20 * time.Millisecond
		}
		if rows, err := tryRows(t, env, query); len(rows) > 0 || !errors.Is(err, sparq2l.ErrLimit) || !strings.Contains(err.Error(), want) {
			t.Errorf("%.80s: got %d rows and %v, want the %s", query, len(rows), err, want)
		}
	}
	if _, err := tryRows(t, envOf(""), `ASK { FILTER REGEX("", "`+strings.Repeat("(ab){999}", 50)+`") }`); !errors.Is(err, sparq2l.ErrLimit) {
		t.Errorf("a regular expression with many repeats: got %v", err)
	}
	if rows, err := tryRows(t, clique(), `SELECT * `+endless+` LIMIT 3`); len(rows) != 3 || err != nil {
		t.Errorf("LIMIT 3: got %d rows and %v", len(rows), err)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last error
	for _, last = range must(parse(t, `SELECT * `+endless).Query(ctx, clique())).Rows(ctx) {
		cancel()
	}
	if !errors.Is(last, context.Canceled) {
		t.Errorf("the rows end in %v", last)
	}
}

func TestLargestQueries(t *testing.T) {
	repeat := func(format string, n int) (text string) {
		for i := range n {
			text += strings.NewReplacer("$i", fmt.Sprint(i), "$j", fmt.Sprint(i+1)).Replace(format)
		}
		return text
	}
	for _, where := range []string{
		repeat(`?v$i :p ?v$j . `, 1990),
		repeat(`?v$i :p ?w$i . `, 1990),
		repeat(`?v$i :p ?v$j OPTIONAL { ?v$j :q ?w$i } FILTER(?v$i != 1) `, 390),
		repeat(`?v$i :p ?v$j { ?v$j :p ?x$i . FILTER EXISTS { `, 60) + strings.Repeat("}}", 60),
		repeat(`?v$i :p ?w$i . ?v$i ??p$i ?w$i { SELECT ?v$i { ?v$i :p ?v$j . `, 40) + strings.Repeat("} LIMIT 1 }", 40),
		`?v0 :p ?v1 FILTER(0 < ` + strings.Repeat("1 + ", 19_000) + "1)",
		`?v0 ` + strings.Repeat("(", 120) + ":p" + strings.Repeat(")*", 120) + ` ?v1`,
	} {
		wantRows(t, envOf("s p s"), "SELECT ?v0 { "+where+" }", "s")
	}
}

func TestRefusals(t *testing.T) {
	for query, want := range map[string]string{
		`ASK { SERVICE SILENT <http://example.org/sparql> { ?s ?p ?o } }`: "SERVICE is not supported",
		`ASK { FILTER(:mine(1)) }`:                                        "function <http://example.org/mine> is not known",
		`ASK { FILTER(<STR>(1)) }`:                                        "is not known",
		`ASK { FILTER REGEX("aa", "(a)\\1") }`:                            "not supported",
		`ASK { ?x kt:matches :iri }`:                                      "as a string",
		`CLEAR ALL`:                                                       "must be sent as an update",
	} {
		if _, err := tryRows(t, envOf(""), query); !errors.Is(err, sparq2l.ErrRefused) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a refusal with %q", query, err, want)
		}
	}
}
