package keytrail_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
)

const namesakes = `@prefix : <x:> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
:Town rdfs:subClassOf :Place .
:paris a :Town, :Capital ; rdfs:label "Paris" ; :country :fr ; :size 2.10e6 .
:texan a :Town ; rdfs:label "Paris" ; :country :us .
:prince a :Person ; rdfs:label "Paris" .
:fr rdfs:label "France" . :us rdfs:label "United States" ; skos:altLabel "USA" .
:zoe a :Person ; rdfs:label "Zoé Marchepied" ; :born "1924-05-01"^^xsd:date ; :code2 "unusual remark" .
:ann a :Person ; foaf:givenName "Ann" ; foaf:familyName "Lee" . :bo foaf:givenName "Bo" ; foaf:familyName "Lee" .
:c rdfs:label "C" . :who rdfs:label "The Who" . :room rdfs:label "Room 101" . :dash rdfs:label "Alien -Director's type:Cut" .
:one rdfs:label "Twin Peak" ; :size 1 ; owl:sameAs :two . :two rdfs:label "Twin Peak" .
<x:/Bare_Name> :country :fr .`

func TestMatch(t *testing.T) {
	db := openFiles(t, writeFile(t, filepath.Join(t.TempDir(), "a.ttl"), namesakes))
	type request = keytrail.MatchRequest
	clue := func(predicate string, values ...string) []keytrail.Clue {
		return []keytrail.Clue{{Predicate: predicate, Values: values}}
	}
	for _, c := range []struct {
		request
		want string // the first candidates, with ! if certain
	}{
		{request{Name: "Paris"}, "paris texan prince"},
		{request{Name: "paris", Classes: []string{"x:Person"}}, "prince!"},
		{request{Name: "Paris", Classes: []string{"x:Place"}}, "paris texan"},
		{request{Name: "Paris", Classes: []string{"x:Place", "x:Capital"}, AllClasses: true}, "paris!"},
		{request{Name: "Paris", Classes: []string{"x:Nothing"}}, ""},
		{request{Name: "Paris", Clues: clue("x:country", "x:us")}, "texan! prince paris"},
		{request{Name: "Paris", Clues: clue("country", "usa")}, "texan!"},
		{request{Name: "Paris", Clues: clue("x:size", "2100000")}, "paris!"},
		{request{Name: "Paris", Clues: clue("x:unheard", "1")}, "paris texan prince"},
		{request{Clues: clue("x:country", "United States")}, "texan!"},
		{request{Name: " zoe MARCHEPIED."}, "zoe!"},
		{request{Name: "Marchepied, Zoé"}, "zoe!"},
		{request{Name: "Zoé Marchepied", Clues: clue("x:born", "1925")}, "zoe"},
		{request{Name: "Zoé Marchepeid"}, "zoe"},
		{request{Name: "Zoé Marchepeid", Clues: clue("x:born", "1924")}, "zoe!"},
		{request{Name: "Marchepied"}, "zoe"},
		{request{Name: "unusual remark"}, "zoe"},
		{request{Name: "x:zoe"}, "zoe!"},
		{request{Name: "Ann Lee"}, "ann!"},
		{request{Name: "C++"}, ""},
		{request{Name: "Room 101+"}, "room"},
		{request{Name: "the who"}, "who!"},
		{request{Name: "Room 102"}, "room"},
		{request{Name: "Alien -Director's type:Cut"}, "dash!"},
		{request{Name: "Twin Peak"}, "one!"},
		{request{Name: "bare name"}, "/Bare_Name!"},
		{request{Name: "USA"}, "us!"},
		{request{Name: "Qwertzuiop"}, ""},
		{request{Name: "?!"}, ""},
		{request{}, ""},
	} {
		var got []string
		for _, found := range must(db.Match(t.Context(), c.request)) {
			got = append(got, strings.TrimPrefix(found.ID, "x:")+map[bool]string{true: "!"}[found.Certain])
		}
		if all := strings.Join(got, " "); all != c.want && (c.want == "" || !strings.HasPrefix(all, c.want+" ")) {
			t.Errorf("%+v: got %q, want %q", c.request, all, c.want)
		}
	}
}

// mistype makes one error anywhere in a name, the spaces included.
func mistype(r *rand.Rand, name string) string {
	letters := []rune(name)
	at, other := r.IntN(len(letters)), string(rune("abcdefghijklmnopqrstuvwxyz "[r.IntN(27)]))
	before, after := string(letters[:at]), string(letters[at+1:])
	switch kind := r.IntN(4); {
	case kind == 0:
		return before + after
	case kind == 1:
		return before + other + after
	case kind == 2 && after != "":
		return before + string(letters[at+1]) + string(letters[at]) + string(letters[at+2:])
	}
	return before + other + string(letters[at:])
}

// Each word is in so many names that the other words alone leave too many to read.
func TestMatchFindsANameWithAnyOneError(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	words := make([]string, 70)
	for i := range words {
		for range 6 + r.IntN(3) {
			words[i] += string(rune('a' + r.IntN(26)))
		}
	}
	var names []string
	var text strings.Builder
	for _, a := range words {
		for _, b := range words {
			if a != b {
				names = append(names, a+" "+b)
			}
		}
		names = append(names, a, a+" of the "+strings.Join(words[:4], " "))
	}
	for i, name := range names {
		fmt.Fprintf(&text, "<x:%d> <http://www.w3.org/2000/01/rdf-schema#label> %q .\n", i, name)
	}
	db := openFiles(t, writeFile(t, filepath.Join(t.TempDir(), "a.nt"), text.String()))
	for range 600 {
		name := names[r.IntN(len(names))]
		if r.IntN(4) == 0 {
			name = names[r.IntN(len(words))*(len(words)+1)+len(words)-r.IntN(2)] // one of the last two kinds
		}
		typed := mistype(r, name)
		if found := must(db.Match(t.Context(), keytrail.MatchRequest{Name: typed})); len(found) == 0 || found[0].Label != name {
			t.Errorf("%q for %q finds %+v", typed, name, found[:min(len(found), 1)])
		}
	}
}
