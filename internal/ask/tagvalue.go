package ask

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/templates/summary"
)

// A value is what some words are in one column: its literals that spell them. With no predicate, it is
// the things that have the words in their IRI.
type value struct {
	owner     *kind
	predicate graph.NodeID
	terms     []rdf.Term
	part      string // if the words are only a part of the literals, that part in place of terms
}

// tagValues tags the names and values, which search's own matching finds.
func (q *question) tagValues(ctx context.Context, src Source) error {
	var texts []string
	var at []int // the token of each text
	for i, t := range q.tokens {
		if strings.ContainsFunc(t.key, isAlphanumeric) && t.isWord() {
			texts, at = append(texts, t.text), append(at, i)
		}
	}
	runs, err := src.Text.Texts(ctx, texts)
	if err != nil {
		return err
	}
	found := map[span]*tag{}
	var order []*tag
	note := func(id graph.NodeID, from, to int, price cost.Cost, whole bool) {
		from, to, fit := q.fitText(id, from, to, whole)
		if price += fit; price >= failed {
			return
		}
		t := found[span{from, to, aValue}]
		if t == nil {
			t = &tag{class: aValue, from: from, to: to, plural: words.IsPlural(q.key(to-1)) && !strings.HasSuffix(q.Graph.Term(id).Value(), "s")}
			found[span{from, to, aValue}], order = t, append(order, t)
		}
		q.addValues(t, id, price, whole)
	}
	for _, run := range runs {
		from, to := at[run.From], at[run.To-1]+1
		if to == from+1 {
			q.occurs[from] = run.Exact
		}
		for _, h := range run.Whole {
			note(h.ID, from, to, h.Cost/2, true)
		}
		if t := found[span{from, to, aValue}]; t != nil && len(t.values) == 0 {
			continue // the words are the whole name of a class or a predicate, and so no part of something else
		}
		for _, h := range run.Part {
			note(h.ID, from, to, partValue, false)
		}
	}
	for i, t := range q.tokens {
		for _, code := range english().codes[t.key] {
			for _, text := range [...]string{code, strings.ToUpper(code), strings.ToUpper(code[:1]) + code[1:]} {
				if id := q.Graph.Lookup(rdf.Literal(text)); id != graph.None {
					note(id, i, i+1, shortened, true)
				}
			}
		}
	}
	q.tagDenials()
	for _, t := range order {
		if len(t.values) > 0 {
			slices.SortFunc(t.values, q.compareValues)
			t.values, t.cost = relative(t.values, 24)
			q.add(t)
		}
	}
	return nil
}

// tagDenials tags "unpaid" as the no of a column of yes and no that is called paid.
func (q *question) tagDenials() {
	for i, t := range q.tokens {
		word, isDenial := strings.CutPrefix(t.key, "un")
		if !isDenial || t.proper || len(word) < 4 {
			continue
		}
		var values []scored[*value]
		for _, p := range q.Graph.Predicates() {
			if !q.called(p, words.Stem(word)) {
				continue
			}
			for _, s := range q.stepsBy(p) {
				if no := q.spellings(s, "no", nil); no != nil && q.yes(s) != nil {
					values = append(values, scored[*value]{item: &value{owner: s.from, predicate: p, terms: no}})
				}
			}
		}
		if values != nil {
			q.add(&tag{class: aValue, from: i, to: i + 1, cost: asValue + derived, values: values})
		}
	}
}

func (q *question) compareValues(a, b scored[*value]) int {
	v, w, term := a.item, b.item, q.Graph.Term
	return cmp.Or(w.owner.size-v.owner.size, cmp.Compare(term(v.predicate), term(w.predicate)),
		cmp.Compare(term(v.owner.class), term(w.owner.class)), cmp.Compare(term(v.owner.role.Predicate), term(w.owner.role.Predicate)))
}

// fitText widens a run of tokens by the small words that a text has around them, as "The Who" has. It
// returns what it costs to take the run for the text: failed, if the run has grammar that the text lacks.
func (q *question) fitText(id graph.NodeID, from, to int, whole bool) (int, int, cost.Cost) {
	text := words.Text(q.Graph.Term(id))
	if !whole && len(text) > 80 {
		return from, to, failed // a description mentions much that it is not
	}
	keys, x := words.Keys(text), english()
	own := func(i int) bool { return slices.Contains(keys, q.key(i)) }
	for n := 0; whole && n < len(keys) && words.IsStop(keys[n]) && words.IsStop(q.key(from-1)) && own(from-1); n++ {
		from--
	}
	for n := len(keys) - 1; whole && n >= 0 && words.IsStop(keys[n]) && words.IsStop(q.key(to)) && own(to); n-- {
		to++
	}
	for q.tokens[from].quote > 0 && from > 0 && q.tokens[from-1].quote == q.tokens[from].quote && !isContent(q.key(from-1)) {
		from--
	}
	for q.tokens[from].quote > 0 && to < len(q.tokens) && q.tokens[to].quote == q.tokens[from].quote && !isContent(q.key(to)) {
		to++
	}
	// A quotation may be two values, as a first and a last name are.
	isPiece := !q.respectsQuotes(from, to)
	if isPiece && (!whole || q.tokens[from].quote != q.tokens[to-1].quote || q.tokens[from].quote == 0) {
		return from, to, failed
	}
	proper, grammar, numeric := false, true, true
	for i, t := range q.tokens[from:to] {
		if t.quote == 0 && (!t.isWord() && t.key != possessive && !strings.Contains(text, t.text) || words.IsStop(t.key) && !own(from+i)) {
			return from, to, failed
		}
		proper, numeric = proper || t.proper, numeric && numeral.MatchString(t.key)
		grammar = grammar && (x.isFunctionWord(t.key) || len(x.classes[t.key]) > 0 || x.numbers[t.key] != nil) && !x.isTelling(t.key) &&
			(!whole || x.adjectives[t.key] == nil || x.adjectives[t.key].degree > positive)
	}
	uses := q.uses[from]
	grammar = grammar || !whole && to == from+1 && max(uses.Noun, uses.Verb, uses.Adjective) > 1 // an everyday word is a part of too much
	typed := strings.ToLower(spell(q.tokens[from:to]))
	switch {
	case !proper && to == from+1 && x.is(q.key(from), wUnsupported) && !x.is(q.key(from-1), wIs):
		return from, to, failed
	case to == from+1 && words.HasDigit(q.key(from)) && !numeric && numeral.MatchString(text): // the 40s are not 40
		return from, to, failed
	case numeric && (!whole || summary.SortOf(q.Graph.Term(id)) != summary.Text && !q.IsName(id)):
		return from, to, failed // it is an operand
	case !whole && (grammar && !proper || !strings.Contains(strings.ToLower(text), typed)):
		return from, to, failed
	}
	// Small words that only the text has, or words in another order, make it less likely to be meant.
	differs := whole && len(words.Keys(typed)) != len(keys)
	// Search takes "engineers" for "engineering", which as a value is something else.
	isDerived := whole && len(keys) > 0 && hasEnding(keys[len(keys)-1], "ing", "ed") != hasEnding(q.key(to-1), "ing", "ed")
	return from, to, when(isDerived, awkward) + when(isPiece, derived) + when(!proper, asValue) + when(numeric, awkward) + when(differs, unsaid) +
		when(whole && grammar && q.tokens[from].quote == 0, grammarAsName-when(proper, asValue))
}

func isContent(key string) bool {
	return strings.ContainsFunc(key, isAlphanumeric) && !words.IsStop(key)
}

// addValues adds to a tag the columns that hold a literal, or the kinds of a thing.
func (q *question) addValues(t *tag, id graph.NodeID, price cost.Cost, whole bool) {
	add := func(owner *kind, predicate graph.NodeID, price cost.Cost) {
		v := &value{owner: owner, predicate: predicate, terms: []rdf.Term{q.Graph.Term(id)}}
		if !whole && predicate != graph.None {
			v.terms, v.part = nil, spell(q.tokens[t.from:t.to])
		}
		i := slices.IndexFunc(t.values, func(s scored[*value]) bool { return s.item.owner == owner && s.item.predicate == predicate })
		if i < 0 {
			t.values = append(t.values, scored[*value]{v, price})
		} else if old := &t.values[i]; price < old.cost {
			*old = scored[*value]{v, price}
		} else if price == old.cost && v.part == "" && old.item.part == "" && !slices.Contains(old.item.terms, v.terms[0]) {
			old.item.terms = append(old.item.terms, v.terms[0]) // "Food" and "food"
			slices.Sort(old.item.terms)
		}
	}
	if q.Graph.Kind(id) != rdf.KindLiteral {
		if whole && !q.IsNamed(id) && summary.SortOf(rdf.Literal(words.Text(q.Graph.Term(id)))) == summary.Text {
			for _, k := range q.kindsOf(id) {
				add(k, graph.None, price+derived)
			}
		}
		return
	}
	seen := map[predicate]bool{}
	for predicate, holder := range q.holdersOf(id) {
		for _, k := range q.kindsOf(holder) {
			s := q.stepBy(k, predicate)
			add(k, predicate, price+q.rarity(holder, k)+when(s != nil && s.isColumn() && q.twin(s) != nil, secondBest))
		}
		if seen[predicate] {
			continue
		}
		seen[predicate] = true
		// A kind that has the column may be meant even if it never has this value: zero rows is an answer.
		if q.Role(predicate) > schema.Code && !q.calledOneOf(predicate, "identifier") {
			for _, s := range q.stepsBy(predicate) {
				add(s.from, predicate, price+secondBest)
			}
		}
	}
}

// kindsOf returns the kinds of a thing. A class or a predicate has none: its name is the schema's.
func (c *catalog) kindsOf(n graph.NodeID) (kinds []*kind) {
	if c.HasEdges(n) || c.HasInstances(n) {
		return nil
	}
	for _, class := range c.TypesOf(n) {
		kinds = append(kinds, c.kind(kindID{class: class}))
	}
	if kinds != nil {
		return kinds
	}
	var subject *kind // one role as a subject stands for all, since they go together
	for predicate := range graph.Runs(c.Graph.Out(n)) {
		if k := c.end(graph.None, predicate, false); c.Role(predicate) > schema.Alias && (subject == nil || k.size > subject.size) {
			subject = k
		}
	}
	if subject != nil {
		kinds = append(kinds, subject)
	}
	for predicate := range graph.Runs(c.Graph.In(n)) {
		kinds = append(kinds, c.end(graph.None, predicate, true))
	}
	return kinds
}

// rarity is the cost of taking a thing without a class in a role that it seldom plays: an actor as a writer.
func (c *catalog) rarity(n graph.NodeID, k *kind) cost.Cost {
	if k.class != graph.None || !k.role.Object {
		return 0
	}
	edges := len(graph.With(c.Graph.In(n), k.role.Predicate))
	return max(0, guessed-cost.Cost(bits.Len(uint(edges)))*unsaidWeak*2/3)
}
