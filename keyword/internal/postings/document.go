package postings

import (
	"iter"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A Field is one of the two kinds of thing that the index holds.
type Field uint8

// The fields.
const (
	Nodes     Field = iota // by NodeID: the words of a literal, or of the name in an IRI
	Templates              // by TemplateID: the stems of the names of its predicates
	fields
)

func (f Field) String() string { return [...]string{"nodes", "templates"}[f] }

// limit returns one more than the highest id given out.
func (f Field) limit(paths *fullpath.Index) uint32 {
	if f == Nodes {
		return uint32(paths.Graph.Limit())
	}
	return uint32(paths.Templates.Last()) + 1
}

func (f Field) inUse(paths *fullpath.Index, id uint32) bool {
	if f == Nodes {
		return paths.Graph.Kind(graph.NodeID(id)) != 0
	}
	_, ok := paths.Templates.Get(graph.TemplateID(id))
	return ok
}

// present is a key that every id in the index has. No word is spelt so.
const present = "\x01"

// Phrase returns the key under which a text of nothing but stop words, such as "The Who", is found.
func Phrase(keys []string) string { return "\x02" + strings.Join(keys, " ") }

// Inside returns the key of the texts with a compound word that has a [words.Clue].
func Inside(clue string) string { return "\x03" + clue }

// DOI returns the key of the texts and IRIs that are a DOI, which is given as [words.DOI] spells it.
func DOI(doi string) string { return "\x04" + doi }

const (
	// maxPhrase is the most words of such a text.
	maxPhrase = 6
	// maxAbbreviation is the most bytes of a text such as "U.S.A." that is also found without its
	// punctuation.
	maxAbbreviation = 12
)

// An entry is a key of a text, with the size that its [Posting] has.
type entry struct {
	key  string
	size int
}

// An analyser turns ids into entries, and reuses its memory from one to the next.
type analyser struct {
	paths   *fullpath.Index
	tokens  []words.Token
	entries []entry
	stems   map[graph.NodeID][]string
}

// analyse returns the entries of an id, which are valid until the next call. A key may come twice.
func (a *analyser) analyse(f Field, id uint32) []entry {
	if !f.inUse(a.paths, id) {
		return nil
	}
	a.entries = append(a.entries[:0], entry{present, 1})
	if f == Nodes {
		a.addTerm(a.paths.Graph.Term(graph.NodeID(id)))
		return a.entries
	}
	template, _ := a.paths.Templates.Get(graph.TemplateID(id))
	for _, p := range template.Predicates {
		for _, stem := range a.stemsOf(p) {
			a.entries = append(a.entries, entry{stem, 1})
		}
	}
	return a.entries
}

func (a *analyser) stemsOf(predicate graph.NodeID) []string {
	stems, ok := a.stems[predicate]
	if ok {
		return stems
	}
	for _, t := range words.Split(nil, words.Text(a.paths.Graph.Term(predicate))) {
		stems = append(stems, words.Stem(t.Key))
	}
	if a.stems == nil {
		a.stems = map[graph.NodeID][]string{}
	}
	a.stems[predicate] = stems
	return stems
}

func (a *analyser) addTerm(term rdf.Term) {
	text, compounding := words.Text(term), words.CompoundingOf(term)
	a.tokens = words.Split(a.tokens[:0], text)
	for i, size := range Sizes(a.tokens) {
		t := a.tokens[i]
		a.entries = append(a.entries, entry{t.Key, size})
		if respelt := words.Respell(text[t.From:t.To]); respelt != "" {
			a.entries = append(a.entries, entry{respelt, size})
		}
		if t.Parts == 0 {
			for clue := range compounding.Clues(t.Key) {
				a.entries = append(a.entries, entry{Inside(clue), min(2*size, MaxSize)})
			}
		}
	}
	whole := text
	if term.Kind() == rdf.KindIRI {
		whole = string(term)
	}
	if doi := words.DOI(whole); doi != "" {
		a.entries = append(a.entries, entry{DOI(doi), 1})
	}
	if n := len(a.tokens); n > 0 && n <= maxPhrase && !slices.ContainsFunc(a.tokens, isContent) {
		a.entries = append(a.entries, entry{Phrase(words.Keys(text)), 1})
	}
	if len(a.tokens) > 1 && len(text) <= maxAbbreviation && !strings.ContainsAny(text, " _0123456789") {
		a.entries = append(a.entries, entry{strings.Join(words.Keys(text), ""), 1})
	}
}

func isContent(t words.Token) bool { return !words.IsStop(t.Key) }

// Sizes yields the place and the size of each token of a text: see [Posting].
func Sizes(tokens []words.Token) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		total, parts := countDistinct(tokens, false), 1
		for i, t := range tokens {
			size := total
			if t.IsPart {
				size *= parts
			} else if t.Parts > 0 {
				parts = countDistinct(tokens[i+1:i+1+t.Parts], true)
			}
			if !yield(i, min(size, MaxSize)) {
				return
			}
		}
	}
}

// countDistinct counts the different words, or parts, that are no stop words: from 1 to MaxSize.
func countDistinct(tokens []words.Token, parts bool) int {
	seen := make([]string, 0, MaxSize)
	for _, t := range tokens {
		if t.IsPart == parts && isContent(t) && !slices.Contains(seen, t.Key) {
			if seen = append(seen, t.Key); len(seen) == MaxSize {
				break
			}
		}
	}
	return max(len(seen), 1)
}
