package sparq2l_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// The model spells a triple term's pattern with functions, which the planner cannot turn around.
func TestTripleTermPatternsAgainstFunctions(t *testing.T) {
	name := rapid.SampledFrom([]string{":a", ":b"})
	place := rapid.SampledFrom([]string{":a", ":b", "?x", "?y", "?z"})
	rapid.Check(t, func(r *rapid.T) {
		var data strings.Builder
		for range rapid.IntRange(1, 6).Draw(r, "statements") {
			shape := rapid.SampledFrom([]string{"%s %s %s .", "%s %s %s ~ :r .", "<< %s %s %s ~ :s >> ."}).Draw(r, "shape")
			fmt.Fprintf(&data, shape, name.Draw(r, "s"), name.Draw(r, "p"), name.Draw(r, "o"))
			data.WriteString("\n")
		}
		env := envOfTurtle(t, data.String())
		parts := rapid.SliceOfN(place, 3, 3).Draw(r, "pattern")
		other := rapid.SampledFrom([]string{"", "?x ?y ?z", "?x :a ?y", "OPTIONAL { ?x :b ?z }", "VALUES (?x ?y ?z) { (:a UNDEF :b) (:b :b :a) }"}).Draw(r, "other")
		model := "?r rdf:reifies ?t"
		for i, function := range []string{"SUBJECT", "PREDICATE", "OBJECT"} {
			if parts[i][0] == '?' && slices.Index(parts, parts[i]) == i {
				model += fmt.Sprintf(" BIND(%s(?t) AS %s)", function, parts[i])
			} else {
				model += fmt.Sprintf(" FILTER(%s(?t) = %s)", function, parts[i])
			}
		}
		rows := func(pattern string) []string {
			return slices.Sorted(slices.Values(must(tryRows(t, env, "SELECT ?r ?x ?y ?z { {"+other+"} "+pattern+" }"))))
		}
		if got, want := rows("<< "+strings.Join(parts, " ")+" ~ ?r >>"), rows("{"+model+"}"); !slices.Equal(got, want) {
			r.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestAnAnnotationIsLookedUpByItsTriple(t *testing.T) {
	var data strings.Builder
	for i := range 100 {
		fmt.Fprintf(&data, ":s%d :p :o%[1]d {| :n %[1]d |} .\n", i)
	}
	env := envOfTurtle(t, data.String())
	for query, want := range map[string]string{
		"SELECT ?n { :s7 :p ?o {| :n ?n |} }": "7",
		"SELECT ?o { << ?s :p ?o >> :n 7 }":   "o7",
	} {
		wantRows(t, env, query, want)
		if plan := must(parse(t, query).Query(t.Context(), env)).Explain(t.Context()); strings.Contains(plan, "about 100") {
			t.Errorf("%s reads every annotation:\n%s", query, plan)
		}
	}
}

func TestLessThanAnIRIIsNoReifiedTriple(t *testing.T) {
	wantRows(t, envOf("s p o"), `SELECT (1<<http://www.w3.org/2001/XMLSchema#integer>("2") AS ?v) {}`, "true")
}
