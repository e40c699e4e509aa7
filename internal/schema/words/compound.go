package words

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Compounding says where in a word of some text another word may stand, as Versorgung does in
// Trinkwasserversorgung. No dictionary says where the seams are, so only lengths guard against chance.
type Compounding uint8

// The kinds of text.
const (
	NoCompounds   Compounding = iota
	FewCompounds              // its language is not stated: only the long end of a very long word counts
	ManyCompounds             // its language runs words together
)

// Lengths, in letters.
const (
	minPart       = 3  // of any part of a compound
	minHead       = 4  // of what stands before a last part that short
	minInner      = 5  // of a part that is not the last
	minUnsureWord = 12 // of a word in an unknown language,
	minUnsurePart = 6  // and of its last part
	clueLength    = 5
)

// CompoundingOf returns the kind of a term's text.
func CompoundingOf(term rdf.Term) Compounding {
	if term.Kind() != rdf.KindLiteral {
		return NoCompounds
	}
	switch lang, _, _ := strings.Cut(term.Lang(), "-"); lang {
	case "":
		return FewCompounds
	case "de", "nl", "af", "fy", "lb", "gsw", "nds", "da", "sv", "no", "nb", "nn", "is", "fo", "fi", "et", "hu":
		return ManyCompounds
	}
	return NoCompounds
}

// starts yields the byte offsets in a key at which a part may begin.
func (c Compounding) starts(key string) iter.Seq[int] {
	return func(yield func(int) bool) {
		if c == NoCompounds || len(key) < 2*minPart || c == FewCompounds && len(key) < minUnsureWord || HasDigit(key) {
			return
		}
		letters, before := utf8.RuneCountInString(key), 0
		for at := range key {
			rest := letters - before
			ok := before >= minPart && rest > minPart || before >= minHead && rest == minPart || before == 0 && rest >= minInner+minPart
			if c == FewCompounds {
				ok = letters >= minUnsureWord && before >= minHead && rest >= minUnsurePart
			}
			if before++; ok && !yield(at) {
				return
			}
		}
	}
}

// Clues yields the [Clue] of every word that may be a part of the key.
func (c Compounding) Clues(key string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for at := range c.starts(key) {
			if !yield(Clue(key[at:])) {
				return
			}
		}
	}
}

// Clue returns the beginning of a word, by which an index finds the compounds that may have it.
func Clue(part string) string {
	letters := 0
	for at := range part {
		if letters++; letters > clueLength {
			return part[:at]
		}
	}
	return part
}

// Has reports whether part may be one of the words that the key is made of.
func (c Compounding) Has(key, part string) bool {
	if len(key) <= len(part) || !strings.Contains(key, part) {
		return false
	}
	inner := c == ManyCompounds && utf8.RuneCountInString(part) >= minInner
	for at := range c.starts(key) {
		if after, ok := strings.CutPrefix(key[at:], part); ok && (after == "" || inner && (at > 0 || len(after) >= minPart)) {
			return true
		}
	}
	return false
}

// articles are the Arabic article, alone and behind the particles that are written together with it.
var articles = [...]string{"ال", "وال", "بال", "كال", "فال", "لل", "ولل"}

// Articled returns the other forms that an Arabic word has with and without its article.
func Articled(key string) []string {
	if first, _ := utf8.DecodeRuneInString(key); first < 'ء' || first > 'ي' {
		return nil
	}
	var forms []string
	bare := key
	for _, article := range articles {
		if rest, ok := strings.CutPrefix(key, article); ok && utf8.RuneCountInString(rest) > 1 {
			bare, forms = rest, append(forms, rest)
			break
		}
	}
	for _, article := range articles {
		if article+bare != key {
			forms = append(forms, article+bare)
		}
	}
	return forms
}
