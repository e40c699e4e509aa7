package eval

import (
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
)

// A linkAutomaton accepts the sequences of edges that a property path describes. Searching its
// product with the graph visits each node once for each state, however the repetitions nest.
type linkAutomaton [][]move

// A move leads to another state, along an edge or, if it has no link, on the spot.
type move struct {
	to         int32
	link       *ast.Link
	predicates []id
	backward   bool
}

// The states that every automaton has. No move leads to the first or leaves the second.
const (
	starting int32 = iota
	accepting
)

func newLinkAutomaton(path *ast.Regex[ast.Link], intern func(rdf.Term) id) linkAutomaton {
	a := make(linkAutomaton, 2)
	a.build(path, starting, accepting, intern)
	return a
}

func (a *linkAutomaton) newState() int32 {
	*a = append(*a, nil)
	return int32(len(*a) - 1)
}

func (a linkAutomaton) add(from int32, m move) { a[from] = append(a[from], m) }

// build adds the moves by which path leads from one state to another.
func (a *linkAutomaton) build(path *ast.Regex[ast.Link], from, to int32, intern func(rdf.Term) id) {
	if path.Op == ast.ZeroOrOne || path.Op == ast.ZeroOrMore {
		a.add(from, move{to: to})
	}
	switch path.Op {
	case ast.Leaf:
		m := move{to: to, link: &path.Leaf, backward: path.Leaf.Inverse}
		for _, p := range path.Leaf.Predicates {
			m.predicates = append(m.predicates, intern(p))
		}
		a.add(from, m)
	case ast.Sequence:
		for _, part := range path.Parts {
			between := a.newState()
			a.build(part, from, between, intern)
			from = between
		}
		a.add(from, move{to: to})
	case ast.Alternative, ast.ZeroOrOne:
		for _, part := range path.Parts {
			a.build(part, from, to, intern)
		}
	default:
		first, last := a.newState(), a.newState()
		a.build(path.Parts[0], first, last, intern)
		a.add(from, move{to: first})
		a.add(last, move{to: first})
		a.add(last, move{to: to})
	}
}

// reversed returns the automaton for the same paths, walked from their ends.
func (a linkAutomaton) reversed() linkAutomaton {
	renamed := func(state int32) int32 {
		if state <= accepting {
			return accepting - state
		}
		return state
	}
	r := make(linkAutomaton, len(a))
	for from, moves := range a {
		for _, m := range moves {
			r.add(renamed(m.to), move{renamed(int32(from)), m.link, m.predicates, !m.backward})
		}
	}
	return r
}

// firstMoves returns the moves that can cross the first edge, or one without a link if the automaton
// accepts a path of no edges.
func (a linkAutomaton) firstMoves() (moves []move) {
	seen := make([]bool, len(a))
	for states := []int32{starting}; len(states) > 0; states = states[1:] {
		for _, m := range a[states[0]] {
			switch {
			case m.link != nil:
				moves = append(moves, m)
			case m.to == accepting:
				return []move{m}
			case !seen[m.to]:
				states, seen[m.to] = append(states, m.to), true
			}
		}
	}
	return moves
}
