package sparq2l_test

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/w3c"
	"github.com/keytrail/keytrail/sparq2l"
)

// knownFailures lists the tests that do not pass, as folder/name, with the reason.
var knownFailures = map[string]string{
	"sort/dawg-sort-11": `it sorts "Alice" apart from "Alice"^^xsd:string, which RDF 1.1 makes one term`,
	// SPARQL 1.2 withdraws these two, and queries that were written for 1.1 must keep working.
	"codepoint-escapes/codepoint-esc-03-bad": `a \u escape in a prefixed name is read, as in SPARQL 1.1`,
	"expression/not-not":                     `a string with a language and an ill-typed boolean have a truth value, as in SPARQL 1.1`,
}

func TestW3C(t *testing.T) {
	total := 0
	for _, manifest := range []string{
		"sparql10/manifest.ttl", "sparql10/extended-manifest-evaluation.ttl", "sparql11/manifest-sparql11-query.ttl",
		"sparql11/manifest-sparql11-results.ttl", "sparql11/manifest-sparql11-update.ttl", "sparql12/manifest.ttl",
	} {
		for _, e := range w3c.Entries(t, fixture.Shared(t, "w3c", "sparql", manifest)) {
			total++
			request := cmp.Or(e.Manifest.Object(e.Action, w3c.QT+"query"), e.Manifest.Object(e.Action, w3c.UT+"request"), e.Action)
			name := filepath.Base(filepath.Dir(w3c.Path(request))) + "/" + e.Name
			t.Run(name, func(t *testing.T) {
				switch err, reason := runEntry(t, e, request), knownFailures[name]; {
				case reason == "" && err != nil:
					t.Error(err)
				case reason != "" && err == nil:
					t.Errorf("it passes, but is listed as failing: %s", reason)
				}
			})
		}
	}
	t.Logf("%d of %d pass", total-len(knownFailures), total)
	if total < 900 || len(knownFailures)*100 > total {
		t.Errorf("%d of %d tests fail; want at most 1%% of at least 900", len(knownFailures), total)
	}
}

func runEntry(t *testing.T, e w3c.Entry, file rdf.Term) error {
	text := string(must(os.ReadFile(w3c.Path(file))))
	request, err := sparq2l.Parse(text, string(file), nil)
	switch {
	case strings.HasPrefix(e.Type, "Negative"):
		if err == nil {
			return fmt.Errorf("accepted:\n%s", text)
		}
		return nil
	case strings.HasPrefix(e.Type, "Positive") || err != nil:
		return err
	case e.Type == "UpdateEvaluationTest":
		return runUpdate(t, e, request)
	}
	if err := runQuery(t, e, file, text, request); err != nil {
		return fmt.Errorf("%s\n%w", text, err)
	}
	return nil
}

// load reads a file into a graph. Its blank nodes are its own.
func load(t *testing.T, file, name rdf.Term) []rdf.Quad {
	quads := slices.Clone(w3c.Load(t, w3c.Path(file)).Quads)
	for i := range quads {
		quads[i].G = cmp.Or(quads[i].G, name)
		for _, term := range []*rdf.Term{&quads[i].S, &quads[i].O} {
			*term = term.MapBlanks(func(blank rdf.Term) rdf.Term {
				return blank + rdf.Term(fmt.Sprintf("-%x", filepath.Base(string(file))+filepath.Base(string(name))))
			})
		}
	}
	return quads
}

func runUpdate(t *testing.T, e w3c.Entry, request *sparq2l.Request) error {
	store := func(node rdf.Term) (quads []rdf.Quad) {
		for _, file := range e.Manifest.Objects(node, w3c.UT+"data") {
			quads = append(quads, load(t, file, "")...)
		}
		for _, data := range e.Manifest.Objects(node, w3c.UT+"graphData") {
			name := rdf.IRI(e.Manifest.Object(data, rdf.Label).Value())
			quads = append(quads, load(t, e.Manifest.Object(data, w3c.UT+"graph"), name)...)
		}
		return quads
	}
	g := graph.FromQuads(store(e.Action), fullpath.PassThrough)
	deletes, inserts, err := request.Update(t.Context(), &sparq2l.Env{Graph: g, PlainDefault: true})
	if err != nil {
		return err
	}
	if got, want := quadsOf(g.Apply(g.Diff(deletes, inserts))), store(e.Result); !w3c.Isomorphic(got, want) {
		return fmt.Errorf("got %v\nwant %v", got, want)
	}
	return nil
}

var (
	fromClause = regexp.MustCompile(`(?i)FROM\s+(?:NAMED\s+)?<([^>]+)>`)
	finalOrder = regexp.MustCompile(`(?i)ORDER\s+BY[^}]*$`)
)

func runQuery(t *testing.T, e w3c.Entry, file rdf.Term, text string, request *sparq2l.Request) error {
	var quads []rdf.Quad
	for _, data := range e.Manifest.Objects(e.Action, w3c.QT+"data") {
		quads = append(quads, load(t, data, "")...)
	}
	named := slices.Clone(e.Manifest.Objects(e.Action, w3c.QT+"graphData"))
	for _, from := range fromClause.FindAllStringSubmatch(text, -1) {
		named = append(named, rdf.IRI(rdf.Resolve(string(file), from[1])))
	}
	for _, data := range named {
		quads = append(quads, load(t, data, data)...)
	}
	result, err := request.Query(t.Context(), &sparq2l.Env{Graph: graph.FromQuads(quads, fullpath.PassThrough), PlainDefault: true})
	if err != nil {
		return err
	}

	// The result is written in the format of the expected one, and both are read by the same code.
	path := w3c.Path(e.Result)
	mediaType := cmp.Or(mediaTypes[filepath.Ext(path)], result.MediaTypes[0])
	var written bytes.Buffer
	if err := result.Write(t.Context(), &written, mediaType); err != nil {
		return err
	}
	if mediaType == "text/turtle" {
		return sameGraph(t, &written, w3c.Load(t, path).Quads)
	}
	got, want := readResults(t, mediaType, written.Bytes()), table{}
	if mediaTypes[filepath.Ext(path)] == "" {
		want = readResultGraph(w3c.Load(t, path))
	} else {
		want = readResults(t, mediaType, must(os.ReadFile(path)))
	}
	lax := e.Manifest.Object(e.ID, w3c.MF+"resultCardinality") == w3c.MF+"LaxCardinality"
	ordered := finalOrder.MatchString(text)
	if !w3c.Isomorphic(got.asGraph(ordered, lax), want.asGraph(ordered, lax)) {
		return fmt.Errorf("got  %v\nwant %v", got, want)
	}
	return nil
}

func sameGraph(t *testing.T, turtle *bytes.Buffer, want []rdf.Quad) error {
	var got []rdf.Quad
	must(reader.Read(t.Context(), turtle, "result", reader.Options{Format: reader.Turtle}, func(q rdf.Quad) error {
		got = append(got, q)
		return nil
	}))
	if !w3c.Isomorphic(got, want) {
		return fmt.Errorf("got  %v\nwant %v", got, want)
	}
	return nil
}
