// Package words cuts text into words, folds their spelling, and knows a little English. Index and
// query go through the same functions, so that they agree on what a word is.
package words

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Token is a word, or a part of a compound word such as XMLParser, covid19, O'Reilly or C++.
type Token struct {
	Key      string // the folded spelling
	From, To int    // byte offsets in the text
	Parts    int    // for a compound, how many of the next tokens are its parts
	IsPart   bool
}

// maxParts is the most parts of a word that holds digits. One with more is a hash, whose pieces
// nobody searches for.
const maxParts = 4

type class uint8

const (
	separator class = iota
	lower           // also letters of scripts that have no case
	upper
	digit
	mark
	apostrophe
	ideograph // of a script that is written without spaces: each character is a word
)

var asciiClasses = func() (classes [utf8.RuneSelf]class) {
	for r := range classes {
		classes[r] = classify(rune(r))
	}
	return classes
}()

func classify(r rune) class {
	switch {
	case r == '\'' || r == '’':
		return apostrophe
	case IsIdeograph(r):
		return ideograph
	case unicode.IsUpper(r):
		return upper
	case unicode.IsLetter(r):
		return lower
	case unicode.IsNumber(r):
		return digit
	case unicode.IsMark(r):
		return mark
	}
	return separator
}

// IsIdeograph reports whether r belongs to a script in which spaces do not part the words.
func IsIdeograph(r rune) bool {
	return r >= 0x0E00 && (r == 'ー' || unicode.IsLetter(r) &&
		unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Thai))
}

func classAt(text string, i int) (class, int) {
	if i < len(text) && text[i] < utf8.RuneSelf {
		return asciiClasses[text[i]], 1
	}
	return wideClassAt(text, i)
}

func wideClassAt(text string, i int) (class, int) {
	if i >= len(text) {
		return separator, 0
	}
	r, size := utf8.DecodeRuneInString(text[i:])
	return classify(r), size
}

// Split appends the tokens of text: each word, followed by its parts if it is a compound.
func Split(tokens []Token, text string) []Token {
	first := len(tokens)
	for i := 0; i < len(text); {
		switch c, size := classAt(text, i); c {
		case separator, apostrophe, mark:
			i += size
		case ideograph:
			end := characterEnd(text, i+size)
			tokens = append(tokens, Token{From: i, To: end})
			i = end
		default:
			tokens, i = appendWord(tokens, text, i)
		}
	}
	setKeys(tokens[first:], text)
	return tokens
}

func setKeys(tokens []Token, text string) {
	lowered := "" // most texts can be folded whole, which spares an allocation for each word
	if isASCII(text) && !strings.Contains(text, "'") {
		lowered = strings.ToLower(text)
	}
	for i := range tokens {
		if t := &tokens[i]; lowered != "" {
			t.Key = lowered[t.From:min(t.To, t.From+maxKey)]
		} else {
			t.Key = cmp.Or(Fold(text[t.From:t.To]), text[t.From:t.To]) // a few letters fold to nothing
		}
	}
}

// characterEnd passes over the marks, and the vowels and finals of decomposed Hangul, at i.
func characterEnd(text string, i int) int {
	for i < len(text) {
		r, size := utf8.DecodeRuneInString(text[i:])
		if !unicode.IsMark(r) && (r < 0x1160 || r > 0x11FF) && r != 'ﾞ' && r != 'ﾟ' {
			break
		}
		i += size
	}
	return i
}

// appendWord appends the word that starts at from, and returns where it ends.
func appendWord(tokens []Token, text string, from int) ([]Token, int) {
	word := len(tokens)
	tokens = append(tokens, Token{From: from})
	start, i, previous, hasDigit := from, from, separator, false
	for {
		c, size := classAt(text, i)
		if c == apostrophe {
			if next, _ := classAt(text, i+size); next != lower && next != upper {
				break
			}
			tokens = append(tokens, Token{From: start, To: i, IsPart: true})
			start, c = i+size, separator
		} else if c == separator || c == ideograph {
			break
		} else if c == mark {
			c = previous
		} else if (c != previous || c == upper) && startsPart(previous, c, text, i+size) {
			tokens = append(tokens, Token{From: start, To: i, IsPart: true})
			start = i
		}
		i, previous, hasDigit = i+size, c, hasDigit || c == digit
	}
	if end := signEnd(text, from, i); end > i && len(tokens)-word < maxParts {
		tokens = append(tokens, Token{From: start, To: i, IsPart: true})
		start, i = i, end
	}
	tokens[word].To = i
	if parts := len(tokens) - word; parts == 1 || hasDigit && parts > maxParts {
		tokens = tokens[:word+1]
	} else {
		tokens = append(tokens, Token{From: start, To: i, IsPart: true})
		tokens[word].Parts = parts
	}
	return tokens, i
}

// signs are what makes one name of C and others of C++, C#, A- and B♭.
const signs = "+#♯♭-−"

// signEnd returns where the signs end that belong to the word text[from:to]. A sign between two words is
// none, and a minus counts only in a short word, for a hyphen looks the same.
func signEnd(text string, from, to int) int {
	const maxSigns, maxShort = 3, 3
	if to == len(text) || text[to] == ' ' {
		return to
	}
	sign, size := utf8.DecodeRuneInString(text[to:])
	if !strings.ContainsRune(signs, sign) {
		return to
	}
	end := len(text) - len(strings.TrimLeft(text[to:], text[to:to+size]))
	next, _ := classAt(text, end)
	switch n := (end - to) / size; {
	case n > maxSigns, next != separator && (text[to:end] != "++" || next != digit): // C++11
		return to
	case sign == '-' || sign == '−':
		if n > 1 || to-from > maxShort || HasDigit(text[from:to]) {
			return to
		}
	}
	return end
}

// WithoutSign returns a key without the sign that it ends with, if any.
func WithoutSign(key string) string { return strings.TrimRight(key, signs) }

// startsPart reports whether a character of class c, which ends at next, begins a part of a word.
func startsPart(previous, c class, text string, next int) bool {
	switch {
	case previous == separator:
		return false
	case (previous == digit) != (c == digit):
		return true
	case c != upper:
		return false
	case previous == lower:
		return true
	}
	// An acronym ends before the capital of the next part, as in XMLParser, but URLs is one part.
	first, size := classAt(text, next)
	second, _ := classAt(text, next+size)
	return first == lower && second == lower
}

// Keys returns the keys of text in order, with each compound given as its parts.
func Keys(text string) []string {
	var keys []string
	for _, t := range Split(nil, text) {
		if t.Parts == 0 {
			keys = append(keys, t.Key)
		}
	}
	return keys
}
