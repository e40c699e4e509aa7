// Package textbook is keyword search with no path index: one breadth-first expansion a word over
// adjacency lists in memory, and the nodes with the least sum of distances as roots.
//
// It is the baseline for benchmarks, so it gets every advantage that keeps it the textbook's method.
// Its nodes are entities only: a literal's words and a class's name belong to the entity that has
// them, which shrinks the graph and removes its largest hubs. Words are looked up in a hash map, the
// lists are two flat arrays, and a search allocates nothing but its answers.
package textbook

import (
	"iter"
	"strings"
	"unicode"

	"github.com/keytrail/keytrail/internal/rdf"
)

type node = int32

// A Graph is the adjacency lists and the inverted index. It serves one search at a time.
type Graph struct {
	terms      []rdf.Term
	first      []int32 // the neighbours of n are neighbours[first[n]:first[n+1]]
	neighbours []node  // along edges in both directions
	matches    map[string][]node

	expansions []*expansion // scratch space, one for each word
	reachedBy  []uint8      // scratch space: how many words have reached each node
}

// New indexes quads.
func New(quads iter.Seq[rdf.Quad]) *Graph {
	g := &Graph{matches: map[string][]node{}}
	ids := map[rdf.Term]node{}
	id := func(term rdf.Term) node {
		n, known := ids[term]
		if !known {
			n = node(len(g.terms))
			ids[term], g.terms = n, append(g.terms, term)
		}
		return n
	}
	var edges [][2]node
	for q := range quads {
		switch {
		case q.O.Kind() == rdf.KindLiteral:
			g.describe(id(q.S), q.O.Value())
		case q.P == rdf.Type:
			g.describe(id(q.S), string(q.O[strings.LastIndexAny(string(q.O), "#/")+1:]))
		default:
			edges = append(edges, [2]node{id(q.S), id(q.O)})
		}
	}
	g.link(edges)
	g.reachedBy = make([]uint8, len(g.terms))
	return g
}

func (g *Graph) describe(n node, text string) {
	for _, word := range words(text) {
		g.matches[word] = append(g.matches[word], n)
	}
}

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// link lays out the lists by a counting sort, which fills each from its end.
func (g *Graph) link(edges [][2]node) {
	g.first = make([]int32, len(g.terms)+1)
	for _, e := range edges {
		g.first[e[0]]++
		g.first[e[1]]++
	}
	for n := range g.terms {
		g.first[n+1] += g.first[n]
	}
	g.neighbours = make([]node, 2*len(edges))
	for _, e := range edges {
		for end, n := range e {
			g.first[n]--
			g.neighbours[g.first[n]] = e[1-end]
		}
	}
}

func (g *Graph) around(n node) []node { return g.neighbours[g.first[n]:g.first[n+1]] }
