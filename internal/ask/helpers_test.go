package ask

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/sparq2l"
	"github.com/keytrail/keytrail/templates/summary"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// A world is a graph that can be asked.
type world struct {
	Source
	t   testing.TB
	env *sparq2l.Env
}

// worldOf reads Turtle. It does without WordNet, so that what the tests show holds on every machine.
func worldOf(t testing.TB, turtle string) *world {
	return worldWith(t, turtle, keyword.Options{WordNet: "off"})
}

func worldWith(t testing.TB, turtle string, opts keyword.Options) *world {
	t.Helper()
	var quads []rdf.Quad
	const prefixes = "@prefix : <http://example.org/> . @prefix xsd: <" + rdf.NamespaceXSD + "> . @prefix rdfs: <" + rdf.NamespaceRDFS + "> .\n"
	must(reader.Read(t.Context(), strings.NewReader(prefixes+turtle), "test.ttl", reader.Options{Format: reader.Turtle}, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	}))
	g := graph.FromQuads(quads, fullpath.PassThrough)
	paths := must(fullpath.Build(t.Context(), g))
	index := must(keyword.Open(t.Context(), t.TempDir(), paths, opts))
	text := index.Advance(paths, nil)
	t.Cleanup(func() {
		text.Close()
		if err := index.Close(); err != nil {
			t.Error(err)
		}
	})
	return &world{Source{text, must(summary.Build(t.Context(), g))}, t, &sparq2l.Env{Graph: g}}
}

func testdata(name string) string { return string(must(os.ReadFile("testdata/" + name))) }

func (w *world) read(question string) *Result { return must(Read(w.t.Context(), w.Source, question)) }

// table returns the rows of a reading in the order given, each with its cells between bars.
func (w *world) table(r *Reading) (rows []string) {
	w.t.Helper()
	for cells, err := range r.Labels(w.t.Context(), w.env, 0, "") {
		if err != nil {
			w.t.Fatalf("%s: %v\n%s", r.Text, err, r.SPARQL)
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return rows
}

// answer returns the sorted rows of a question's best reading, or "? " and the words that have no place.
func (w *world) answer(question string) string {
	w.t.Helper()
	result := w.read(question)
	if len(result.Readings) == 0 {
		text := "?"
		for _, u := range result.Unmatched {
			text += " " + u.Word
		}
		return text
	}
	return strings.Join(slices.Sorted(slices.Values(w.table(result.Readings[0]))), "; ")
}

// expect checks lines of the form "question => answer".
func (w *world) expect(cases string) {
	w.t.Helper()
	for line := range strings.Lines(cases) {
		if question, want, ok := strings.Cut(strings.TrimSpace(line), " =>"); ok {
			if got := w.answer(question); got != strings.TrimSpace(want) {
				w.t.Errorf("%s\n got %s\nwant%s", question, got, want)
				for _, r := range w.read(question).Readings {
					w.t.Logf("read as %s", r.Text)
				}
			}
		}
	}
}
