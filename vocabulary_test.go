package keytrail_test

import (
	"fmt"
	"testing"

	"github.com/keytrail/keytrail"
)

func TestVocabularyIsCommonestFirst(t *testing.T) {
	db := openAt(t, t.TempDir())
	update(t, db, `INSERT DATA { <x:a> a <x:Cat>, [] . <x:b> a <x:Cat> . <x:Cat> rdfs:subClassOf <x:Animal> ; rdfs:label "chat"@fr, "cat"@en }`)
	labels := func(nodes []keytrail.Node) (all []string) {
		for _, n := range nodes {
			all = append(all, n.Label)
		}
		return all
	}
	v := must(db.Vocabulary(t.Context(), "fr"))
	if got := fmt.Sprint(labels(v.Classes), labels(v.Predicates), v.Truncated); got != "[chat Animal] [type label subClassOf] false" {
		t.Errorf("got %s", got)
	}
}
