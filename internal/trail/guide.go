package trail

import (
	"math/bits"
	"slices"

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
	entry    int
	free     []states  // by state: itself, and those that checks open at every node lead to
	guarded  states    // the states that have any other check
	crossing [2]states // the states that have a move along an edge, and against one
}

func newGuide(a *automaton, entry int) *guide {
	g := &guide{automaton: a, entry: entry, free: make([]states, a.size())}
	for q, s := range a.states {
		g.free[q] = 1 << q
		for todo := g.free[q]; todo != 0; {
			checks := a.states[todo.first()].checks
			todo = todo.rest()
			for _, c := range checks {
				if to := states(1) << c.to; c.nodes.isAll() && g.free[q]&to == 0 {
					g.free[q] |= to
					todo |= to
				}
			}
		}
		if slices.ContainsFunc(s.checks, func(c check) bool { return !c.nodes.isAll() }) {
			g.guarded |= 1 << q
		}
		for _, m := range s.moves {
			g.crossing[0] |= states(m.ways&along) << q
			g.crossing[1] |= states(m.ways>>1) << q
		}
	}
	return g
}

// begin returns the states at the node where the guide sets out.
func (g *guide) begin(node graph.NodeID) states { return g.settle(g.free[g.entry], node) }

// settle adds the states that the checks open at a node lead to.
func (g *guide) settle(set states, node graph.NodeID) states {
	for todo := set & g.guarded; todo != 0; {
		checks := g.states[todo.first()].checks
		todo = todo.rest()
		for i := range checks {
			if added := g.free[checks[i].to] &^ set; added != 0 && checks[i].nodes.Has(node) {
				set |= added
				todo |= added & g.guarded
			}
		}
	}
	return set
}

// movers returns the states of a set from which a step may go the given way.
func (g *guide) movers(set states, way ways) states { return set & g.crossing[way>>1] }

// A crossing is what a guide makes of the edges that share a predicate and are crossed the same way.
// The way is the walk's, also for the guide that runs from the walk's end.
type crossing struct {
	sure    states // the states after any such edge
	testing states // the states before it that have a move which depends on the edge
	way     ways
}

func (c crossing) impossible() bool { return c.sure|c.testing == 0 }

func (g *guide) approach(set states, predicate graph.NodeID, way ways) crossing {
	c := crossing{way: way}
	for set = g.movers(set, way); set != 0; set = set.rest() {
		moves := g.states[set.first()].moves
		for i := range moves {
			switch m := &moves[i]; {
			case g.free[m.to]&^c.sure == 0 || !m.admits(predicate, way):
			case m.test == nil:
				c.sure |= g.free[m.to]
			default:
				c.testing |= 1 << set.first()
			}
		}
	}
	return c
}

// arrive returns the states after one of a crossing's edges has led to a node.
func (g *guide) arrive(c crossing, t graph.Triple, node graph.NodeID) states {
	after := c.sure
	for set := c.testing; set != 0; set = set.rest() {
		moves := g.states[set.first()].moves
		for i := range moves {
			if m := &moves[i]; g.free[m.to]&^after != 0 && m.matches(t, c.way) {
				after |= g.free[m.to]
			}
		}
	}
	return g.settle(after, node)
}

// cross returns the states after crossing an edge to a node.
func (g *guide) cross(set states, t graph.Triple, way ways, node graph.NodeID) states {
	if g.size() == 1 { // it accepts everything
		return set
	}
	return g.arrive(g.approach(set, t.P, way), t, node)
}
