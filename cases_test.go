package keytrail_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// TestSharedSearchCases runs the small inputs that the first release got wrong.
func TestSharedSearchCases(t *testing.T) {
	searches := 0
	for _, path := range must(filepath.Glob(filepath.Join(fixture.Shared(t, "cases"), "*", "case.json"))) {
		var c struct {
			Search   string
			First    []string
			NotFirst []string `json:"not_first"`
		}
		if err := json.Unmarshal(must(os.ReadFile(path)), &c); err != nil {
			t.Fatal(err)
		} else if c.Search == "" {
			continue
		}
		searches++
		t.Run(filepath.Base(filepath.Dir(path)), func(t *testing.T) {
			db := openFiles(t, filepath.Join(filepath.Dir(path), "in"))
			answers := must(db.Search(t.Context(), keytrail.SearchRequest{Query: c.Search})).Answers
			if len(answers) == 0 {
				t.Fatalf("%q has no answer", c.Search)
			}
			for _, id := range slices.Concat(c.First, c.NotFirst) {
				if has := slices.ContainsFunc(answers[0].Nodes, func(n keytrail.Node) bool { return n.ID == id }); has != slices.Contains(c.First, id) {
					t.Errorf("%q: the first answer is %v; that it has %s is %t", c.Search, answers[0].Nodes, id, has)
				}
			}
		})
	}
	if searches == 0 {
		t.Error("no case has a search")
	}
}
