package reading

import (
	"context"
	"math"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/internal/spill"
)

// Gist reads a query as a description in other words: its one term finds the descriptions that have most
// of the words or their synonyms, the rarer the better. The result has no readings if the query is too
// short to be one, or if no text comes that near.
func Gist(ctx context.Context, src Sources, q *Query) (*Query, error) {
	r := newReader(ctx, src)
	r.Query = *q.Instead(nil)
	r.Words = slices.Clone(r.Words)
	var meant []*Word
	for i, w := range r.Words {
		if w.isClass {
			return &r.Query, nil
		}
		own := *w // it gains synonyms, which q's other readings must not see
		own.variants, own.Idle = slices.Clip(w.variants), w.Idle || !w.quoted && !w.isName && words.IsFunctional(w.Key)
		if r.Words[i] = &own; !own.Stop && !own.Idle {
			meant = append(meant, &own)
		}
	}
	stops := len(r.Words) - len(meant)
	if len(meant) < 3 || len(meant) == 3 && stops == 0 {
		return &r.Query, nil
	}
	needed := len(meant)/2 + 1
	if stops > 1 { // a sentence has more words to spare
		needed = max((len(meant)+1)/2, 2)
	}
	if hits := r.gistHits(meant, needed); len(hits) > 0 {
		t := &Term{Kind: Name, To: len(r.Words), Floor: cost.Never, Hits: hits, isGist: true}
		for _, h := range hits {
			t.Floor = min(t.Floor, h.Cost)
		}
		r.Readings = []*Reading{new(Reading).with(t)}
	}
	for _, w := range r.Words {
		w.Unmatched = w.Unmatched && !w.Idle && len(w.hits) == 0
	}
	r.stopped()
	return &r.Query, r.err
}

// gistHits returns the descriptions that have so many of the words, two of them without a synonym's help.
func (r *reader) gistHits(meant []*Word, needed int) []Hit {
	var once, candidates []Hit
	for _, w := range meant {
		candidates = r.union(candidates, r.intersect(once, w.hits))
		once = r.union(once, w.hits)
	}
	candidates = slices.DeleteFunc(spill.Clone(r.Account, candidates), func(h Hit) bool { return r.stopped() || r.describing(h.ID) == cost.Never })
	if len(candidates) == 0 {
		return nil
	}
	prices := r.prices(meant)
	for _, w := range meant {
		if !w.quoted && w.isSimple() {
			isFar := func(other thesaurus.Relative) bool { return other.Cost >= cost.Related }
			r.addRelatives(w, slices.DeleteFunc(r.Thesaurus.Related(w.Key), isFar))
		}
	}
	hits := candidates[:0]
	for _, c := range candidates {
		if r.stopped() {
			return nil
		}
		h, had := Hit{ID: c.ID, Cost: r.describing(c.ID)}, 0
		for i, w := range meant {
			if found, ok := Find(w.hits, c.ID); ok {
				h.Cost, h.share, had = h.Cost+min(found.Cost, prices[i])/2, h.share+found.share, had+1
			} else {
				h.Cost = min(h.Cost+prices[i], cost.Never)
			}
		}
		if h.Cost += cost.Partial(h.share); had >= needed && h.Cost < cost.Never {
			hits = append(hits, h)
		}
	}
	return hits
}

// prices returns what it costs a description to lack each word: more for a rare one, by its inverse
// document frequency. It may not lack a name, a number or a phrase in quotes.
func (r *reader) prices(meant []*Word) []cost.Cost {
	rarities, sum := make([]float64, len(meant)), 0.0
	for i, w := range meant {
		rarities[i] = math.Log(2 + float64(r.Paths.Graph.NodeCount())/float64(max(len(w.hits), 1)))
		sum += rarities[i]
	}
	prices := make([]cost.Cost, len(meant))
	for i, w := range meant {
		prices[i] = cost.Cost(float64(cost.Lacking) * rarities[i] * float64(len(meant)) / sum)
		if w.quoted || w.isName || w.exact && words.HasDigit(w.Key) {
			prices[i] = cost.Never
		}
	}
	return prices
}

// describing returns what it costs to take a text for a description: nothing if it defines something,
// a little if it is another value, and Never if it is only a name.
func (r *reader) describing(text graph.NodeID) cost.Cost {
	least := cost.Never
	if g := r.Paths.Graph; g.Kind(text) == rdf.KindLiteral {
		for p := range graph.Runs(g.In(text)) {
			if r.Schema.Defines(p) {
				return 0
			} else if r.Schema.Role(p) == schema.Value {
				least = cost.Alias
			}
		}
	}
	return least
}
