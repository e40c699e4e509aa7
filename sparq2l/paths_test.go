package sparq2l_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/lusolve"
	"github.com/keytrail/keytrail/sparq2l"
)

func TestQueriesOfThePaper(t *testing.T) {
	env := envOfTurtle(t, `
		:met compound:name "Methionine" ; :to :sam . :sam :to :hcy . :hcy :to :met . :loop :to :loop .

		:px foaf:name "PassengerX" ; :paidBy :acme . :acme :ownedBy :suspect . :px :met :baker .
		:suspect a sec:CIA_Watchlist_Entities .

		:lam bio:name "MTB Surface Molecule" ; :binds :p85, :tlr . :p85 a bio:PI3K_Enzyme ; :causes :survival .
		:tlr :causes :survival . :survival a bio:Cellular_Response_Event .

		:sal foaf:name "salesPersonA" ; :golf :g1 ; :school :s1 . :g1 :golf :cio .
		:s1 :school :s2 . :s2 :school :s3 . :s3 :school :cio . :cio company:is_CIO :y . :y company:name "CompanyY" .

		:dx foaf:name "defendantX" ; foaf:knows :friend ; :owes :bank .
		:friend foaf:knows :jy . :bank :employs :jy . :jy foaf:name "jurorY" .`)
	wantRows(t, env, `SELECT ??p WHERE { ?x ??p ?x . ?z compound:name "Methionine" . PathFilter(containsAny(??p, ?z) ) }`,
		"met.to.sam.to.hcy.to.met, sam.to.hcy.to.met.to.sam, hcy.to.met.to.sam.to.hcy")
	wantRows(t, env, `SELECT ??p WHERE { ?x ??p ?y . ?x foaf:name "PassengerX" . ?y rdf:type sec:CIA_Watchlist_Entities . }`,
		"px.paidBy.acme.ownedBy.suspect")
	wantRows(t, env, `SELECT ??p WHERE { ?x ??p ?y . ?x bio:name "MTB Surface Molecule" . ?y rdf:type bio:Cellular_Response_Event .
		?z rdf:type bio:PI3K_Enzyme . PathFilter(containsAny(??p, ?z) ) }`, "lam.binds.p85.causes.survival")
	wantRows(t, env, `SELECT ??p WHERE { ?x ??p ?y . ?x foaf:name "salesPersonA". ?y company:is_CIO ?z. ?z company:name "CompanyY" .
		PathFilter( cost(??p) < 4 ) }`, "sal.golf.g1.golf.cio")
	for _, pattern := range []string{
		`containsPattern (??p, [?a, ·] foaf:knows [· , ?b] )+`,
		`containsPattern(??p, ([?a, ·] foaf:knows [·, ?b])+)`,
		`containsPattern(??p, ([?x,.], foaf:knows, [.,?y])+)`,
	} {
		wantRows(t, env, `SELECT ??p WHERE { ?x ??p ?y . ?x foaf:name "defendantX" . ?y foaf:name "jurorY" . PathFilter( `+pattern+` ) }`,
			"dx.knows.friend.knows.jy")
	}
}

func TestPathVariables(t *testing.T) {
	env := envOf("s p b, b q c, c p t, s r t, c r b, t name 'T', u p t, s is Start, u is Start")
	const direct, long, looped = "s.r.t", "s.p.b.q.c.p.t", "b.q.c.r.b"
	for query, want := range map[string]string{
		`SELECT ??p { :s ??p :t }`:                                                         direct + " < " + long,
		`SELECT ?p { ?x ??p ?x FILTER(?x = :b) }`:                                          looped,
		`SELECT ??p { :u ??p ?y }`:                                                         `u.p.t, u.is.Start, u.p.t.name."T"`,
		`SELECT ??p { :absent ??p ?y }`:                                                    "",
		`SELECT (cost(??p) AS ?n) { :s ??p :t } ORDER BY DESC(cost(??p))`:                  "3 < 1",
		`SELECT ?x (COUNT(*) AS ?n) { ?x ??p :t } GROUP BY ?x`:                             "s 2, b 1, c 2, u 1",
		`SELECT ??p ??q { :s ??p ?m . ?m ??q :t PathFilter(cost(??q) = 2) }`:               "s.p.b b.q.c.p.t, s.p.b.q.c.r.b b.q.c.p.t",
		`SELECT ??p { :s ??p :b PathFilter(!isSimple(??p)) }`:                              "s.p.b.q.c.r.b",
		`SELECT ??p { :s ??p :t PathFilter(containsAll(??p, :q, :c)) }`:                    long,
		`SELECT ??p { :s ??p :t PathFilter(!containsAny(??p, :q, :absent)) }`:              direct,
		`SELECT ??p { :s ??p :t PathFilter(containsAll(??p, :absent)) }`:                   "",
		`SELECT ??p { :s ??p :t PathFilter(containsPattern(??p, (. :p :b) • (:b :q .))) }`: long,
		`SELECT ??p { :s ??p :t PathFilter(containsPattern(??p, (. :q .) / (. :r .))) }`:   "",
		`SELECT ??p { :s ??p :t PathFilter(containsPattern(??p, (:b :p .) | (:s :r .))) }`: direct,
		`SELECT ??p { :s ??p :t PathFilter(containsPattern(??p, ([:s, .] :p [., :t])+)) }`: "",
		`SELECT ?x ??p { ?x :is :Start OPTIONAL { ?x ??p :c PathFilter(isSimple(??p)) } }`: "s s.p.b.q.c, u -",
		`SELECT ?x { ?x :is :Start FILTER NOT EXISTS { ?x ??p :c } }`:                      "u",
		`SELECT (DATATYPE(??p) AS ?type) { :u ??p :t }`:                                    "urn:keytrail:path",
		`SELECT ?o { :u :p??o }`:                                                           "u, t",
		// The shortest of all come first, whichever row their ends are from.
		`SELECT (cost(??p) AS ?n) { ?x :is :Start . ?x ??p :t }`:                      "1 < 1 < 3",
		`SELECT ??p { VALUES (?x ?y) { (:s :c) (:u :t) (:b :b) } ?x ??p ?y } LIMIT 2`: "u.p.t < s.p.b.q.c",
	} {
		wantRows(t, env, query, want)
	}
}

// clique has astronomically many paths between any two of its nodes, and one way out.
func clique() *sparq2l.Env {
	spelled := "n0 exit door, door to out, out is Outside, island is Isolated, n1 is Start, n2 is Start,"
	for i := range 12 * 12 {
		spelled += fmt.Sprintf("n%d to n%d,", i/12, i%12)
	}
	return envOf(spelled)
}

func TestEndlesslyManyPaths(t *testing.T) {
	env := clique()
	for query, want := range map[string]string{
		`SELECT ??p { :n1 ??p :n2 } LIMIT 1`:                                                                "n1.to.n2",
		`SELECT (COUNT(*) AS ?n) { :n1 ??p :n2 PathFilter(cost(??p) <= 2) }`:                                "13",
		`SELECT (COUNT(*) AS ?n) { :n1 ??p :n2 BIND(cost(??p) AS ?c) FILTER(?c < 3) }`:                      "13",
		`SELECT (COUNT(*) AS ?n) { { :n1 ??p :n2 } UNION { :n2 ??p :n1 } FILTER(2 > cost(??p)) }`:           "2",
		`SELECT (COUNT(*) AS ?n) { ?x ??p :n0 OPTIONAL { ?x :no ?v } ?x :is :Start FILTER(cost(??p) = 1) }`: "2",
		`SELECT (cost(??p) AS ?n) { :n1 ??p :n2 } ORDER BY ?n LIMIT 2`:                                      "1 < 2",
		`SELECT ??p { :n1 ??p :n2 } ORDER BY cost(??p) DESC(??p) LIMIT 2`:                                   "n1.to.n2 < n1.to.n9.to.n2",
		`SELECT ??p { :n1 ??p ?y . ?y :is :Isolated }`:                                                      "",
		`SELECT ??p { :n1 ??p ?y . ?y :is :Outside } LIMIT 1`:                                               "n1.to.n0.exit.door.to.out",
		`SELECT ??p { :n1 ??p :n2 . ?z :is :Outside PathFilter(containsAny(??p, ?z)) }`:                     "",
		`SELECT ?x { ?x :is :Start FILTER EXISTS { ?x ??p :out } }`:                                         "n1, n2",
		`SELECT (cost(??p) + cost(??q) AS ?n) { :n1 ??p :n2 . :n3 ??q :n4 } LIMIT 1`:                        "2",
	} {
		wantRows(t, env, query, want)
	}

	env.MaxMemory = 1 << 20
	rows, err := tryRows(t, env, `SELECT ??p { :n1 ??p :n2 }`)
	if len(rows) < 100 || !errors.Is(err, sparq2l.ErrLimit) {
		t.Errorf("got %d rows and %v, want many and then a limit", len(rows), err)
	}
}

func TestPathExpression(t *testing.T) {
	rows, err := tryRows(t, envOf("s p m, s q m, m r t, m loop m, t r elsewhere"), `SELECT (kt:pathExpression(:s, :t) AS ?e) {}`)
	if err != nil || len(rows) != 1 {
		t.Fatal(rows, err)
	}
	got := strings.NewReplacer("<http://example.org/", "", ">", "").Replace(rows[0])
	if want := "([s p m] ∪ [s q m]) • [m loop m]* • [m r t]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestExplainTellsHowPathsAreFound(t *testing.T) {
	env := envOf("s p m, m q t, s name 'S'")
	request := parse(t, `SELECT ??p { ?x ??p :t . ?x :name "S" PathFilter(cost(??p) < 3) }`)
	for _, method := range []string{"by search (there is no path sequence yet)", "by path-solve"} {
		plan := must(request.Query(t.Context(), env)).Explain(t.Context())
		if !strings.Contains(plan, method) || !strings.Contains(plan, "pruned by (COST(??p) <") {
			t.Errorf("want %q and the pruning in\n%s", method, plan)
		}
		env.Sequence = func(ctx context.Context, g *graph.Graph) *lusolve.Sequence { return must(lusolve.Build(ctx, g)) }
	}
}
