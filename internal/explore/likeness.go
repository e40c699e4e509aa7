package explore

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/schema/words"
)

// A likeness says how much two names are alike, from 0 to 1. Each kind of difference has a band of its own.
type likeness float64

const (
	identical likeness = 1
	same      likeness = 0.98 // but for accents and punctuation, or turned round at a comma
	reordered likeness = 0.92
	oneTypo   likeness = 0.8 // up to 0.9, the longer the name
	twoTypos  likeness = 0.7 // up to 0.8
	overlap   likeness = 0.7 // times the share of the words that both have
	unlike    likeness = 0.25
)

// A spelling is a name in the forms that are compared.
type spelling struct {
	text   string
	words  string   // folded, with single spaces
	parts  []string // folded, with compounds such as JohnSmith taken apart
	digits string
	signs  string // what folding drops although it matters, as in C++
}

func spellingOf(text string) spelling {
	s := spelling{text: strings.TrimSpace(text)}
	var whole []string
	for _, t := range words.Split(nil, text) {
		if !t.IsPart {
			whole = append(whole, t.Key)
		}
		if t.Parts == 0 {
			s.parts = append(s.parts, t.Key)
		}
	}
	s.words = strings.Join(whole, " ")
	for i, r := range s.text {
		if unicode.IsDigit(r) {
			s.digits += string(r)
		} else if unicode.In(r, unicode.Sm, unicode.Sc) || r == '#' || r == '%' || r == '-' && i == 0 {
			s.signs += string(r)
		}
	}
	return s
}

// like compares a name with a text.
func (s spelling) like(text string) likeness {
	if len(text) > 4*len(s.text)+100 {
		return 0
	}
	t := spellingOf(text)
	switch {
	case strings.EqualFold(s.text, t.text):
		return identical
	case s.words == "" || t.words == "":
		return 0
	case s.words == t.words || slices.Equal(s.parts, t.parts):
		if s.signs != t.signs {
			return oneTypo
		}
		return same
	case len(s.parts) == len(t.parts) && slices.Equal(slices.Sorted(slices.Values(s.parts)), slices.Sorted(slices.Values(t.parts))):
		if s.signs == t.signs && (s.isTurned(t) || t.isTurned(s)) {
			return same
		}
		return reordered
	}
	letters := likeness(utf8.RuneCountInString(s.words))
	edits := words.Distance(s.words, t.words, 2)
	if edits > 1 {
		edits = min(edits, words.Distance(strings.Join(s.parts, " "), strings.Join(t.parts, " "), 2))
	}
	if s.digits != t.digits && len(s.digits) == len(t.digits) {
		edits++ // another digit makes another thing
	}
	switch {
	case edits <= 1 && letters >= 3:
		return oneTypo + 0.1*(1-1/letters)
	case edits == 2 && letters >= 6:
		return twoTypos + 0.1*(1-2/letters)
	}
	return overlap * s.shared(t)
}

// isTurned reports whether s is t with its last words first, as in "Lee, Ann".
func (s spelling) isTurned(t spelling) bool {
	last, first, ok := strings.Cut(s.text, ",")
	return ok && slices.Equal(words.Keys(first+" "+last), t.parts)
}

// shared returns Dice's coefficient of the words, where a mistyped word counts for most of one.
func (s spelling) shared(t spelling) (both likeness) {
	others := slices.Clone(t.parts)
	for _, part := range s.parts {
		at, worth := slices.Index(others, part), likeness(1)
		if edits := words.Edits(part); at < 0 {
			at, worth = slices.IndexFunc(others, func(other string) bool { return words.Distance(part, other, edits) <= edits }), 0.8
		}
		if at >= 0 {
			others, both = slices.Delete(others, at, at+1), both+worth
		}
	}
	return 2 * both / likeness(len(s.parts)+len(t.parts))
}
