package reading

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// maxVerified is the most texts that are read to see whether they have a word.
const maxVerified = 20_000

// lookUp finds the texts that have a word as it was typed. If there are none, the word may be
// several with no space between them, and then it returns those.
func (r *reader) lookUp(w *Word) []*Word {
	if w.Stop {
		return []*Word{w}
	}
	w.hits = r.exactHits(w)
	w.exact = len(w.hits) > 0
	switch {
	case w.exact || w.quoted || w.isClass:
	case w.isSimple():
		if rest, ok := strings.CutPrefix(w.Key, "co"); ok && len(rest) > 3 && len(r.called(sensesOf(asTyped(rest)))) > 0 {
			return append(r.lookUp(newWord("co")), r.lookUp(newWord(rest))...) // coauthor is co-author
		}
	case strings.ContainsFunc(w.Text, words.IsIdeograph):
		return r.segment(w)
	case !words.HasDigit(w.Text) && !strings.ContainsAny(w.Text, "@:"): // the pieces of a code mean nothing
		var pieces []*Word
		for _, t := range w.tokens {
			if !t.IsPart {
				pieces = append(pieces, r.lookUp(newWord(w.Text[t.From:t.To]))...)
			}
		}
		return pieces
	}
	return []*Word{w}
}

// segment cuts text without spaces into the longest runs that the graph has. A single character is
// too little to go by: between longer runs it is mostly a particle.
func (r *reader) segment(w *Word) []*Word {
	tokens := slices.DeleteFunc(slices.Clone(w.tokens), func(t words.Token) bool { return t.IsPart })
	var pieces []*Word
	unknown := 0 // where the text that no piece has yet begins
	leaveUnknown := func(to int) {
		if piece := newWord(w.Text[unknown:to]); len(piece.tokens) > 0 {
			piece.quoted = true
			pieces = append(pieces, piece)
		}
	}
	for i := 0; i < len(tokens) && len(pieces) <= MaxWords; {
		piece, n := r.longestRun(w.Text, tokens[i:])
		if piece != nil {
			leaveUnknown(tokens[i].From)
			pieces, unknown = append(pieces, piece), tokens[i+n-1].To
		}
		i += max(n, 1)
	}
	leaveUnknown(len(w.Text))
	return pieces
}

// longestRun returns, as a word, the most tokens from the first on that some text has together.
func (r *reader) longestRun(text string, tokens []words.Token) (longest *Word, n int) {
	const maxRun = 24
	for i, last := range tokens[:min(len(tokens), maxRun)] {
		piece := newWord(text[tokens[0].From:last.To])
		if utf8.RuneCountInString(piece.Text) == 1 {
			continue
		}
		if piece.hits = r.exactHits(piece); len(piece.hits) == 0 {
			break
		}
		longest, n, piece.exact = piece, i+1, true
	}
	return longest, n
}

// exactHits returns the texts that have the word, whatever its case, accents and punctuation.
func (r *reader) exactHits(w *Word) []Hit {
	if doi := words.DOI(strings.Trim(w.Text, "<>.")); doi != "" {
		return r.doiHits(w, doi)
	} else if w.id != graph.None {
		return []Hit{{ID: w.id, share: 1}}
	}
	return r.spellingHits(w)
}

// identify returns the term that a word is the IRI of, in full or by a declared prefix, or None.
func (r *reader) identify(w *Word) graph.NodeID {
	prefix, local, ok := strings.Cut(w.Text, ":")
	if !ok {
		return graph.None
	}
	id := r.Paths.Graph.Lookup(rdf.Term(strings.TrimSuffix(strings.TrimPrefix(w.Text, "<"), ">")))
	for _, prefix := range [...]string{prefix, strings.ToLower(prefix)} {
		if namespace, declared := r.Prefixes[prefix]; declared && id == graph.None {
			id = r.Paths.Graph.Lookup(rdf.IRI(namespace + local))
		}
	}
	return id
}

func (r *reader) spellingHits(w *Word) []Hit {
	if len(w.tokens) == 1 {
		return r.tokenHits(w, 0)
	}
	var joined []Hit
	if w.isSimple() || !words.HasDigit(w.Key) { // e-mail is email, but 3.14 is not 314
		joined = r.keyHits(w.Key, 0)
	}
	if keys := w.keys(); !slices.ContainsFunc(keys, isContent) {
		joined = r.union(joined, r.keyHits(postings.Phrase(keys), 0))
	}
	return r.union(joined, r.verify(r.allTokens(w, 0, len(w.tokens)), joined, func(t *Text) bool {
		_, together := t.findRun(w, 0)
		return together
	}))
}

func isContent(key string) bool { return !words.IsStop(key) }

// tokenHits returns the texts that have token i of the word, or else all of its parts.
func (r *reader) tokenHits(w *Word, i int) []Hit {
	t := w.tokens[i]
	hits := r.keyHits(t.Key, 0)
	if respelt := words.Respell(w.Text[t.From:t.To]); respelt != "" {
		hits = r.union(hits, r.keyHits(respelt, 0))
	}
	if t.Parts > 0 {
		hits = r.union(hits, r.allTokens(w, i+1, i+1+t.Parts))
	}
	return hits
}

// allTokens returns the texts that have all of a range of tokens, anywhere. Stop words have long
// lists and say little, so they are read only if there is nothing else.
func (r *reader) allTokens(w *Word, from, to int) []Hit {
	hasContent := slices.ContainsFunc(w.tokens[from:to], func(t words.Token) bool { return isContent(t.Key) })
	var hits []Hit
	var seen []string
	for i := from; i < to; i += 1 + w.tokens[i].Parts {
		key := w.tokens[i].Key
		if hasContent && !isContent(key) || slices.Contains(seen, key) {
			continue
		}
		if seen = append(seen, key); len(seen) == 1 {
			hits = r.tokenHits(w, i)
		} else if len(hits) > 0 {
			hits = r.intersect(hits, r.tokenHits(w, i))
		}
	}
	return hits
}

// verify keeps the candidates whose text passes a test. It passes over those that are known already.
func (r *reader) verify(candidates, known []Hit, test func(*Text) bool) []Hit {
	var text Text
	verified := 0
	return slices.DeleteFunc(candidates, func(h Hit) bool {
		if _, ok := Find(known, h.ID); ok || r.stopped() {
			return true
		}
		if verified++; verified > maxVerified {
			r.Truncated = true
			return true
		}
		text.Read(r.Paths.Graph, h.ID)
		return !test(&text)
	})
}
