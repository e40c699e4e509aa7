package keytrail_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
)

const choir = `al a Singer, al name 'Al', al voice 'Bass', bea a Singer, bea name 'Bea', bea voice 'Alto',
	cid a Singer, cid name '=Cid', cid voice 'Bass', solo a Song, solo title 'Solo', solo soloist al`

// firstColumn returns the labels in the first column of an answer, sorted.
func firstColumn(t *testing.T, db *keytrail.DB, question string) string {
	t.Helper()
	var labels []string
	for _, row := range must(db.Ask(t.Context(), keytrail.AskRequest{Query: question})).Rows {
		labels = append(labels, row[0].Label)
	}
	slices.Sort(labels)
	return strings.Join(labels, " ")
}

func TestAskGivesAPageOfAllRowsAndTheirQuery(t *testing.T) {
	db := openGraph(t, choir)
	found := must(db.Ask(t.Context(), keytrail.AskRequest{Query: "singers without songs", Limit: 1, Sort: -1, Why: new(1), Explain: true}))
	if found.Total != 2 || !found.Truncated || len(found.Rows) != 1 || found.Rows[0][0].Label != "Bea" || found.Readings[0].Explain == nil {
		t.Fatalf("got %+v", found)
	}
	result := must(db.Query(t.Context(), found.Readings[0].SPARQL, keytrail.QueryOptions{}))
	defer result.Close()
	var labels []string
	for row, err := range result.Rows(t.Context()) {
		labels = append(labels, must(row, err)[0].Label)
	}
	if slices.Sort(labels); !slices.Equal(labels, []string{"=Cid", "Bea"}) {
		t.Errorf("its SPARQL gives %v", labels)
	}
}

func TestAskRefusesWhatIsOutOfRange(t *testing.T) {
	db := openGraph(t, choir)
	for _, req := range []keytrail.AskRequest{
		{Query: " "}, {Query: "singers", Limit: 10_001}, {Query: "singers", Offset: -1}, {Query: "singers", Reading: 5},
		{Query: "singers", Sort: 2}, {Query: "singers", Why: new(3)}, {Query: strings.Repeat("x", 5000)},
	} {
		if _, err := db.Ask(t.Context(), req); !errors.Is(err, keytrail.ErrInvalid) {
			t.Errorf("%.80v gives %v", req, err)
		}
	}
}

func TestAnAnswerAsCSVHasEveryRowAndNoFormula(t *testing.T) {
	db := openGraph(t, choir)
	var out strings.Builder
	mustDo(db.WriteAnswer(t.Context(), &out, "text/csv", keytrail.AskRequest{Query: "bass singers", Limit: 1, Sort: 1}))
	if want := "Singer\r\n'=Cid\r\nAl\r\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
	if err := db.WriteAnswer(t.Context(), &out, "text/csv", keytrail.AskRequest{Query: "tallest singer"}); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("a question with no reading gives %v", err)
	}
}

func TestQuestionsFollowChangesAndRestarts(t *testing.T) {
	dir := t.TempDir()
	db := openAt(t, dir)
	must(db.Update(t.Context(), "INSERT DATA {"+nquads(choir)+"}", keytrail.QueryOptions{}))
	if found := must(db.Ask(t.Context(), keytrail.AskRequest{Query: "singers with height over 170"})); !slices.Equal(found.Unmatched, []string{"height"}) {
		t.Fatalf("got %+v", found)
	}
	must(db.Update(t.Context(), "INSERT DATA { <http://example.org/bea> <http://example.org/height> 180 }", keytrail.QueryOptions{}))
	for _, damage := range []func(path string) error{
		func(string) error { return nil },
		func(path string) error { return os.WriteFile(path, []byte("no summary"), 0o644) },
		os.Remove,
	} {
		if got := firstColumn(t, db, "singers with height over 170"); got != "Bea" {
			t.Errorf("got %q", got)
		}
		mustDo(db.Check(t.Context()))
		mustDo(db.Close())
		files := must(filepath.Glob(filepath.Join(dir, "derived", "*", "summary")))
		if len(files) != 1 {
			t.Fatalf("the summaries saved are %v", files)
		}
		mustDo(damage(files[0]))
		db = openAt(t, dir)
	}
	if got := firstColumn(t, db, "tallest singer"); got != "Bea" {
		t.Errorf("got %q", got)
	}
}
