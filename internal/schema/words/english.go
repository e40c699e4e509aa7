package words

import (
	"slices"
	"strings"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/english"
)

// IsStop reports whether a key is one of the small words that hold an English sentence together.
func IsStop(key string) bool {
	switch key {
	case "a", "an", "the", "and", "or", "s", "is", "are", "was", "were", "be", "been", "do", "does", "did",
		"has", "have", "had", "it", "its", "this", "that", "these", "those", "there", "their":
		return true
	}
	return IsPreposition(key) || IsQuestion(key)
}

// IsPreposition reports whether a key is a common preposition.
func IsPreposition(key string) bool {
	switch key {
	case "of", "in", "on", "at", "to", "by", "for", "from", "with", "as", "into", "about":
		return true
	}
	return false
}

// IsQuestion reports whether a key is a question word.
func IsQuestion(key string) bool {
	switch key {
	case "who", "whom", "whose", "what", "which", "when", "where", "why", "how":
		return true
	}
	return false
}

// Implied returns the words that a question word stands for in the name of a predicate.
func Implied(key string) []string {
	switch key {
	case "when":
		return []string{"date", "year", "time"}
	case "where":
		return []string{"place", "location", "city", "country", "address"}
	}
	return nil
}

// IsRequest reports whether a sentence that begins with the key asks for something.
func IsRequest(key string) bool {
	switch key {
	case "list", "show", "find", "give", "tell", "describe", "name", "can", "please", "is", "are", "does", "did", "was":
		return true
	}
	return false
}

// IsSharing reports whether a key asks for others that stand in the same relation, as in "the same
// owner as".
func IsSharing(key string) bool {
	switch key {
	case "same", "share", "shares", "shared", "sharing", "together", "co", "fellow":
		return true
	}
	return false
}

// IsFunctional reports whether a key is a stop word, or another of the pronouns, auxiliaries, conjunctions
// and common adverbs that dictionaries of nouns, verbs and adjectives lack.
func IsFunctional(key string) bool {
	const others = ` i me my we us our you your he him his she her they them itself himself herself themselves
		am being can could shall should will would may might must not no nor but if than then because while although
		whether either neither both also too ever never always often again already else here however really please
		someone somebody something anyone anybody anything everyone everybody everything nobody nothing another others
		after before during since until till between among amongst through across along alongside around against
		within without upon onto toward towards per via besides except regarding versus vs whats whos `
	for word := range strings.FieldsSeq(others) {
		if word == key {
			return true
		}
	}
	return IsStop(key) || IsQuantifier(key)
}

// IsQuantifier reports whether a key only says how many of something are meant.
func IsQuantifier(key string) bool {
	switch key {
	case "all", "every", "each", "any", "some":
		return true
	}
	return false
}

// IsLinking reports whether a key asks for a connection without saying of what kind.
func IsLinking(key string) bool {
	switch key {
	case "connected", "connection", "connections", "connect", "connects", "related", "relate", "relates", "relation", "relationship",
		"linked", "link", "links", "associated", "between":
		return true
	}
	return false
}

// IsPlural reports whether a key looks like a regular plural.
func IsPlural(key string) bool {
	return len(key) > 3 && strings.HasSuffix(key, "s") && !strings.ContainsAny(key[len(key)-2:len(key)-1], "sui")
}

// Stem returns what the forms of a word have in common.
func Stem(key string) string {
	env := snowballstem.NewEnv(key)
	english.Stem(env)
	return env.Current()
}

// Bases returns the words that a key may be a regular inflection of. Most are no words at all, which
// does no harm: they are only looked up.
func Bases(key string) []string {
	var bases []string
	for _, rule := range [...][2]string{
		{"s", ""}, {"es", ""}, {"ies", "y"}, {"ied", "y"}, {"ed", ""}, {"ed", "e"}, {"ing", ""}, {"ing", "e"},
	} {
		root, ok := strings.CutSuffix(key, rule[0])
		if !ok || len(root)+len(rule[1]) < 3 || strings.HasSuffix(key, "ss") {
			continue
		}
		bases = append(bases, root+rule[1])
		if n := len(root); rule[1] == "" && n > 3 && root[n-1] == root[n-2] {
			bases = append(bases, root[:n-1])
		}
	}
	return bases
}

// Inflections returns the other regular forms that a key may have: plurals, -ed and -ing.
func Inflections(key string) []string {
	if len(key) < 3 || !isASCII(key) || HasDigit(key) {
		return nil
	}
	var forms []string
	stem := Stem(key)
	for _, base := range append(Bases(key), key) {
		root, last := base[:len(base)-1], base[len(base)-1:]
		candidates := []string{base, base + "s", base + "es", base + "ed", base + "ing", base + last + "ed", base + last + "ing"}
		switch last {
		case "e":
			candidates = []string{base, base + "s", base + "d", root + "ing"}
		case "y":
			candidates = []string{base, base + "s", root + "ies", root + "ied", base + "ed", base + "ing"}
		}
		for _, form := range candidates {
			plural := form == key+"es" && strings.ContainsAny(last, "sxo") || key == form+"es" && strings.HasSuffix(form, "s")
			if form != key && !slices.Contains(forms, form) && (plural || Stem(form) == stem) {
				forms = append(forms, form)
			}
		}
	}
	return forms
}

// Agents returns what may be the doer of a verb, or the verb of a doer: director and direct.
func Agents(key string) []string {
	var others []string
	for _, base := range append(Bases(key), key) {
		if n := len(base) - len("er"); n >= 3 && (base[n:] == "er" || base[n:] == "or") {
			others = append(others, base[:n], base[:n]+"e")
		} else if root := strings.TrimSuffix(base, "e"); len(root) >= 3 && !IsPlural(key) {
			others = append(others, root+"er", root+"or")
		}
	}
	return others
}

// IsDoer reports whether a word looks like the one who does what a verb says, as "inhibitors" does.
func IsDoer(key string) bool {
	key = strings.TrimSuffix(key, "s")
	return strings.HasSuffix(key, "er") || strings.HasSuffix(key, "or")
}
