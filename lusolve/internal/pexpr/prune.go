package pexpr

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// Demands are the conditions on a path that can be judged on an expression.
type Demands struct {
	Allowed   func(graph.Triple) bool
	Required  []trail.Set // the path must touch each
	MaxLength int
}

// maxRequired is how many of the required sets are judged: one for each bit.
const maxRequired = 64

// A summary says what the paths of an expression, or those around one, can at best be.
type summary struct {
	length  int    // of the shortest; Unbounded if there is none
	touches uint64 // the required sets that some path touches
}

var noPath = summary{length: trail.Unbounded}

func (s summary) or(t summary) summary {
	return summary{min(s.length, t.length), s.touches | t.touches}
}

func (s summary) then(t summary) summary {
	if s.length >= trail.Unbounded-t.length {
		return noPath
	}
	return summary{s.length + t.length, s.touches | t.touches}
}

// Prune drops the edges that no path can use if it is to meet the demands. One pass up the expression
// sums up each part, and one pass down sums up what can come before and after it.
func (e Expression) Prune(d Demands) Expression {
	d.Required = d.Required[:min(len(d.Required), maxRequired)]
	all := uint64(1)<<len(d.Required) - 1
	inside := e.insides(d)
	outside := e.outsides(inside)

	var pruned Arena
	copies := make([]ID, e.arena.Next())
	copies[Epsilon] = Epsilon
	for id := firstID; id < e.arena.Next(); id++ {
		whole, t := inside[id].then(outside[id]), e.arena.term(id)
		switch {
		case whole == noPath || whole.length > d.MaxLength || whole.touches != all:
		case t.isEdge():
			copies[id] = pruned.add(t)
		default:
			copies[id] = pruned.apply(t.Op, copies[t.Left], copies[t.Right])
		}
	}
	return pruned.Extract(copies[e.root])
}

func (e Expression) insides(d Demands) []summary {
	inside := make([]summary, e.arena.Next())
	inside[Nothing] = noPath
	for id := firstID; id < e.arena.Next(); id++ {
		switch t := e.arena.term(id); t.Op {
		case opUnion:
			inside[id] = inside[t.Left].or(inside[t.Right])
		case opConcat:
			inside[id] = inside[t.Left].then(inside[t.Right])
		case opStar:
			inside[id] = inside[t.Left].or(inside[Epsilon])
		default:
			inside[id] = d.summarize(t.edge())
		}
	}
	return inside
}

func (d Demands) summarize(t graph.Triple) summary {
	if !d.Allowed(t) {
		return noPath
	}
	s := summary{length: 1}
	for i, terms := range d.Required {
		if terms.Has(t.S) || terms.Has(t.P) || terms.Has(t.O) {
			s.touches |= 1 << i
		}
	}
	return s
}

func (e Expression) outsides(inside []summary) []summary {
	outside := slices.Repeat([]summary{noPath}, len(inside))
	outside[e.root] = summary{}
	for id := e.root; id >= firstID; id-- {
		t, around := e.arena.term(id), outside[id]
		switch t.Op {
		case opUnion:
			outside[t.Left] = outside[t.Left].or(around)
			outside[t.Right] = outside[t.Right].or(around)
		case opConcat:
			outside[t.Left] = outside[t.Left].or(around.then(inside[t.Right]))
			outside[t.Right] = outside[t.Right].or(around.then(inside[t.Left]))
		case opStar:
			outside[t.Left] = outside[t.Left].or(around.then(inside[id]))
		}
	}
	return outside
}

// Edges returns the edges that the expression names.
func (e Expression) Edges() []graph.Triple {
	var edges []graph.Triple
	for _, t := range e.arena.own {
		if t.isEdge() {
			edges = append(edges, t.edge())
		}
	}
	return edges
}
