package keytrail_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

const crew = "ann a Sailor, ann name 'Ann_Berg', ann owns tern, tern name 'Tern', bo name 'Bo_Berg', bo knows ann"

func TestSearchReply(t *testing.T) {
	result := must(openGraph(t, crew).Search(t.Context(), keytrail.SearchRequest{Query: "ann owns xqzzy", K: 1}))
	result.TookMS, result.Answers[0].Score, result.Answers[0].Template = 0, 0, ""
	got := strings.ReplaceAll(string(must(json.Marshal(result))), graphtest.Namespace, "")
	want := `{"answers":[{"score":0,"root":"tern","nodes":[{"id":"tern","kind":"iri","label":"Tern"},` +
		`{"id":"ann","kind":"iri","label":"Ann Berg"},{"id":"\"Ann Berg\"","kind":"literal","label":"Ann Berg"}],` +
		`"edges":[{"from":"ann","predicate":"owns","to":"tern"},{"from":"ann","predicate":"name","to":"\"Ann Berg\""}],` +
		`"facts":[{"from":"ann","predicate":"owns","to":"tern","label":"owns"},{"from":"ann","predicate":"name","to":"\"Ann Berg\"","label":"name"}],` +
		`"template":"","types":{"ann":["Sailor"]},` +
		`"highlights":[{"node":"ann","start":0,"end":3},{"node":"\"Ann Berg\"","start":0,"end":3}]}],` +
		`"more":false,"partial":[],"truncated":false,"unmatched":["xqzzy"],"ignored":[],"corrections":[],"operators":[],` +
		`"labels":{"Sailor":"Sailor","name":"name","owns":"owns"},"generation":1,"took_ms":0}`
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestSearchWithinAFolder(t *testing.T) {
	db := openGraph(t, crew)
	update(t, db, `fconstruct Knowers select ?x { ?x <knows> ?y }`)
	answers := must(db.Search(t.Context(), keytrail.SearchRequest{Query: "berg", In: "Knowers"})).Answers
	if len(answers) != 1 || answers[0].Nodes[0].Label != "Bo Berg" {
		t.Errorf("got %+v, want only Bo Berg", answers)
	}
	if _, err := db.Search(t.Context(), keytrail.SearchRequest{Query: "berg", In: "Others"}); err == nil || !strings.Contains(err.Error(), "Others") {
		t.Errorf("in a folder that does not exist: got %v", err)
	}
}

func TestSearchRefusals(t *testing.T) {
	db := openGraph(t, crew)
	for _, req := range []keytrail.SearchRequest{{Query: " "}, {Query: "ann", K: -1}, {Query: "ann", K: 1001}, {Query: strings.Repeat("ann ", 65)}} {
		if _, err := db.Search(t.Context(), req); !errors.Is(err, keytrail.ErrInvalid) {
			t.Errorf("%.40v: got %v", req, err)
		}
	}
}

func TestSuggestNamesTheClass(t *testing.T) {
	got := must(openGraph(t, crew).Suggest(t.Context(), keytrail.SuggestRequest{Query: "tern an"})).Suggestions
	if len(got) != 1 || got[0].Query != "tern Ann Berg" || got[0].Type != "Sailor" {
		t.Errorf("got %+v", got)
	}
}

func TestStatsSayThatWordNetIsOff(t *testing.T) {
	db := must(keytrail.Open(t.Context(), t.TempDir(), keytrail.Options{WordNet: "off"}))
	defer db.Close()
	if got := must(db.Stats(t.Context())).WordNet; got != "off" {
		t.Errorf("got %q", got)
	}
}
