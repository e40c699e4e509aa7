package ask

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// A matcher finds the runs of tokens that name a class or a predicate.
type matcher struct {
	*question
	forms []map[string]cost.Cost // for each token, the stems that it may stand for
	costs map[string][]cost.Cost // by word of a name, the cost of taking each token for it; nil if none can be
	found map[span]*tag

	// Words that are a whole name are seldom meant as a part of another.
	whole   map[[2]int]bool
	partial map[partialMatch]bool
}

type partialMatch struct {
	span
	id graph.NodeID
}

type span struct {
	from, to int
	class    class
}

// tagSchema tags the kinds and the steps.
func (q *question) tagSchema() {
	m := &matcher{question: q, costs: map[string][]cost.Cost{}, found: map[span]*tag{}, whole: map[[2]int]bool{}, partial: map[partialMatch]bool{}}
	for i := range q.tokens {
		m.forms = append(m.forms, q.formsOf(i))
	}
	classes := m.classes()
	for _, class := range classes {
		m.match(class, aKind)
	}
	for _, predicate := range q.predicates() {
		if predicate != q.Type && !q.isMember(predicate) {
			m.match(predicate, aStep)
		}
	}
	m.matchBroader(classes)
	const most = 10
	inOrder := func(a, b span) int { return cmp.Or(a.from-b.from, a.to-b.to, cmp.Compare(a.class, b.class)) }
	for _, at := range slices.SortedFunc(maps.Keys(m.found), inOrder) {
		t, term := m.found[at], q.Graph.Term
		isWhole := m.whole[[2]int{at.from, at.to}]
		for i, k := range t.kinds {
			t.kinds[i].cost += when(isWhole && (k.cost >= cost.Synonym || k.cost > derived && m.partial[partialMatch{at, k.item.class}]), awkward)
		}
		for i, p := range t.predicates {
			isSynonym := p.cost >= cost.Synonym && !m.partial[partialMatch{at, p.item}] && !m.called(p.item, words.Stem(q.key(at.from)))
			t.predicates[i].cost += when(isWhole && isSynonym, awkward+guessed)
		}
		for i, p := range t.predicates {
			t.predicates[i].cost += when(isWhole && m.partial[partialMatch{at, p.item}] && !english().is(q.key(at.from), wWeak, wGeneric), awkward)
		}
		if k := m.found[span{at.from, at.to, aKind}]; k != nil && isWhole && k.cost <= perTag+derived {
			for i, p := range t.predicates {
				t.predicates[i].cost += when(p.cost > 0 && m.partial[partialMatch{at, p.item}], awkward)
			}
		}
		if t.class == aKind {
			slices.SortFunc(t.kinds, func(a, b scored[*kind]) int {
				return cmp.Or(b.item.size-a.item.size, cmp.Compare(term(a.item.class), term(b.item.class)))
			})
			t.kinds, t.cost = relative(t.kinds, most)
		} else {
			slices.SortFunc(t.predicates, func(a, b scored[graph.NodeID]) int {
				return cmp.Or(q.Graph.PairCount(b.item)-q.Graph.PairCount(a.item), cmp.Compare(term(a.item), term(b.item)))
			})
			t.predicates, t.cost = relative(t.predicates, 4*most)
		}
		// A synonym never beats the word itself, where that is a value.
		isValue := func(s scored[*tag]) bool {
			return s.item.class == aValue && s.item.to == t.to && s.item.cost <= perTag+asValue
		}
		t.cost += when(t.cost >= cost.Synonym && slices.ContainsFunc(q.tags[t.from], isValue), awkward)
		q.inflect(t)
		q.add(t)
	}
	q.tagRoles()
}

// inflect notes whether the words of a kind or a step are a verb, and whether they are a plural.
func (q *question) inflect(t *tag) {
	last := t.to - 1 // that is no small word
	for last > t.from && words.IsStop(q.key(last)) {
		last--
	}
	t.plural = words.IsPlural(q.key(last)) || q.key(last) == "people"
	isSpeltSo := t.class == aStep && !hasEnding(q.key(last), "ed", "ing") && last == t.to-1 && t.cost == 0 && !q.followsAuxiliary(last)
	switch {
	case q.looksLikeVerb(last) && (last == t.from || last < t.to-1) && !isSpeltSo:
		t.verb = true
	case q.key(t.to-1) == "of": // "what is it part of?"
		t.verb = q.key(t.to) == "" || q.key(t.to) == "."
	case last < t.to-1: // "reports to", but "the date valid to"
		t.verb = !english().is(q.key(t.from-1), wArticle, wTheir)
	default: // "compatible with"
		t.verb = last == t.from && q.uses[last].Adjective > 0 && q.uses[last].Noun == 0 && words.IsPreposition(q.key(t.to))
	}
}

// tagRoles tags a link together with the kind that it leads to, which says nothing more: "parent company",
// "narrower concepts".
func (q *question) tagRoles() {
	for _, tags := range q.tags {
		for _, link := range tags {
			t := link.item
			if t.class != aStep || t.verb || t.plural || t.cost > perTag+derived || t.to == len(q.tokens) || q.key(t.to-1) == "of" {
				continue
			}
			for _, next := range q.tags[t.to] {
				k := next.item
				if k.class != aKind || k.verb || k.cost > perTag+derived {
					continue
				}
				leading := slices.DeleteFunc(slices.Clone(t.predicates), func(p scored[predicate]) bool {
					return p.cost > 0 || !slices.ContainsFunc(q.stepsBy(p.item), func(s *step) bool { return q.fits(s.to, k.kinds[0].item) })
				})
				if len(leading) > 0 {
					q.add(&tag{class: aStep, from: t.from, to: k.to, cost: t.cost + k.cost - 2*perTag, predicates: leading, plural: k.plural})
				}
			}
		}
	}
}

// classes returns the classes that the question's words may name.
func (m *matcher) classes() []graph.NodeID {
	const few = 256
	classes := map[graph.NodeID]bool{}
	// Where classes are few, all are tried, which finds those that are misspelt or cut short too.
	for _, predicate := range m.Graph.Predicates() {
		for class := range m.summary.Owners(predicate) {
			if classes[class] = true; len(classes) > few {
				break
			}
		}
		if len(classes) > few {
			clear(classes)
			break
		}
	}
	for _, forms := range m.forms {
		for stem := range forms {
			if lemma, ok := strings.CutPrefix(stem, lemmaMark); ok {
				stem = words.Stem(lemma)
			}
			called := m.Called(stem)
			// Those with the shortest names are the likeliest.
			slices.SortStableFunc(called, func(a, b graph.NodeID) int { return len(m.Names(a)[0].Keys) - len(m.Names(b)[0].Keys) })
			for _, id := range called[:min(len(called), few)] {
				classes[id] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Collect(maps.Keys(classes)), func(id graph.NodeID) bool { return m.Graph.Kind(id) != rdf.KindIRI })
}

// match tags each run of tokens that says some of a name of a class or a predicate, in any order.
func (m *matcher) match(id graph.NodeID, c class) {
	for _, n := range m.namesOf(id) {
		isSaid := func(w nameWord) bool { return !words.IsStop(w.key) && m.costsOf(w) != nil }
		isSaidShort := func(t token) bool { return saysLongForm(t.key, n, make([]bool, len(n))) }
		if len(n) > 16 || !slices.ContainsFunc(n, isSaid) && !slices.ContainsFunc(m.tokens, isSaidShort) {
			continue
		}
		for from := range m.tokens {
			said, price := make([]bool, len(n)), cost.Cost(0)
			for i := from; i < len(m.tokens); i++ {
				if saysLongForm(m.key(i), n, said) {
					m.note(span{from, i + 1, c}, id, n, said, price)
					continue
				}
				best, least := -1, failed
				for j, w := range n {
					if costs := m.costsOf(w); !said[j] && costs != nil && costs[i] < least {
						best, least = j, costs[i]
					}
				}
				if best < 0 && i > from && slices.Contains([]string{"of", "the", "in"}, m.key(i)) {
					price += unsaidWeak
					continue
				} else if best < 0 || i == from && words.IsStop(n[best].key) {
					break
				}
				said[best], price = true, price+least
				// A run ends in a small word only where the name does: "reports to".
				if !words.IsStop(n[best].key) || best == len(n)-1 {
					m.note(span{from, i + 1, c}, id, n, said, price)
				}
			}
		}
	}
}

// saysLongForm reports whether a key stands for several words of a name, as "surname" does, and marks them as said.
func saysLongForm(key string, n name, said []bool) bool {
	long := english().long[strings.TrimSuffix(key, "s")]
	for at := 0; len(long) > 1 && at+len(long) <= len(n); at++ {
		if !said[at] && slices.EqualFunc(n[at:at+len(long)], long, func(w nameWord, key string) bool { return w.key == key }) {
			copy(said[at:], slices.Repeat([]bool{true}, len(long)))
			return true
		}
	}
	return false
}

// note adds a candidate to the tag of a span, with the cost of what its name has that the span lacks.
func (m *matcher) note(at span, id graph.NodeID, n name, said []bool, price cost.Cost) {
	var s *step
	distant := price > cost.Synonym+derived+cost.RareSense
	if at.class == aKind && m.kind(kindID{class: id}).size == 0 {
		return
	} else if at.class == aStep {
		if len(m.stepsBy(id)) == 0 {
			return
		}
		s = m.stepsBy(id)[0]
	}
	x := english()
	telling, complete, saysKey := false, true, false
	for i, w := range n {
		isKey := w.isKey()
		switch {
		case words.IsStop(w.key):
		case said[i]:
			telling, saysKey = telling || s == nil || !m.repeats(w, s.from), saysKey || isKey
		case s != nil && (m.repeats(w, s.from) || isKey && !s.isColumn()):
		case s == nil:
			if !x.is(w.key+"s", wEverything) && !x.is(w.key, wEverything) { // a table of festival details is one of festivals
				complete, price = false, price+unsaid+when(m.costsOf(w) == nil && !x.is(w.key, wGeneric, wWeak), lessUsual)
			}
		case x.is(w.key, wGeneric, wWeak) || x.units[w.key] != nil || len(w.key) < 3 || slices.Contains(m.costsOf(w), 0):
			complete, price = false, price+unsaidWeak
		default:
			complete, price = false, price+unsaid
		}
	}
	if s != nil {
		leadsToNamesake := !s.isColumn() && !slices.ContainsFunc(n, func(w nameWord) bool {
			return !words.IsStop(w.key) && !w.isKey() && !m.repeats(w, s.to)
		})
		if leadsToNamesake && m.isOnlyLink(s) && !m.fits(s.from, s.to) && len(m.stepsBy(id)) < maxOwners {
			return // the kind says as much
		}
		if s.isColumn() && !saysKey && slices.ContainsFunc(n, nameWord.isKey) && m.twin(s) != nil {
			return // "employees" are no employee id
		}
		if s.holdsNumbers() && at.to == at.from+1 && price >= shortened && words.IsDoer(m.key(at.from)) && !m.called(id, words.Stem(m.key(at.from))) {
			return // a scorer is no score
		}
		// "the number of trains" counts them, though a train has a number.
		counts := m.key(at.from) == "number" && m.key(at.from+1) == "of" && n[0].key != "number" ||
			at.from == 0 && m.key(0) == "name" && x.is(m.key(1), wArticle, wFiller) // and "name the trains" lists them
		// "the total cost of orders" adds them up, though each has a total cost.
		adds := m.key(at.from) == "total" && at.to > at.from+1 && x.is(m.key(at.to), wOf, wIn) && x.is(cmp.Or(m.key(at.from-1), "the"), wArticle) &&
			!slices.ContainsFunc(m.tokens, func(t token) bool { return x.is(t.key, wAnd, wEach, wSort) })
		price += when(adds, guessed) + when(!telling && s.isColumn(), secondBest) + when(!telling && !complete, awkward) +
			when(leadsToNamesake, 2*secondBest) + when(counts, awkward) +
			when(!s.isColumn() && saysKey, secondBest) + when(s.isColumn() && !saysKey && m.twin(s) != nil, 3*secondBest)
	}
	isListed := x.is(m.key(at.to), wAnd, wOr) || m.key(at.to) == ","
	if x.adjectives[m.key(at.from)] != nil && at.to == at.from+1 && !complete && !isListed {
		return // "first" is no first name, unless as in "first and last name"
	}
	if at.to == at.from+1 && m.key(at.from) == "same" {
		return // it compares, and is no sameAs
	}
	if at.to == at.from+1 && !complete && x.is(m.key(at.from), wSum, wAverage) && x.is(m.key(at.to), wWeak) {
		return // the total area is no total cost
	}
	price += when(at.to == at.from+1 && x.isFunctionWord(m.key(at.from)), when(!complete && !isListed, guessed)+unsaidWeak)
	// A distant synonym must say the whole name.
	if price > absentValue || !complete && distant {
		return
	}
	if s != nil && !saysKey && telling && m.namesItsKind(s, n, said) { // a bank's key is its branch id, so a branch is a bank
		at.class, id, s, price = aKind, s.from.class, nil, price-unsaid+secondBest
	}
	if complete && price <= derived {
		m.whole[[2]int{at.from, at.to}] = true
	} else if !complete {
		m.partial[partialMatch{at, id}] = true
	}
	t := m.found[at]
	if t == nil {
		t = &tag{class: at.class, from: at.from, to: at.to}
		m.found[at] = t
	}
	if s == nil {
		t.kinds = lowest(t.kinds, m.kind(kindID{class: id}), price)
	} else {
		t.predicates = lowest(t.predicates, id, price)
	}
}

// lowest adds a candidate to a list, or lowers its cost there.
func lowest[T comparable](list []scored[T], item T, c cost.Cost) []scored[T] {
	if i := slices.IndexFunc(list, func(s scored[T]) bool { return s.item == item }); i >= 0 {
		list[i].cost = min(list[i].cost, c)
		return list
	}
	return append(list, scored[T]{item, c})
}

// matchBroader tags a noun that names nothing with the kinds that it is a broader word for: "companies" where
// the graph has manufacturers.
func (m *matcher) matchBroader(classes []graph.NodeID) {
	const most = 32
	for i, t := range m.tokens {
		at := span{i, i + 1, aKind}
		if slices.Contains(english().nouns["somebody"], t.key) && m.found[at] == nil && len(classes) <= most {
			for _, class := range classes {
				if k := m.kind(kindID{class: class}); k.size > 0 && m.isPerson(k) {
					m.note(at, class, nil, nil, cost.Synonym+derived)
				}
			}
		}
		isPlaced := len(english().classes[t.key]) > 0 || m.found[at] != nil || m.found[span{i, i + 1, aStep}] != nil
		if isPlaced || t.proper || m.uses[i].Noun <= m.uses[i].Verb || len(classes) > most {
			continue
		}
		for _, class := range classes {
			n := m.namesOf(class)
			if len(n) > 0 && slices.ContainsFunc(m.Thesaurus().Broader(singular(n[0][len(n[0])-1].key)), func(noun string) bool {
				return cmp.Or(m.forms[i][words.Stem(noun)], failed) <= cost.Synonym
			}) {
				m.note(at, class, nil, nil, cost.Related)
			}
		}
	}
}

// namesItsKind reports whether a column is its kind's key, and all of its name but the "id" has been said.
func (m *matcher) namesItsKind(s *step, n name, said []bool) bool {
	last := len(n) - 1
	isKey := s.isColumn() && last > 0 && n[last].key == "identifier" && s.from.class != graph.None && m.twin(s) == nil
	return isKey && !slices.Contains(said[:last], false) &&
		slices.ContainsFunc(m.steps(s.from), func(in *step) bool { return in.inverse && slices.ContainsFunc(m.namesOf(in.predicate), n.equal) })
}
