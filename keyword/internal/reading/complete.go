package reading

import (
	"context"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// maxCompletions is the most words that a beginning is completed to.
const maxCompletions = 256

// An Ending is the texts that may stand for the end of a query.
type Ending struct {
	Before string // the query up to there
	Hits   []Hit
}

// Complete takes the end of a query for the beginning of a name. It returns the texts that have as
// many of the last words as any does, the very last perhaps cut short; and those of nothing but stop
// words that begin as the whole query does.
func Complete(ctx context.Context, src Sources, query string) ([]Ending, error) {
	r := newReader(ctx, src)
	typed, _, err := parse(query)
	if len(typed) == 0 || err != nil {
		return nil, err
	}
	last := typed[len(typed)-1]
	hits, before := r.beginning(last), query[:strings.LastIndex(query, last.Text)]
	rest := before
	for _, w := range slices.Backward(typed[:len(typed)-1]) {
		rest = rest[:max(0, strings.LastIndex(rest, w.Text))]
		if w.Stop {
			continue
		}
		narrower := r.intersect(hits, r.exactHits(w))
		if len(narrower) == 0 || w.isClass {
			break
		}
		hits, before = narrower, rest
	}
	endings := []Ending{{strings.TrimRight(before, quotes), hits}, {"", r.completions(postings.Phrase(words.Keys(query)))}}
	if r.stopped() {
		return nil, r.err
	}
	for _, e := range endings {
		for i, h := range e.Hits {
			e.Hits[i].Cost += cost.Partial(h.share)
		}
	}
	return endings, nil
}

// completions returns the texts that have a key with the prefix. The prefix itself wins a tie.
func (r *reader) completions(prefix string) []Hit {
	keys, err := r.Text.Completions(postings.Nodes, prefix, maxCompletions)
	r.note(err)
	return r.union(r.anyKeyHits(keys, 1), r.anyKeyHits([]string{prefix}, 0))
}

// beginning returns the texts that have the word, with its last token perhaps cut short.
func (r *reader) beginning(w *Word) []Hit {
	keys := w.keys()
	hits := r.completions(keys[len(keys)-1])
	if rest, ok := strings.CutSuffix(keys[len(keys)-1], "-"); ok { // it may be a hyphen, and no minus
		hits = r.union(hits, r.keyHits(rest, cost.Case))
	}
	for _, key := range keys[:len(keys)-1] {
		if isContent(key) {
			hits = r.intersect(hits, r.keyHits(key, 0))
		}
	}
	return hits
}
