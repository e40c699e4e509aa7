package reading

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// A Text is a text cut into tokens, to be compared with the words of a query. The index says only
// which words a text has; where they stand is found here, for the few texts that come into question.
type Text struct {
	text        string
	tokens      []words.Token
	compounding words.Compounding
}

// Read makes t the text of a literal or an IRI, and reuses t's memory.
func (t *Text) Read(g *graph.Graph, id graph.NodeID) {
	term := g.Term(id)
	t.Set(words.Text(term))
	t.compounding = words.CompoundingOf(term)
}

// Set makes t that text, in whatever language, and reuses t's memory.
func (t *Text) Set(text string) {
	t.text, t.tokens, t.compounding = text, words.Split(t.tokens[:0], text), words.ManyCompounds
}

// A run is the tokens from first to last.
type run struct{ first, last int }

// findRun returns the first tokens from start on that together spell w.
func (t *Text) findRun(w *Word, start int) (run, bool) {
	for first := start; first < len(t.tokens); first++ {
		if last := t.spell(w.Key, first); last >= 0 {
			return run{first, last}, true
		}
	}
	if respelt := words.Respell(w.Text); respelt != "" {
		return t.findRun(&Word{Key: newWord(respelt).Key}, start)
	}
	return run{}, false
}

// spell returns the last of the tokens from i on that spell key, or -1.
func (t *Text) spell(key string, i int) int {
	for ; i < len(t.tokens); i++ {
		token := t.tokens[i]
		rest, ok := strings.CutPrefix(key, token.Key)
		if !ok && key[0] == token.Key[0] {
			respelt := words.Respell(t.text[token.From:token.To])
			rest, ok = strings.CutPrefix(key, respelt)
			ok = ok && respelt != ""
		}
		switch {
		case ok && rest == "":
			return i + token.Parts
		case ok:
			key, i = rest, i+token.Parts
		case token.Parts == 0:
			return -1
		}
	}
	return -1
}

// findLike returns the first token that w is a typo for, or, if it may be cut short, the beginning of.
func (t *Text) findLike(w *Word, mayBeShort bool) (at int, pardon Pardon, c cost.Cost) {
	edits := words.Edits(w.Key)
	if edits == 1 && len(w.hits) == 0 && len(w.Key) > 6 {
		edits++ // with so few words to choose from, a second edit is no wild guess
	}
	for i, token := range t.tokens {
		if mayBeShort && strings.HasPrefix(token.Key, w.Key) && !words.IsStop(token.Key) {
			return i, Completion, cost.Completion
		}
		if d := words.Distance(w.Key, token.Key, edits); d <= edits {
			return i, Typo, cost.Cost(d) * cost.Typo
		}
	}
	return -1, "", 0
}

// share returns how much of the text a token is.
func (t *Text) share(at int) float32 {
	for i, size := range postings.Sizes(t.tokens) {
		if i == at {
			return 1 / float32(size)
		}
	}
	return 0
}

// A Place is where a word of the query stands in a text.
type Place struct {
	Word     int // in Query.Words
	From, To int // byte offsets in the text
	Pardon   Pardon
	run
}

// At returns the text at a place.
func (t *Text) At(p Place) string { return t.text[p.From:p.To] }

// locate finds word i of the query, if it can at or after token start.
func (q *Query) locate(term *Term, t *Text, i, start int) (Place, bool) {
	w := q.Words[i]
	place := func(r run, pardon Pardon) (Place, bool) {
		return Place{i, t.tokens[r.first].From, t.tokens[r.last].To, pardon, r}, true
	}
	for _, from := range [...]int{start, 0} {
		if r, ok := t.findRun(w, from); ok {
			return place(r, "")
		}
	}
	for _, f := range w.variants {
		if r, ok := t.findRun(f.Word, 0); ok {
			return place(r, f.pardon)
		}
	}
	if w.inCompounds {
		if at := t.findCompound(w); at >= 0 {
			return place(run{at, at}, Compound)
		}
	}
	if w.Stop || term.isGist {
		return Place{}, false
	}
	if at, pardon, _ := t.findLike(w, i == len(q.Words)-1); at >= 0 {
		return place(run{at, at + t.tokens[at].Parts}, pardon)
	}
	return Place{}, false
}

// Places returns where the words of a term stand in a text, those that do.
func (q *Query) Places(term *Term, t *Text) []Place {
	var places []Place
	next := 0
	for i := term.From; i < term.To; i++ {
		if p, ok := q.locate(term, t, i, next); ok {
			places, next = append(places, p), p.last+1
		}
	}
	return places
}

// longText is the number of tokens past which a text is a title or a sentence rather than a name.
const longText = 5

// A Fit is what the index cannot tell about how a text has the words of a term.
type Fit struct {
	Cost      cost.Cost // of its not being quite those words
	Scattered bool      // they are apart, or in another order
	Explained WordSet   // the stop words in the term or next to it that the text has too
}

// Fit compares a text with the words of a term.
func (q *Query) Fit(term *Term, t *Text) (fit Fit) {
	from, to := term.From, term.To
	for from > 0 && q.Words[from-1].Stop {
		from--
	}
	for to < len(q.Words) && q.Words[to].Stop {
		to++
	}
	var scattered, buried, accent cost.Cost
	next, previous := 0, -1
	for i := from; i < to; i++ {
		w := q.Words[i]
		p, ok := q.locate(term, t, i, next)
		if ok && w.Stop {
			fit.Explained |= 1 << i
		}
		if !ok || w.Stop {
			continue
		}
		if previous < 0 && len(t.tokens) > longText && !t.follows(-1, p.first) {
			buried = cost.Buried
		}
		if previous >= 0 && !t.follows(previous, p.first) {
			scattered, fit.Scattered = cost.Scattered, true
		}
		if typed := t.text[p.From:p.To]; p.Pardon == "" && len(w.tokens) == 1 && !strings.EqualFold(typed, w.Text) && words.HasAccent(typed+w.Text) {
			accent = cost.Accent
		}
		next, previous = p.last+1, p.last
	}
	fit.Cost = scattered + buried + accent + t.ownStopWords(q.Words[from:to])
	return fit
}

// follows reports whether token j comes after token i with only stop words between them.
func (t *Text) follows(i, j int) bool {
	for k := i + 1; k < j; k++ {
		if t.tokens[k].Parts == 0 && isContent(t.tokens[k].Key) {
			return false
		}
	}
	return i < j
}

// ownStopWords returns the cost of the text having a stop word that is not among the words.
func (t *Text) ownStopWords(typed []*Word) cost.Cost {
	for _, token := range t.tokens {
		if token.IsPart || isContent(token.Key) {
			continue
		}
		has := func(w *Word) bool { return w.Key == token.Key || !w.isSimple() && strings.Contains(w.Key, token.Key) }
		if !slices.ContainsFunc(typed, has) {
			return cost.StopWord / 2
		}
	}
	return 0
}
