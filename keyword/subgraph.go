package keyword

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/keyword/internal/rank"
)

// A Fact is an edge of an answer as it reads. It may stand for several stored edges.
type Fact struct {
	graph.Triple
	Label    string // for its arrow, such as "part of some"
	Kind     string // how it is stored; empty for one triple
	Position int    // of its object in a list, from 1, or else 0
}

// maxOwners is the most blank nodes, one within another, that are left to find a root.
const maxOwners = 16

// rootOf returns the thing that an answer is about, and the facts that lead to it. That is the root of
// the tree, unless it is a blank node or plumbing that belongs to something.
func rootOf(a *rank.Answer) (root graph.NodeID, facts []graph.Triple) {
	root = a.Root()
	for passed := []graph.NodeID{root}; len(passed) <= maxOwners; passed = append(passed, root) {
		owner, by, ok := a.View.Owner(root)
		if !ok || slices.Contains(passed, owner) {
			break
		}
		root, facts = owner, append(facts, by)
	}
	return root, facts
}

// A subgraph gathers what an answer shows: its facts, and the stored edges that they rest on.
type subgraph struct {
	*schema.View
	lang  string
	facts []Fact
	edges []graph.Triple
}

// draw sets the root, facts, nodes and edges of an answer.
func draw(answer *Answer, a *rank.Answer, lang string) {
	s, facts := subgraph{View: a.View, lang: lang}, a.Facts()
	root, leading := rootOf(a)
	facts = withLinks(facts, leading)
	for _, t := range facts {
		facts = withLinks(facts, a.View.RowEdges(t.S))
	}
	s.addAll(facts)
	for _, c := range a.Covers {
		if c.Triple.P == graph.None {
			s.addMatchedIRI(c.Node, c.Text())
		}
	}
	slices.SortFunc(s.facts, func(x, y Fact) int { return cmp.Or(x.Position-y.Position, s.CompareTriples(x.Triple, y.Triple)) })
	slices.SortFunc(s.edges, s.CompareTriples)
	var shown, stored []graph.NodeID
	answer.Root = root
	answer.Facts, shown = depthFirst(root, slices.Compact(s.facts), func(f Fact) graph.Triple { return f.Triple })
	answer.Edges, stored = depthFirst(root, slices.Compact(s.edges), func(t graph.Triple) graph.Triple { return t })
	answer.Nodes = stored
	for _, n := range shown {
		if !slices.Contains(stored, n) { // only a triple term speaks of it
			answer.Nodes = append(answer.Nodes, n)
		}
		if same := s.Same(n); len(same) > 0 && same[0] == n {
			if answer.Same == nil {
				answer.Same = map[graph.NodeID][]graph.NodeID{}
			}
			answer.Same[n] = slices.Clone(same[1:])
		}
	}
}

// withLinks adds those of some facts that lead to a node which the others do not have.
func withLinks(facts, more []graph.Triple) []graph.Triple {
	has := func(n graph.NodeID) bool {
		return slices.ContainsFunc(facts, func(t graph.Triple) bool { return touches(t, n) })
	}
	for _, t := range more {
		if !has(t.S) || !has(t.O) {
			facts = append(facts, t)
		}
	}
	return facts
}

func touches(t graph.Triple, n graph.NodeID) bool { return t.S == n || t.O == n }

// addAll adds facts. A statement among their ends is shown as the fact that it states, and what
// is said of the statement hangs on that fact's subject: "supplies · since".
func (s *subgraph) addAll(facts []graph.Triple) {
	for _, t := range facts {
		f := s.Unfold(t)
		shown := Fact{f.Triple, s.Phrase(f, s.lang), f.Kind.String(), f.Position}
		isTie := false
		for _, end := range [...]*graph.NodeID{&shown.S, &shown.O} {
			stated, tie, ok := s.Stated(*end)
			if !ok {
				continue
			}
			about := s.addStated(stated, tie)
			isTie = isTie || s.IsTieOf(*end, t)
			*end, shown.Label, shown.Kind = stated.S, about+" · "+shown.Label, schema.Statement.String()
		}
		if !isTie {
			s.facts, s.edges = append(s.facts, shown), append(s.edges, f.Edges...)
		}
	}
}

// addStated adds the fact that a statement is about, and returns the words for it.
func (s *subgraph) addStated(stated, tie graph.Triple) string {
	s.edges = append(s.edges, tie)
	s.edges = append(s.edges, s.Ties(tie.O)...)
	if stated.O == graph.None {
		return s.Label(stated.P, s.lang)
	}
	f := s.Unfold(stated)
	shown := Fact{f.Triple, s.Phrase(f, s.lang), f.Kind.String(), f.Position}
	s.facts, s.edges = append(s.facts, shown), append(s.edges, f.Edges...)
	return shown.Label
}

// addMatchedIRI shows why a thing is an answer, if a word matched another of its IRIs.
func (s *subgraph) addMatchedIRI(thing, iri graph.NodeID) {
	if ties := s.Ties(iri); len(ties) > 0 {
		p := ties[len(ties)-1].P
		s.facts = append(s.facts, Fact{graph.Triple{S: thing, P: p, O: iri}, s.Label(p, s.lang), schema.Identity.String(), 0})
		s.edges = append(s.edges, ties...)
	}
}

// depthFirst puts edges in the order of a depth-first walk from the root, and returns the nodes in that
// order too. Edges that the walk does not come to go last.
func depthFirst[E any](root graph.NodeID, edges []E, ends func(E) graph.Triple) (ordered []E, nodes []graph.NodeID) {
	taken := make([]bool, len(edges))
	var visit func(n graph.NodeID)
	visit = func(n graph.NodeID) {
		if slices.Contains(nodes, n) {
			return
		}
		nodes = append(nodes, n)
		for i, e := range edges {
			if t := ends(e); !taken[i] && touches(t, n) {
				taken[i], ordered = true, append(ordered, e)
				visit(schema.OtherEnd(t, n))
			}
		}
	}
	visit(root)
	for i, e := range edges {
		if !taken[i] {
			visit(ends(e).S)
		}
	}
	return ordered, nodes
}
