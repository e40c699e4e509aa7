package join

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/keyword/internal/reading"
)

// A Tree connects the terms of a reading. It has no cycle, and no leaf that covers nothing.
type Tree struct {
	Reading *reading.Reading
	Covers  []Cover        // one for each term
	Steps   []graph.Triple // its facts, less those that only cover a term at a node
	// Links is the cost of the edges, Hubs that of the nodes passed, and Obscurity the mean of the named
	// entities'. Cost is the whole: those three, the reading's own cost, and that of the matches.
	Links, Hubs, Obscurity, Cost cost.Cost
}

// A Cover says where a tree has a term.
type Cover struct {
	Node graph.NodeID // the entity; for a predicate, the subject of its fact
	// Triple is the fact that leads to the text or the class, or that has the predicate. For a name in
	// one of the entity's own IRIs it has no predicate, and that IRI is its object.
	Triple graph.Triple
}

// Text returns the literal or IRI whose text covers a name.
func (c Cover) Text() graph.NodeID { return c.Triple.O }

// maxSteps is the most steps of a tree. To check, rank and draw one takes time in their square.
const maxSteps = 4096

// Clone returns a copy that outlives the search.
func (t *Tree) Clone() Tree {
	c := *t
	c.Covers, c.Steps = slices.Clone(t.Covers), slices.Clone(t.Steps)
	return c
}

// newTree returns a tree that covers nothing yet.
func (s *Search) newTree() Tree {
	return Tree{Reading: s.reading, Covers: make([]Cover, len(s.reading.Terms)), Cost: s.reading.Floor}
}

// obscurity returns a named entity's share in that of a tree, rounded down. A state counts it from its
// match on, so that of many namesakes the best known are opened first.
func (s *Search) obscurity(n graph.NodeID) cost.Cost {
	return cost.Obscurity(s.view.Degree(n)) / cost.Cost(s.names.len())
}

// addObscurity sets the obscurity of a tree, and adds it to the cost. It returns the sum of the entities' shares.
func (s *Search) addObscurity(t *Tree) (shares cost.Cost) {
	names, sum := cost.Cost(max(1, s.names.len())), cost.Cost(0)
	for i := range s.names.each {
		own := cost.Obscurity(s.view.Degree(t.Covers[i].Node))
		sum, shares = sum+own, shares+own/names
	}
	t.Obscurity = sum / names
	t.Cost += t.Obscurity
	return shares
}
