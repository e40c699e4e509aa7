package graph

import (
	"cmp"
	"iter"
	"slices"
	"unsafe"

	"github.com/keytrail/keytrail/internal/graph/cow"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/spill"
)

// A Graph is one generation of the data: the union of all graphs as adjacency lists, and which
// graphs hold each triple. Asking about an id that stands for nothing gives an empty answer.
type Graph struct {
	base    *base
	memory  *spill.Limit
	holder  *holder
	version Version
	limit   NodeID
	nodes   int
	triples int
	patched int // the sizes of the changes since the base

	flags cow.Array[flags] // where flagPatched is set, these replace the base's
	terms cow.Array[rdf.Term]
	ids   cow.Map[NodeID]

	out, in lists[Edge]
	pairs   lists[Pair]
	// placed lists, by subject, every quad of the triples that some named graph holds. Any other
	// triple is in the default graph alone, so data without named graphs pays nothing for them.
	placed lists[Quad]
	named  lists[Quad]
	// predicates and graphs each have one list, under None.
	predicates, graphs lists[NodeID]
}

// flags holds a term's rdf.Kind in its low bits. That of a triple term is one more than they can count.
type flags uint8

const (
	flagKind    flags = 3
	flagPass    flags = 4
	flagPatched flags = 8
	flagTriple  flags = 16
)

func flagsFor(kind rdf.Kind) flags {
	if kind == rdf.KindTriple {
		return flagKind | flagTriple
	}
	return flags(kind)
}

func (f flags) kind() rdf.Kind { return rdf.Kind(f&flagKind + f&flagTriple/flagTriple) }

func newGraph(b *base, memory *spill.Limit) *Graph {
	return &Graph{
		base: b, memory: memory, holder: newHolder(memory), version: b.header.Version, limit: NodeID(b.header.Limit),
		nodes: int(b.header.Nodes), triples: int(b.header.Triples),
		out:        lists[Edge]{base: b.out.of, compare: cmp.Compare[Edge]},
		in:         lists[Edge]{base: b.in.of, compare: cmp.Compare[Edge]},
		pairs:      lists[Pair]{base: b.pairs.of, compare: cmp.Compare[Pair]},
		placed:     lists[Quad]{base: b.placedOf, compare: Quad.Compare},
		named:      lists[Quad]{base: b.named.of, compare: Quad.Compare},
		predicates: lists[NodeID]{base: b.pairs.directory, compare: cmp.Compare[NodeID]},
		graphs:     lists[NodeID]{base: b.named.directory, compare: cmp.Compare[NodeID]},
	}
}

// Version returns the epoch and generation of g.
func (g *Graph) Version() Version { return g.version }

// Memory returns the limit, or nil, for all that is made in proportion to g.
func (g *Graph) Memory() *spill.Limit { return g.memory }

// TextBytes returns the length of all terms of the base together.
func (g *Graph) TextBytes() int { return len(g.base.texts) }

// Limit returns one more than the highest id given out: the length for a slice indexed by id.
func (g *Graph) Limit() NodeID { return g.limit }

// NodeCount returns how many terms are a subject or an object.
func (g *Graph) NodeCount() int { return g.nodes }

// TripleCount returns the number of distinct triples.
func (g *Graph) TripleCount() int { return g.triples }

// OverlaySize returns the sum of [Change.Size] since the base was written.
func (g *Graph) OverlaySize() int { return g.patched }

func (g *Graph) flagsOf(id NodeID) flags {
	if f := g.flags.Get(uint32(id)); f != 0 {
		return f
	}
	if int(id) < len(g.base.flags) {
		return g.base.flags[id]
	}
	return 0
}

// Kind returns the kind of a term without reading its text, and KindNone for an id not in use.
func (g *Graph) Kind(id NodeID) rdf.Kind { return g.flagsOf(id).kind() }

// PassThrough reports whether stored paths pass through n: it is no source, junction or sink.
func (g *Graph) PassThrough(n NodeID) bool { return g.flagsOf(n)&flagPass != 0 }

// Term returns the term that id stands for, or "".
func (g *Graph) Term(id NodeID) rdf.Term {
	switch {
	case g.Kind(id) == rdf.KindNone:
		return ""
	case int(id) < len(g.base.flags):
		return rdf.Term(g.base.text(id))
	}
	return g.terms.Get(uint32(id))
}

// Peek is [Graph.Term] without the copy: the term is valid only while the [File] is open.
func (g *Graph) Peek(id NodeID) rdf.Term {
	if int(id) >= len(g.base.flags) || g.Kind(id) == rdf.KindNone {
		return g.Term(id)
	}
	text := g.base.text(id)
	return rdf.Term(unsafe.String(unsafe.SliceData(text), len(text)))
}

// Lookup returns the id of a term, or None if no quad uses it.
func (g *Graph) Lookup(term rdf.Term) NodeID {
	if id := g.base.lookup(term); g.Kind(id) != rdf.KindNone {
		return id
	}
	return g.ids.Get(string(term))
}

// Terms yields every term in use, in order of id.
func (g *Graph) Terms() iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for id := range g.limit {
			if term := g.Term(id); term != "" && !yield(Entry{id, term}) {
				return
			}
		}
	}
}

// IsNode reports whether id is the subject or object of a triple.
func (g *Graph) IsNode(id NodeID) bool { return g.OutDegree(id) > 0 || g.InDegree(id) > 0 }

// IsName reports whether id is a predicate or names a graph. It may be a node as well.
func (g *Graph) IsName(id NodeID) bool { return g.pairs.count(id) > 0 || g.named.count(id) > 0 }

// Out returns the edges that leave n.
func (g *Graph) Out(n NodeID) []Edge {
	if g.out.patches.Get(uint32(n)) == nil {
		return g.base.out.of(n)
	}
	return g.out.get(g.holder, n)
}

// In returns the edges that arrive at n.
func (g *Graph) In(n NodeID) []Edge {
	if g.in.patches.Get(uint32(n)) == nil {
		return g.base.in.of(n)
	}
	return g.in.get(g.holder, n)
}

// OutDegree returns len(g.Out(n)) in constant time, also where n has just changed.
func (g *Graph) OutDegree(n NodeID) int { return g.base.out.count(n) + g.out.growth(n) }

// InDegree returns len(g.In(n)) in constant time, also where n has just changed.
func (g *Graph) InDegree(n NodeID) int { return g.base.in.count(n) + g.in.growth(n) }

// Has reports whether any graph holds the triple.
func (g *Graph) Has(t Triple) bool {
	e := NewEdge(t.P, t.O)
	if g.out.patches.Get(uint32(t.S)) == nil {
		_, found := slices.BinarySearch(g.base.out.of(t.S), e)
		return found
	}
	return len(g.out.between(t.S, e, e)) > 0
}

// Predicates returns every predicate in use.
func (g *Graph) Predicates() []NodeID { return g.predicates.get(g.holder, None) }

// Pairs returns the triples that have the predicate.
func (g *Graph) Pairs(predicate NodeID) []Pair { return g.pairs.get(g.holder, predicate) }

// PairCount returns len(g.Pairs(predicate)) without merging the list.
func (g *Graph) PairCount(predicate NodeID) int { return g.pairs.count(predicate) }

// Graphs returns the names of the named graphs. A graph exists while it holds a triple.
func (g *Graph) Graphs() []NodeID { return g.graphs.get(g.holder, None) }

// Named returns the quads of a named graph.
func (g *Graph) Named(name NodeID) []Quad { return g.named.get(g.holder, name) }

// AppendGraphs appends the graphs that hold t, in order, with None for the default graph.
func (g *Graph) AppendGraphs(graphs []NodeID, t Triple) []NodeID {
	placed := g.placed.between(t.S, t.In(None), t.In(^None))
	if len(placed) == 0 && g.Has(t) {
		return append(graphs, None)
	}
	for _, q := range placed {
		graphs = append(graphs, q.G)
	}
	return graphs
}

// HasQuad reports whether the graph q.G holds the triple.
func (g *Graph) HasQuad(q Quad) bool {
	t := q.Triple()
	placed := g.placed.between(q.S, t.In(None), t.In(^None))
	if len(placed) == 0 {
		return q.G == None && g.Has(t)
	}
	_, found := slices.BinarySearchFunc(placed, q, Quad.Compare)
	return found
}

// Quads yields every quad in the order of [Quad.Compare].
func (g *Graph) Quads() iter.Seq[Quad] {
	return func(yield func(Quad) bool) {
		for s := range g.limit {
			placed := g.placed.get(g.holder, s)
			for _, e := range g.Out(s) {
				t := Triple{s, e.Predicate(), e.Node()}
				if (len(placed) == 0 || placed[0].Triple() != t) && !yield(t.In(None)) {
					return
				}
				for ; len(placed) > 0 && placed[0].Triple() == t; placed = placed[1:] {
					if !yield(placed[0]) {
						return
					}
				}
			}
		}
	}
}

// QuadsOf yields the quads of the graph with that name, or of the default graph for "".
func (g *Graph) QuadsOf(name rdf.Term) iter.Seq[Quad] {
	if name != "" {
		return slices.Values(g.Named(g.Lookup(name)))
	}
	return func(yield func(Quad) bool) {
		for q := range g.Quads() {
			if q.G == None && !yield(q) {
				return
			}
		}
	}
}

// Spell returns the terms of q.
func (g *Graph) Spell(q Quad) rdf.Quad {
	return rdf.Quad{S: g.Term(q.S), P: g.Term(q.P), O: g.Term(q.O), G: g.Term(q.G)}
}

// Find returns the ids of q's terms, and whether all of them are in use. The quad need not exist.
func (g *Graph) Find(q rdf.Quad) (Quad, bool) {
	ids := Quad{g.Lookup(q.S), g.Lookup(q.P), g.Lookup(q.O), g.Lookup(q.G)}
	return ids, ids.S != None && ids.P != None && ids.O != None && (ids.G != None || q.G == "")
}
