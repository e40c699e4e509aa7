package ask

import (
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// The tags of last resort, for words that neither the lexicon nor the graph may have.

// tagUnknown gives token i the tags of last resort, so that every question has a way through.
func (q *question) tagUnknown(i int) {
	t, x := q.tokens[i], english()
	end := i + 1
	for end < len(q.tokens) && t.proper && q.tokens[end].proper && q.tokens[end].quote == t.quote {
		end++
	}
	// What follows "containing" is a text whatever else it may be. So is a name that the graph lacks.
	before := i - 1
	for x.is(q.key(before), wArticle, wIs) {
		before--
	}
	matched := before >= 0 && slices.ContainsFunc(slices.Concat(q.tags[max(0, before-1):before+1]...), func(s scored[*tag]) bool {
		return s.item.to == before+1 && setOf(s.item.class).has(wContaining, wStarting, wEnding)
	})
	matched = matched || q.key(end) == "in" && x.is(q.key(end+1), wArticle, wTheir) && slices.Contains([]string{"name", "title"}, singular(q.key(end+2)))
	if len(q.tags[i]) == 0 && !q.uses[i].Known() && q.Thesaurus().WordNet() != "" && !t.proper && !matched {
		q.tagMisspeltGrammar(i)
	}
	isSaid := len(q.tags[i]) == 0 && x.is(q.key(i-1), wIs, wNamed, wOr) && !q.uses[i].Known() && t.isWord() && !x.isFunctionWord(t.key)
	if matched && t.isWord() && (t.proper || len(t.key) == 1 || !words.IsStop(t.key) && !x.is(t.key, wContaining)) {
		q.addText(i, end, when(!t.proper, lessUsual+when(x.isFunctionWord(t.key), guessed)))
	} else if t.quote > 0 {
		isValue := func(s scored[*tag]) bool { return s.item.class == aValue && s.item.to == end && s.item.cost <= perTag }
		q.addText(i, end, pick(slices.ContainsFunc(q.tags[i], isValue), absentValue, absentValue/2))
	} else if t.proper && x.units[t.key] == nil || isSaid {
		q.addText(i, end, absentValue)
	}

	if !t.proper && len(x.classes[t.key]) == 0 && q.looksLikeVerb(i) {
		q.add(&tag{class: wOtherVerb, from: i, to: i + 1, cost: passedVerb})
	}
	q.keepKnownWord(i)
	if x.units[t.key] != nil && q.key(i-1) == "in" { // "price in dollars", where the column does not say
		q.add(&tag{class: wWeak, from: i, to: i + 1, cost: passedWeak + guessed})
	}
	if q.namesTheGraph(i) {
		q.add(&tag{class: wGeneric, from: i, to: i + 1, cost: passedVerb})
	}
	if k := q.namelessFor(i); k != nil {
		q.add(&tag{class: aKind, from: i, to: i + 1, cost: namelessKind, kinds: []scored[*kind]{{item: k}}, plural: true})
	}
	if t.quote == 0 {
		end = i + 1
	}
	q.add(&tag{class: wUnplaced, from: i, to: end})
}

// keepKnownWord makes it dear to pass over a word that the graph has just so.
func (q *question) keepKnownWord(i int) {
	isName := slices.ContainsFunc(q.tags[i], func(s scored[*tag]) bool {
		return isHead(s.item) && s.item.class != aValue && s.item.cost <= perTag+when(english().isTelling(q.key(i)), unsaidWeak)
	})
	isValue := slices.ContainsFunc(q.tags[i], func(s scored[*tag]) bool {
		return s.item.class == aValue && s.item.cost <= perTag+asValue && s.item.values[0].item.part == ""
	})
	for _, s := range q.tags[i] {
		switch s.item.class {
		case wGeneric, wWeak:
			s.item.cost += when(isName && singular(q.key(i)) != "name" || q.key(i-1) == "full", awkward)
		case wOtherVerb:
			s.item.cost += when(isName || isValue, awkward)
		case wFiller:
			s.item.cost += when((isName || isValue) && english().isTelling(q.key(i)) && singular(q.key(i+1)) != "name", awkward)
		}
	}
}

// tagMisspeltGrammar tags a word that is one edit from a long word of the lexicon, and from no other.
func (q *question) tagMisspeltGrammar(i int) {
	x, key := english(), q.key(i)
	var near []string
	for _, known := range slices.Concat(slices.Collect(maps.Keys(x.classes)), slices.Collect(maps.Keys(x.adjectives))) {
		if len(key) > 5 && words.Distance(key, known, 1) == 1 && !slices.Contains(near, known) {
			near = append(near, known)
		}
	}
	if len(near) == 1 {
		q.tokens[i].key = near[0]
		q.tagGrammar(i)
		for _, t := range q.tags[i] {
			t.item.cost += misspelt
		}
	}
}

func (q *question) addText(from, to int, price cost.Cost) {
	if q.respectsQuotes(from, to) {
		q.add(&tag{class: anOperand, from: from, to: to, cost: price, operand: operand{text: spell(q.tokens[from:to])}})
	}
}

// namesTheGraph reports whether token i is what the whole graph is about, as the end of its classes' namespace
// tells: "the club", in climbing_club.
func (q *question) namesTheGraph(i int) bool {
	beforeKind := i+1 < len(q.tokens) && q.tags[i+1][0].item.class == aKind
	if len(q.tags[i]) > 0 && q.tags[i][0].item.cost <= perTag+derived || q.tokens[i].proper ||
		!beforeKind && !slices.Contains([]string{"the", "this", "our"}, q.key(i-1)) {
		return false
	}
	return slices.ContainsFunc(q.largestKinds(1), func(k *kind) bool {
		iri := string(q.Graph.Term(k.class))
		namespace := iri[:max(0, strings.LastIndexAny(iri, "/#"))]
		return slices.Contains(words.Keys(namespace[strings.LastIndexByte(namespace, '/')+1:]), q.key(i))
	})
}

// namelessFor returns the things without a class that a noun such as "films" may stand for, or nil.
func (q *question) namelessFor(i int) *kind {
	t := q.tokens[i]
	isPlural := words.IsPlural(t.key) && (q.uses[i].Noun > 0 || !q.uses[i].Known())
	afterDeterminer := english().is(q.key(i-1), wEach) || q.key(i-1) == "which" || english().adjectives[q.key(i-1)] != nil
	if t.proper || english().isFunctionWord(t.key) || !isPlural && (!afterDeterminer || q.uses[i].Noun == 0) {
		return nil
	}
	return q.nameless()
}

// looksLikeVerb reports whether token i is a verb, by its form or by its place.
func (q *question) looksLikeVerb(i int) bool {
	key, uses, before := q.key(i), q.uses[i], q.key(i-1)
	if english().is(before, wArticle, wTheir, wEach, wDistinct, wCount, wAverage, wOf) || before == "whose" {
		return false
	}
	if uses.Known() && uses.Verb == 0 {
		return false
	}
	if isParticiple := hasEnding(key, "ed", "ing") && len(key) > 4; isParticiple {
		return hasEnding(key, "ed") || uses.Noun < uses.Verb || uses.Noun == 0
	}
	// "who does Ann manage"
	isLast := (q.key(i+1) == "" || q.key(i+1) == ".") && !words.IsPlural(key) && i > 0 && q.tokens[i-1].proper
	afterAuxiliary := q.followsAuxiliary(i) || isLast && slices.ContainsFunc(q.tokens[:i], func(t token) bool { return t.key == "does" || t.key == "did" })
	isIrregular := !words.IsPlural(key) && uses.Verb > uses.Noun && len(q.Thesaurus().IrregularBases(key)) > 0
	return isIrregular || afterAuxiliary && (uses.Verb > 0 || q.Thesaurus().WordNet() == "") || uses.Verb > 2*uses.Noun && before != ""
}

func (q *question) followsAuxiliary(i int) bool {
	if q.key(i-1) == "not" && english().is(q.key(i-2), wIs) { // "are not editors"
		return false
	}
	return slices.Contains([]string{"to", "not", "never", "who", "that", "they", "do", "does", "did", "can"}, q.key(i-1))
}
