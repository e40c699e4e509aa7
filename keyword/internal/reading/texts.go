package reading

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A Run is some words in a row, with the texts that have them all.
type Run struct {
	From, To    int
	Exact       bool  // some text has the first word just as it was typed
	Whole, Part []Hit // the texts that have no other words, and the shortest of those that do
}

// maxTexts is the most hits in each list of a [Run].
const maxTexts = 32

// Runs matches a list of words with the texts of the graph, as a query's names are matched. A word is
// never cut into pieces, completed or replaced from WordNet: a question's words are whole, and most of
// them are no names.
func Runs(ctx context.Context, src Sources, texts []string) ([]Run, error) {
	r := newReader(ctx, src)
	r.question = true
	for _, text := range texts {
		w := newWord(text)
		if w.Stop = w.Stop || len(w.tokens) == 0 || r.namesLargeClass(w); !w.Stop {
			w.hits = r.exactHits(w)
			w.exact = len(w.hits) > 0
		}
		r.Words = append(r.Words, w)
	}
	for _, w := range r.Words {
		// A word of the dictionary is taken to be spelt as it was meant.
		if w.Stop || r.stopped() {
			continue
		} else if len(r.Words) > 1 && !r.Thesaurus.Uses(w.Key).Known() {
			r.forgive(w, false)
		} else if r.addRelatives(w, r.Thesaurus.Declared(w.keys()...)); w.isSimple() {
			r.addKeys(w, Inflection, cost.Inflection, append(words.Inflections(w.Key), r.Thesaurus.IrregularBases(w.Key)...))
		}
	}
	var runs []Run
	for _, t := range r.names(nil) {
		run := Run{From: t.From, To: t.To, Exact: r.Words[t.From].exact}
		for _, h := range t.Hits {
			if cost.IsWhole(h.share) {
				run.Whole = keepBest(run.Whole, h)
			} else {
				run.Part = keepBest(run.Part, h)
			}
		}
		runs = append(runs, run)
	}
	if r.stopped() {
		return nil, r.err
	}
	return runs, nil
}

// namesLargeClass reports whether a word in lower case is the name of a class with many instances. Their IRIs
// often have it too, and reading all those would make a question's cost grow with the graph.
func (r *reader) namesLargeClass(w *Word) bool {
	const large = 2000
	return !w.isCapitalized() && slices.ContainsFunc(r.Schema.Called(words.Stem(w.Key)), func(class graph.NodeID) bool {
		return r.Paths.Graph.InDegree(class) > large && slices.ContainsFunc(r.Schema.Names(class), func(n schema.Name) bool {
			return len(n.Keys) == 1 && n.Stems[0][0] == words.Stem(w.Key)
		})
	})
}

// keepBest adds a hit to a list of the cheapest.
func keepBest(best []Hit, h Hit) []Hit {
	if len(best) == maxTexts && best[maxTexts-1].Cost <= h.Cost {
		return best
	}
	at, _ := slices.BinarySearchFunc(best, h.Cost+1, func(b Hit, c cost.Cost) int { return cmp.Compare(b.Cost, c) })
	best = slices.Insert(best, at, h)
	return best[:min(len(best), maxTexts)]
}
