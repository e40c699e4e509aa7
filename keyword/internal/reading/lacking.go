package reading

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
)

// Instead returns the query with other readings in the place of its own.
func (q *Query) Instead(readings []*Reading) *Query {
	other := *q
	other.Readings, other.Fallbacks = cheapest(readings, maxReadings), nil
	return &other
}

// Without returns the reading less one of its terms, for a price, or nil if that was its last name or
// its last term.
func (q *Query) Without(r *Reading, t *Term, price cost.Cost) *Reading {
	less := *r
	less.Terms = nil
	for _, other := range r.Terms {
		if other.From == t.From && other.To == t.To { // the terms that t's words imply go with it
			less.Floor -= other.Floor
		} else {
			less.Terms = append(less.Terms, other)
		}
	}
	if t.From == t.To || len(less.Terms) == 0 || t.Kind == Name && less.Count(Name) == 0 {
		return nil
	}
	if t.Kind == Name {
		price -= cost.Name
	}
	for i := t.From; i < t.To; i++ {
		if !q.Words[i].Stop {
			less.Skipped, less.Missing = less.Skipped|1<<i, less.Missing|1<<i
			price += cost.StopWord // of two partial answers, the one with more words is the better
		}
	}
	return less.plus(price - cost.StopWord)
}

// Fewer returns the query read with one term fewer, in each way that is likely. It has no readings if
// each of q's is down to one term.
func (q *Query) Fewer() *Query {
	var fewer []*Reading
	for _, r := range q.Readings {
		for _, t := range r.Terms {
			if less := q.Without(r, t, cost.Missing); less != nil {
				fewer = append(fewer, less)
			}
		}
	}
	var distinct []*Reading
	for _, r := range cheapest(fewer, len(fewer)) {
		if len(distinct) < maxReadings && !slices.ContainsFunc(distinct, func(d *Reading) bool { return slices.Equal(d.Terms, r.Terms) }) {
			distinct = append(distinct, r)
		}
	}
	return q.Instead(distinct)
}

// IsStray reports whether a text has the words of a name term only as a few among many.
func (t *Term) IsStray(text graph.NodeID) bool {
	h, ok := Find(t.Hits, text)
	return ok && h.share <= 1.0/(longText-1)
}

// Missing returns the words that were meant, and that an answer to the reading does without. If the
// reading is a [Gist], that depends on the text that the answer has.
func (q *Query) Missing(r *Reading, g *graph.Graph, text graph.NodeID) []string {
	missing := r.Missing
	if t := r.Terms[0]; t.isGist {
		var found Text
		found.Read(g, text)
		for i, w := range q.Words {
			if _, ok := q.locate(t, &found, i, 0); !ok && !w.Stop && !w.Idle {
				missing |= 1 << i
			}
		}
	}
	var typed []string
	for i, w := range q.Words {
		if missing.Has(i) {
			typed = append(typed, w.Text)
		}
	}
	return typed
}

// Insists reports whether a term has a word that the query asks for by quotes or by its IRI.
func (q *Query) Insists(t *Term) bool {
	return slices.ContainsFunc(q.Words[t.From:t.To], func(w *Word) bool { return w.quoted || w.id != graph.None })
}
