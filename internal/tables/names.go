package tables

import (
	"slices"
	"strings"
	"unicode"
)

// A name is that of a table or a column, as the guesses of keys, links and labels read it.
type name struct {
	words []string // in lower case and in the singular
	stem  []string // the words but for those that say "id": home_team_id has the stem home, team
	isID  bool     // whether there were any such
}

type wordSet map[string]bool

func setOf(words string) wordSet {
	set := wordSet{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

func (s wordSet) holdsAny(words []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return s[word] })
}

var (
	idWords = setOf("id key code cd no nr num number nummer ref fk pk sk uuid guid sku identifier codigo código")
	// unglued are the words that only look like userid, empno or custkey.
	unglued = setOf("paid unpaid prepaid valid invalid grid acid liquid solid fluid hybrid android void lipid humid rapid avoid said laid " +
		"casino piano volcano latino soprano ano año hockey jockey monkey turkey whiskey barcode postcode zipcode unicode")
	// tableAffixes say nothing of what a table holds.
	tableAffixes = setOf("tbl tb dim fact ref lookup lkp dbo stg raw table data dataset list export master")
	irregular    = map[string]string{"people": "person", "children": "child", "men": "man", "women": "woman", "statuses": "status",
		"campuses": "campus", "buses": "bus", "movies": "movie", "series": "series", "species": "species", "quizzes": "quiz"}
)

func columnName(text string) name {
	n := name{words: splitName(text)}
	if last := len(n.words) - 1; last >= 0 && !idWords[n.words[last]] && !unglued[n.words[last]] {
		for _, id := range [...]string{"id", "no", "nr", "num", "key", "code"} {
			if stem, ok := strings.CutSuffix(n.words[last], id); ok {
				n.words = append(n.words[:last], singular(stem), id)
				break
			}
		}
	}
	n.stem = n.words
	if at := slices.Index(n.stem, "id"); at > 0 && at == len(n.stem)-2 && !measures[n.stem[at+1]] { // team_id_winner
		n.stem = n.stem[:at+1]
	}
	for len(n.stem) > 0 && idWords[n.stem[len(n.stem)-1]] {
		n.stem, n.isID = n.stem[:len(n.stem)-1], true
	}
	for len(n.stem) > 1 && slices.Contains([]string{"id", "fk", "pk", "cod", "codigo"}, n.stem[0]) {
		n.stem, n.isID = n.stem[1:], true
	}
	return n
}

// tableWords returns the words that say what a table's rows are.
func tableWords(text string) []string {
	words := splitName(text)
	if telling := slices.DeleteFunc(slices.Clone(words), func(w string) bool { return tableAffixes[w] || isNumeral(w) }); len(telling) > 0 {
		return telling
	}
	return words
}

func isNumeral(word string) bool { return word[0] >= '0' && word[0] <= '9' }

// splitName cuts at punctuation, at capitals and around digits. # is the word "no".
func splitName(text string) (words []string) {
	runes := []rune(strings.ReplaceAll(strings.ReplaceAll(text, "#", " no "), "IDs", "Id"))
	for from, i := 0, 0; i <= len(runes); i++ {
		ends := i == len(runes) || !unicode.IsLetter(runes[i]) && !unicode.IsDigit(runes[i])
		if !ends && (i == from || !startsWord(runes, i)) {
			continue
		}
		if i > from {
			words = append(words, singular(strings.ToLower(string(runes[from:i]))))
		}
		if from = i; ends {
			from++
		}
	}
	return words
}

func startsWord(runes []rune, i int) bool {
	before, r := runes[i-1], runes[i]
	return unicode.IsDigit(before) != unicode.IsDigit(r) ||
		unicode.IsUpper(r) && (unicode.IsLower(before) || i+1 < len(runes) && unicode.IsLower(runes[i+1]))
}

func singular(word string) string {
	ends := func(suffixes ...string) bool {
		return slices.ContainsFunc(suffixes, func(s string) bool { return len(word) > len(s) && strings.HasSuffix(word, s) })
	}
	switch {
	case irregular[word] != "":
		return irregular[word]
	case ends("ies"):
		return word[:len(word)-3] + "y"
	case ends("sses", "ches", "shes", "xes"):
		return word[:len(word)-2]
	case ends("s") && len(word) > 2 && !ends("ss", "us", "is"):
		return word[:len(word)-1]
	}
	return word
}

func joined(words []string) string { return strings.Join(words, "") }

// abbreviates reports whether short may stand for long: cust for customer, dept for department.
func abbreviates(short, long string) bool {
	if short == "" || len(short) > len(long) || short[0] != long[0] {
		return false
	}
	if strings.HasPrefix(long, short) {
		return true
	}
	rest := long
	for i := range len(short) {
		at := strings.IndexByte(rest, short[i])
		if at < 0 || at > 0 && strings.IndexByte("aeiou", short[i]) >= 0 { // only a consonant follows a gap
			return false
		}
		rest = rest[at+1:]
	}
	return len(short) <= 5
}
