package keytrail_test

import (
	"errors"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

const exampleBase = "BASE <http://example.org/> "

// labels returns the labels of a query's rows, with spaces between cells and commas between rows.
func labels(t *testing.T, db *keytrail.DB, query string) string {
	t.Helper()
	result := must(db.Query(t.Context(), query, keytrail.QueryOptions{}))
	defer result.Close()
	var rows []string
	for row, err := range result.Rows(t.Context()) {
		if err != nil {
			t.Fatalf("%s: %v", query, err)
		}
		var cells []string
		for _, node := range row {
			cells = append(cells, node.Label)
		}
		rows = append(rows, strings.Join(cells, " "))
	}
	return strings.Join(rows, ", ")
}

func wantLabels(t *testing.T, db *keytrail.DB, query, want string) {
	t.Helper()
	if got := labels(t, db, query); got != want {
		t.Errorf("%s\ngot  %s\nwant %s", query, got, want)
	}
}

func update(t *testing.T, db *keytrail.DB, text string) *keytrail.UpdateResult {
	t.Helper()
	return must(db.Update(t.Context(), exampleBase+text, keytrail.QueryOptions{}))
}

func TestQueryKnowsPrefixesKeywordsAndPaths(t *testing.T) {
	db := openFiles(t, fixture.Repo(t, "testdata", "demo"))
	wantLabels(t, db, `SELECT ?pupil ?born { ?x kt:matches "ada quill" ; :taught ?pupil . ?pupil :born ?born } ORDER BY ?born`,
		"Bruno Eisvögel 1919, Zoé Marchepied 1924")
	wantLabels(t, db, `SELECT (cost(??p) AS ?n) { ?x kt:matches "ada quill" . ?y kt:matches "noor" . ?x ??p ?y } LIMIT 1`, "2")
	wantLabels(t, db, `SELECT (CONTAINS(kt:pathExpression(:Ada, :Painter), "*") AS ?loops) {}`, "true")
}

func TestExamplesInTheQueryDocs(t *testing.T) {
	db := openFiles(t, fixture.Repo(t, "testdata", "demo"))
	for _, page := range []string{"sparql.md", "sparq2l.md", "folders.md"} {
		examples := strings.Split(string(must(os.ReadFile(fixture.Repo(t, "docs", page)))), "```sparql\n")[1:]
		if len(examples) == 0 {
			t.Errorf("%s has no example", page)
		}
		for _, example := range examples {
			text, _, _ := strings.Cut(example, "```")
			if form := must(db.Form(t.Context(), text, keytrail.QueryOptions{})); form == "UPDATE" || form == "FOLDER" {
				if result := update(t, db, text); result.Inserted == 0 && (result.Folder == nil || result.Folder.Size == 0) {
					t.Errorf("%s: this makes nothing:\n%s", page, text)
				}
			} else if _, want, _ := strings.Cut(text, "# gives: "); labels(t, db, text) == "" {
				t.Errorf("%s: this has no rows:\n%s", page, text)
			} else if want != "" {
				wantLabels(t, db, text, strings.TrimSpace(want))
			}
		}
	}
}

func TestResultKeepsItsGeneration(t *testing.T) {
	db := openGraph(t, "s p old")
	result := must(db.Query(t.Context(), `SELECT ?o { ?s ?p ?o }`, keytrail.QueryOptions{}))
	if got := update(t, db, `DELETE { ?s ?p ?o } INSERT { ?s ?p <new> } WHERE { ?s ?p ?o }`); got.Deleted != 1 || got.Inserted != 1 {
		t.Errorf("got %+v", got)
	}
	wantContents(t, db, "s p new")
	var out strings.Builder
	if err := result.Write(t.Context(), &out, "text/csv"); err != nil || !strings.Contains(out.String(), "/old") {
		t.Errorf("got %q, %v", out.String(), err)
	}
	result.Close()
	result.Close()
	if err := result.Write(t.Context(), io.Discard, "text/csv"); !errors.Is(err, keytrail.ErrClosed) {
		t.Errorf("after Close: got %v", err)
	}
}

func TestWritesAreKnownBeforehand(t *testing.T) {
	db := must(keytrail.Open(t.Context(), t.TempDir(), keytrail.Options{ReadOnly: true}))
	defer db.Close()
	for text, want := range map[string]string{
		`ASK {}`: "ASK", `F apply (ASK { ?s ?p ?o })`: "ASK",
		`CLEAR ALL`: "UPDATE", `fconstruct F select ?s { ?s ?p ?o }`: "FOLDER", `pconstruct P (?a, ?b, .)`: "FOLDER",
	} {
		if got := must(db.Form(t.Context(), text, keytrail.QueryOptions{})); got != want {
			t.Errorf("%s: the form is %s", text, got)
		}
		if want == "ASK" {
			continue
		}
		if _, err := db.Query(t.Context(), text, keytrail.QueryOptions{}); !errors.Is(err, keytrail.ErrInvalid) {
			t.Errorf("%s as a query: got %v", text, err)
		}
		if _, err := db.Update(t.Context(), text, keytrail.QueryOptions{}); !errors.Is(err, keytrail.ErrReadOnly) {
			t.Errorf("%s on a read-only database: got %v", text, err)
		}
	}
	var syntax *keytrail.SyntaxError
	if _, err := db.Form(t.Context(), "ASK {\n ?s }", keytrail.QueryOptions{}); !errors.Is(err, keytrail.ErrInvalid) || !errors.As(err, &syntax) || syntax.Line != 2 {
		t.Errorf("a syntax error: got %v", err)
	}
}

func TestFailedUpdateChangesNothing(t *testing.T) {
	db := openGraph(t, "s p o")
	if _, err := db.Update(t.Context(), `CLEAR ALL ; LOAD <http://example.org/more>`, keytrail.QueryOptions{}); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("got %v", err)
	}
	wantContents(t, db, "s p o")
}
