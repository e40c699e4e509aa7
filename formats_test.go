package keytrail_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// idRows returns the rows of a query, each as its ids with spaces between them, sorted.
func idRows(t *testing.T, db *keytrail.DB, query string) (rows []string) {
	t.Helper()
	result := must(db.Query(t.Context(), query, keytrail.QueryOptions{}))
	defer result.Close()
	for row, err := range result.Rows(t.Context()) {
		mustDo(err)
		var ids []string
		for _, node := range row {
			ids = append(ids, node.ID)
		}
		rows = append(rows, strings.Join(ids, " "))
	}
	slices.Sort(rows)
	return rows
}

func TestCasesOfFormatsAndDates(t *testing.T) {
	for _, name := range []string{"rdf-star", "owl-xml", "xz", "gyear", "date-arithmetic"} {
		t.Run(name, func(t *testing.T) {
			var c struct {
				Search, SPARQL string
				First          []string
				Rows           [][]string
			}
			mustDo(json.Unmarshal(must(os.ReadFile(fixture.Shared(t, "cases", name, "case.json"))), &c))
			db := openFiles(t, fixture.Shared(t, "cases", name, "in"))
			if c.SPARQL != "" {
				var want []string
				for _, row := range c.Rows {
					want = append(want, strings.Join(row, " "))
				}
				slices.Sort(want)
				if got := idRows(t, db, c.SPARQL); !slices.Equal(got, want) {
					t.Errorf("got %q, want %q", got, want)
				}
				return
			}
			answers := must(db.Search(t.Context(), keytrail.SearchRequest{Query: c.Search})).Answers
			for _, id := range c.First {
				if len(answers) == 0 || !slices.ContainsFunc(answers[0].Nodes, func(n keytrail.Node) bool { return n.ID == id }) {
					t.Errorf("the first answer lacks %s: %+v", id, answers)
				}
			}
		})
	}
}

const annotated = `PREFIX : <e:>
	_:farm :name "مزرعة"@ar--rtl ; :supplies :bakery {| :since 2019 |} .
	_:mill :name "Mill" ; :supplies :bakery {| :since 2021 |} .
	:rumour :claims <<( :bakery :says <<( _:nobody :owns _:mill )>> )>> .
`

// wantAnnotated checks that the blank nodes within triple terms are still those without.
func wantAnnotated(t *testing.T, db *keytrail.DB) {
	t.Helper()
	for query, want := range map[string][]string{
		`SELECT ?n (STR(?y) AS ?s) { ?x <e:name> ?n ; <e:supplies> ?b {| <e:since> ?y |} }`: {`"Mill" "2021"`, `"مزرعة"@ar--rtl "2019"`},
		`SELECT ?n { ?r <e:claims> <<( ?b ?p <<( [] <e:owns> ?x )>> )>> . ?x <e:name> ?n }`: {`"Mill"`},
	} {
		if got := idRows(t, db, query); !slices.Equal(got, want) {
			t.Errorf("%s\ngot %q, want %q", query, got, want)
		}
	}
}

func TestTripleTermsOutlastEditsAndRestarts(t *testing.T) {
	for name, location := range map[string]func(testing.TB) string{
		"SQLite":     testing.TB.TempDir,
		"PostgreSQL": func(t testing.TB) string { return fixture.Postgres(t).Database(t) },
	} {
		t.Run(name, func(t *testing.T) {
			where, file := location(t), filepath.Join(t.TempDir(), "a.ttl")
			db := openAt(t, where)
			const terms = "SELECT ?r ?t { ?r ?p ?t FILTER isTRIPLE(?t) }"
			index := func(text string) []string {
				mustDo(os.WriteFile(file, []byte(text), 0o600))
				must(db.Index(t.Context(), keytrail.ReadOptions{}, file))
				return idRows(t, db, terms)
			}
			before := index(annotated)
			if after := index("[] <e:other> 1 .\n" + annotated); len(before) != 3 || !slices.Equal(before, after) {
				t.Errorf("an edit elsewhere turned %q into %q", before, after)
			}
			mustDo(db.Close())
			wantAnnotated(t, openAt(t, where))
		})
	}
}

func TestTripleTermsThroughEveryDoor(t *testing.T) {
	db := openAt(t, t.TempDir())
	prologue, data, _ := strings.Cut(annotated, "\n")
	must(db.Update(t.Context(), prologue+" INSERT DATA {"+data+"}", keytrail.QueryOptions{}))
	wantAnnotated(t, db)

	for _, mediaType := range []string{"application/n-quads", "application/trig", "application/rdf+xml"} {
		var out bytes.Buffer
		mustDo(db.Export(t.Context(), &out, keytrail.ExportOptions{MediaType: mediaType}))
		copied := openAt(t, t.TempDir())
		if mediaType == "application/n-quads" {
			must(copied.Apply(t.Context(), keytrail.Change{Insert: out.String()}))
		} else {
			must(copied.Load(t.Context(), &out, keytrail.LoadOptions{ReadOptions: keytrail.ReadOptions{Strict: true}}))
		}
		wantAnnotated(t, copied)
	}

	must(db.RenameNode(t.Context(), "e:bakery", "e:shop"))
	mill := idRows(t, db, `SELECT ?x { ?x <e:name> "Mill" }`)[0]
	must(db.ChangePredicate(t.Context(), keytrail.Edge{From: mill, Predicate: "e:supplies", To: "e:shop"}, "e:feeds"))
	if got := idRows(t, db, "SELECT ?p (STR(?y) AS ?s) { ?x ?p <e:shop> {| <e:since> ?y |} }"); !slices.Equal(got, []string{`e:feeds "2021"`, `e:supplies "2019"`}) {
		t.Errorf("after changes to their edges, the annotations are %q", got)
	}

	id := idRows(t, db, "SELECT ?t { <e:rumour> ?p ?t }")[0]
	if entity := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: id})); entity.Kind != "triple" || entity.InDegree != 1 {
		t.Errorf("got %+v", entity)
	}
	if _, err := db.RenameNode(t.Context(), "e:rumour", id); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("a triple term became a subject: %v", err)
	}
	if _, err := db.Update(t.Context(), "INSERT DATA { <e:a> <e:b> <<( <e:a> <e:b> <c> )>> }", keytrail.QueryOptions{}); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("a relative IRI went in within a triple term: %v", err)
	}
	if result := must(db.DeleteNode(t.Context(), id)); result.Deleted != 1 {
		t.Errorf("got %+v", result)
	}
}
