package eval

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/parser"
)

// A fuse is a context that is cancelled when it has been looked at so many times.
type fuse struct {
	context.Context
	left   int
	cancel func()
}

func (f *fuse) Err() error {
	if f.left--; f.left == 0 {
		f.cancel()
	}
	return f.Context.Err()
}

func parse(text string) (*ast.Request, error) {
	return parser.Parse(text, "", map[string]string{"": graphtest.Namespace})
}

// cancelAt runs a request until its context has been looked at so many times. It returns the work done and
// the rows given after that, or an error other than the context's if the request ended before.
func cancelAt(t *testing.T, env *Env, request *ast.Request, looks int) (work, rows int, err error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	f := &fuse{Context: ctx, left: looks}
	r := newRun(f, env, request)
	defer r.close()
	f.cancel = func() { work = r.work; cancel() }
	if request.Query == nil {
		_, _, err = r.update(request.Updates)
	} else if q, refused := Prepare(t.Context(), env, request); refused == nil {
		err = q.rows(r, func([]rdf.Term) bool {
			if f.left <= 0 {
				rows++
			}
			return true
		})
	}
	if f.left <= 0 && !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled request ends in %v", err)
	}
	return r.work - work, rows, err
}

// littleWork is the most that a request may do after the end of its context.
const littleWork = 2 * lookEvery

func TestRandomRequestsStopWhenCancelled(t *testing.T) {
	env := &Env{Graph: graph.FromQuads(graphtest.Random(rand.New(rand.NewPCG(1, 0)), 40, 2, 2000), nil)}
	cancelled := map[string]int{}
	for seed := range uint64(600) {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 1)), paths: seed%3 == 0}
		form := g.pick("SELECT *", "SELECT DISTINCT ?a ?d", "SELECT (COUNT(DISTINCT ?b) AS ?n) (GROUP_CONCAT(?a) AS ?all)", "DESCRIBE ?a",
			"CONSTRUCT { ?a :q [] }", "DELETE { ?a :p0 ?b } INSERT { ?c :q [] }")
		env.minBulk = int(seed % 2)
		text := form + " WHERE { ?a :p0 ?b . " + g.element(2) + " " + g.element(2) + " }"
		if strings.HasPrefix(form, "SELECT") {
			text += g.pick("", " ORDER BY ?c")
		}
		request, err := parse(text)
		if err != nil {
			continue // it has bound a variable twice
		}
		if work, rows, err := cancelAt(t, env, request, 1+g.IntN(12)); errors.Is(err, context.Canceled) {
			if cancelled[form]++; work > littleWork || rows > 0 {
				t.Errorf("seed %d: %d steps and %d rows after the end of\n%s", seed, work, rows, text)
			}
		}
	}
	for form, count := range cancelled {
		if count < 20 || len(cancelled) < 6 {
			t.Errorf("only %d of %s were cancelled, among %d forms", count, form, len(cancelled))
		}
	}
}

// Each of these has one long loop and no row, so only that loop can see the context end.
func TestEachLongLoopLooksAtItsContext(t *testing.T) {
	const n = 40_000
	quads := []rdf.Quad{{S: graphtest.Term("s"), P: graphtest.Term("text"), O: rdf.Literal(strings.Repeat("a", 64*n))}}
	var numbers, variables string
	for i := range n {
		quads = append(quads, rdf.Quad{S: graphtest.Term("hub"), P: graphtest.Term("p"), O: graphtest.Term(fmt.Sprint("n", i)), G: graphtest.Term("g")})
	}
	for i := range n / 4 {
		numbers += fmt.Sprint(i*7919%n, ",")
	}
	variables = strings.Repeat("?x,", n)
	env := &Env{Graph: graph.FromQuads(quads, nil), PlainDefault: true}
	for _, text := range []string{
		`ASK { :s :text ?t FILTER REGEX(?t, "a*b") }`,
		`ASK { :s :text ?t FILTER(REPLACE(?t, "a*b|a", "c") = "") }`,
		`INSERT { :s :text ?u } WHERE { :s :text ?t BIND(REPLACE(?t, "a*b|a", "c") AS ?u) }`,
		`ASK { FILTER(REPLACE("` + strings.Repeat("a", 200) + `", "a(b)?", "` + strings.Repeat("$1", 200) + `") = "x") }`,
		`ASK { FILTER(-1 IN (` + numbers + `0)) }`,
		`ASK { FILTER(-1 IN (` + variables + `0)) }`,
		`ASK { VALUES ?x { ` + strings.Repeat("1 ", n) + `} FILTER(?x = 2) }`,
		`ASK { :hub :p+ :s }`,
		`ASK { :hub ?p ?o }`,
		`ASK { ?s :p ?s }`,
		`DESCRIBE :hub`,
		`CLEAR DEFAULT`,
	} {
		request, err := parse(text)
		if err != nil {
			t.Fatal(err)
		}
		if work, _, err := cancelAt(t, env, request, 20); !errors.Is(err, context.Canceled) || work > littleWork {
			t.Errorf("%.80s: got %v, and %d steps after the end", text, err, work)
		}
	}
}

func prepare(t *testing.T, env *Env, text string) (*ast.Request, *Query) {
	t.Helper()
	request, err := parse(text)
	if err != nil {
		t.Fatalf("%v in %.200s", err, text)
	}
	q, err := Prepare(t.Context(), env, request)
	if err != nil {
		t.Fatal(err)
	}
	return request, q
}

// workOf returns the rows of a query, and the steps that they take.
func workOf(t *testing.T, env *Env, text string) (rows []string, work int) {
	t.Helper()
	request, q := prepare(t, env, text)
	ctx, cancel := env.limited(t.Context())
	defer cancel()
	r := newRun(ctx, env, request)
	defer r.close()
	if err := q.rows(r, func(row []rdf.Term) bool { rows = append(rows, fmt.Sprint(row)); return true }); err != nil {
		t.Fatalf("%.200s: %v", text, err)
	}
	return rows, r.work
}

func TestWorkFollowsTheEdgesAndNotTheWalks(t *testing.T) {
	const size = 30
	var spelled, numbers string
	for i := range size * size {
		spelled += fmt.Sprintf("c%d k c%d, c%[1]d k c%[2]d g,", i/size, i%size)
		numbers += fmt.Sprintf("%d, %[1]d.5, ", 7*i+3)
	}
	env := &Env{Graph: graph.FromQuads(graphtest.Quads(spelled), nil)}
	const walk = `:k/:k/:k/:k/:k/:k`
	for text, want := range map[string]int{
		`SELECT DISTINCT ?x { :c0 ` + walk + ` ?x }`:                                        size,
		`SELECT DISTINCT ?x { ?x ` + walk + ` ?y }`:                                         size,
		`SELECT DISTINCT ?x { GRAPH ?g { :c0 ` + walk + ` ?x } }`:                           size,
		`SELECT DISTINCT ?x { :c0 (:k|^:k)/(:k|^:k)/(:k|^:k)/(:k|^:k)/(:k|^:k) ?x }`:        size,
		`SELECT DISTINCT ?x { :c0 :k :c1 OPTIONAL { :c1 ` + walk + ` ?x } } ORDER BY ?x`:    size,
		`SELECT (COUNT(DISTINCT ?x) AS ?n) { :c0 ` + walk + ` ?x }`:                         1,
		`CONSTRUCT { :c0 :far ?x } { :c0 ` + walk + ` ?x }`:                                 size,
		`ASK { :c0 ` + walk + ` ?x FILTER isLiteral(?x) }`:                                  0,
		`SELECT ?x { :c0 :k ?x FILTER NOT EXISTS { ?x ` + walk + ` ?y FILTER(?y = 1) } }`:   size,
		`SELECT * { ?x :k ?y FILTER(STRLEN(STR(?x)) + 1000000 NOT IN (` + numbers + `0)) }`: size * size,
	} {
		if rows, work := workOf(t, env, text); len(rows) != want || work > 30*size*size*size {
			t.Errorf("%.100s: got %d rows in %d steps, want %d", text, len(rows), work, want)
		}
	}
}

func TestRelatedEndsAreNotAllPaired(t *testing.T) {
	const size = 1000
	var spelled strings.Builder
	for i := range size {
		fmt.Fprintf(&spelled, "n%d in club, n%[1]d knows n%d,", i, (i+1)%size)
	}
	env := &Env{Graph: graph.FromQuads(graphtest.Quads(spelled.String()), nil), MaxMemory: 1 << 20}
	rows, work := workOf(t, env, `SELECT * { ?a :in ?club . ?b :in ?club . ?a ??p ?b FILTER(cost(??p) > 2) } LIMIT 3`)
	if len(rows) != 3 || work > 100*size {
		t.Errorf("got %d rows in %d steps", len(rows), work)
	}
}
