package trail

import (
	"math/bits"

	"github.com/keytrail/keytrail/internal/graph"
)

// states is a set of a guide's states.
type states uint64

const maxGuideStates = 64

func (s states) first() int   { return bits.TrailingZeros64(uint64(s)) }
func (s states) rest() states { return s & (s - 1) }

// A guide is an automaton small enough to keep a set of its states in a word, as it is run from one
// end of a walk. The search is led by a pair of them, one the reverse of the other.
type guide struct {
	*automaton
	entry    states
	checking states // the states that have checks
	trivial  bool   // it accepts everything
}

func newGuide(a *automaton, entry int) *guide {
	g := &guide{automaton: a, entry: 1 << entry, trivial: a.size() == 1}
	for q, s := range a.states {
		if len(s.checks) > 0 {
			g.checking |= 1 << q
		}
	}
	return g
}

// begin returns the states at the node where the guide sets out.
func (g *guide) begin(node graph.NodeID) states { return g.settle(g.entry, node) }

// settle adds the states that the checks open at a node lead to.
func (g *guide) settle(set states, node graph.NodeID) states {
	for todo := set & g.checking; todo != 0; {
		checks := g.states[todo.first()].checks
		todo = todo.rest()
		for i := range checks {
			if to := states(1) << checks[i].to; set&to == 0 && checks[i].nodes.Has(node) {
				set |= to
				todo |= to & g.checking
			}
		}
	}
	return set
}

// cross returns the states after crossing an edge to a node. The way is the walk's, also for the
// guide that runs from the walk's end.
func (g *guide) cross(set states, t graph.Triple, way ways, node graph.NodeID) states {
	if g.trivial {
		return set
	}
	var after states
	for ; set != 0; set = set.rest() {
		moves := g.states[set.first()].moves
		for i := range moves {
			if to := states(1) << moves[i].to; after&to == 0 && moves[i].matches(t, way) {
				after |= to
			}
		}
	}
	return g.settle(after, node)
}

// admits reports whether any edge with this predicate might be crossed.
func (g *guide) admits(set states, predicate graph.NodeID, way ways) bool {
	for ; set != 0; set = set.rest() {
		moves := g.states[set.first()].moves
		for i := range moves {
			if moves[i].admits(predicate, way) {
				return true
			}
		}
	}
	return false
}
