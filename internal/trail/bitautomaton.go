package trail

import (
	"math/bits"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
)

// states is a set of a bitAutomaton's states.
type states uint64

const maxBitStates = 64

func (s states) first() int   { return bits.TrailingZeros64(uint64(s)) }
func (s states) rest() states { return s & (s - 1) }

// A bitAutomaton is an automaton small enough to keep a set of its states in a word. The search runs a
// pair of them: one from the start of a walk, and its reverse from the end.
type bitAutomaton struct {
	*automaton
	entry    int
	free     []states  // by state: itself, and those that checks open at every node lead to
	guarded  states    // the states that have any other check
	crossing [2]states // the states that have a move along an edge, and against one
}

func newBitAutomaton(a *automaton, entry int) *bitAutomaton {
	b := &bitAutomaton{automaton: a, entry: entry, free: make([]states, a.size())}
	for q, s := range a.states {
		b.free[q] = 1 << q
		for todo := b.free[q]; todo != 0; {
			checks := a.states[todo.first()].checks
			todo = todo.rest()
			for _, c := range checks {
				if to := states(1) << c.to; c.nodes.isAll() && b.free[q]&to == 0 {
					b.free[q] |= to
					todo |= to
				}
			}
		}
		if slices.ContainsFunc(s.checks, func(c check) bool { return !c.nodes.isAll() }) {
			b.guarded |= 1 << q
		}
		for _, m := range s.moves {
			b.crossing[0] |= states(m.ways&along) << q
			b.crossing[1] |= states(m.ways>>1) << q
		}
	}
	return b
}

// begin returns the states at the node where the automaton sets out.
func (b *bitAutomaton) begin(node graph.NodeID) states { return b.settle(b.free[b.entry], node) }

// settle adds the states that the checks open at a node lead to.
func (b *bitAutomaton) settle(set states, node graph.NodeID) states {
	for todo := set & b.guarded; todo != 0; {
		checks := b.states[todo.first()].checks
		todo = todo.rest()
		for i := range checks {
			if added := b.free[checks[i].to] &^ set; added != 0 && checks[i].nodes.Has(node) {
				set |= added
				todo |= added & b.guarded
			}
		}
	}
	return set
}

// movers returns the states of a set from which a step may go the given way.
func (b *bitAutomaton) movers(set states, way ways) states { return set & b.crossing[way>>1] }

// A crossing is what a bitAutomaton makes of the edges that share a predicate and are crossed the same way.
// The way is the walk's, also for the automaton that runs from the walk's end.
type crossing struct {
	sure    states // the states after any such edge
	testing states // the states before it that have a move which depends on the edge
	way     ways
}

func (c crossing) impossible() bool { return c.sure|c.testing == 0 }

func (b *bitAutomaton) approach(set states, predicate graph.NodeID, way ways) crossing {
	c := crossing{way: way}
	for set = b.movers(set, way); set != 0; set = set.rest() {
		moves := b.states[set.first()].moves
		for i := range moves {
			switch m := &moves[i]; {
			case b.free[m.to]&^c.sure == 0 || !m.admits(predicate, way):
			case m.test == nil:
				c.sure |= b.free[m.to]
			default:
				c.testing |= 1 << set.first()
			}
		}
	}
	return c
}

// arrive returns the states after one of a crossing's edges has led to a node.
func (b *bitAutomaton) arrive(c crossing, t graph.Triple, node graph.NodeID) states {
	after := c.sure
	for set := c.testing; set != 0; set = set.rest() {
		moves := b.states[set.first()].moves
		for i := range moves {
			if m := &moves[i]; b.free[m.to]&^after != 0 && m.matches(t, c.way) {
				after |= b.free[m.to]
			}
		}
	}
	return b.settle(after, node)
}

// cross returns the states after crossing an edge to a node.
func (b *bitAutomaton) cross(set states, t graph.Triple, way ways, node graph.NodeID) states {
	if b.size() == 1 { // it accepts everything
		return set
	}
	return b.arrive(b.approach(set, t.P, way), t, node)
}
