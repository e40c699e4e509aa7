package rank

import (
	"cmp"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/keyword/internal/join"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// An Answer is the best tree over some entities.
type Answer struct {
	join.Tree
	Parts    Parts
	Entities []graph.NodeID // sorted: its nodes, less literals and what it holds only as a class

	order string // see sortKey
}

// appendEntities appends the entities of a tree.
func appendEntities(entities []graph.NodeID, t *join.Tree, s *schema.Schema) []graph.NodeID {
	for _, step := range t.Steps {
		entities = append(entities, step.S)
		if step.P != s.Type && s.Graph.Kind(step.O) != rdf.KindLiteral {
			entities = append(entities, step.O)
		}
	}
	for _, c := range t.Covers {
		entities = append(entities, c.Node)
	}
	slices.Sort(entities)
	return slices.Compact(entities)
}

// Root returns the entity that the answer is about: the farthest from the first name of those that a
// class or predicate word asks for, or else the first name's.
func (a *Answer) Root() graph.NodeID {
	first := max(0, slices.IndexFunc(a.Reading.Terms, func(t *reading.Term) bool { return t.Kind == reading.Name }))
	start := a.Covers[first].Node
	root, farthest := start, 0
	for i, term := range a.Reading.Terms {
		for _, n := range [...]graph.NodeID{a.Covers[i].Triple.S, a.Covers[i].Triple.O} {
			if term.Kind == reading.Name || !slices.Contains(a.Entities, n) {
				continue
			}
			if d := depth(a.Steps, start, n); d > farthest {
				root, farthest = n, d
			}
		}
	}
	return root
}

// Edges returns all edges of the answer, in no order. Where parallel edges would do equally well, it
// has the first by its spelling.
func (a *Answer) Edges(s *schema.Schema) []graph.Triple {
	var edges []graph.Triple
	for _, c := range a.Covers {
		if c.Triple.P != graph.None && !slices.Contains(edges, c.Triple) {
			edges = append(edges, c.Triple)
		}
	}
	covering := len(edges)
	for _, step := range a.Steps {
		if !slices.Contains(edges[:covering], step) {
			edges = append(edges, firstParallel(s, step))
		}
	}
	return edges
}

func firstParallel(s *schema.Schema, t graph.Triple) graph.Triple {
	g, first := s.Graph, t
	if t.P == s.Type || g.Kind(t.O) == rdf.KindLiteral {
		return t
	}
	for _, ends := range [...][2]graph.NodeID{{t.S, t.O}, {t.O, t.S}} {
		for p, run := range schema.Runs(g.Out(ends[0])) {
			other := graph.Triple{S: ends[0], P: p, O: ends[1]}
			if _, ok := slices.BinarySearch(run, graph.NewEdge(p, other.O)); ok && other != first && p != s.Type &&
				CompareTriples(g, other, first) < 0 {
				first = other
			}
		}
	}
	return first
}

// CompareTriples orders triples by the spelling of predicate, subject and object.
func CompareTriples(g *graph.Graph, a, b graph.Triple) int {
	for _, pair := range [...][2]graph.NodeID{{a.P, b.P}, {a.S, b.S}, {a.O, b.O}} {
		if pair[0] != pair[1] {
			return cmp.Compare(g.Term(pair[0]), g.Term(pair[1]))
		}
	}
	return 0
}

// sortKey returns what orders answers of equal cost. Ids would be quicker, but they differ between an
// index that was maintained and one that was rebuilt.
func (a *Answer) sortKey(g *graph.Graph) string {
	if a.order == "" {
		terms := make([]string, len(a.Entities))
		for i, n := range a.Entities {
			terms[i] = string(g.Term(n))
		}
		slices.Sort(terms)
		a.order = strings.Join(terms, " ")
	}
	return a.order
}

// compareTrees orders two trees over the same entities and of the same cost, by nothing that depends
// on ids.
func compareTrees(readings []*reading.Reading, s *schema.Schema, a, b *join.Tree) int {
	if a.Reading != b.Reading {
		return slices.Index(readings, a.Reading) - slices.Index(readings, b.Reading)
	}
	g := s.Graph
	for i, c := range a.Covers {
		if order := CompareTriples(g, c.Triple, b.Covers[i].Triple); order != 0 {
			return order
		}
		if other := b.Covers[i]; c.Node != other.Node {
			return cmp.Compare(g.Term(c.Node), g.Term(other.Node))
		}
	}
	if !slices.ContainsFunc(a.Steps, func(t graph.Triple) bool { return !slices.Contains(b.Steps, t) }) {
		return 0
	}
	compare := func(x, y graph.Triple) int { return CompareTriples(g, x, y) }
	sorted := func(t *join.Tree) []graph.Triple {
		return slices.SortedFunc(slices.Values((&Answer{Tree: *t}).Edges(s)), compare)
	}
	return slices.CompareFunc(sorted(a), sorted(b), compare)
}
