package reading

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
)

// maxElementWords is the most words, stop words among them, that name one class or predicate.
const maxElementWords = 6

// elements returns a class term and a predicate term for each run of words that may name one.
func (r *reader) elements() []*Term {
	senses := make([][]sense, len(r.Words))
	candidates := make([][]graph.NodeID, len(r.Words))
	for i, w := range r.Words {
		if !w.Stop {
			senses[i], candidates[i] = r.senses(w)
		}
	}
	var terms []*Term
	for from, first := range r.Words {
		if first.Stop {
			continue
		}
		var run [][]sense
		for to := from + 1; to <= min(len(r.Words), from+maxElementWords); to++ {
			last := r.Words[to-1]
			if last.Stop {
				continue
			}
			if to > from+1 && (first.isClass || last.isClass || r.repeats(from, to-1)) {
				break
			}
			run = append(run, senses[to-1])
			plural := words.IsPlural(last.Key) && !last.isClass
			class, predicate := &Term{Kind: Class, From: from, To: to, Plural: plural}, &Term{Kind: Predicate, From: from, To: to, Plural: plural}
			r.offer(class, predicate, candidates[from], run)
			if to > from+1 {
				phrase := sensesOf(r.synonyms(r.keysOf(from, to)))
				r.offer(class, predicate, r.called(phrase), [][]sense{phrase})
			}
			if r.offerRelatives(predicate); first.isClass {
				predicate.Elements = nil
			}
			terms = appendFound(terms, class, predicate)
		}
	}
	return terms
}

// impliedTerm returns the predicates that the first word of a question implies, or nil.
func (r *reader) impliedTerm() *Term {
	if !r.question {
		return nil
	}
	senses := sensesOf(asTyped(words.Implied(r.Words[0].Key)...))
	predicate := &Term{Kind: Predicate, To: 1}
	r.offer(&Term{Kind: Class, To: 1}, predicate, r.called(senses), [][]sense{senses})
	if found := appendFound(nil, predicate); len(found) == 0 {
		return nil
	}
	return predicate
}

// repeats reports whether word i came before in the run. Said twice, a predicate is followed twice.
func (r *reader) repeats(from, i int) bool {
	return slices.ContainsFunc(r.Words[from:i], func(w *Word) bool { return w.Key == r.Words[i].Key })
}

func appendFound(terms []*Term, candidates ...*Term) []*Term {
	for _, t := range candidates {
		t.Floor = cost.Never
		for _, e := range t.Elements {
			t.Floor = min(t.Floor, e.Cost)
		}
		if len(t.Elements) > 0 {
			terms = append(terms, t)
		}
	}
	return terms
}

// offer adds to the two terms the candidates that a run of words names.
func (r *reader) offer(class, predicate *Term, candidates []graph.NodeID, run [][]sense) {
	var classes, predicates, inverses []offering
	for _, id := range candidates {
		if r.stopped() {
			return
		}
		best := Element{Cost: cost.Never}
		if len(run) == 1 && r.Words[class.From].id == id {
			best.Cost = 0
		}
		for _, name := range r.Schema.Names(id) {
			if c, said := r.nameCost(name, run, class); c < best.Cost {
				best = Element{Cost: c, Name: name, said: said, Pardon: r.pardonFor(name, class)}
			}
		}
		// An idle word is no guess at a longer name: "all" does not mean allValuesFrom.
		if len(run) == 1 && r.Words[class.From].Idle && best.Cost >= cost.Unsaid {
			continue
		}
		// Every entity has a type, so a guess at that predicate would always succeed.
		if best.Cost >= cost.Never || id == r.Schema.Type && best.Pardon != "" {
			continue
		}
		classes = append(classes, offering{id, r.asClass(best, class)})
		if keys := best.Name.Keys; len(keys) == 1 && r.Schema.HasEdges(id) {
			best.isVerb = r.Thesaurus.IsVerb(keys[0])
		}
		predicates = append(predicates, offering{id, best})
		best.Inverse = true
		for _, inverse := range r.Schema.Inverses(id) {
			inverses = append(inverses, offering{inverse, best})
		}
	}
	r.inherit(class, classes, r.Schema.Subclasses, r.Schema.HasInstances)
	class.isDeed = len(class.Elements) > 0 && r.isDeed(class)
	r.inherit(predicate, predicates, r.Schema.Subproperties, r.Schema.HasEdges)
	r.inherit(predicate, inverses, r.Schema.Subproperties, r.Schema.HasEdges)
}

// An offering is a class or a predicate that some words name, and how well.
type offering struct {
	id graph.NodeID
	Element
}

// inherit lets a term mean what is offered and what is below that, as far as it is in use. The best
// offering goes first, so that each node of the hierarchy need be visited only once.
func (r *reader) inherit(t *Term, offered []offering, h schema.Hierarchy, inUse func(graph.NodeID) bool) {
	slices.SortFunc(offered, func(a, b offering) int { return a.compare(b.Element) })
	seen := map[graph.NodeID]bool{}
	for _, o := range offered {
		if r.stopped() {
			return
		}
		if !o.Inverse && inUse(o.id) {
			t.add(o.id, o.Element)
		}
		o.Cost += cost.Inferred
		for id := range h.BelowExcept(seen, o.id) {
			if r.stopped() {
				return
			} else if inUse(id) {
				t.add(id, o.Element)
			}
		}
	}
}

// isDeed reports whether the last word of a class term is a verb that the names of its classes only
// come from, as "inhibits" is to Inhibition and "binds" to Binding.
func (r *reader) isDeed(class *Term) bool {
	w := r.Words[class.To-1]
	if w.isClass {
		return false
	}
	forms := append(words.Bases(w.Key), w.Key)
	for _, e := range class.Elements {
		if len(e.Name.Keys) == 0 || slices.ContainsFunc(forms, func(form string) bool { return slices.Contains(e.Name.Keys, form) }) {
			return false
		}
	}
	return true
}

const pastTense = cost.Inflection + cost.Doubt

// asClass doubts that a past tense names a class: "painted" has the stem of "painting".
func (r *reader) asClass(e Element, at *Term) Element {
	if key := r.Words[at.To-1].Key; strings.HasSuffix(key, "ed") && e.Pardon == "" && len(e.Name.Keys) > 0 && !slices.Contains(e.Name.Keys, key) {
		e.Cost, e.isVerb = e.Cost+pastTense, true
	}
	return e
}

// pardonFor says how the words of a term were forgiven to be taken for a name. Another ending is not
// worth telling.
func (r *reader) pardonFor(name schema.Name, at *Term) Pardon {
	for _, w := range r.Words[at.From:at.To] {
		has := func(key string) bool { return placesOf(name, []string{words.Stem(key)}) != 0 }
		if w.Stop || has(w.Key) || slices.ContainsFunc(words.Keys(w.Text), has) {
			continue
		}
		if i := slices.IndexFunc(w.variants, func(f form) bool { return has(f.Key) }); i >= 0 && !slices.ContainsFunc(words.Agents(w.Key), has) {
			return w.variants[i].pardon
		}
		return Synonym
	}
	return ""
}

// add lets the term mean a class or a predicate, unless it does so more cheaply already.
func (t *Term) add(id graph.NodeID, e Element) {
	if t.Elements == nil {
		t.Elements = map[graph.NodeID]Element{}
	}
	if old, ok := t.Elements[id]; !ok || e.compare(old) < 0 {
		t.Elements[id] = e
	}
}

// compare puts the cheaper first, and settles a tie by nothing that depends on ids.
func (e Element) compare(other Element) int {
	return cmp.Or(cmp.Compare(e.Cost, other.Cost), slices.Compare(e.Name.Keys, other.Name.Keys))
}

// nameCost returns what it costs to take a run of words for a name: each word must be in the name,
// and the name should have no others. The term only says where the run stands in the query.
func (r *reader) nameCost(name schema.Name, run [][]sense, at *Term) (total cost.Cost, said uint64) {
	for _, senses := range run {
		best, places := cost.Never, uint64(0)
		for _, s := range senses {
			if found := placesOf(name, s.stems); found != 0 && s.cost < best {
				best, places = s.cost, found
			}
		}
		if places == 0 {
			return cost.Never, 0
		}
		total, said = total+best, said|places
	}
	for i, key := range name.Keys {
		switch {
		case said>>i&1 != 0 || key == "id": // a foreign key, ArtistId, leads to the artist
		case r.question && slices.Contains(words.Implied(r.Words[0].Key), key):
		case isContent(key):
			total += cost.Unsaid
		case words.IsPreposition(key) && !slices.Contains(r.keysOf(max(at.From-1, 0), min(at.To+1, len(r.Words))), key):
			total += cost.StopWord / 2
		}
	}
	return total, said
}

// placesOf returns the set of the places in a name that have the stems, or 0 unless it has them all.
func placesOf(name schema.Name, stems []string) (places uint64) {
	for _, stem := range stems {
		at := slices.IndexFunc(name.Stems, func(own []string) bool { return slices.Contains(own, stem) })
		if at < 0 {
			return 0
		}
		places |= 1 << at
	}
	return places
}
