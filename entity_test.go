package keytrail_test

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
)

// spellFacts writes each list as "predicate count: label label".
func spellFacts(lists []keytrail.Facts) string {
	var spelled []string
	for _, list := range lists {
		var labels []string
		for _, f := range list.Facts {
			labels = append(labels, f.Label)
		}
		slices.Sort(labels)
		spelled = append(spelled, fmt.Sprintf("%s %d: %s", list.Predicate.Label, list.Count, strings.Join(labels, " ")))
	}
	slices.Sort(spelled)
	return strings.Join(spelled, ", ")
}

func TestEntityTellsFactsAndTheirSources(t *testing.T) {
	dir := t.TempDir()
	first := writeFile(t, filepath.Join(dir, "1.ttl"), `<x:ann> a <x:Person>, <x:Pilot> ; <x:knows> <x:bo> . <x:bo> a <x:Person> .`)
	second := writeFile(t, filepath.Join(dir, "2.ttl"), `<x:ann> <x:knows> <x:bo> . <x:cy> <x:likes> <x:ann> .`)
	db := openFiles(t, dir)
	must(db.Apply(t.Context(), keytrail.Change{Insert: `<x:ann> <x:age> "40" .`}))

	e := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: "<x:ann>"}))
	if e.ID != "x:ann" || e.Class.ID != "x:Pilot" || e.OutDegree != 4 || e.InDegree != 1 || e.Truncated {
		t.Errorf("got %+v", e)
	}
	if got, want := spellFacts(e.Out)+"; "+spellFacts(e.In), "age 1: 40, knows 1: bo, type 2: Person Pilot; likes 1: cy"; got != want {
		t.Errorf("facts are %q, want %q", got, want)
	}
	sources := map[string][]string{"x:age": {""}, "x:knows": {first, second}, "x:likes": {second}}
	for _, list := range slices.Concat(e.Out, e.In) {
		if want, ok := sources[list.Predicate.ID]; ok && !slices.Equal(list.Facts[0].Sources, want) {
			t.Errorf("%s is stated by %q, want %q", list.Predicate.ID, list.Facts[0].Sources, want)
		}
	}
	if value := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: `"40"`})); spellFacts(value.In) != "age 1: ann" {
		t.Errorf("a literal has %+v", value)
	}
}

func TestEntityPagesCoverEveryFactOnce(t *testing.T) {
	const n = 450
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "<x:fan%d> <x:likes> <x:hub> .\n<x:hub> <x:item%[1]d> <x:thing%[1]d> .\n", i)
	}
	db := openAt(t, t.TempDir())
	must(db.Apply(t.Context(), keytrail.Change{Insert: text.String()}))

	var fans, items []string
	for len(fans) < n {
		e := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: "x:hub", Predicate: "x:likes", Offset: len(fans), K: 200}))
		if len(e.Out) != 0 || e.In[0].Count != n || len(e.In[0].Facts) != min(200, n-len(fans)) {
			t.Fatalf("at %d: %s", len(fans), spellFacts(e.In))
		}
		for _, f := range e.In[0].Facts {
			fans = append(fans, f.ID)
		}
	}
	for more := true; more; {
		e := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: "x:hub", Offset: len(items)}))
		if more = e.Truncated; len(e.Out) != min(200, n-len(items)) {
			t.Fatalf("at %d: %d predicates", len(items), len(e.Out))
		}
		for _, list := range e.Out {
			items = append(items, list.Predicate.ID)
		}
	}
	if distinct := slices.Compact(slices.Sorted(slices.Values(slices.Concat(fans, items)))); len(distinct) != 2*n {
		t.Errorf("the pages hold %d distinct facts, want %d", len(distinct), 2*n)
	}
	if e := must(db.Entity(t.Context(), keytrail.EntityRequest{ID: "x:hub", Predicate: "x:likes", Offset: 9 * n})); len(e.In[0].Facts) != 0 {
		t.Errorf("past the end: %s", spellFacts(e.In))
	}
}

func TestEntityRefuses(t *testing.T) {
	db := openAt(t, t.TempDir())
	must(db.Apply(t.Context(), keytrail.Change{Insert: "<x:a> <x:p> <x:b> ."}))
	for req, want := range map[keytrail.EntityRequest]error{
		{}:                            keytrail.ErrInvalid,
		{ID: "two words"}:             keytrail.ErrInvalid,
		{ID: "x:a", K: 201}:           keytrail.ErrInvalid,
		{ID: "x:a", Offset: -1}:       keytrail.ErrInvalid,
		{ID: "x:c"}:                   keytrail.ErrNotFound,
		{ID: "x:a", Predicate: "x:q"}: keytrail.ErrNotFound,
	} {
		if _, err := db.Entity(t.Context(), req); !errors.Is(err, want) {
			t.Errorf("%+v: got %v, want %v", req, err, want)
		}
	}
}

func TestThingsLabelsWhatTheGraphUses(t *testing.T) {
	db := openIsles(t)
	const isles = "http://example.org/isles/"
	things := must(db.Things([]string{isles + "Nobody", isles + "GreatStorm"}, "fr"))
	if len(things) != 1 || things[0].Label != "La Grande Tempête" || things[0].Class.ID != isles+"Painting" {
		t.Errorf("got %+v", things)
	}
	if _, err := db.Things(make([]string, 1001), ""); !errors.Is(err, keytrail.ErrInvalid) {
		t.Errorf("1,001 ids: %v", err)
	}
}
