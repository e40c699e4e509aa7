package reading

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// addCompounds adds the texts in which the word is a part of a longer one.
func (r *reader) addCompounds(w *Word) {
	if len(w.tokens) > 1 || words.HasDigit(w.Key) {
		return
	}
	hits := r.verify(r.keyHits(postings.Inside(words.Clue(w.Key)), cost.Compound), w.hits, func(t *Text) bool { return t.findCompound(w) >= 0 })
	w.hits, w.inCompounds = r.union(w.hits, hits), len(hits) > 0
}

// findCompound returns the first token that has w as a part, or -1.
func (t *Text) findCompound(w *Word) int {
	return slices.IndexFunc(t.tokens, func(token words.Token) bool { return token.Parts == 0 && t.compounding.Has(token.Key, w.Key) })
}

// addUnsigned tries a word such as Disney+ without its sign. In a short word the sign is the point.
func (r *reader) addUnsigned(w *Word) {
	const minLetters = 4
	if bare := words.WithoutSign(w.Key); bare != w.Key && utf8.RuneCountInString(bare) >= minLetters {
		r.addKeys(w, Typo, cost.Inflection, []string{bare})
	}
}

// doiHits returns the texts that are a DOI, in whichever of its forms, or that mention it.
func (r *reader) doiHits(w *Word, doi string) []Hit {
	bare := newWord(doi)
	w.variants = append(w.variants, form{Word: bare})
	return r.union(r.keyHits(postings.DOI(doi), 0), r.spellingHits(bare))
}

// preferExact breaks the tie between texts that are all of a term's words but for case and accents: if
// one is spelt just as the words were typed, the others cost more.
func (r *reader) preferExact(t *Term) {
	var whole []*Hit
	for i := range t.Hits {
		if h := &t.Hits[i]; h.Cost == 0 {
			if whole = append(whole, h); len(whole) > maxReread {
				return
			}
		}
	}
	if len(whole) < 2 {
		return
	}
	typed := norm.NFC.String(r.Phrase(t))
	folded, least, costs := words.Fold(typed), cost.Never, map[*Hit]cost.Cost{}
	for _, h := range whole {
		switch text := norm.NFC.String(strings.ReplaceAll(words.Text(r.Paths.Graph.Term(h.ID)), "_", " ")); {
		case text == typed:
			costs[h] = 0
		case words.Fold(text) != folded:
			continue // it differs in other ways, which Query.Fit weighs
		case !strings.EqualFold(text, typed):
			costs[h] = cost.Misspelt + cost.Case
		case strings.ContainsFunc(typed, unicode.IsUpper):
			costs[h] = cost.Misspelt
		default:
			costs[h] = cost.Case
		}
		least = min(least, costs[h])
	}
	for h, c := range costs {
		h.Cost += c - least
	}
}
