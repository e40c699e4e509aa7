package sparq2l_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l"
)

func TestUpdateIsOneNetBatch(t *testing.T) {
	for text, want := range map[string]string{
		`DELETE DATA { :s :p :o }`:              "- s p o, - s p o g",
		`DELETE DATA { GRAPH :g { :s :p :o } }`: "- s p o g",
		`DELETE WHERE { ?s :q ?o }`:             "- s q o g",
		`WITH :g DELETE { ?s ?p ?o } INSERT { ?o ?p ?s } WHERE { ?s :p ?o BIND(:p AS ?p) }`: "+ o p s g, - s p o g",
		`CLEAR DEFAULT`: "- s p o",
		`INSERT DATA { :n :p :o } ; DELETE DATA { :n :p :o }`:                                                            "",
		`DELETE DATA { :s :p :o } ; INSERT DATA { :s :p :o }`:                                                            "+ s p o, - s p o g",
		`INSERT DATA { :n :r 1 } ; INSERT { ?s :r ?m } WHERE { ?s :r ?n BIND(?n + 1 AS ?m) } ; DELETE WHERE { ?s :r 1 }`: "+ n r 2",
		`INSERT { :s :cost ?n } WHERE { :s ??p :o BIND(cost(??p) AS ?n) }`:                                               "+ s cost 1",
		`CREATE GRAPH :h ; DROP GRAPH :h ; LOAD SILENT :h`:                                                               "",
	} {
		deletes, inserts, err := parse(t, text).Update(t.Context(), envOf("s p o, s p o g, s q o g"))
		var lines []string
		for sign, quads := range map[string][]rdf.Quad{"-": deletes, "+": inserts} {
			for _, q := range quads {
				lines = append(lines, strings.TrimSuffix(strings.Join([]string{sign, short(q.S), short(q.P), short(q.O), short(q.G)}, " "), " -"))
			}
		}
		if slices.Sort(lines); err != nil || strings.Join(lines, ", ") != want {
			t.Errorf("%s\ngot  %s (%v)\nwant %s", text, strings.Join(lines, ", "), err, want)
		}
	}
}

func TestEachUpdateMakesItsOwnBlankNodes(t *testing.T) {
	request, seen := parse(t, `INSERT DATA { _:x :p 1 } ; INSERT { _:x :p 1 } WHERE { VALUES ?twice { 1 2 } }`), map[rdf.Term]bool{}
	for range 2 {
		_, inserts, _ := request.Update(t.Context(), envOf("_:x p o"))
		for _, q := range inserts {
			seen[q.S] = true
		}
	}
	if len(seen) != 6 || seen["_:x"] {
		t.Errorf("got the subjects %v, want 6 new ones", seen)
	}
}

func TestRefusedUpdateChangesNothing(t *testing.T) {
	for text, want := range map[string]string{
		`LOAD <http://example.org/data.ttl>`: "LOAD is not supported",
		`COPY :missing TO :g`:                "no graph <http://example.org/missing>",
		`CREATE GRAPH :g`:                    "exists already",
		`INSERT DATA { <relative> :p :o }`:   "<relative> cannot be stored",
		`INSERT DATA { <> :p :o }`:           "cannot be stored",
	} {
		deletes, inserts, err := parse(t, "CLEAR DEFAULT ; "+text).Update(t.Context(), envOf("s p o, s p o g"))
		if deletes != nil || inserts != nil || !errors.Is(err, sparq2l.ErrRefused) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, %v, %v; want a refusal with %q", text, deletes, inserts, err, want)
		}
	}
}
