package reading

import (
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/schema/words"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// names returns a name term for each run of words that some text has all of. Stop words inside a run
// are not looked up: whether a text has them too is left to [Query.Fit].
func (r *reader) names(elements []*Term) []*Term {
	var content []int
	for i, w := range r.Words {
		if !w.Stop {
			content = append(content, i)
		}
	}
	terms := r.stopNames(len(content) == 0)
	// runs[i] has the hits of the run of the current length that begins at content[i].
	runs := make([][]Hit, len(content))
	for length := 1; length <= len(content); length++ {
		for i := 0; i+length <= len(content) && !r.stopped(); i++ {
			from, to := content[i], content[i+length-1]+1
			if length > 1 {
				runs[i] = r.extend(from, to, runs[i], runs[i+1])
			} else if !r.Words[from].isClass {
				runs[i] = r.Words[from].hits
			}
			if hits := r.union(runs[i], r.runAsOne(from, to)); len(hits) > 0 {
				terms = append(terms, r.nameTerm(from, to, hits, terms, elements))
			}
		}
	}
	return terms
}

// extend returns the hits of a run of words, given those without its last word and without its first.
func (r *reader) extend(from, to int, head, tail []Hit) []Hit {
	first, last := r.Words[from], r.Words[to-1]
	if first.isClass || last.isClass {
		return nil
	}
	if slices.ContainsFunc(r.Words[from:to-1], func(w *Word) bool { return w.Key == last.Key }) {
		return r.repeating(head, last)
	}
	if hits := r.intersect(head, last.hits); len(hits) > 0 {
		return hits
	}
	return r.union(r.forgiveBeside(head, last), r.forgiveBeside(tail, first))
}

// repeating returns the hits for a run that has w for a second time: those whose text has it twice.
// Of too many to read, it reads only those that have no other words.
func (r *reader) repeating(hits []Hit, w *Word) []Hit {
	if hits = spill.Clone(r.Account, hits); len(hits) > maxReread {
		hits = slices.DeleteFunc(hits, func(h Hit) bool { return !cost.IsWhole(h.share) })
	}
	var text Text
	return slices.DeleteFunc(hits, func(h Hit) bool {
		if r.stopped() {
			return true
		}
		text.Read(r.Paths.Graph, h.ID)
		once, _ := text.findRun(w, 0)
		_, twice := text.findRun(w, once.last+1)
		return !twice
	})
}

// runAsOne returns the hits of several words taken as one: written without spaces, or as an entry of
// the user's synonyms.
func (r *reader) runAsOne(from, to int) []Hit {
	const maxJoined = 3
	run := r.Words[from:to]
	if len(run) == 1 || slices.ContainsFunc(run, func(w *Word) bool { return w.isClass || w.quoted }) {
		return nil
	}
	keys, phrase := r.keysOf(from, to), new(Word)
	r.addRelatives(phrase, r.Thesaurus.Declared(keys...))
	if joined := strings.Join(keys, ""); len(keys) <= maxJoined && !words.HasDigit(joined) {
		r.addKeys(phrase, Typo, cost.Inflection, []string{joined})
	}
	run[0].variants = append(run[0].variants, phrase.variants...)
	return phrase.hits
}

func (r *reader) keysOf(from, to int) []string {
	var keys []string
	for _, w := range r.Words[from:to] {
		keys = append(keys, w.keys()...)
	}
	return keys
}

// nameTerm adds to each hit the cost of the words being only a part of its text. That depends on what
// else they could be: the names of fewer words, and the classes and predicates.
func (r *reader) nameTerm(from, to int, hits []Hit, shorter, elements []*Term) *Term {
	t := &Term{Kind: Name, From: from, To: to, Floor: cost.Never, Hits: spill.Make[Hit](r.Account, len(hits))}
	r.classify(t, hits)
	t.areNames = r.areNames(from, to, shorter)
	var doubt cost.Cost
	if t.isName || t.areNames {
		doubt += cost.Outshone
	}
	if slices.ContainsFunc(elements, func(e *Term) bool { return from <= e.From && e.To <= to && e.Floor <= cost.Unsaid }) {
		doubt += cost.Swallowed
	}
	for i, h := range hits {
		if !cost.IsWhole(h.share) {
			h.Cost += cost.Partial(h.share) + doubt
		}
		t.Hits[i], t.Floor = h, min(t.Floor, h.Cost)
	}
	if t.isWhole {
		r.preferExact(t)
	}
	return t
}

// classify notes what the words of a term are the whole of.
func (r *reader) classify(t *Term, hits []Hit) {
	var text Text
	for _, h := range hits {
		if h.Cost > 0 || !cost.IsWhole(h.share) {
			continue
		}
		if r.stopped() {
			return
		}
		if t.isWhole = true; !r.Schema.IsName(h.ID) {
			continue
		}
		t.isName, t.isLabel = true, t.isLabel || r.Paths.Graph.Kind(h.ID) == rdf.KindLiteral
		if !t.inOrder {
			text.Read(r.Paths.Graph, h.ID)
			t.inOrder = !r.Fit(t, &text).Scattered
		}
		if t.isLabel && t.inOrder {
			return
		}
	}
}

// AsValue returns what a hit costs more where its text is no name but a value or a description.
func (t *Term) AsValue(h Hit) cost.Cost {
	switch whole := cost.IsWhole(h.share); {
	case t.isLabel || (t.isName || t.areNames) && !whole:
		return cost.Mention
	case t.isWhole && !whole:
		return cost.Outshone
	}
	return 0
}

// areNames reports whether a run of words is whole names, one after another.
func (r *reader) areNames(from, to int, terms []*Term) bool {
	reached := WordSet(1) // the places, counted from the start of the run, where a name may begin
	for i := from; i < to; i++ {
		if reached.Has(i-from) && r.Words[i].Stop {
			reached |= 1 << (i + 1 - from)
		}
		for _, t := range terms {
			if t.From == i && t.isName && reached.Has(i-from) {
				reached |= 1 << (t.To - from)
			}
		}
	}
	return reached.Has(to - from)
}

// stopNames returns the runs of stop words that are the whole of a text, such as "The Who", and sets
// what it costs to leave each stop word unexplained. If the query has nothing else, then its stop
// words may also be a part of a text.
func (r *reader) stopNames(alone bool) []*Term {
	var terms []*Term
	for from, w := range r.Words {
		if w.Stop {
			w.Unexplained = max(w.Unexplained, cost.StopWord)
		}
		for to := from + 1; to <= len(r.Words) && r.Words[to-1].Stop && (from > 0 || !r.question || alone); to++ {
			hits := r.keyHits(postings.Phrase(r.keysOf(from, to)), 0)
			if len(hits) == 0 {
				continue
			}
			terms = append(terms, r.nameTerm(from, to, hits, nil, nil))
			if from > 0 && w.isCapitalized() || to-from > 1 && !r.question {
				for _, part := range r.Words[from:to] {
					part.Unexplained = cost.Emphasis / cost.Cost(to-from)
				}
			}
		}
	}
	if alone && len(terms) == 0 && len(r.Words) > 0 {
		phrase := newWord(r.Phrase(&Term{To: len(r.Words)}))
		hits := r.exactHits(phrase)
		for i := range hits {
			hits[i].share = min(hits[i].share, 0.5)
		}
		if len(hits) > 0 {
			terms = append(terms, r.nameTerm(0, len(r.Words), hits, nil, nil))
		}
	}
	return terms
}

// Phrase returns the words of a term as they were typed.
func (q *Query) Phrase(t *Term) string {
	var texts []string
	for _, w := range q.Words[t.From:t.To] {
		texts = append(texts, w.Text)
	}
	return strings.Join(texts, " ")
}
