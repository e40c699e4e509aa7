package reading

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// A Pardon says how a word was forgiven. It is empty for one that matched as it was typed.
type Pardon string

// The pardons.
const (
	Inflection Pardon = "inflection"
	Typo       Pardon = "typo"
	Completion Pardon = "completion"
	Synonym    Pardon = "synonym"
	Compound   Pardon = "compound"
)

// A form is another spelling of a word.
type form struct {
	*Word
	pardon Pardon
	cost   cost.Cost
}

const (
	maxForms  = 64 // of each pardon
	minPrefix = 3  // a shorter beginning is completed only beside another word of the same name
	// fewHits is the number of texts up to which the only word of a query also finds its synonyms.
	fewHits = 10
	// maxReread is the most texts that are read to forgive a word beside another.
	maxReread = 64
)

// forgive adds the texts that have the word in another form. Guesses are for words that the graph lacks.
func (r *reader) forgive(w *Word, isLast bool) {
	if w.Stop || w.quoted || w.id != graph.None {
		return
	}
	declared := r.Thesaurus.Declared(w.keys()...)
	if len(declared) > 0 && w.isWhole() {
		declared = dearer(declared, cost.Described)
	}
	if r.addRelatives(w, declared); !w.isSimple() {
		return
	}
	r.addCompounds(w)
	r.addKeys(w, Inflection, cost.Inflection, words.Articled(w.Key))
	if !w.exact {
		r.addUnsigned(w)
	}
	r.addKeys(w, Inflection, cost.Inflection, words.Inflections(w.Key))
	r.addKeys(w, Inflection, cost.Inflection, r.Thesaurus.IrregularBases(w.Key))
	if last := w.tokens[len(w.tokens)-1]; last.IsPart && last.Key == "s" {
		r.addKeys(w, Inflection, cost.Accent, []string{strings.TrimSuffix(w.Key, "s")})
	}
	if !w.exact && isLast && utf8.RuneCountInString(w.Key) >= minPrefix && !words.HasDigit(w.Key) {
		keys, err := r.Text.Completions(postings.Nodes, w.Key, maxForms)
		r.note(err)
		r.addKeys(w, Completion, cost.Completion, keys)
	}
	if w.Idle || namesAHierarchy(w.Key) {
		return
	}
	if !w.IsKnown() {
		r.addTypos(w)
	}
	if len(w.hits) == 0 && isLast {
		r.addMisspeltBeginnings(w)
	}
	if !w.IsKnown() && !r.question || len(r.Words) == 1 && len(w.hits) < fewHits {
		related := r.Thesaurus.Related(w.Key)
		if w.exact {
			related = dearer(related, cost.Displaced)
		}
		r.addRelatives(w, related)
	}
}

// isWhole reports whether the word, as it was typed, is all of some name or value.
func (w *Word) isWhole() bool {
	return slices.ContainsFunc(w.hits, func(h Hit) bool { return h.Cost == 0 && cost.IsWhole(h.share) })
}

func dearer(relatives []thesaurus.Relative, by cost.Cost) []thesaurus.Relative {
	for i := range relatives {
		relatives[i].Cost += by
	}
	return relatives
}

// addTypos tries two edits only if one finds nothing, for that costs ten times as much.
func (r *reader) addTypos(w *Word) {
	for edits := 1; edits <= words.Edits(w.Key) && !r.stopped(); edits++ {
		keys, err := r.Text.Similar(postings.Nodes, w.Key, edits, maxForms)
		r.note(err)
		if r.addKeys(w, Typo, cost.Cost(edits)*cost.Typo, keys); len(keys) > 0 {
			return
		}
	}
	r.addSplit(w)
}

// addMisspeltBeginnings tries a word that is both cut short and mistyped near its end.
func (r *reader) addMisspeltBeginnings(w *Word) {
	const unsure = 3 // letters at the end
	letters := []rune(w.Key)
	if words.Edits(w.Key) < 2 {
		return
	}
	keys, err := r.Text.Completions(postings.Nodes, string(letters[:len(letters)-unsure]), maxForms)
	r.note(err)
	r.addKeys(w, Typo, cost.Typo+cost.Completion, slices.DeleteFunc(keys, func(key string) bool {
		other := []rune(key)
		return words.Distance(w.Key, string(other[:min(len(other), len(letters))]), 1) > 1
	}))
}

// addSplit tries the word as two that have lost the space between them.
func (r *reader) addSplit(w *Word) {
	for at := minPrefix; at <= len(w.Key)-minPrefix && !words.HasDigit(w.Key); at++ {
		if utf8.RuneStart(w.Key[at]) {
			r.addRelatives(w, []thesaurus.Relative{{Text: w.Key[:at] + " " + w.Key[at:], Cost: cost.Inflection}})
		}
	}
}

func (r *reader) addKeys(w *Word, pardon Pardon, c cost.Cost, keys []string) {
	lists := [][]Hit{w.hits}
	for _, key := range keys {
		if words.IsStop(key) {
			continue
		}
		if hits := r.keyHits(key, c); len(hits) > 0 {
			lists, w.variants = append(lists, hits), append(w.variants, form{&Word{Text: key, Key: key}, pardon, c})
		}
	}
	w.hits = r.unionAll(lists)
}

func (r *reader) addRelatives(w *Word, relatives []thesaurus.Relative) {
	for _, relative := range relatives[:min(len(relatives), maxForms)] {
		other := newWord(relative.Text)
		if other.Stop || len(other.tokens) == 0 {
			continue
		}
		hits := r.exactHits(other)
		for i := range hits {
			hits[i].Cost += relative.Cost
		}
		if len(hits) > 0 {
			pardon := Synonym
			if other.Key == w.Key {
				pardon = Typo
			}
			w.hits = r.union(w.hits, hits)
			w.variants = append(w.variants, form{other, pardon, relative.Cost})
		}
	}
}

// forgiveBeside returns those hits, of the words beside w, whose text has something like w. That
// finds a typo which happens to be another word, and a beginning too short to look up.
func (r *reader) forgiveBeside(hits []Hit, w *Word) []Hit {
	if len(hits) > maxReread && !w.exact {
		const short = 0.25
		hits = slices.DeleteFunc(spill.Clone(r.Account, hits), func(h Hit) bool { return h.share < short })
	}
	if len(hits) > maxReread || w.quoted || !w.isSimple() {
		return nil
	}
	var kept []Hit
	var text Text
	for _, h := range hits {
		if r.stopped() {
			return nil
		}
		text.Read(r.Paths.Graph, h.ID)
		at, _, c := text.findLike(w, w == r.Words[len(r.Words)-1])
		if at < 0 || slices.ContainsFunc(r.Words, func(other *Word) bool { return other.Key == text.tokens[at].Key }) {
			continue
		}
		if w.exact {
			c += cost.Doubt
		}
		kept = append(kept, Hit{h.ID, h.Cost + c, h.share + text.share(at)})
	}
	return kept
}
