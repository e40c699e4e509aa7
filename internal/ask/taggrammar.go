package ask

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// The tags for the words of the lexicon. Most have several classes, among which the words beside them decide.

// tagGrammar tags the words and phrases of the lexicon that begin at token i.
func (q *question) tagGrammar(i int) {
	x := english()
	if q.tokens[i].quote > 0 {
		return
	}
	if c, ok := map[string]class{",": wComma, ".": wStop, possessive: wPossessive}[q.key(i)]; ok {
		q.add(&tag{class: c, from: i, to: i + 1})
	}
	for to := i + 1; to <= min(i+longestPhrase, len(q.tokens)) && q.tokens[to-1].quote == 0; to++ {
		for _, c := range x.classes[keyOf(q.tokens[i:to])] {
			if price, ok := q.suits(c, i, to); ok {
				q.add(&tag{class: c, from: i, to: to, cost: price + when(q.tokens[i].proper && len(q.key(i)) > 1, asValue)})
			}
		}
	}
	if a := q.adjectiveAt(i + 1); a != nil && a.degree == comparative && x.is(q.key(i), wOr) { // "40 or older"
		if _, ok := q.suits(wOrMore, i, i+2); ok {
			q.add(&tag{class: pick(a.low, wOrLess, wOrMore), from: i, to: i + 2})
		}
	}
	if a := q.adjectiveAt(i); a != nil {
		isNamePart := q.key(i) == "first" && singular(q.key(i+3)) == "name" // "first and last name"
		q.add(&tag{class: wAdjective, from: i, to: i + 1, adjective: a, cost: when(a.degree == positive, lessUsual) + when(isNamePart, awkward)})
		// "the most used tag" is the commonest.
		if a.degree == superlative && a.measures[0].stem == "@count" && x.is(q.key(i+1), wVerb) && hasEnding(q.key(i+1), "ed") {
			q.add(&tag{class: wAdjective, from: i, to: i + 2, cost: passedLight, adjective: &adjective{a.degree, a.low, a.measures}})
		}
		// "most expensive", "less recent"
		if next := q.adjectiveAt(i + 1); next != nil && next.degree == positive && a.degree > positive && a.measures[0].stem == "@count" {
			q.add(&tag{class: wAdjective, from: i, to: i + 2, adjective: &adjective{a.degree, a.low != next.low, next.measures}})
			if next.measuring("@count") && hasEnding(q.key(i+2), "ed") { // "most often played"
				q.add(&tag{class: wAdjective, from: i, to: i + 3, cost: passedVerb, adjective: &adjective{a.degree, a.low != next.low, next.measures}})
			}
		}
	}
	if key := strings.TrimSuffix(strings.TrimSuffix(q.key(i), "s"), "ly"); key == "year" || key == "month" {
		q.add(&tag{class: aPeriod, from: i, to: i + 1, cost: unsaid, operand: operand{text: key}})
	}
}

// suits says what it costs to take a word of several classes for one of them, going by the words beside it.
func (q *question) suits(c class, from, to int) (price cost.Cost, ok bool) {
	x := english()
	before, after := q.key(from-1), q.key(to)
	opens := before == "" || before == "." || before == "," || x.is(before, wAnd, wAlso, wShow) || slices.Contains([]string{"please", "you", "i", "just", "only"}, before)
	beforeNumber := strings.ContainsAny(after, "0123456789$€£") || x.numbers[after] != nil || x.month(after) > 0 ||
		after == "last" || after == "yesterday"
	switch c {
	case wShow:
		afterEach := q.key(0) == "for" && x.is(after, wArticle, wTheir) // "for each ship list its flag"
		return 0, opens || afterEach || q.key(from) == "what" || x.is(before, wFiller) && q.key(from) != "name"
	case wWho, wWhen, wWhere:
		return 0, opens && before != ","
	case wThat:
		if x.is(before, wAnd) && x.is(q.key(from), wWhen, wWhere) && x.is(after, wIs, wFiller) {
			return 0, false
		}
		return when(opens && q.key(from) != "which", lessUsual), before != "" && before != "." || !x.is(q.key(from), wWho, wWhen, wWhere) || to > from+1
	case wFiller:
		// "before" and "total" mean nothing at the end of a clause, and "one" nothing unless a noun follows.
		isOperator := len(x.classes[keyOf(q.tokens[from:to])]) > 1 && x.is(q.key(from), wBefore, wSum, wExactly, wBut) && to == from+1
		ends := after == "" || after == "." || after == ","
		switch key := q.key(from); {
		case slices.Contains(x.nouns["particle"], key) && to == from+1: // "checked out"
			return 0, hasEnding(before, "ed", "ing")
		case key == "only" || key == "just": // "show only the names"
			return 0, x.is(before, wShow) || opens && x.is(after, wShow)
		}
		isOne := q.key(from) == "one" && (x.is(before, wThan, wExactly, wHas, wOver, wUnder) || before == "least" || before == "most")
		return when(q.key(from) == "one", guessed), (!isOperator || ends) && !isOne
	case wIn:
		return when(x.is(q.key(from), wOver, wUnder), guessed), !x.is(q.key(from), wOver, wUnder) || x.is(after, wArticle, wFiller, wEach)
	case wBetween:
		hasTo := slices.ContainsFunc(q.tokens[to:min(to+5, len(q.tokens))], func(t token) bool { return t.key == "to" })
		return 0, beforeNumber && (q.key(from) != "from" || hasTo)
	case wThan:
		isCompared := slices.ContainsFunc(q.tokens[:from], func(t token) bool { return t.key == "same" })
		if a := x.adjectives[before]; q.key(from) == "then" {
			isCompared = a != nil && a.degree == comparative
		}
		return 0, isCompared || q.key(from) == "than"
	case wExactly:
		return 0, beforeNumber
	case wOrMore, wOrLess:
		return 0, after != "than" && !beforeNumber
	case wAtLeast, wAtMost, wSince:
		return 0, beforeNumber || after == "a" || after == "the"
	case wContaining:
		return when(x.is(q.key(from), wHas) && (to == len(q.tokens) || q.tokens[to].quote == 0), lessUsual), true
	case wHas:
		return when(x.is(q.key(from), wContaining) && to < len(q.tokens) && q.tokens[to].quote > 0, guessed), true
	case wGeneric, wWeak:
		return passedWeak, c == wWeak || !q.tokens[from].proper
	case wVerb:
		if q.key(from) == "last" {
			return passedLight, q.isLasting(from)
		}
		isNoun := x.is(before, wArticle, wTheir, wOf) || before == "many" || words.HasDigit(before) && words.IsPlural(q.key(from)) // "5 works"
		return passedLight, !isNoun || hasEnding(q.key(from), "ed", "ing", "en")
	case wCount:
		return when(q.key(from) == "numbers" || q.key(from) == "frequency", guessed) + when(q.key(from) == "amount", awkward) + when(to == from+1 && q.key(from) == "number", lessUsual), true
	case wSort:
		if q.key(from) == "starting" {
			return 0, q.adjectiveAt(to) != nil
		}
		mayBeNoun := to == from+1 && (q.key(from) == "order" || q.key(from) == "ranked")
		isPlain := after == "by" || opens || x.is(before, wAscending, wDescending)
		return when(mayBeNoun && !isPlain, guessed), !x.is(before, wNot, wThat, wHas)
	case wTop:
		return 0, beforeNumber || q.key(from) == "top"
	case wUnsupported:
		return 0, false
	case wEverything:
		afterAll := slices.Contains([]string{before, q.key(from - 2), q.key(from - 3)}, "all") || before == "full"
		return 0, afterAll || x.is(after, wOf, wIn) && x.is(before, wArticle, wShow)
	}
	return 0, true
}

// isLasting reports whether token i is the verb of "last longer" or of "how long does it last".
func (q *question) isLasting(i int) bool {
	x, after := english(), q.key(i+1)
	return q.key(i) == "last" && !x.is(q.key(i-1), wArticle, wTheir, wAnd) && (x.adjectives[after] != nil || x.is(after, wOver, wUnder) || after == "for" ||
		(after == "" || after == ".") && slices.ContainsFunc(q.tokens, func(t token) bool { return t.key == "how" }))
}

// adjectiveAt returns the adjective that token i is a form of, by the lexicon or else by WordNet, or nil.
func (q *question) adjectiveAt(i int) *adjective {
	key := q.key(i)
	if q.isLasting(i) {
		return nil
	} else if a := english().adjectives[key]; a != nil || key == "" || len(english().classes[key]) > 0 {
		return a
	}
	for d, ending := range [...]string{positive: "", comparative: "er", superlative: "est"} {
		root, ok := strings.CutSuffix(key, ending)
		if !ok || len(root) < 3 || degree(d) == positive && english().adjectives[q.key(i-1)] == nil {
			continue
		}
		for _, base := range [...]string{root, root + "e", root[:len(root)-1], strings.TrimSuffix(root, "i") + "y"} {
			if nouns, low := q.Thesaurus().Attributes(base); nouns != nil && (degree(d) != comparative || q.key(i+1) == "than") {
				a := &adjective{degree: degree(d), low: low}
				for _, noun := range nouns {
					a.measures = append(a.measures, measure{stem: words.Stem(noun)})
				}
				return a
			}
		}
	}
	return nil
}
