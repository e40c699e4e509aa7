package trail

import "github.com/keytrail/keytrail/internal/graph"

// An automaton accepts walks, for path filters and for property paths. It is nondeterministic, starts in
// its first state and accepts in its last.
type automaton struct {
	states []state
}

type state struct {
	moves  []move
	checks []check
}

// A move takes one step.
type move struct {
	hop
	to int
}

// A check takes no step, and is open only at some nodes.
type check struct {
	nodes Set
	to    int
}

func newAutomaton(states int) *automaton { return &automaton{make([]state, states)} }

func (a *automaton) size() int  { return len(a.states) }
func (a *automaton) final() int { return len(a.states) - 1 }

func (a *automaton) addState() int {
	a.states = append(a.states, state{})
	return a.final()
}

func (a *automaton) addMove(from, to int, h hop) {
	a.states[from].moves = append(a.states[from].moves, move{h, to})
}

func (a *automaton) addCheck(from, to int, nodes Set) {
	a.states[from].checks = append(a.states[from].checks, check{nodes, to})
}

// everything accepts every walk.
func everything() *automaton {
	a := newAutomaton(1)
	a.addMove(0, 0, anyHop)
	return a
}

// compile returns the automaton for the walks that p matches as a whole.
func compile(p Pattern) *automaton {
	a := newAutomaton(2 + p.innerStates())
	next := 1
	a.connect(p, 0, a.final(), &next)
	return a
}

// innerStates returns how many states connect adds for p.
func (p Pattern) innerStates() int {
	n := 0
	switch p.op {
	case opSequence:
		n = max(len(p.parts)-1, 0)
	case opPlus:
		n = 2
	default:
	}
	for _, part := range p.parts {
		n += part.innerStates()
	}
	return n
}

// connect makes p lead from one state to another. It adds nothing that enters from or leaves to, so
// alternatives can share both.
func (a *automaton) connect(p Pattern, from, to int, next *int) {
	switch p.op {
	case opNode:
		a.addCheck(from, to, p.nodes)
	case opHop:
		a.addMove(from, to, p.hop)
	case opEither:
		for _, part := range p.parts {
			a.connect(part, from, to, next)
		}
	case opPlus:
		enter, leave := *next, *next+1
		*next += 2
		a.addCheck(from, enter, Set{})
		a.connect(p.parts[0], enter, leave, next)
		a.addCheck(leave, enter, Set{})
		a.addCheck(leave, to, Set{})
	case opSequence:
		if len(p.parts) == 0 {
			a.addCheck(from, to, Set{})
		}
		for i, part := range p.parts {
			joint := to
			if i < len(p.parts)-1 {
				joint = *next
				*next++
			}
			a.connect(part, from, joint, next)
			from = joint
		}
	}
}

// containing returns the automaton for the walks of which p matches some part.
func containing(p Pattern) *automaton {
	a := compile(p)
	a.addMove(0, 0, anyHop)
	a.addMove(a.final(), a.final(), anyHop)
	return a
}

// intersection accepts what both a and b do.
func intersection(a, b *automaton) *automaton {
	both := newAutomaton(a.size() * b.size())
	pair := func(i, j int) int { return i*b.size() + j }
	for i, s := range a.states {
		for j, t := range b.states {
			for _, c := range s.checks {
				both.addCheck(pair(i, j), pair(c.to, j), c.nodes)
			}
			for _, c := range t.checks {
				both.addCheck(pair(i, j), pair(i, c.to), c.nodes)
			}
			for _, m := range s.moves {
				for _, n := range t.moves {
					if h, ok := m.and(&n.hop); ok {
						both.addMove(pair(i, j), pair(m.to, n.to), h)
					}
				}
			}
		}
	}
	return both
}

// union accepts what any of the parts does.
func union(parts []*automaton) *automaton {
	either := newAutomaton(1)
	var finals []int
	for _, part := range parts {
		offset := either.size()
		either.addCheck(0, offset, Set{})
		for _, s := range part.states {
			from := either.addState()
			for _, m := range s.moves {
				either.addMove(from, offset+m.to, m.hop)
			}
			for _, c := range s.checks {
				either.addCheck(from, offset+c.to, c.nodes)
			}
		}
		finals = append(finals, either.final())
	}
	either.addState()
	for _, final := range finals {
		either.addCheck(final, either.final(), Set{})
	}
	return either
}

// reversed has the same states with every move and check turned round.
func (a *automaton) reversed() *automaton {
	r := newAutomaton(a.size())
	for from, s := range a.states {
		for _, m := range s.moves {
			r.addMove(m.to, from, m.hop)
		}
		for _, c := range s.checks {
			r.addCheck(c.to, from, c.nodes)
		}
	}
	return r
}

// accepts runs the automaton over a walk. Unlike a bitAutomaton, it takes any number of states.
func (a *automaton) accepts(w Walk) bool {
	enteredAt := make([]int, a.size()) // one more than the steps taken when a state was last entered
	var active, before []int
	var enter func(q, steps int, node graph.NodeID)
	enter = func(q, steps int, node graph.NodeID) {
		if enteredAt[q] > steps {
			return
		}
		enteredAt[q], active = steps+1, append(active, q)
		for _, c := range a.states[q].checks {
			if c.nodes.Has(node) {
				enter(c.to, steps, node)
			}
		}
	}
	enter(0, 0, w.Start)
	for i, s := range w.Steps {
		before, active = active, before[:0]
		for _, q := range before {
			for _, m := range a.states[q].moves {
				if m.matches(w.Triple(i), wayOf(s.Backward)) {
					enter(m.to, i+1, s.Node)
				}
			}
		}
	}
	return enteredAt[a.final()] > w.Len()
}
