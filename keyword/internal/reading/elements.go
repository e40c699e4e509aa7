package reading

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/keyword/internal/cost"
	"github.com/keytrail/keytrail/keyword/internal/postings"
	"github.com/keytrail/keytrail/keyword/internal/schema"
	"github.com/keytrail/keytrail/keyword/internal/thesaurus"
	"github.com/keytrail/keytrail/keyword/internal/words"
)

// maxElementWords is the most words, stop words among them, that name one class or predicate.
const maxElementWords = 6

// A sense is one way to take a word as part of the name of a class or a predicate.
type sense struct {
	stems []string // all of which the name must have
	cost  cost.Cost
}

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
			class, predicate := &Term{Kind: Class, From: from, To: to, Plural: words.IsPlural(last.Key) && !last.isClass}, &Term{Kind: Predicate, From: from, To: to}
			r.offer(class, predicate, candidates[from], run)
			if to > from+1 {
				phrase := sensesOf(r.synonyms(r.keysOf(from, to)))
				r.offer(class, predicate, r.called(phrase), [][]sense{phrase})
			}
			if first.isClass {
				predicate.Elements = nil
			}
			terms = appendFound(terms, class, predicate)
		}
	}
	return terms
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

// senses returns the ways to take a word, and the classes and predicates that they lead to.
func (r *reader) senses(w *Word) ([]sense, []graph.NodeID) {
	if id := r.Paths.Graph.Lookup(w.iri()); id != graph.None {
		return nil, []graph.NodeID{id}
	}
	senses := sensesOf(asTyped(w.Text, w.Key))
	if w.quoted {
		return senses, r.called(senses)
	}
	senses = sensesOf(append(asTyped(w.Text, w.Key), asTyped(r.Thesaurus.IrregularBases(w.Key)...)...))
	candidates := r.called(senses)
	others := sensesOf(r.kin(w))
	if slices.ContainsFunc(candidates, func(id graph.NodeID) bool { return r.isWholeName(id, senses) }) {
		for i := range others {
			others[i].cost += cost.Doubt
		}
	}
	senses, candidates = append(senses, others...), append(candidates, r.called(others)...)
	if len(candidates) == 0 {
		senses = append(sensesOf(r.Thesaurus.Related(w.Key)), r.longerStems(w)...)
		candidates = r.called(senses)
	}
	slices.Sort(candidates)
	return senses, slices.Compact(candidates)
}

// isWholeName reports whether one word, in one of its senses, is all of a name of an element.
func (r *reader) isWholeName(id graph.NodeID, senses []sense) bool {
	return slices.ContainsFunc(r.Schema.Names(id), func(name schema.Name) bool {
		c, _ := r.nameCost(name, [][]sense{senses}, new(Term))
		return c < cost.Unsaid
	})
}

func asTyped(texts ...string) []thesaurus.Relative {
	all := make([]thesaurus.Relative, len(texts))
	for i, text := range texts {
		all[i].Text = text
	}
	return all
}

// kin returns the words that come close to w: its doer or its deed, its corrections and its synonyms.
func (r *reader) kin(w *Word) []thesaurus.Relative {
	var kin []thesaurus.Relative
	for _, agent := range words.Agents(w.Key) {
		kin = append(kin, thesaurus.Relative{Text: agent, Cost: cost.Inflection})
	}
	for _, f := range w.variants {
		if f.pardon == Typo || f.pardon == Completion {
			kin = append(kin, thesaurus.Relative{Text: f.Text, Cost: f.cost})
		}
	}
	return append(kin, r.synonyms(w.keys())...)
}

// longerStems returns the stems in templates that begin with w's, as expertise does with expert.
func (r *reader) longerStems(w *Word) []sense {
	const minStem = 5
	stem := words.Stem(w.Key)
	if len(stem) < minStem {
		return nil
	}
	longer, err := r.Text.Completions(postings.Templates, stem, maxForms)
	r.note(err)
	senses := make([]sense, len(longer))
	for i := range longer {
		senses[i] = sense{longer[i : i+1], cost.Related}
	}
	return senses
}

func (r *reader) synonyms(keys []string) []thesaurus.Relative {
	return append(r.Thesaurus.Declared(keys...), r.Thesaurus.Everyday(keys...)...)
}

func sensesOf(relatives []thesaurus.Relative) []sense {
	var senses []sense
	for _, relative := range relatives[:min(len(relatives), maxForms)] {
		s := sense{cost: relative.Cost}
		for _, key := range words.Keys(relative.Text) {
			if isContent(key) {
				s.stems = append(s.stems, words.Stem(key))
			}
		}
		known := func(other sense) bool { return other.cost <= s.cost && slices.Equal(other.stems, s.stems) }
		if len(s.stems) > 0 && !slices.ContainsFunc(senses, known) {
			senses = append(senses, s)
		}
	}
	return senses
}

// called returns the classes and predicates that may be called by one of the senses. A word selects
// the templates that have it, and those give the predicates: no edge is looked at.
func (r *reader) called(senses []sense) []graph.NodeID {
	var ids []graph.NodeID
	for _, s := range senses {
		stem := s.stems[0]
		ids = append(ids, r.Schema.Called(stem)...)
		selected, err := r.Text.Postings(postings.Templates, stem)
		r.note(err)
		seen := map[graph.NodeID]bool{}
		for _, p := range selected {
			template, _ := r.Paths.Templates.Get(graph.TemplateID(p.ID))
			for _, predicate := range template.Predicates {
				if !seen[predicate] && r.Schema.IsCalled(predicate, stem) {
					ids = append(ids, predicate)
				}
				seen[predicate] = true
			}
		}
	}
	slices.Sort(ids)
	return slices.DeleteFunc(slices.Compact(ids), func(id graph.NodeID) bool { return !r.Schema.InUse(id) })
}

// offer adds to the two terms the candidates that a run of words names.
func (r *reader) offer(class, predicate *Term, candidates []graph.NodeID, run [][]sense) {
	for _, id := range candidates {
		best := Element{Cost: cost.Never}
		if len(run) == 1 && r.Words[class.From].iri() == r.Paths.Graph.Term(id) {
			best.Cost = 0
		}
		for _, name := range r.Schema.Names(id) {
			if c, said := r.nameCost(name, run, class); c < best.Cost {
				best = Element{Cost: c, Name: name, said: said, Pardon: r.pardonFor(name, class)}
			}
		}
		// Every entity has a type, so a guess at that predicate would always succeed.
		if best.Cost >= cost.Never || id == r.Schema.Type && best.Pardon != "" {
			continue
		}
		same, inverse := r.Schema.Predicates(id)
		class.add(id, best, r.Schema.Classes(id))
		predicate.add(id, best, same)
		best.Inverse = true
		predicate.add(graph.None, best, inverse)
	}
}

// pardonFor says how the words of a term were forgiven to be taken for a name. Another ending is not
// worth telling.
func (r *reader) pardonFor(name schema.Name, at *Term) Pardon {
	for _, w := range r.Words[at.From:at.To] {
		has := func(key string) bool { return placesOf(name, []string{words.Stem(key)}) != 0 }
		if w.Stop || has(w.Key) || slices.ContainsFunc(words.Keys(w.Text), has) {
			continue
		}
		if i := slices.IndexFunc(w.variants, func(f form) bool { return has(f.Key) }); i >= 0 {
			return w.variants[i].pardon
		}
		return Synonym
	}
	return ""
}

// add lets the term mean each of ids, which is the named one or follows from it.
func (t *Term) add(named graph.NodeID, e Element, ids []graph.NodeID) {
	for _, id := range ids {
		e := e
		if id != named {
			e.Cost += cost.Inferred
		}
		if t.Elements == nil {
			t.Elements = map[graph.NodeID]Element{}
		}
		if old, ok := t.Elements[id]; !ok || e.compare(old) < 0 {
			t.Elements[id] = e
		}
	}
}

// compare puts the cheaper first, and settles a tie by nothing that depends on ids.
func (e Element) compare(other Element) int {
	if e.Cost != other.Cost {
		return int(e.Cost - other.Cost)
	}
	return slices.Compare(e.Name.Keys, other.Name.Keys)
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
