package sparq2l_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
	"github.com/keytrail/keytrail/sparq2l"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func quadsOf(g *graph.Graph) (quads []rdf.Quad) {
	for q := range g.Quads() {
		quads = append(quads, g.Spell(q))
	}
	return quads
}

// envOf returns an environment on a graph as graphtest spells it.
func envOf(spelled string) *sparq2l.Env {
	return &sparq2l.Env{Graph: graph.FromQuads(graphtest.Quads(spelled), fullpath.PassThrough)}
}

// envOfTurtle returns an environment on a graph in Turtle, with the prefixes of [parse].
func envOfTurtle(t testing.TB, turtle string) *sparq2l.Env {
	var quads []rdf.Quad
	for prefix, namespace := range prefixes() {
		turtle = "@prefix " + prefix + ": <" + namespace + "> .\n" + turtle
	}
	must(reader.Read(t.Context(), strings.NewReader(turtle), "data.ttl", reader.Options{}, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	}))
	return &sparq2l.Env{Graph: graph.FromQuads(quads, fullpath.PassThrough)}
}

func prefixes() map[string]string {
	all := map[string]string{"": graphtest.Namespace}
	for _, prefix := range []string{"compound", "sec", "bio", "company"} {
		all[prefix] = graphtest.Namespace + prefix + "/"
	}
	return all
}

func parse(t testing.TB, text string) *sparq2l.Request {
	t.Helper()
	request, err := sparq2l.Parse(text, "", prefixes())
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return request
}

// short spells a term for an expected value: a name, a literal's text, "-" if unbound, or a path's
// terms with dots between them.
func short(term rdf.Term) string {
	switch {
	case term == "":
		return "-"
	case term.Datatype() == "urn:keytrail:path":
		return strings.NewReplacer("<"+graphtest.Namespace, "", "<http://xmlns.com/foaf/0.1/", "", ">", "", " ", ".").Replace(term.Value())
	case term.Kind() == rdf.KindLiteral:
		return term.Value()
	}
	return graphtest.Name(term)
}

// tryRows returns the rows of a query, each as its short terms with spaces between them.
func tryRows(t testing.TB, env *sparq2l.Env, query string) (rows []string, err error) {
	t.Helper()
	result, err := parse(t, query).Query(t.Context(), env)
	if err != nil {
		return nil, err
	}
	for row, err := range result.Rows(t.Context()) {
		if err != nil {
			return rows, err
		}
		cells := make([]string, len(row))
		for i, term := range row {
			cells[i] = short(term)
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	return rows, nil
}

// wantRows checks the rows of a query, which want lists with ", " between them. Their order counts
// only if want has " < " between them instead.
func wantRows(t *testing.T, env *sparq2l.Env, query, want string) {
	t.Helper()
	rows, err := tryRows(t, env, query)
	separator := " < "
	if !strings.Contains(want, separator) {
		separator = ", "
		slices.Sort(rows)
		want = strings.Join(slices.Sorted(strings.SplitSeq(want, separator)), separator)
	}
	if got := strings.Join(rows, separator); err != nil || got != want {
		t.Errorf("%s\ngot  %s (%v)\nwant %s", query, got, err, want)
	}
}
