// Package pexpr holds p-expressions: regular expressions over a graph's edges, each of which stands
// for a set of paths. An expression refers to its parts by id, so parts are shared and never copied.
package pexpr

import (
	"math"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
)

// An ID names an expression in an [Arena]. Its parts have lower ids.
type ID uint32

// Every arena has these two.
const (
	Nothing ID = iota // ∅, no path
	Epsilon           // ε, the path of no edges
	firstID
)

// A Term is an operator and its operands, or a predicate and the subject and object of an edge.
type Term struct{ Op, Left, Right uint32 }

// The operators are numbered above any predicate.
const (
	opUnion uint32 = math.MaxUint32 - iota
	opConcat
	opStar // Right is Nothing
)

func (t Term) isEdge() bool { return t.Op < opStar }

func (t Term) operands() (left, right ID) { return ID(t.Left), ID(t.Right) }

func (t Term) edge() graph.Triple {
	return graph.Triple{S: graph.NodeID(t.Left), P: graph.NodeID(t.Op), O: graph.NodeID(t.Right)}
}

// WellFormed reports whether every term refers only to those before it.
func WellFormed(terms []Term) bool {
	for i, t := range terms {
		if !t.isEdge() && max(t.Left, t.Right) >= uint32(firstID)+uint32(i) {
			return false
		}
	}
	return true
}

// An Arena makes expressions. The zero Arena is empty.
type Arena struct {
	Account     *spill.Account // may be nil
	shared, own []Term
}

// Over returns an arena that starts with the terms of another, and never writes to them.
func Over(terms []Term) *Arena { return &Arena{shared: terms} }

// Terms returns the terms that a has made itself.
func (a *Arena) Terms() []Term { return a.own }

// Next returns the id that the next expression will have.
func (a *Arena) Next() ID { return firstID + ID(len(a.shared)+len(a.own)) }

// Forget drops the expressions made since Next returned id.
func (a *Arena) Forget(id ID) { a.own = a.own[:int(id-firstID)-len(a.shared)] }

func (a *Arena) term(id ID) Term {
	i := int(id - firstID)
	if i < len(a.shared) {
		return a.shared[i]
	}
	return a.own[i-len(a.shared)]
}

func (a *Arena) add(t Term) ID {
	a.own = spill.Append(a.Account, a.own, t)
	return a.Next() - 1
}

// Edge returns the expression for the path of one edge.
func (a *Arena) Edge(t graph.Triple) ID { return a.add(Term{uint32(t.P), uint32(t.S), uint32(t.O)}) }

// Union returns x ∪ y.
func (a *Arena) Union(x, y ID) ID {
	switch {
	case x == Nothing || x == y:
		return y
	case y == Nothing:
		return x
	}
	return a.add(Term{opUnion, uint32(x), uint32(y)})
}

// Concat returns x • y.
func (a *Arena) Concat(x, y ID) ID {
	switch {
	case x == Nothing || y == Epsilon:
		return x
	case y == Nothing || x == Epsilon:
		return y
	}
	return a.add(Term{opConcat, uint32(x), uint32(y)})
}

// Star returns x*.
func (a *Arena) Star(x ID) ID {
	if x < firstID {
		return Epsilon
	}
	return a.add(Term{opStar, uint32(x), uint32(Nothing)})
}

func (a *Arena) apply(op uint32, x, y ID) ID {
	switch op {
	case opUnion:
		return a.Union(x, y)
	case opConcat:
		return a.Concat(x, y)
	}
	return a.Star(x)
}

// An Expression is one p-expression, with all of its parts and nothing else. The zero Expression is ∅.
type Expression struct {
	arena Arena
	root  ID
}

// Size returns the number of edges and operators, with shared parts counted once.
func (e Expression) Size() int { return len(e.arena.own) }

// Extract copies an expression out of the arena.
func (a *Arena) Extract(root ID) Expression {
	var e Expression
	copies := map[ID]ID{Nothing: Nothing, Epsilon: Epsilon}
	for stack := []ID{root}; len(stack) > 0 && root >= firstID; {
		id := stack[len(stack)-1]
		t := a.term(id)
		if !t.isEdge() {
			x, y := t.operands()
			left, ok := copies[x]
			if !ok {
				stack = append(stack, x)
				continue
			}
			right, ok := copies[y]
			if !ok {
				stack = append(stack, y)
				continue
			}
			t.Left, t.Right = uint32(left), uint32(right)
		}
		copies[id], stack = e.arena.add(t), stack[:len(stack)-1]
	}
	e.root = copies[root]
	return e
}
