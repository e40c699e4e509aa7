package reading

import (
	"fmt"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// maxCompletions is the most words that a beginning is completed to.
const maxCompletions = 256

// Complete takes the end of a query for the beginning of a name. It returns the texts that have as
// many of the last words as any does, the very last perhaps cut short, and the query before those.
func Complete(src Sources, query string) (before string, hits []Hit, err error) {
	r := &reader{Sources: src}
	typed, _ := parse(query)
	if len(query) > MaxBytes || len(typed) > MaxWords {
		return "", nil, fmt.Errorf("%w: a query may have %d words and %d bytes", ErrLimit, MaxWords, MaxBytes)
	}
	if len(typed) == 0 {
		return "", nil, nil
	}
	last := typed[len(typed)-1]
	hits, before = r.beginning(last), query[:strings.LastIndex(query, last.Text)]
	rest := before
	for _, w := range slices.Backward(typed[:len(typed)-1]) {
		rest = rest[:max(0, strings.LastIndex(rest, w.Text))]
		if w.Stop {
			continue
		}
		narrower := intersect(hits, r.exactHits(w))
		if len(narrower) == 0 || w.isClass {
			break
		}
		hits, before = narrower, rest
	}
	return strings.TrimRight(before, quotes), r.nameTerm(0, 0, hits, nil, nil).Hits, r.err
}

// beginning returns the texts that have the word, with its last token perhaps cut short.
func (r *reader) beginning(w *Word) []Hit {
	keys := w.keys()
	prefix := keys[len(keys)-1]
	longer, err := r.Text.Completions(postings.Nodes, prefix, maxCompletions)
	r.note(err)
	lists := [][]Hit{r.keyHits(prefix, 0)}
	if w.Stop {
		lists[0] = nil
	}
	for _, key := range longer {
		if isContent(key) {
			lists = append(lists, r.keyHits(key, 1))
		}
	}
	hits := unionAll(lists)
	for _, key := range keys[:len(keys)-1] {
		if isContent(key) {
			hits = intersect(hits, r.keyHits(key, 0))
		}
	}
	return hits
}
