package graph

import (
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
)

// A Change is the exact difference between one generation and the next.
type Change struct {
	Added    []Entry  // the terms that Inserted uses for the first time, in order of id
	Deleted  []Quad   // distinct, and all in the graph before
	Inserted []Quad   // distinct, and none in the graph before
	Flipped  []NodeID // the nodes for which PassThrough changes
}

// Empty reports whether the change leaves the graph as it is.
func (c *Change) Empty() bool { return len(c.Deleted)+len(c.Inserted) == 0 }

// Touched returns, in order, the ids of the added terms and of all that the quads use.
func (c *Change) Touched() []NodeID {
	var ids []NodeID
	for _, e := range c.Added {
		ids = append(ids, e.ID)
	}
	for _, q := range slices.Concat(c.Deleted, c.Inserted) {
		ids = append(ids, q.S, q.P, q.O)
		if q.G != None {
			ids = append(ids, q.G)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Apply returns the next generation, and leaves g as it is. Terms that no quad uses any more go.
func (g *Graph) Apply(c *Change) *Graph {
	next := *g
	next.version.Generation++
	next.patched += c.Size()
	next.applyQuads(g, c)
	next.applyTerms(g, c)
	return next.Flip(c.Flipped)
}

// Replay returns the generation that the changes lead to, one after the other, at the cost of their
// net effect.
func (g *Graph) Replay(changes []*Change) *Graph {
	if len(changes) == 0 {
		return g
	}
	var net Change
	quads, flips := map[Quad]int{}, map[NodeID]bool{}
	for _, c := range changes {
		net.Added = append(net.Added, c.Added...)
		for i, q := range slices.Concat(c.Deleted, c.Inserted) {
			quads[q] += sign(i >= len(c.Deleted))
		}
		for _, n := range c.Flipped {
			flips[n] = !flips[n]
		}
	}
	for q, n := range quads {
		if n > 0 {
			net.Inserted = append(net.Inserted, q)
		} else if n < 0 {
			net.Deleted = append(net.Deleted, q)
		}
	}
	for n, flipped := range flips {
		if flipped {
			net.Flipped = append(net.Flipped, n)
		}
	}
	next := g.Apply(&net)
	next.version.Generation += uint64(len(changes) - 1)
	for _, c := range changes {
		next.patched += c.Size()
	}
	next.patched -= net.Size()
	return next
}

// EntryBytes is how many bytes of a term count as one entry of an overlay.
const EntryBytes = 128

// TermSize returns how many entries a new term adds to an overlay.
func TermSize(term rdf.Term) int { return 1 + len(term)/EntryBytes }

// Size returns how many entries the change adds to an overlay: one for each quad, and those of its terms.
func (c *Change) Size() int {
	size := len(c.Deleted) + len(c.Inserted)
	for _, e := range c.Added {
		size += TermSize(e.Term)
	}
	return size
}

// Flip returns the same generation with PassThrough reversed for the given nodes.
func (g *Graph) Flip(nodes []NodeID) *Graph {
	if len(nodes) == 0 {
		return g
	}
	next := *g
	next.flags = g.flags.Fork()
	for _, n := range nodes {
		next.flags.Set(uint32(n), g.flagsOf(n)^flagPass|flagPatched)
	}
	return &next
}

// graphMoves is how a change moves one triple among the graphs.
type graphMoves struct{ leaves, enters []NodeID }

func (g *Graph) applyQuads(before *Graph, c *Change) {
	named, moves := edits[Quad]{}, map[Triple]graphMoves{}
	for i, q := range slices.Concat(c.Deleted, c.Inserted) {
		m, inserted := moves[q.Triple()], i >= len(c.Deleted)
		if inserted {
			m.enters = append(m.enters, q.G)
		} else {
			m.leaves = append(m.leaves, q.G)
		}
		moves[q.Triple()] = m
		if q.G != None {
			named.note(q.G, q, inserted)
		}
	}

	out, in, pairs, placed := edits[Edge]{}, edits[Edge]{}, edits[Pair]{}, edits[Quad]{}
	for t, m := range moves {
		slices.Sort(m.enters)
		slices.Sort(m.leaves)
		was := before.AppendGraphs(nil, t)
		is := g.graphs.splice(was, m.enters, m.leaves)
		if exists := len(is) > 0; exists != (len(was) > 0) {
			out.note(t.S, NewEdge(t.P, t.O), exists)
			in.note(t.O, NewEdge(t.P, t.S), exists)
			pairs.note(t.P, newPair(t.S, t.O), exists)
			g.triples += sign(exists)
		}
		was, is = placements(was), placements(is)
		_, left := g.graphs.partition(was, is)
		_, entered := g.graphs.partition(is, was)
		for i, name := range slices.Concat(left, entered) {
			placed.note(t.S, t.In(name), i >= len(left))
		}
	}
	g.out.apply(out)
	g.in.apply(in)
	g.pairs.apply(pairs)
	g.placed.apply(placed)
	g.named.apply(named)
	g.predicates.apply(directoryEdits(pairs, &before.pairs, &g.pairs))
	g.graphs.apply(directoryEdits(named, &before.named, &g.named))
}

// placements returns which of the graphs that hold a triple are listed in Graph.placed.
func placements(graphs []NodeID) []NodeID {
	if len(graphs) == 1 && graphs[0] == None {
		return nil
	}
	return graphs
}

// directoryEdits finds the edited lists that came to be, or ceased to be, empty.
func directoryEdits[T any](edited edits[T], before, after *lists[T]) edits[NodeID] {
	directory := edits[NodeID]{}
	for id := range edited {
		if exists := after.count(id) > 0; exists != (before.count(id) > 0) {
			directory.note(None, id, exists)
		}
	}
	return directory
}

func (g *Graph) applyTerms(before *Graph, c *Change) {
	g.flags, g.terms, g.ids = g.flags.Fork(), g.terms.Fork(), g.ids.Fork()
	for _, e := range c.Added {
		g.flags.Set(uint32(e.ID), flagsFor(e.Term.Kind())|flagPatched)
		g.terms.Set(uint32(e.ID), e.Term)
		g.ids.Set(string(e.Term), e.ID)
		g.limit = e.ID + 1
	}
	for _, id := range c.Touched() {
		isNode := g.IsNode(id)
		if isNode != before.IsNode(id) {
			g.nodes += sign(isNode)
		}
		if isNode || g.IsName(id) {
			continue
		}
		if term := g.terms.Get(uint32(id)); term != "" {
			g.terms.Set(uint32(id), "")
			if g.ids.Get(string(term)) == id { // in a replay the term may be back under a later id
				g.ids.Delete(string(term))
			}
		}
		g.flags.Set(uint32(id), g.flagsOf(id)&flagPass|flagPatched) // Flipped clears the mark
	}
}

func sign(positive bool) int {
	if positive {
		return 1
	}
	return -1
}
