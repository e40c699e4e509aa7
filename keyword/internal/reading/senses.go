package reading

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// A sense is one way to take a word as part of the name of a class or a predicate.
type sense struct {
	stems []string // all of which the name must have
	cost  cost.Cost
}

// senses returns the ways to take a word, and the classes and predicates that they lead to.
func (r *reader) senses(w *Word) ([]sense, []graph.NodeID) {
	if w.id != graph.None {
		return nil, []graph.NodeID{w.id}
	}
	senses := sensesOf(asTyped(w.Text, w.Key))
	if w.quoted {
		return senses, r.called(senses)
	}
	senses = sensesOf(append(asTyped(w.Text, w.Key), asTyped(r.Thesaurus.IrregularBases(w.Key)...)...))
	candidates := r.called(senses)
	if w.Idle || namesAHierarchy(w.Key) {
		return senses, candidates
	}
	// Where the word itself is a name or a value, it is more likely meant as that than as a synonym.
	var displaced cost.Cost
	if !w.isClass && r.isValue(w) {
		displaced = cost.Displaced
	}
	others := sensesOf(append(r.kin(w), dearer(r.synonyms(w.keys()), displaced)...))
	if slices.ContainsFunc(candidates, func(id graph.NodeID) bool { return r.stopped() || r.isWholeName(id, senses) }) {
		for i := range others {
			others[i].cost += cost.Doubt
		}
	}
	senses, candidates = append(senses, others...), append(candidates, r.called(others)...)
	if len(candidates) == 0 {
		senses = slices.Concat(r.Memo.related(r.Thesaurus, w.Key), r.longerStems(w))
		for i := range senses {
			senses[i].cost += displaced
		}
		candidates = r.called(senses)
	}
	slices.Sort(candidates)
	return senses, slices.Compact(candidates)
}

// isValue reports whether the word, as it was typed, is all of the name or the value of something that
// is no class and no predicate.
func (r *reader) isValue(w *Word) bool {
	g := r.Paths.Graph
	isThing := func(n graph.NodeID) bool {
		return g.IsNode(n) && !r.Schema.HasEdges(n) && !r.Schema.HasInstances(n) && len(r.Schema.Subclasses.Children(n)) == 0
	}
	return slices.ContainsFunc(w.hits, func(h Hit) bool {
		switch {
		case h.Cost > 0 || !cost.IsWhole(h.share) || r.stopped():
			return false
		case g.Kind(h.ID) != rdf.KindLiteral:
			return isThing(h.ID)
		}
		return slices.ContainsFunc(g.In(h.ID), func(e graph.Edge) bool { return isThing(e.Node()) })
	})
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

// kin returns the words that come close to w: its doer or its deed, and its corrections.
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
	return kin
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
		if r.stopped() {
			return nil
		}
		stem := s.stems[0]
		ids = append(ids, r.Schema.Called(stem)...)
		selected, err := r.Text.Postings(r.Account, postings.Templates, stem)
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
	return r.Schema.KeepInUse(r.ctx, slices.Compact(ids))
}
