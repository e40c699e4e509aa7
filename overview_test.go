package keytrail_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

func TestOverviewExamplesWork(t *testing.T) {
	for name, path := range map[string]string{"demo": fixture.Repo(t, "testdata", "demo"), "paper": fixture.Repo(t, "testdata", "dexa.ttl")} {
		db := openFiles(t, path)
		o := must(db.Overview(t.Context(), "en"))
		if len(o.Searches) == 0 || len(o.Templates) == 0 || name == "demo" && len(o.Pairs) < 3 {
			t.Fatalf("%s: too few examples: %+v", name, o)
		}
		for _, q := range o.Searches {
			if r := must(db.Search(t.Context(), keytrail.SearchRequest{Query: q})); len(r.Answers) == 0 || len(r.Unmatched) > 0 {
				t.Errorf("%s: %q has %d answers, and leaves %q unmatched", name, q, len(r.Answers), r.Unmatched)
			}
		}
		for _, pair := range o.Pairs {
			if r := must(db.Paths(t.Context(), keytrail.PathsRequest{From: pair[0].ID, To: pair[1].ID, MaxLength: 2})); len(r.Paths) == 0 {
				t.Errorf("%s: no short path joins %v", name, pair)
			}
		}
		if !slices.IsSortedFunc(o.Templates, func(a, b keytrail.Template) int { return b.Count - a.Count }) {
			t.Errorf("%s: the templates are out of order: %+v", name, o.Templates)
		}
		for _, template := range slices.Concat(o.Templates, o.Links) {
			for i, p := range template.Predicates {
				ask := keytrail.EntityRequest{ID: template.Example[i].ID, Predicate: p.ID, K: 200}
				facts := must(db.Entity(t.Context(), ask)).Out[0].Facts
				if !slices.ContainsFunc(facts, func(f keytrail.Fact) bool { return f.ID == template.Example[i+1].ID }) {
					t.Errorf("%s: the example of %+v is no path", name, template)
				}
			}
		}
	}
}

func TestOverviewTellsLinksApartByClass(t *testing.T) {
	var text strings.Builder
	for i := range 1024 {
		class := map[bool]string{true: "Cat", false: "Dog"}[i < 256]
		fmt.Fprintf(&text, "<x:pet%d> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <x:%s> .\n", i, class)
		fmt.Fprintf(&text, "<x:pet%d> <x:owner> <x:ann> .\n<x:pet%[1]d> <x:age> \"3\" .\n", i)
	}
	db := openAt(t, t.TempDir())
	must(db.Apply(t.Context(), keytrail.Change{Insert: text.String()}))
	links := must(db.Overview(t.Context(), "")).Links
	if len(links) != 2 {
		t.Fatalf("got %+v", links)
	}
	for i, want := range []struct {
		class string
		count int
	}{{"Dog", 768}, {"Cat", 256}} {
		if l := links[i]; l.Example[0].Class.Label != want.class || l.Count < want.count*8/10 || l.Count > want.count*12/10 {
			t.Errorf("link %d has %d of %v, want about %v", i, l.Count, l.Example[0].Class, want)
		}
	}
}

func TestOverviewOfNothingHasEmptyLists(t *testing.T) {
	got := string(must(json.Marshal(must(openAt(t, t.TempDir()).Overview(t.Context(), "")))))
	if want := `{"templates":[],"links":[],"searches":[],"pairs":[]}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
