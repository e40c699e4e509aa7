package ask

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A tag is one thing that a run of tokens may be.
type tag struct {
	class    class
	from, to int
	cost     cost.Cost // with that of its best candidate, to which the others' costs are relative

	kinds      []scored[*kind]
	predicates []scored[graph.NodeID]
	values     []scored[*value]
	adjective  *adjective
	operand    operand

	verb   bool // a kind or a step is named by a verb: "hired", "rated"
	plural bool
}

// scored is a candidate with what it costs to choose it.
type scored[T any] struct {
	item T
	cost cost.Cost
}

func cheapestFirst[T any](list []scored[T]) []scored[T] {
	slices.SortStableFunc(list, func(a, b scored[T]) int { return cmp.Compare(a.cost, b.cost) })
	return list
}

// relative sorts candidates, keeps the best few, and takes the least cost out of them.
func relative[T any](list []scored[T], most int) ([]scored[T], cost.Cost) {
	list = cheapestFirst(list)[:min(len(list), most)]
	least := list[0].cost
	for i := range list {
		list[i].cost -= least
	}
	return list, least
}

// A question is the tokens of a question with all their tags.
type question struct {
	*catalog
	tokens []token
	uses   []thesaurus.Uses // of each token
	occurs []bool           // whether a text of the graph has it just as it was typed
	// tags has those that begin at each token, scored by the cheapest way to the end through them.
	tags [][]scored[*tag]
}

func newQuestion(ctx context.Context, src Source, tokens []token) (*question, error) {
	q := &question{catalog: newCatalog(src, tokens), tokens: tokens, occurs: make([]bool, len(tokens)), tags: make([][]scored[*tag], len(tokens))}
	for _, t := range tokens {
		q.uses = append(q.uses, q.Thesaurus().Uses(t.key))
	}
	for i := range tokens {
		q.tagGrammar(i)
		q.tagOperands(i)
	}
	if err := q.tagValues(ctx, src); err != nil {
		return nil, err
	}
	q.tagSchema()
	q.dropPieces()
	rest := make([]cost.Cost, len(tokens)+1)
	for i := len(tokens) - 1; i >= 0; i-- {
		q.tagUnknown(i)
		for j, t := range q.tags[i] {
			q.tags[i][j].cost = t.item.cost + rest[t.item.to] + when(t.item.class == wUnplaced, failed)
		}
		q.tags[i], rest[i] = relative(q.tags[i], 8)
	}
	return q, nil
}

func (q *question) add(t *tag) {
	t.cost += perTag
	q.tags[t.from] = append(q.tags[t.from], scored[*tag]{item: t})
}

// dropPieces drops the tags that would take apart what is plainly one: the "least" of "at least 2", and each
// word of "Ada Quill" as a part of some name.
func (q *question) dropPieces() {
	for from := range q.tags {
		for _, whole := range slices.Clone(q.tags[from]) {
			t := whole.item
			isName := t.class == aValue && t.values[0].item.part == ""
			for i := t.from; i < t.to && t.to > t.from+1; i++ {
				q.tags[i] = slices.DeleteFunc(q.tags[i], func(s scored[*tag]) bool {
					return s.item.to <= t.to && (isName && s.item.class == aValue && s.item.values[0].item.part != "" ||
						(setOf(t.class).has(wAtLeast, wAtMost, wOrMore, wOrLess) || t.operand.isDate()) && s.item.class == wAdjective && q.key(t.to) != "than")
				})
			}
		}
	}
}

// respectsQuotes reports whether a run of tokens is all of one quotation, or has nothing of any.
func (q *question) respectsQuotes(from, to int) bool {
	quote := q.tokens[from].quote
	if slices.ContainsFunc(q.tokens[from:to], func(t token) bool { return t.quote != quote }) {
		return false
	}
	return quote == 0 || (from == 0 || q.tokens[from-1].quote != quote) && (to == len(q.tokens) || q.tokens[to].quote != quote)
}

// key returns the key of a token, or "" beyond either end.
func (q *question) key(i int) string {
	if i < 0 || i >= len(q.tokens) {
		return ""
	}
	return q.tokens[i].key
}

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
	if a := q.adjectiveAt(i); a != nil {
		q.add(&tag{class: wAdjective, from: i, to: i + 1, adjective: a, cost: when(a.degree == positive, lessUsual)})
		// "most expensive", "less recent"
		if next := q.adjectiveAt(i + 1); next != nil && next.degree == positive && a.degree > positive && a.measures[0].stem == "@count" {
			q.add(&tag{class: wAdjective, from: i, to: i + 2, adjective: &adjective{a.degree, a.low != next.low, next.measures}})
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
	opens := before == "" || before == "." || before == "," || x.is(before, wAnd, wAlso, wShow) || before == "please" || before == "you" || before == "i"
	beforeNumber := strings.ContainsAny(after, "0123456789$€£") || x.numbers[after] != nil || x.month(after) > 0 ||
		after == "last" || after == "yesterday"
	switch c {
	case wShow:
		return 0, opens || q.key(from) == "what" || x.is(before, wFiller) && q.key(from) != "name"
	case wWho, wWhen, wWhere:
		return 0, opens && before != ","
	case wThat:
		return when(opens && q.key(from) != "which", lessUsual), before != "" && before != "." || !x.is(q.key(from), wWho, wWhen, wWhere) || to > from+1
	case wFiller:
		// "before" and "total" mean nothing at the end of a clause, and "one" nothing unless a noun follows.
		isOperator := len(x.classes[keyOf(q.tokens[from:to])]) > 1 && x.is(q.key(from), wBefore, wSum, wExactly, wBut) && to == from+1
		ends := after == "" || after == "." || after == ","
		isOne := q.key(from) == "one" && (x.is(before, wThan, wExactly, wHas, wOver, wUnder) || before == "least" || before == "most")
		return when(q.key(from) == "one", guessed), (!isOperator || ends) && !isOne
	case wIn:
		return when(x.is(q.key(from), wOver, wUnder), guessed), !x.is(q.key(from), wOver, wUnder) || x.is(after, wArticle, wFiller, wEach)
	case wBetween:
		hasTo := slices.ContainsFunc(q.tokens[to:min(to+5, len(q.tokens))], func(t token) bool { return t.key == "to" })
		return 0, beforeNumber && (q.key(from) != "from" || hasTo)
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
		return passedLight, true
	case wCount:
		return when(q.key(from) == "amount" || q.key(from) == "numbers", guessed) + when(to == from+1 && q.key(from) == "number", lessUsual), true
	case wSort:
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

// adjectiveAt returns the adjective that token i is a form of, by the lexicon or else by WordNet, or nil.
func (q *question) adjectiveAt(i int) *adjective {
	key := q.key(i)
	if a := english().adjectives[key]; a != nil || key == "" || len(english().classes[key]) > 0 {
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
	isSaid := x.is(q.key(i-1), wIs, wNamed, wOr) && !q.uses[i].Known() && t.isWord() && !x.isFunctionWord(t.key)
	if matched && t.isWord() && (t.proper || len(t.key) == 1 || !words.IsStop(t.key) && !x.is(t.key, wContaining)) {
		q.addText(i, end, when(!t.proper, lessUsual+when(x.isFunctionWord(t.key), guessed)))
	} else if t.quote > 0 {
		q.addText(i, end, absentValue/2)
	} else if t.proper && x.units[t.key] == nil || isSaid {
		q.addText(i, end, absentValue)
	}

	if len(q.tags[i]) == 0 && !q.uses[i].Known() && q.Thesaurus().WordNet() != "" {
		q.tagMisspeltGrammar(i)
	}
	if !t.proper && len(x.classes[t.key]) == 0 && q.looksLikeVerb(i) {
		q.add(&tag{class: wOtherVerb, from: i, to: i + 1, cost: passedVerb})
	}
	// A word that the graph has just so is not one to pass over.
	if slices.ContainsFunc(q.tags[i], func(s scored[*tag]) bool {
		return isHead(s.item) && s.item.class != aValue && s.item.cost <= perTag && singular(t.key) != "name"
	}) {
		for _, s := range q.tags[i] {
			s.item.cost += when(setOf(s.item.class).has(wGeneric, wWeak, wOtherVerb), awkward)
		}
	}
	if x.units[t.key] != nil && q.key(i-1) == "in" { // "price in dollars", where the column does not say
		q.add(&tag{class: wWeak, from: i, to: i + 1, cost: passedWeak + guessed})
	}
	if k := q.namelessFor(i); k != nil {
		q.add(&tag{class: aKind, from: i, to: i + 1, cost: namelessKind, kinds: []scored[*kind]{{item: k}}, plural: true})
	}
	if t.quote == 0 {
		end = i + 1
	}
	q.add(&tag{class: wUnplaced, from: i, to: end})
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
	return slices.Contains([]string{"to", "not", "never", "who", "that", "they", "do", "does", "did", "can"}, q.key(i-1))
}
