package sparq2l_test

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/sparq2l"
)

func TestSyntaxErrors(t *testing.T) {
	for text, want := range map[string]string{
		"SELEC * {}":                                      `line 1, column 1: expected SELECT, ASK`,
		"SELECT ?s\r\nWHERE {\r\n ?é ?p }":                `line 3, column 8: expected an object, found "}"`,
		"SELECT * { ?s ?p ?o":                             `line 1, column 20: expected ".", ";", "," or "}", found the end of the text`,
		"SELECT * { ?s nope:p ?o }":                       `line 1, column 15: the prefix "nope:" is not declared`,
		"SELECT * { ?s knows ?o }":                        `line 1, column 15: expected a predicate, found "knows"`,
		"SELECT * { ?s <a b> ?o }":                        `line 1, column 15: expected a predicate, found "<" (an IRI must end in >`,
		"ASK { ?s ?p 'open\n }":                           `line 1, column 13: expected ' to close this string`,
		"ASK { FILTER(STRLEN(1, 2)) }":                    `line 1, column 14: expected 1 as the number of arguments of STRLEN, found 2`,
		"ASK { FILTER(COUNT(*) > 1) }":                    `line 1, column 14: expected no aggregate here`,
		"SELECT ?o { ?s ?p ?o } GROUP BY ?s":              `line 1, column 8: expected ?o in GROUP BY`,
		"INSERT DATA { ?s <p:> 1 }":                       `line 1, column 15: expected a term: INSERT DATA cannot hold variables`,
		"(A B) apply (ASK {})":                            `line 1, column 4: expected union, intersect, minus or ")"`,
		"fconstruct 'a/b' (A)":                            `line 1, column 12: expected a name`,
		"ASK { ?s ?p '\xff' }":                            `line 1, column 14: expected UTF-8`,
		"ASK " + strings.Repeat("{", 1<<20):               `line 1, column 133: brackets nest deeper than the limit`,
		"ASK {" + strings.Repeat("{}", 1<<20):             `line 1, column 2004: the query has more than the limit of 2000 patterns`,
		"ASK { FILTER(" + strings.Repeat("1*", 1<<20):     `line 1, column 40017: the query has more than the limit of 20000 operators`,
		"ASK { VALUES ?x {" + strings.Repeat(" 1", 1<<20): `line 1, column 1000019: the text has more than the limit of 500000`,
		strings.Repeat(" ", 17<<20):                       `line 1, column 1: the text has 17825792 bytes`,
	} {
		var syntax *sparq2l.SyntaxError
		if _, err := sparq2l.Parse(text, "", nil); !errors.As(err, &syntax) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%.60q\ngot  %v\nwant %s", text, err, want)
		}
	}
}

func TestTextStandsByItself(t *testing.T) {
	request := must(sparq2l.Parse(`SELECT ?o { :s <p> ?o }`, "http://example.org/", prefixes()))
	result := must(must(sparq2l.Parse(request.Text, "", nil)).Query(t.Context(), envOf("s p o")))
	var out strings.Builder
	if err := result.Write(t.Context(), &out, "text/csv"); err != nil || out.String() != "o\r\nhttp://example.org/o\r\n" {
		t.Errorf("%s\ngives %q, %v", request.Text, out.String(), err)
	}
}

// FuzzRequest parses any text and runs what parses. Neither may panic or hang.
func FuzzRequest(f *testing.F) {
	for _, seed := range []string{
		`BASE <http://example.org/> PREFIX é: <#> SELECT DISTINCT ?s (COUNT(DISTINCT ?o) AS ?n) { ?s <p>|^é:q+ ?o } GROUP BY ?s HAVING(SUM(1) > 0) ORDER BY DESC(?n) LIMIT 3 OFFSET 1`,
		`CONSTRUCT { [] :p (?o 1.5e0 "a\u0041"@en) } FROM :g FROM NAMED :g { GRAPH ?g { ?s !(a|^:p)* ?o } OPTIONAL { ?o :p [ :q _:b ] } MINUS { ?s ?p true } }`,
		`ASK { { SELECT * { ?s ?p ?o } } UNION { VALUES (?s ?o) { (UNDEF '''x''') } } BIND(IF(?o IN (1, -2.0), REPLACE(STR(?s), "(.)", "$1", "i"), SUBSTR("ab", 1 / 3)) AS ?x) FILTER NOT EXISTS { ?x ?y ?z } }`,
		`SELECT (xsd:date("2024-02-29T01:02:03.5+01:00"^^xsd:dateTime) AS ?d) (ROUND(-xsd:decimal("1.5")) AS ?r) (GROUP_CONCAT(?o; SEPARATOR=",") AS ?all) { ?s ?p ?o }`,
		`VERSION "1.2" CONSTRUCT { ?s :p <<( [] :q ?t )>> {| :r "a"@ar--rtl |} } { << ?s ?p << :s :p ?o >> ~ ?r >> . VALUES ?v { <<( :s :p 1 )>> } BIND(<<( ?s :p <<( ?s ?p ?v )>> )>> AS ?t) }`,
		`SELECT (ADJUST("2024-02-29"^^xsd:date + "P1Y2DT3.5S"^^xsd:duration * 2, "PT1H"^^xsd:dayTimeDuration) - NOW() AS ?d) (math:pow(YEAR("-0044"^^xsd:gYear), 2) AS ?n) {}`,
		`DESCRIBE ?s :o { ?s ?p ?o }`,
		`SELECT ??p (kt:pathExpression(?x, :o) AS ?e) { ?x ??p ?y PathFilter(cost(??p) < 4 && !isSimple(??p) || containsAny(??p, ?x, :p) && containsPattern(??p, ([?a, ·] :p [., ?b])+ • (?b :q .)?)) }`,
		`INSERT DATA { _:a :p 1 GRAPH :g { :s :p :o } } ; WITH :g DELETE { ?s ?p ?o } INSERT { ?o ?p [] } USING :g WHERE { ?s ?p ?o } ; DELETE WHERE { ?s :q ?o } ; MOVE :g TO DEFAULT ; DROP SILENT ALL`,
		`fconstruct New as ?fn select ?s where { ?fn @description 'text'. ?s @type Thing. ?s p 'o' }`,
		`fconstruct New (A, 'B')`,
		`pconstruct New (?from, o, (?e ?n)* p | .+) where { ?from @id s. ?e @isA edge. ?n @isA entityNode } LIMIT 5`,
		`(A union (B minus A)) apply (select ?s where { ?s q ?o })`,
	} {
		f.Add(seed)
	}
	env := envOf("s p o, o p s, o q 'text', s a Thing, s q _:b g, o p o g")
	env.Timeout, env.MaxMemory = 100*time.Millisecond, 1<<20
	env.Folder = func(name string) (*sparq2l.Folder, error) {
		return map[string]*sparq2l.Folder{"A": {Name: "A", Children: []string{"B"}}, "B": {Name: "B", Members: []rdf.Term{graphtest.Term("o")}}}[name], nil
	}
	f.Fuzz(func(t *testing.T, text string) {
		request, err := sparq2l.Parse(text, "", prefixes())
		if err != nil {
			var syntax *sparq2l.SyntaxError
			if !errors.As(err, &syntax) || syntax.Line < 1 || syntax.Column < 1 || syntax.Column > len(text)+1 {
				t.Fatalf("%v points outside the text", err)
			}
			return
		}
		var result *sparq2l.Result
		switch request.Form {
		case "UPDATE":
			_, _, err = request.Update(t.Context(), env)
		case "FOLDER":
			_, err = request.Define(t.Context(), env, false)
		default:
			if result, err = request.Query(t.Context(), env); err == nil {
				result.Explain(t.Context())
				err = result.Write(t.Context(), io.Discard, result.MediaTypes[len(text)%len(result.MediaTypes)])
			}
		}
		kinds := []error{nil, sparq2l.ErrRefused, sparq2l.ErrLimit, sparq2l.ErrNoFolder, sparq2l.ErrTaken}
		if !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
			t.Fatalf("an error of no kind: %v", err)
		}
	})
}
