package reading

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A Word is what stands between two spaces of a query, or between two quotes. So A360-3041803 and
// "a phrase" are each one Word of several tokens, which must stand together in a text.
type Word struct {
	Text string
	Key  string // the keys of its tokens, run together
	// Stop marks a stop word. It need not be matched; if it is not, the answer costs Unexplained more.
	Stop        bool
	Unexplained cost.Cost
	// Unmatched marks a word for which the graph has nothing, even forgivingly.
	Unmatched bool
	// Idle marks a word that says what any search does, so that an answer lacks nothing without it.
	Idle bool

	tokens  []words.Token
	quoted  bool
	isClass bool // it came after type:

	id          graph.NodeID // the term that it is the IRI of, in full or with a prefix
	hits        []Hit
	exact       bool   // the graph has it as it was typed
	variants    []form // the other spellings that were looked up
	isName      bool   // it is a proper name, or a part of one
	inCompounds bool   // some of the hits have it as a part of a longer word
}

func newWord(text string) *Word {
	w := &Word{Text: text, tokens: words.Split(nil, text)}
	w.Key = strings.Join(w.keys(), "")
	w.Stop = w.isSimple() && words.IsStop(w.Key)
	return w
}

// IsKnown reports whether the graph has the word, as it was typed or inflected.
func (w *Word) IsKnown() bool {
	return w.exact || slices.ContainsFunc(w.variants, func(f form) bool { return f.pardon == Inflection })
}

// keys returns the keys of the word's tokens, compounds whole.
func (w *Word) keys() []string {
	var keys []string
	for _, t := range w.tokens {
		if !t.IsPart {
			keys = append(keys, t.Key)
		}
	}
	return keys
}

// isSimple reports whether the word is one token, which may be a compound.
func (w *Word) isSimple() bool { return len(w.tokens) > 0 && len(w.tokens) == 1+w.tokens[0].Parts }

func (w *Word) isCapitalized() bool {
	first, _ := utf8.DecodeRuneInString(w.Text)
	return unicode.IsUpper(first)
}

// parse cuts a query into the words that it wants and those that it excludes. It accepts anything within the
// limits: a quote that is never closed runs to the end.
func parse(query string) (wanted, excluded []*Word, err error) {
	if len(query) > MaxBytes {
		return nil, nil, fmt.Errorf("%w: the query has %d bytes, and the limit is %d", ErrLimit, len(query), MaxBytes)
	}
	for {
		if query = strings.TrimLeftFunc(query, unicode.IsSpace); query == "" {
			return wanted, excluded, checkWords(len(wanted) + len(excluded))
		}
		var exclude, isClass bool
		if rest, ok := strings.CutPrefix(query, "-"); ok && startsWord(rest) {
			query, exclude = rest, true
		}
		if n := len("type:"); !exclude && len(query) > n && strings.EqualFold(query[:n], "type:") && startsWord(query[n:]) {
			query, isClass = query[n:], true
		}
		text, rest, quoted := cutWord(query)
		w := newWord(text)
		w.quoted, w.isClass, query = quoted, isClass, rest
		w.Stop = w.Stop && !quoted && !isClass
		switch {
		case len(w.tokens) == 0:
		case exclude:
			excluded = append(excluded, w)
		default:
			wanted = append(wanted, w)
		}
	}
}

func checkWords(n int) error {
	if n > MaxWords {
		return fmt.Errorf("%w: the query has %d words, and the limit is %d", ErrLimit, n, MaxWords)
	}
	return nil
}

const quotes = `"“”„`

// startsWord reports whether an operator before s applies to it. A minus before a digit is a sign.
func startsWord(s string) bool {
	first, _ := utf8.DecodeRuneInString(s)
	return unicode.IsLetter(first) || strings.ContainsRune(quotes+"<", first)
}

func cutWord(query string) (text, rest string, quoted bool) {
	if first, size := utf8.DecodeRuneInString(query); strings.ContainsRune(quotes, first) {
		query = query[size:]
		end := strings.IndexAny(query, quotes)
		if end < 0 {
			return query, "", true
		}
		_, size = utf8.DecodeRuneInString(query[end:])
		return query[:end], query[end+size:], true
	}
	end := strings.IndexFunc(query, unicode.IsSpace)
	if end < 0 {
		end = len(query)
	}
	return strings.TrimRight(query[:end], ",;?!"), query[end:], false
}

// isQuestion reports whether a query is a sentence rather than keywords. Not every word of a sentence
// is meant to be found in the graph.
func isQuestion(text string, all []*Word) bool {
	if len(all) < 3 {
		return false
	}
	if strings.HasSuffix(strings.TrimSpace(text), "?") {
		return true
	}
	for i, w := range all {
		if w.Stop && words.IsQuestion(w.Key) && (i == 0 || len(all) > 3 && all[i-1].Key != "the") {
			return true
		}
	}
	return len(all) > 3 && words.IsRequest(all[0].Key) && slices.ContainsFunc(all, func(w *Word) bool { return w.Stop })
}
