// Package rank scores the trees that package join finds, and keeps searching until the best are sure.
package rank

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/keyword/internal/cost"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
	"github.com/keytrail/keytrail/keyword/internal/schema"
	"github.com/keytrail/keytrail/keyword/internal/words"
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
	query  *reading.Query
	schema *schema.Schema
	graph  *graph.Graph
	text   reading.Text
	fits   map[fitKey]fit
}

type fitKey struct {
	term *reading.Term
	text graph.NodeID
}

type fit struct {
	cost      cost.Cost
	explained reading.WordSet
}

// score is the ranking function. It is never less than the tree's own cost, by which trees are found.
func (s *scorer) score(t *join.Tree) Parts {
	matches := t.Cost - t.Reading.Cost - t.Links - t.Hubs
	return Parts{
		Reading:   t.Reading.Cost,
		Words:     matches + s.wording(t),
		Edges:     t.Links,
		Hubs:      t.Hubs + s.crowds(t),
		Shape:     s.directions(t) + s.focus(t),
		Obscurity: s.obscurity(t),
	}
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
			s.text.Read(s.graph, key.text)
			f.cost, f.explained = s.query.Fit(term, &s.text)
			s.fits[key] = f
		}
		total, explained = total+f.cost, explained|f.explained
		// Words that merely occur in one description are no more one thing than two names are.
		if p := t.Covers[i].Triple.P; f.cost >= cost.Scattered && p != graph.None && s.schema.Role(p) == schema.Value {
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

// crowds is the cost of the nodes where two edges of the same predicate and direction meet, and which
// no word names.
func (s *scorer) crowds(t *join.Tree) (total cost.Cost) {
	for i, a := range t.Steps {
		at := slices.IndexFunc(t.Steps[:i], func(b graph.Triple) bool { return a.P == b.P && (a.S == b.S || a.O == b.O) })
		if at < 0 {
			continue
		}
		if a.S == t.Steps[at].S && !s.isCalled(t, a.S) {
			total += cost.Crowd(len(graph.With(s.graph.Out(a.S), a.P)), s.graph.PairCount(a.P))
		} else if a.O == t.Steps[at].O && !s.isCalled(t, a.O) {
			total += cost.Crowd(len(graph.With(s.graph.In(a.O), a.P)), s.graph.PairCount(a.P))
		}
	}
	return total
}

// directions is the cost of following predicates from the one name otherwise than the words suggest:
// the nearest word first, and each from subject to object.
func (s *scorer) directions(t *join.Tree) (total cost.Cost) {
	terms := t.Reading.Terms
	name, start := soleName(t)
	if start == graph.None {
		return 0
	}
	hops := func(i int) int {
		return min(depth(t.Steps, start, t.Covers[i].Triple.S), depth(t.Steps, start, t.Covers[i].Triple.O))
	}
	for i, term := range terms {
		if term.Kind != reading.Predicate || term.Any {
			continue
		}
		edge := t.Covers[i].Triple
		outward := depth(t.Steps, start, edge.S) == hops(i)
		if e := term.Elements[edge.P]; outward == e.Inverse != s.leadsInward(term, name, e.Name) {
			total += cost.Backwards
		}
		for j, other := range terms {
			if other.Kind == reading.Predicate && !other.Any && gap(term, name) < gap(other, name) && hops(i) > hops(j) {
				total += cost.Disorder
			}
			if j < i && other.Kind == reading.Predicate && other.From == term.From && t.Covers[j].Triple.P != edge.P {
				total += cost.Disorder // a word that is used twice means the same both times
			}
		}
	}
	return total
}

// soleName returns the entity that all names of a tree are at, as a first and a last name are, and
// the run of their words. It returns None if there are several entities, or none.
func soleName(t *join.Tree) (name *reading.Term, entity graph.NodeID) {
	name = new(reading.Term)
	for i, term := range t.Reading.Terms {
		switch {
		case term.Kind != reading.Name:
		case entity == graph.None:
			name.From, name.To, entity = term.From, term.To, t.Covers[i].Node
		case entity == t.Covers[i].Node:
			name.To = term.To
		default:
			return nil, graph.None
		}
	}
	return name, entity
}

// leadsInward reports whether the words make the name the object of the predicate: "part of X",
// "cites X" and "X members", but not "X part of", "manager of X" or "X manager".
func (s *scorer) leadsInward(predicate, name *reading.Term, called schema.Name) bool {
	if len(called.Keys) == 0 {
		return false
	}
	last, next := called.Keys[len(called.Keys)-1], ""
	if predicate.To < len(s.query.Words) {
		next = s.query.Words[predicate.To].Key
	}
	if predicate.From > name.From {
		return last == "of" && next != "of" && words.IsPlural(s.query.Words[predicate.To-1].Key)
	}
	return words.IsPreposition(last) || words.IsPlural(last) && next != "of"
}

// gap says how far a term is from the name in the query. On a tie, the one before the name is nearer.
func gap(term, name *reading.Term) int {
	if term.From > name.From {
		return 2*(term.From-name.To) + 1
	}
	return 2 * (name.From - term.To)
}

// depth returns the number of steps from one node to another, or more than there are if none lead there.
func depth(steps []graph.Triple, from, to graph.NodeID) int {
	var walk func(n, parent graph.NodeID) int
	walk = func(n, parent graph.NodeID) int {
		if n == to {
			return 0
		}
		least := len(steps) + 1
		for _, step := range steps {
			if next := join.OtherEnd(step, n); (step.S == n || step.O == n) && next != parent {
				least = min(least, 1+walk(next, n))
			}
		}
		return least
	}
	return walk(from, graph.None)
}

// focus is the cost of a class or predicate word that picks out something unlikely to be meant.
func (s *scorer) focus(t *join.Tree) (total cost.Cost) {
	for i, term := range t.Reading.Terms {
		n := t.Covers[i].Node
		if term.Plural && s.isCalled(t, n) {
			total += cost.Plural
		}
		if term.Kind != reading.Name && len(t.Steps) > 0 && isLeaf(t.Steps, n) && s.schema.IsLink(n) {
			total += cost.Stub
		}
	}
	return total
}

// isCalled reports whether the query has n's name, rather than some value of it.
func (s *scorer) isCalled(t *join.Tree, n graph.NodeID) bool {
	for i, term := range t.Reading.Terms {
		if c := t.Covers[i]; term.Kind == reading.Name && c.Node == n && (c.Triple.P == graph.None || s.schema.Role(c.Triple.P) < schema.Value) {
			return true
		}
	}
	return false
}

func isLeaf(steps []graph.Triple, n graph.NodeID) bool {
	touching := 0
	for _, step := range steps {
		if step.S == n || step.O == n {
			touching++
		}
	}
	return touching == 1
}

// obscurity is the mean obscurity of the named entities.
func (s *scorer) obscurity(t *join.Tree) (total cost.Cost) {
	for i, term := range t.Reading.Terms {
		if n := t.Covers[i].Node; term.Kind == reading.Name {
			total += cost.Obscurity(s.graph.InDegree(n) + s.graph.OutDegree(n))
		}
	}
	return total / cost.Cost(max(1, t.Reading.Count(reading.Name)))
}
