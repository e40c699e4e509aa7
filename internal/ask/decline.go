package ask

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/keytrail/keytrail/internal/schema/words"
)

// decline says why the best attempt is no reading.
func (a *attempt) decline(result *Result) {
	faults := slices.Clone(a.faults)
	// A word that the graph lacks is the cause of whatever else went wrong.
	if unknown := slices.DeleteFunc(slices.Clone(faults), func(s span) bool {
		return !slices.ContainsFunc(a.tags, func(t *tag) bool { return t.from == s.from && (t.class == wUnplaced || t.class == wWeak) })
	}); len(unknown) > 0 {
		faults = unknown
	}
	if len(faults) == 0 && !a.vague { // too much was guessed: blame the worst guess
		worst := slices.MaxFunc(a.tags, func(t, u *tag) int { return int(t.cost - u.cost) })
		faults = []span{{from: worst.from, to: worst.to}}
	}
	slices.SortFunc(faults, func(s, t span) int { return s.from - t.from })
	var quoted []string
	for _, s := range faults {
		word := spell(a.tokens[s.from:s.to])
		result.Unmatched, quoted = append(result.Unmatched, Unmatched{word, a.nearest(s)}), append(quoted, strconv.Quote(word))
	}
	if len(faults) == 0 {
		result.Detail = "the words name no kind of thing and no column to list; search finds how things are connected"
		return
	}
	result.Detail = fmt.Sprintf("there is no place for %s in this graph", listed(quoted, "or"))
	if nearest := result.Unmatched[0].Nearest; len(nearest) > 0 {
		result.Detail += "; it has " + listed(nearest, "and")
	}
}

// nearest returns the graph's words that may have been meant: the columns of what the question is about, those
// of the right type first, or else the largest kinds.
func (a *attempt) nearest(s span) (labels []string) {
	const most = 8
	key := a.key(s.from)
	var options []scored[string]
	offer := func(label string, suits bool) {
		near := slices.ContainsFunc(words.Keys(label), func(k string) bool { return words.Distance(k, key, 2) <= 2 && len(key) > 3 })
		options = lowest(options, label, when(!near, guessed)+when(!suits, lessUsual))
	}
	if root := a.query.root; root != nil {
		measures := slices.ContainsFunc(a.tags, func(t *tag) bool {
			return t.class == anOperand && t.operand.number != nil || setOf(t.class).has(wAdjective, wSum, wAverage)
		})
		for _, st := range a.steps(root.kind) {
			if !st.inverse {
				isKey := st.isColumn() && a.isKey(st)
				offer(a.stepNoun(st), measures == (st.holdsNumbers() || st.holdsDates()) && !isKey)
			}
		}
	} else {
		for _, k := range a.largestKinds(most) {
			offer(plural(a.kindNoun(k)), true)
		}
	}
	for _, o := range cheapestFirst(options)[:min(len(options), most)] {
		labels = append(labels, o.item)
	}
	return labels
}

// operatorClasses are the words that count, compare, rank or negate.
var operatorClasses = setOf(wNot, wCount, wSum, wAverage, wOver, wUnder, wAtLeast, wAtMost, wBetween, wAfter, wBefore, wSince, wUntil,
	wOrMore, wOrLess, wTop, wBottom, wStarting, wEnding, wEach, wAdjective)

// Operators returns the words of a query that count, compare, rank or negate, which keyword search does not obey.
// A word is none where it is part of a name, or where the query names no kind and no column for it to apply to.
func Operators(ctx context.Context, src Source, text string) ([]string, error) {
	tokens, x := tokenize(text), english()
	mayHave := false
	for i, t := range tokens {
		for to := i + 1; to <= min(i+longestPhrase, len(tokens)); to++ {
			mayHave = mayHave || setOf(x.classes[keyOf(tokens[i:to])]...)&operatorClasses != 0
		}
		mayHave = mayHave || x.adjectives[t.key] != nil && x.adjectives[t.key].degree > positive || hasEnding(t.key, "est") || t.key == "than"
	}
	if !mayHave || len(text) > maxBytes || len(tokens) > maxTokens {
		return nil, nil
	}
	q, err := newQuestion(ctx, src, tokens)
	if err != nil {
		return nil, err
	}
	var found []string
	applies := false
	for i := 0; i < len(tokens); {
		t := q.tags[i][0].item
		// The whole query is a name, however much it looks like grammar.
		if slices.ContainsFunc(q.tags[0], func(s scored[*tag]) bool {
			return s.item.class == aValue && s.item.to == len(tokens) && s.item.values[0].item.part == ""
		}) {
			return nil, nil
		}
		isNumbered := t.class < wOver || t.class > wUntil || slices.ContainsFunc(tokens[t.to:], func(t token) bool {
			return words.HasDigit(t.key) || x.numbers[t.key] != nil || x.is(t.key, wAverage)
		})
		if operatorClasses.has(t.class) && isNumbered && (t.class != wAdjective || t.adjective.degree > positive) {
			found = append(found, spell(tokens[t.from:t.to]))
		}
		applies, i = applies || t.class == aKind || t.class == aStep, t.to
	}
	if !applies {
		return nil, nil
	}
	return found, nil
}
