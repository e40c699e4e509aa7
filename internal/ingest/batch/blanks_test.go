package batch

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/store"
)

func read(t *testing.T, scope, turtle string) map[rdf.Quad]bool {
	var b Batch
	_, err := b.Read(scope, func(emit func(rdf.Quad) error) error {
		_, err := reader.Read(t.Context(), strings.NewReader("@prefix : <x:> ."+turtle), "test.trig", reader.Options{}, emit)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	quads, term := map[rdf.Quad]bool{}, b.edit.Draft.Terms.Term
	for _, s := range b.statements {
		quads[rdf.Quad{S: term(s.S), P: term(s.P), O: term(s.O), G: term(s.G)}] = true
	}
	return quads
}

func missing(from, in map[rdf.Quad]bool) (n int) {
	for q := range from {
		if !in[q] {
			n++
		}
	}
	return n
}

func TestAnEditRenamesFewBlankNodes(t *testing.T) {
	for _, c := range []struct{ name, open, item, close string }{
		{"one for each subject", "", ":s%d :p [ :q 1 ; :r 2 ] .", ""},
		{"under one subject", ":s :p :o", ", [ :q %d ; :r 2 ]", "."},
		{"told apart only further down", ":s :p :o", ", [ :q [ :r [ :v %d ] ] ]", "."},
		{"under a blank root", "[] :p :o", ", [ :q %d ]", "."},
		{"a list", ":s :p (", " %d", ") ."},
		{"a list of blank nodes", ":s :p (", " [ :q %d ]", ") ."},
		{"with no parent", "", "[] :q %d .", ""},
	} {
		file := func(values []int) map[rdf.Quad]bool {
			text := c.open
			for _, v := range values {
				text += fmt.Sprintf(c.item, v)
			}
			return read(t, "file", text+c.close)
		}
		var values []int
		for i := range 300 {
			values = append(values, i)
		}
		before := file(values)
		for edit, edited := range map[string][]int{
			"insert": slices.Insert(slices.Clone(values), 3, 1000),
			"delete": slices.Delete(slices.Clone(values), 3, 4),
			"change": slices.Replace(slices.Clone(values), 150, 151, 1000),
		} {
			after := file(edited)
			if n := missing(before, after) + missing(after, before); n == 0 || n > 16 {
				t.Errorf("%s, %s: %d of %d statements differ", c.name, edit, n, len(before))
			}
		}
	}
}

func TestBlankNodesKeepTheirIdentity(t *testing.T) {
	for text, want := range map[string]int{
		":s :p [ :q 1 ], [ :q 1 ], [ :q 1 ] .":   6,
		":s :p [], [] .":                         2,
		"_:a :p _:b . _:b :p _:a . _:c :p _:c .": 3,
		"_:g { :s :p 1 } _:h { :s :p 1 }":        2,
		"_:a :p 1 . _:a :p 1 .":                  1,
	} {
		here := read(t, "here", text)
		if len(here) != want {
			t.Errorf("%s gives %d statements, want %d", text, len(here), want)
		}
		if missing(here, read(t, "there", text)) != want {
			t.Errorf("%s: two files share a blank node", text)
		}
		if missing(here, read(t, "here", strings.ReplaceAll(text, "_:", "_:other"))) != 0 {
			t.Errorf("%s: the names depend on the labels", text)
		}
	}
}

func TestSortStatements(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 200 {
		id := func() graph.NodeID { return graph.NodeID(r.IntN(40)) }
		all := make([]store.Statement, n)
		for i := range all {
			all[i] = store.Statement{Quad: graph.Quad{S: id(), P: id() % 2, O: id() % 2, G: id() % 2}, Source: store.SourceID(id())}
		}
		want := slices.SortedFunc(slices.Values(all), store.Statement.Compare)
		if sortStatements(nil, all, 40); !slices.Equal(all, want) {
			t.Fatalf("%d statements sort as %v", n, all)
		}
	}
}
