package synthetic

import (
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
)

func TestExactlyAsManyDistinctTriplesAsAskedFor(t *testing.T) {
	for _, size := range []int{0, 1, 7, 1000, 50_000} {
		quads := slices.Collect(Bibliography{Triples: size, Seed: 1}.Quads())
		distinct := map[rdf.Quad]bool{}
		for _, q := range quads {
			distinct[q] = true
		}
		if len(quads) != size || len(distinct) != size {
			t.Errorf("asked for %d triples, got %d, of which %d distinct", size, len(quads), len(distinct))
		}
	}
}

func TestSeedDecidesTheGraph(t *testing.T) {
	graph := func(seed uint64) []rdf.Quad { return slices.Collect(Bibliography{2000, seed}.Quads()) }
	if first, again := graph(1), graph(1); !slices.Equal(first, again) {
		t.Error("one seed gave two graphs")
	}
	if slices.Equal(graph(1), graph(2)) {
		t.Error("two seeds gave one graph")
	}
}

func TestShape(t *testing.T) {
	b := Bibliography{Triples: 200_000, Seed: 1}
	terms, typed, papersBy := map[rdf.Term]bool{}, map[rdf.Term]bool{}, map[rdf.Term]int{}
	var linked []rdf.Term
	for q := range b.Quads() {
		terms[q.S], terms[q.P], terms[q.O] = true, true, true
		switch q.P {
		case rdf.Type:
			typed[q.S] = true
		case Author:
			papersBy[q.O]++
			fallthrough
		case Cites, PublishedIn:
			linked = append(linked, q.O)
		}
	}
	if ratio := float64(len(terms)) / float64(b.Triples); ratio < 0.35 || ratio > 0.4 {
		t.Errorf("%.3f terms a triple, want 0.35 to 0.4", ratio)
	}
	counts := slices.Sorted(maps.Values(papersBy))
	if median, most := counts[len(counts)/2], counts[len(counts)-1]; median > 4 || most < 50*median {
		t.Errorf("the median author has %d papers and the busiest %d, want a long tail", median, most)
	}
	// Only the last paper may be cut off before its new author and venue.
	if bare := slices.DeleteFunc(linked, func(o rdf.Term) bool { return typed[o] }); len(bare) > 2 {
		t.Errorf("%d links lead to nothing, such as %s", len(bare), bare[0])
	}
	if last := b.Papers() - 1; !typed[PaperIRI(last)] || typed[PaperIRI(last+2)] {
		t.Errorf("paper %d is not the last whole one", last)
	}
}

func TestQueriesUseWordsOfTheGraph(t *testing.T) {
	for seed := range uint64(10) {
		b := Bibliography{Triples: 1000 << (seed % 4), Seed: seed}
		words := map[string]bool{}
		for q := range b.Quads() {
			for _, word := range strings.Fields(strings.ToLower(strings.TrimPrefix(q.O.Value(), Schema))) {
				words[word] = true
			}
		}
		for _, kind := range QueryKinds() {
			for _, word := range strings.Fields(strings.Join(b.Queries(kind, 20), " ")) {
				if !words[word] {
					t.Errorf("seed %d, %s: %q is not in the graph", seed, kind, word)
				}
			}
		}
	}
}

func TestCommonWordsAreAsCommonAsStated(t *testing.T) {
	const titles = 20_000
	b, found := Bibliography{Seed: 1}, map[string]int{}
	for n := range titles {
		for _, word := range slices.Compact(slices.Sorted(strings.FieldsSeq(strings.ToLower(b.Title(n))))) {
			found[word]++
		}
	}
	for _, word := range strings.Fields(strings.Join(Bibliography{1000, 1}.Queries(CommonWords, 20), " ")) {
		if percent := 100 * found[word] / titles; percent < 8 || percent > 21 {
			t.Errorf("%q is in %d%% of the titles", word, percent)
		}
	}
}

func TestNTriples(t *testing.T) {
	var text strings.Builder
	b := Bibliography{Triples: 500, Seed: 3}
	if err := b.WriteNTriples(&text); err != nil {
		t.Fatal(err)
	}
	var want strings.Builder
	for q := range b.Quads() {
		want.WriteString(q.S.NTriples() + " " + q.P.NTriples() + " " + q.O.NTriples() + " .\n")
	}
	if text.String() != want.String() {
		t.Errorf("got\n%.300s\nwant\n%.300s", &text, &want)
	}
}

func BenchmarkWriteNTriples(b *testing.B) {
	for b.Loop() {
		if err := (Bibliography{Triples: 100_000, Seed: 1}).WriteNTriples(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
