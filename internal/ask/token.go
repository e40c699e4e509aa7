package ask

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/schema/words"
)

// A token is a word, a number or a sign.
type token struct {
	text  string // as it was typed
	key   string // folded, and without a possessive ending
	quote int    // which quotation it stands in, counted from 1, or 0
	// proper says that it looks like a name: it is quoted, or has a capital that starts no sentence.
	proper bool
}

func (t token) isWord() bool {
	return t.quote > 0 || t.key != possessive && strings.ContainsFunc(t.key, isAlphanumeric)
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) }

const possessive = "'s"

var (
	// A quotation opens before a word and closes after one, which an apostrophe does not.
	quotation = regexp.MustCompile(`(?:^|[\s(=:,])(?:["“„]([^"“”]+)["”“]|['‘]((?:[^'’]|['’]\pL)+)['’])`)
	piece     = regexp.MustCompile(`[<>!=]=|<>|[<>=≤≥$€£%,;?!]|\d{1,3}(?:,\d{3})+(?:\.\d+)?\b|[^\s<>=≤≥$€£%,;?!()"“”]+`)
	withUnit  = regexp.MustCompile(`^(-?\d+(?:\.\d+)?)(\pL+|\+)$`)
	negative  = regexp.MustCompile(`(?i)^(do|does|did|is|are|was|were|has|have|had|ca|wo|could|would)n['’]?t$`)
)

// tokenize cuts a question into tokens. It accepts anything.
func tokenize(question string) []token {
	var tokens []token
	for quote := 1; ; quote++ {
		at := quotation.FindStringSubmatchIndex(question)
		if at == nil {
			break
		}
		from, to := max(at[2], at[4]), max(at[3], at[5])
		_, mark := utf8.DecodeLastRuneInString(question[:from])
		tokens = appendPlain(tokens, question[:from-mark])
		for word := range strings.FieldsSeq(question[from:to]) {
			tokens = append(tokens, token{text: word, key: words.Fold(word), quote: quote, proper: true})
		}
		question = question[at[1]:]
	}
	tokens = appendPlain(tokens, question)
	unmarkHeadline(tokens)
	return tokens
}

func appendPlain(tokens []token, text string) []token {
	add := func(text, key string) {
		first, _ := utf8.DecodeRuneInString(text)
		opens := len(tokens) == 0 || tokens[len(tokens)-1].key == "."
		tokens = append(tokens, token{text: text, key: key, proper: unicode.IsUpper(first) && !opens && text != "I"})
	}
	for _, text := range piece.FindAllString(text, -1) {
		word := strings.TrimRight(text, ".:")
		// The full stop of an initial or of U.S.A. ends no sentence.
		stop := strings.HasSuffix(text, ".") && utf8.RuneCountInString(word) != 1 && !isInitials(word) && !slices.Contains([]string{"Mr", "Mrs", "Ms", "Dr"}, word)
		key := words.Fold(word)
		owner := strings.TrimRight(strings.TrimSuffix(word, "s"), "'’")
		if m := withUnit.FindStringSubmatch(key); m != nil && (english().units[m[2]] != nil || m[2] == "+") {
			add(m[1], m[1])
			add(word[min(len(m[1]), len(word)):], m[2])
		} else if m := negative.FindStringSubmatch(word); m != nil {
			add(m[1], strings.NewReplacer("ca", "can", "wo", "will").Replace(strings.ToLower(m[1])))
			add("not", "not")
		} else if strings.Contains("?!;", word) && word != "" {
			add(word, ".")
		} else if owner != "" && len(owner) < len(strings.TrimSuffix(word, "s")) && !words.IsStop(words.Fold(owner)) {
			add(word, words.Fold(owner))
			add("", possessive)
		} else if strings.ContainsFunc(key, isAlphanumeric) || len(english().classes[word]) > 0 || english().units[word] != nil || word == "," {
			add(word, key)
		}
		if stop {
			add(".", ".")
		}
	}
	return tokens
}

func isInitials(word string) bool {
	letters := strings.Split(word, ".")
	return len(letters) > 1 && len(word) == 2*len(letters)-1 && !words.HasDigit(word)
}

// unmarkHeadline takes capitals to mean nothing where the small words have them too, and all others.
func unmarkHeadline(tokens []token) {
	small := 0
	for _, t := range tokens {
		if first, _ := utf8.DecodeRuneInString(t.text); t.quote == 0 && unicode.IsLower(first) {
			return
		} else if t.quote == 0 && words.IsStop(t.key) {
			small++
		}
	}
	for i := range tokens {
		tokens[i].proper = tokens[i].quote > 0 || tokens[i].proper && small == 0
	}
}

// spell returns some tokens as they were typed.
func spell(tokens []token) string {
	var b strings.Builder
	for _, t := range tokens {
		if b.Len() > 0 && t.isWord() {
			b.WriteByte(' ')
		}
		b.WriteString(t.text)
	}
	return b.String()
}

// keyOf returns the keys of some tokens as the lexicon spells a phrase.
func keyOf(tokens []token) string {
	keys := make([]string, len(tokens))
	for i, t := range tokens {
		keys[i] = t.key
	}
	return strings.Join(keys, " ")
}
