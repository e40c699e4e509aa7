package words

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// maxKey is the most bytes of a word that count.
const maxKey = 64

// Fold returns the key of a word: in lower case, and without accents or apostrophes.
func Fold(word string) string {
	key := word
	if isASCII(word) {
		key = strings.ReplaceAll(strings.ToLower(word), "'", "")
	} else {
		key = foldUnicode(word)
	}
	if len(key) > maxKey {
		return strings.ToValidUTF8(key[:maxKey], "")
	}
	return key
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// plainLetters spells the letters that Unicode does not take apart into a base and an accent.
var plainLetters = map[rune]string{
	'ß': "ss", 'æ': "ae", 'œ': "oe", 'ø': "o", 'ł': "l", 'đ': "d", 'ð': "d", 'þ': "th", 'ı': "i", 'ħ': "h",
	'ς': "σ", '\'': "", '’': "", '♯': "#", '−': "-",
}

func foldUnicode(word string) string {
	var b strings.Builder
	for _, r := range norm.NFKD.String(word) {
		r = unicode.ToLower(r)
		if plain, ok := plainLetters[r]; ok {
			b.WriteString(plain)
		} else if !isAccent(r) {
			b.WriteRune(r)
		}
	}
	return norm.NFC.String(b.String())
}

// isAccent reports whether r is a mark that people leave out: those of Latin, Greek, Cyrillic, Hebrew
// and Arabic. The marks of other scripts are vowels or change the letter.
func isAccent(r rune) bool { return r < 0x0700 && unicode.Is(unicode.Mn, r) }

var digraphs = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "ø", "oe", "å", "aa")

// Respell returns the key of a word with ö written as oe, and so on, or "" if it has no such letter.
func Respell(word string) string {
	if isASCII(word) {
		return ""
	}
	lowered := norm.NFC.String(strings.ToLower(word))
	if respelt := digraphs.Replace(lowered); respelt != lowered {
		return Fold(respelt)
	}
	return ""
}

// Edits returns how many typing errors are forgiven in a word. A wrong digit makes another number,
// so none is forgiven in a word that has one.
func Edits(key string) int {
	switch n := utf8.RuneCountInString(key); {
	case n < 5 || HasDigit(key):
		return 0
	case n < 9:
		return 1
	}
	return 2
}

// HasDigit reports whether the word has a digit.
func HasDigit(word string) bool { return strings.ContainsFunc(word, unicode.IsDigit) }

// Distance returns the number of letters to insert, delete, replace or swap with a neighbour to turn
// one key into the other, or limit+1 if that is more than limit.
func Distance(a, b string, limit int) int {
	for a != "" && b != "" {
		x, size := utf8.DecodeRuneInString(a)
		if y, _ := utf8.DecodeRuneInString(b); x != y {
			break
		}
		a, b = a[size:], b[size:]
	}
	if a == "" || b == "" {
		return min(utf8.RuneCountInString(a)+utf8.RuneCountInString(b), limit+1)
	}
	if limit == 0 {
		return 1
	}
	_, i := utf8.DecodeRuneInString(a)
	_, j := utf8.DecodeRuneInString(b)
	rest := min(Distance(a[i:], b, limit-1), Distance(a, b[j:], limit-1), Distance(a[i:], b[j:], limit-1))
	if strings.HasPrefix(a[i:], b[:j]) && strings.HasPrefix(b[j:], a[:i]) {
		rest = min(rest, Distance(a[i+j:], b[i+j:], limit-1))
	}
	return rest + 1
}

// HasAccent reports whether the word has a letter that folding changes by more than its case.
func HasAccent(word string) bool {
	return !isASCII(word) && foldUnicode(word) != strings.ToLower(strings.ReplaceAll(word, "’", ""))
}
