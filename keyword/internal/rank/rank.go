// Package rank scores the trees that package join finds, and keeps searching until the best are sure.
package rank

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// Parts are the parts of an answer's cost. The weights are in package cost.
type Parts struct {
	Reading   cost.Cost // the number of separate names, and the words left out
	Words     cost.Cost // how well the words match, and how much the texts are names
	Edges     cost.Cost // the size of the connection
	Hubs      cost.Cost // the degrees of the nodes that it passes through
	Shape     cost.Cost // how well it fits the order and number of the words
	Obscurity cost.Cost // the fewness of the named entities' edges
}

// Total returns the cost.
func (p Parts) Total() cost.Cost {
	return p.Reading + p.Words + p.Edges + p.Hubs + p.Shape + p.Obscurity
}

// A scorer scores the trees of one query.
type scorer struct {
	job   *join.Job
	query *reading.Query
	view  *schema.View
	graph *graph.Graph
	text  reading.Text
	fits  map[fitKey]reading.Fit
}

type fitKey struct {
	term *reading.Term
	text graph.NodeID
}

// bound and finishScore are the ranking function. The first has the parts that are quick to work out,
// which are enough to drop most trees. It is never less than the tree's own cost, by which trees are found.
func (s *scorer) bound(t *join.Tree) Parts {
	return Parts{
		Reading:   t.Reading.Cost,
		Words:     t.Cost - t.Reading.Cost - t.Links - t.Hubs - t.Obscurity,
		Edges:     t.Links,
		Hubs:      t.Hubs,
		Obscurity: t.Obscurity,
	}
}

// finishScore adds the parts for which texts must be read, or the steps compared.
func (s *scorer) finishScore(t *join.Tree, p *Parts) {
	p.Words += s.wording(t) + s.reuse(t)
	p.Hubs += s.crowds(t)
	p.Shape += s.directions(t) + s.focus(t)
}

// wording is the cost of what the index cannot tell: the order of the words, accents and stop words.
func (s *scorer) wording(t *join.Tree) (total cost.Cost) {
	if t.Reading.Count(reading.Name) == 0 {
		return 0 // its stop words are in the cost of the reading
	}
	var explained reading.WordSet
	for i, term := range t.Reading.Terms {
		if term.Kind != reading.Name {
			continue
		}
		key := fitKey{term, t.Covers[i].Text()}
		f, ok := s.fits[key]
		if !ok {
			const bytesPerEdge = 8
			s.job.Count(len(s.graph.Term(key.text)) / bytesPerEdge)
			s.text.Read(s.graph, key.text)
			f = s.query.Fit(term, &s.text)
			s.fits[key] = f
		}
		total, explained = total+f.Cost, explained|f.Explained
		// Words that merely occur in one description are no more one thing than two names are.
		if p := t.Covers[i].Triple.P; f.Scattered && p != graph.None && s.view.Role(p) == schema.Value {
			total += cost.Name
		}
	}
	for i, w := range s.query.Words {
		if !explained.Has(i) {
			total += w.Unexplained
		}
	}
	return total
}

// reuse is the cost of two names that share a word being found in one text. A word that is typed twice names
// two things, as in "York Minster York".
func (s *scorer) reuse(t *join.Tree) (total cost.Cost) {
	terms := t.Reading.Terms
	for j, second := range terms {
		for i, first := range terms[:j] {
			if first.Kind == reading.Name && second.Kind == reading.Name && t.Covers[i].Triple == t.Covers[j].Triple && s.shareWord(first, second) {
				total += cost.Emphasis // in effect, one of the two is left out
			}
		}
	}
	return total
}

func (s *scorer) shareWord(a, b *reading.Term) bool {
	return slices.ContainsFunc(s.query.Words[a.From:a.To], func(w *reading.Word) bool {
		return !w.Stop && slices.ContainsFunc(s.query.Words[b.From:b.To], func(v *reading.Word) bool { return v.Key == w.Key })
	})
}

// crowds is the cost of the nodes where two edges of the same predicate and direction meet, and which
// no word names.
func (s *scorer) crowds(t *join.Tree) (total cost.Cost) {
	if len(t.Steps) < 2 {
		return 0
	}
	// Which of parallel edges a search takes depends on ids, so those that the answer shows are counted.
	steps := slices.Clone(t.Steps)
	for i, step := range steps {
		if !slices.ContainsFunc(t.Covers, func(c join.Cover) bool { return c.Triple == step }) {
			steps[i] = firstParallel(s.view, step)
		}
	}
	for i, a := range steps {
		at := slices.IndexFunc(steps[:i], func(b graph.Triple) bool { return a.P == b.P && (a.S == b.S || a.O == b.O) })
		if at < 0 {
			continue
		}
		if a.S == steps[at].S && !s.isCalled(t, a.S) {
			total += s.crowd(a.S, s.graph.Out(a.S), a.P)
		} else if a.O == steps[at].O && !s.isCalled(t, a.O) {
			total += s.crowd(a.O, s.graph.In(a.O), a.P)
		}
	}
	return total
}

// crowd is the cost of the crowd that a predicate leads to n, among those edges of n. If none has it,
// the facts go through plumbing, and all edges of n stand in for them.
func (s *scorer) crowd(n graph.NodeID, edges []graph.Edge, p graph.NodeID) cost.Cost {
	size := len(graph.With(edges, p))
	if size == 0 {
		size = s.view.Degree(n)
	}
	return cost.Crowd(size, max(size, s.graph.PairCount(p)))
}
