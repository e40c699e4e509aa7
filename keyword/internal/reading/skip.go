package reading

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// skipCost returns what it costs to leave word i out, and notes if nothing matches it. Keywords are
// all meant, so one that the graph has may not be left out. Neither may a name in a question.
func (r *reader) skipCost(i int, terms []*Term) cost.Cost {
	w := r.Words[i]
	element, matched, isName := cost.Never, false, false
	for _, t := range terms {
		if t.From <= i && i < t.To {
			matched, isName = true, isName || t.isName && t.To-t.From == 1
			if t.Kind != Name {
				element = min(element, t.Floor)
			}
		}
	}
	sharing := words.IsSharing(w.Key) && slices.ContainsFunc(terms, func(t *Term) bool { return t.Kind == Predicate })
	w.Unmatched = !matched && !sharing && !w.Idle && (!w.Stop || !slices.ContainsFunc(r.Words, func(w *Word) bool { return !w.Stop }))
	w.isName = (r.question || len(r.Words) > 3) && r.isProperName(i, terms)
	switch {
	case w.Stop || w.Unmatched || w.Idle && !matched:
		return 0
	case w.quoted || w.isClass || element < cost.Never && namesAHierarchy(w.Key):
		return cost.Never
	case w.Idle && (element > 0 || r.asksHow()):
		return cost.Idle
	case sharing:
		return cost.Ordinary
	case !r.question && r.Schema.Type == graph.None && element > 0 && !isName && r.isSort(w):
		return cost.Sort
	case !r.question && (w.exact || element == 0), w.isName:
		return cost.Never
	case !r.question || i > 0 && w.isCapitalized() || words.HasDigit(w.Key):
		return cost.Emphasis
	case element >= cost.Related && element < cost.Never:
		// A loose synonym is good enough to choose among edges, but not to ask for one more.
		return element + cost.Edge/2
	case element < cost.Never:
		return cost.Ordinary + element
	}
	// Of two ordinary words, the rarer is more likely the name that the question is about.
	return cost.Ordinary - cost.Cost(2*bits.Len(uint(len(w.hits))))
}

// markIdle marks the words that only say what any search does: the "all" of "all painters", and the
// "connected" of a question about how things are connected. Among keywords, such a word is meant if it is
// in capitals, or if it is a name or a value and no plural follows.
func (r *reader) markIdle() {
	joins := func(w *Word) bool { return w.Key == "and" || w.Key == "to" || w.Key == "with" }
	forLink := r.asksHow() || len(r.Words) > 3 && slices.ContainsFunc(r.Words, joins)
	for i, w := range r.Words {
		if forLink && words.IsLinking(w.Key) || words.IsQuantifier(w.Key) && i < len(r.Words)-1 {
			beforePlural := i < len(r.Words)-1 && words.IsPlural(r.Words[i+1].Key)
			w.Idle = !w.quoted && !w.isClass && (r.question || w.Text != strings.ToUpper(w.Text) && (beforePlural || !r.isValue(w)))
		}
	}
}

func (r *reader) asksHow() bool { return r.question && r.Words[0].Key == "how" }

// isProperName reports whether word i stands in the name of some entity, and is not just as likely an
// ordinary word of the sentence.
func (r *reader) isProperName(i int, terms []*Term) bool {
	w := r.Words[i]
	if !w.exact || w.Idle {
		return false
	}
	inName := false
	for _, t := range terms {
		if t.From <= i && i < t.To && t.Kind != Name && t.Floor <= cost.Unsaid {
			return false
		}
		inName = inName || t.From <= i && i < t.To && t.isName
	}
	if !inName && !r.isInSomeName(w) {
		return false
	}
	// Capitals tell nothing at the start, or where every word has one.
	capital := i > 0 && w.isCapitalized() && slices.ContainsFunc(r.Words[1:], func(w *Word) bool { return !w.isCapitalized() })
	asksForLink := slices.ContainsFunc(r.Words, func(w *Word) bool { return w.Idle && words.IsLinking(w.Key) })
	return capital || asksForLink && !words.IsRequest(w.Key) || r.Thesaurus.IsRare(w.Key)
}

// isInSomeName reports whether the word, as typed, is a good part of the name of some entity.
func (r *reader) isInSomeName(w *Word) bool {
	const goodPart = 0.3
	return slices.ContainsFunc(w.hits, func(h Hit) bool { return h.Cost == 0 && h.share > goodPart && (r.stopped() || r.Schema.IsName(h.ID)) })
}

// isSort reports whether a word is the plural of an English noun, which says what sort of thing is
// wanted even where the graph has no such class.
func (r *reader) isSort(w *Word) bool {
	return words.IsPlural(w.Key) && r.Thesaurus.IsPluralNoun(w.Key)
}
