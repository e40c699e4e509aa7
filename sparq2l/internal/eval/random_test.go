package eval

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/lusolve"
	"github.com/keytrail/keytrail/sparq2l/internal/algebra"
)

var seeds = flag.Uint64("seeds", 2000, "how many random queries to try")

// A generator writes queries over few variables, so that scopes clash in every way.
type generator struct {
	*rand.Rand
	paths    bool
	inExists bool // MINUS is left out there: the standard does not settle what it means
}

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }
func (g generator) variable() string              { return g.pick("?a", "?b", "?c", "?d") }

func (g generator) constant() string {
	return g.pick(":n0", ":n1", ":n2", ":n3", ":g0", ":absent", "1", "1.0")
}

func (g generator) term() string {
	if g.IntN(6) == 0 {
		return g.constant()
	}
	return g.variable()
}

func (g generator) group(depth int) string {
	var parts []string
	for range 1 + g.IntN(3) {
		parts = append(parts, g.element(depth))
	}
	return "{ " + strings.Join(parts, " ") + " }"
}

func (g generator) element(depth int) string {
	switch n := g.IntN(20); {
	case depth == 0 || n < 7:
		return g.term() + " " + g.verb() + " " + g.term() + " ."
	case n < 10:
		return "OPTIONAL " + g.group(depth-1)
	case n < 13:
		return "FILTER(" + g.condition(depth) + ")"
	case n == 13:
		return g.group(depth-1) + g.pick("", " UNION "+g.group(depth-1))
	case n == 14 && !g.inExists:
		return "MINUS " + g.group(depth-1)
	case n == 15:
		return "GRAPH " + g.pick("?a", "?g", "?g", ":g0") + " " + g.group(depth-1)
	case n == 16:
		return "BIND(" + g.pick(g.term(), "COALESCE("+g.term()+", :n1)") + " AS " + g.variable() + ")"
	case n == 17:
		rows := ""
		for range 1 + g.IntN(11) {
			rows += "(" + g.pick("UNDEF", g.constant(), g.constant()) + " " + g.pick("UNDEF", g.constant()) + ")"
		}
		return "VALUES (" + g.pick("?a ?b", "?c ?a", "?b ?d") + ") { " + rows + " }"
	case n == 18:
		return "{ SELECT ?a (" + g.pick("COUNT(*)", "COUNT(?b)", "COUNT(DISTINCT ?b)", "COUNT(DISTINCT *)") + " AS ?d) " + g.group(depth-1) + " GROUP BY ?a }"
	}
	return "{ SELECT " + g.pick("", "DISTINCT ") + g.pick("?a", "?b ?c", "*") + " " + g.group(depth-1) + " }"
}

func (g generator) verb() string {
	switch n := g.IntN(10); {
	case g.paths && n < 4:
		return g.pick("??p", "??p", "??q")
	case n == 9:
		return g.pick(":p0*", ":p1+", ":p0?", "(:p0/^:p1)+", "(:p0|^:p1+)*", "!:p0", "^:p0/:p1", "(!(^:p1))+", "(:p0?/:p1)?")
	}
	return g.pick(":p0", ":p0", ":p1", ":p1", "?p0")
}

func (g generator) condition(depth int) string {
	switch n := g.IntN(10); {
	case n == 0:
		return "!(" + g.condition(depth) + ")"
	case n == 1:
		return "(" + g.condition(depth) + g.pick(" && ", " || ") + g.condition(depth) + ")"
	case g.paths && n < 8:
		return g.pick("cost(??p) "+g.pick("<", "<=", "=", "!=", ">")+" "+g.pick("1", "2", "2.5", "?d"), "2 < cost(??q)",
			"isSimple(??p)", "containsAny(??p, "+g.term()+", :p1)", "containsAny(??p, "+g.variable()+")", "containsAll(??p, "+g.term()+", "+g.term()+")",
			"containsPattern(??p, (["+g.term()+", .] :p0 [., "+g.term()+"])+)", "cost(??p) IN (1, 3)")
	case n < 4:
		g.inExists = true
		return g.pick("", "NOT ") + "EXISTS " + g.group(depth-1)
	}
	return g.pick("BOUND("+g.variable()+")", g.variable()+" = "+g.term(), g.variable()+" != "+g.term(),
		g.variable()+" IN (:n0, :n1, :n0)", "STR("+g.variable()+") = STR("+g.variable()+")")
}

func (g generator) quads() []rdf.Quad {
	size := 12
	if g.paths {
		size = 6
	}
	quads := graphtest.Random(g.Rand, 4, 2, size)
	for i := range quads {
		if name := g.pick("", "", "g0", "n1"); name != "" {
			quads[i].G = graphtest.Term(name)
		}
		if g.IntN(8) == 0 {
			quads[i].O = []rdf.Term{rdf.TypedLiteral("1", rdf.XSDInteger), rdf.TypedLiteral("1.0", rdf.XSDDecimal)}[g.IntN(2)]
		}
	}
	return quads
}

func TestPlansAgreeWithTheAlgebra(t *testing.T) {
	var answered uint64
	for seed := range *seeds {
		g := generator{Rand: rand.New(rand.NewPCG(seed, 0)), paths: seed%3 == 0}
		quads := g.quads()
		text := "SELECT " + g.pick("*", "*", "DISTINCT ?a", "DISTINCT ?b ?d") + " { " + g.element(0) + " " + g.element(2) + " " + g.element(2) + " " + g.element(1) + " }"
		request, err := parse(text)
		if err != nil {
			continue // it has bound a variable twice
		}
		env := &Env{Graph: graph.FromQuads(quads, fullpath.PassThrough), PlainDefault: g.IntN(4) == 0, minBulk: int(seed % 2)}
		if sequence, _ := lusolve.Build(t.Context(), env.Graph); seed%2 == 0 {
			env.Sequence = func(context.Context, *graph.Graph) *lusolve.Sequence { return sequence }
		}

		var got, want []string
		q, err := Prepare(t.Context(), env, request)
		if err == nil {
			err = q.Rows(t.Context(), func(row []rdf.Term) bool {
				got = append(got, fmt.Sprintf("%q", row))
				return len(got) < 2000
			})
		}
		if len(got) == 2000 {
			continue // too slow for the model
		}
		translated, _ := algebra.Translate(newRun(t.Context(), env, request).names(), request.Query, request.Slots, nil)
		m := model{run: newRun(t.Context(), env, request), quads: quads}
		m.run.slots = translated.Slots
		for _, s := range m.eval(translated.Root) {
			want = append(want, spell(s, translated.Root.Vars))
		}
		slices.Sort(got)
		slices.Sort(want)
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("seed %d: %v\n%s\n%sgot  %v\nwant %v\non %v", seed, err, text, q.Explain(t.Context()), got, want, quads)
		}
		answered += uint64(min(1, len(got)))
	}
	if answered < *seeds/8 {
		t.Errorf("only %d of %d queries have a solution, which tests little", answered, *seeds)
	}
}
