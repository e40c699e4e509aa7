package w3c

import (
	"hash/maphash"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Isomorphic reports whether two sets of quads are the same but for the labels of their blank
// nodes. Order and repetition do not count.
func Isomorphic(a, b []rdf.Quad) bool {
	seed := maphash.MakeSeed()
	left, right := newSide(unfolded(a), seed), newSide(unfolded(b), seed)
	return len(left.quads) == len(right.quads) && match(left, right)
}

// unfolded turns each triple term into a blank node with three statements, which lays bare the blank nodes within it.
func unfolded(quads []rdf.Quad) []rdf.Quad {
	quads = slices.Clone(quads)
	for i := 0; i < len(quads); i++ {
		if term := quads[i].O; term.Kind() == rdf.KindTriple {
			node := rdf.Blank(string(term))
			s, p, o := term.Parts()
			quads[i].O = node
			quads = append(quads, rdf.Quad{S: node, P: "part:s", O: s}, rdf.Quad{S: node, P: "part:p", O: p}, rdf.Quad{S: node, P: "part:o", O: o})
		}
	}
	return quads
}

// A side colours each blank node by its surroundings. Only nodes of one colour can correspond.
type side struct {
	quads   map[rdf.Quad]bool
	colours map[rdf.Term]uint64
	seed    maphash.Seed
}

func terms(q rdf.Quad) [4]rdf.Term { return [4]rdf.Term{q.S, q.P, q.O, q.G} }

func newSide(quads []rdf.Quad, seed maphash.Seed) side {
	s := side{map[rdf.Quad]bool{}, map[rdf.Term]uint64{}, seed}
	for _, q := range quads {
		s.quads[q] = true
		for _, term := range terms(q) {
			if term.Kind() == rdf.KindBlank {
				s.colours[term] = 0
			}
		}
	}
	return s
}

// refined returns s with each colour mixed with those of the node's quads.
func (s side) refined() side {
	next := maps.Clone(s.colours)
	for q := range s.quads {
		var key [5]uint64
		for i, term := range terms(q) {
			var blank bool
			if key[i], blank = s.colours[term]; !blank {
				key[i] = maphash.String(s.seed, string(term))
			}
		}
		for i, term := range terms(q) {
			if key[4] = uint64(i); term.Kind() == rdf.KindBlank {
				next[term] += maphash.Comparable(s.seed, key)
			}
		}
	}
	s.colours = next
	return s
}

func (s side) classes() map[uint64][]rdf.Term {
	classes := map[uint64][]rdf.Term{}
	for node, colour := range s.colours {
		classes[colour] = append(classes[colour], node)
	}
	return classes
}

// singledOut returns s with a colour that only this node has.
func (s side) singledOut(node rdf.Term) side {
	s.colours = maps.Clone(s.colours)
	s.colours[node] = maphash.Comparable(s.seed, s.colours[node])
	return s
}

// match refines the colours until they settle, then tries each partner for a node that still shares
// its colour.
func match(a, b side) bool {
	for before := -1; before < len(a.classes()); a, b = a.refined(), b.refined() {
		before = len(a.classes())
	}
	ours, theirs := a.classes(), b.classes()
	if !maps.EqualFunc(ours, theirs, func(x, y []rdf.Term) bool { return len(x) == len(y) }) {
		return false
	}
	partner := map[rdf.Term]rdf.Term{}
	var undecided rdf.Term
	for colour, nodes := range ours {
		for i, node := range nodes {
			partner[node] = theirs[colour][i]
		}
		if len(nodes) > 1 {
			undecided = nodes[0]
		}
	}
	if a.mapsInto(b, partner) {
		return true
	}
	return undecided != "" && slices.ContainsFunc(theirs[a.colours[undecided]], func(node rdf.Term) bool {
		return match(a.singledOut(undecided), b.singledOut(node))
	})
}

func (s side) mapsInto(other side, partner map[rdf.Term]rdf.Term) bool {
	for q := range s.quads {
		t := terms(q)
		for i, term := range t {
			if term.Kind() == rdf.KindBlank {
				t[i] = partner[term]
			}
		}
		if !other.quads[rdf.Quad{S: t[0], P: t[1], O: t[2], G: t[3]}] {
			return false
		}
	}
	return true
}
