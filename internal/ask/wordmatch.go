package ask

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// What it costs to take one word of a question for one word in the name of a class or a predicate.

// lemmaMark begins a form that is a whole word, and no stem.
const lemmaMark = "="

// formsOf returns the stems that token i may stand for in a name. They are those that search allows a word.
func (q *question) formsOf(i int) map[string]cost.Cost {
	t, x, known := q.tokens[i], english(), q.Thesaurus()
	if t.quote > 0 || !t.isWord() || x.isFunctionWord(t.key) {
		return nil
	}
	forms := map[string]cost.Cost{}
	add := func(c cost.Cost, keys ...string) {
		for _, key := range keys {
			// Of a phrase, only one such as "reports to" will do.
			if content := slices.DeleteFunc(strings.Fields(key), words.IsStop); len(content) == 1 && (c <= cost.Synonym || content[0] == key) {
				stem := words.Stem(content[0])
				forms[stem] = min(c, cmp.Or(forms[stem], failed))
			}
		}
	}
	relate := func(relatives []thesaurus.Relative, more cost.Cost) {
		for _, r := range relatives {
			add(r.Cost+more, r.Text)
		}
	}
	add(derived, append(known.IrregularBases(t.key), t.key, strings.Join(words.Keys(t.key), ""))...)
	add(shortened, words.Agents(t.key)...)
	if particle := q.key(i + 1); slices.Contains(x.nouns["particle"], particle) {
		forms[lemmaMark+words.Stem(t.key)+particle] = shortened // picked up, pickup
	}
	if verb, ok := strings.CutSuffix(t.key, "ed"); ok {
		forms[lemmaMark+verb+"ee"] = shortened // assigned, assignee
	}
	for _, base := range known.IrregularBases(t.key) {
		add(shortened, append(words.Agents(base), base+base[len(base)-1:]+"er")...) // won, winner
	}
	relate(known.Declared(t.key), -derived)
	relate(known.Everyday(t.key), 0)
	add(cost.Synonym, slices.Concat(x.synonyms[t.key], x.synonyms[singular(t.key)])...)
	if !x.is(t.key, wShow, wVerb, wGeneric, wWeak) && !t.proper {
		// WordNet's words must be met whole. By their stems, "left" would lead by "depart" to a department.
		// A ship may be called a vessel, but a word for people picks some out: scientists are not all physicists.
		broader := known.Broader(singular(t.key))
		isPicky := slices.Contains(broader, "person")
		for _, r := range known.Related(t.key) {
			if r.Cost <= cost.Related && (!isPicky || !slices.Contains(broader, r.Text)) {
				forms[lemmaMark+r.Text] = r.Cost + derived
			}
		}
	}
	return forms
}

// costsOf returns the cost of taking each token for a word of a name, or nil if none can be.
func (m *matcher) costsOf(w nameWord) []cost.Cost {
	costs, known := m.costs[w.key]
	if known {
		return costs
	}
	for i := range m.tokens {
		if c := m.costOf(i, w); c < failed {
			if costs == nil {
				costs = slices.Repeat([]cost.Cost{failed}, len(m.tokens))
			}
			costs[i] = c + when(m.tokens[i].proper && c > 0 && english().month(m.key(i)) == 0, asValue)
		}
	}
	m.costs[w.key] = costs
	return costs
}

func (m *matcher) costOf(i int, w nameWord) cost.Cost {
	key, bare := m.key(i), strings.TrimSuffix(m.key(i), "s")
	switch long := english().long[bare]; {
	case m.tokens[i].quote > 0:
		return failed
	case key == w.key || singular(key) == singular(w.key) || bare == w.key && len(bare) > 1 || key+"s" == w.key && len(key) > 3 || len(long) == 1 && long[0] == w.key && key != "no":
		return 0
	case english().units[key] != nil && english().units[w.key] != nil && len(key) > 1 && english().units[key].equal(english().units[w.key]):
		return 0
	case m.forms[i] == nil || words.IsStop(w.key):
		return failed
	}
	c := min(cmp.Or(m.forms[i][lemmaMark+w.key], failed), cmp.Or(m.forms[i][lemmaMark+singular(w.key)], failed))
	for _, stem := range w.stems {
		c = min(c, cmp.Or(m.forms[i][stem], failed))
	}
	switch edits := words.Edits(key); {
	case c >= cost.Synonym && english().adjectives[w.key] != nil: // to start is not to be first
		return failed
	case c == derived && m.differInNumber(key, w.key):
		return 0
	case c <= shortened:
	case len(w.key) >= 3 && len(key) > len(w.key) && strings.HasPrefix(key, w.key) && !english().isFunctionWord(w.key):
		// "bal" can only be short for something, but "team" is not for "teammate".
		c = min(c, shortened+when(len(w.key) > 3 && m.Thesaurus().Uses(w.key).Noun > 1, failed))
	case len(bare) > 3 && len(w.key) > len(bare)+2 && strings.HasSuffix(singular(w.key), bare) && m.Thesaurus().Uses(strings.TrimSuffix(singular(w.key), bare)).Noun > 1:
		c = min(c, cost.Synonym) // an artwork is a work
	case len(w.key) > 2 && lacksVowels(w.key, key) && !m.Thesaurus().Uses(w.key).Known():
		c = min(c, 2*shortened)
	case edits > 0 && !m.uses[i].Known() && !m.occurs[i]:
		if d := min(words.Distance(key, w.key, edits), words.Distance(bare, w.key, edits)); d <= edits {
			c = min(c, cost.Cost(d)*misspelt)
		}
	case len(w.key) > 4 && words.Distance(key, w.key, 1) == 1 && !m.Thesaurus().Uses(w.key).Known():
		c = min(c, misspelt) // it is the graph that has the typo
	}
	return c
}

// lacksVowels reports whether a short form has only consonants of a word after its first letter: "tkt" for ticket.
func lacksVowels(short, word string) bool {
	if len(short) < 2 || len(word) <= len(short) || short[0] != word[0] || strings.ContainsAny(short[1:], "aeiou0123456789") {
		return false
	}
	for _, letter := range short {
		_, rest, found := strings.Cut(word, string(letter))
		if word = rest; !found {
			return false
		}
	}
	return true
}

// differInNumber reports whether two words of one stem are a singular and its plural.
func (m *matcher) differInNumber(key, other string) bool {
	if hasEnding(key, "ed", "ing") || hasEnding(other, "ed", "ing") {
		return false
	}
	return words.IsPlural(key) != words.IsPlural(other) || len(m.Thesaurus().IrregularBases(key)) > 0
}
