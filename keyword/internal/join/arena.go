package join

import (
	"sync"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
)

// Places in an arena's slices. 0 is none.
type (
	stateID int32
	arcID   int32
)

// A state stands for the trees that end at a node and cover a set of terms.
type state struct {
	node  graph.NodeID
	terms termSet
	// paid says that the node is free to pass: a name matches it, or a join has paid its toll.
	paid bool
	// tolled says that the toll is known. Most states are never passed through, and never need it.
	tolled  bool
	touched bool      // it belongs in the queue of that name
	inTree  bool      // it is part of the tree being enumerated
	best    cost.Cost // of its cheapest tree
	toll    cost.Cost // of passing through the node; 0 until tolled
	putOff  cost.Cost // what it costs more to go on by the edges that are still unread; 0 if none is read
	queued  cost.Cost // the key of its entry in a queue
	arcs    arcID     // the ways to reach it
	sibling stateID   // the next state at the same node
}

// An arc is one way to reach a state.
type arc struct {
	kind       arcKind
	gains      termSet
	from, with stateID
	cost       cost.Cost    // beyond that of from and with
	triple     graph.Triple // the fact taken or matched
	next       arcID
}

type arcKind uint8

const (
	match arcKind = iota // covers a term at the node; a seed if it comes from no state
	step                 // comes along an edge
	spur                 // adds an edge to a neighbour that covers a term, and stays at the node
	meet                 // joins two states at the node
)

// An arena is the memory of one search. It holds no pointers for the collector to follow, and
// clearing it costs what the last search used, whatever the size of the graph.
type arena struct {
	account *spill.Account
	states  []state
	arcs    []arc
	finals  []stateID // the states that cover all terms
	queues  [queues]queue
	slots   []slot // an open-addressed table of the nodes that have a state
	nodes   int
}

type slot struct {
	node  graph.NodeID
	first stateID
}

const (
	minSlots  = 256
	maxPooled = 1 << 18 // arcs; a rare large search gives its memory back
)

var arenas = sync.Pool{New: func() any { return new(arena) }}

func newArena(account *spill.Account) *arena {
	a := new(arena)
	if account == nil {
		a = arenas.Get().(*arena)
	}
	*a = arena{
		account: account,
		states:  append(a.states[:0], state{}), arcs: append(a.arcs[:0], arc{}), finals: a.finals[:0],
		queues: a.queues, slots: a.slots,
	}
	for i := range a.queues {
		a.queues[i] = queue{heap: a.queues[i].heap[:0]}
	}
	a.resize(minSlots)
	return a
}

func (a *arena) release() {
	if a.account == nil && len(a.arcs) <= maxPooled {
		arenas.Put(a)
	}
}

// slotOf returns the slot that has the node, or the empty one where it belongs.
func (a *arena) slotOf(n graph.NodeID) *slot {
	mask := uint64(len(a.slots) - 1)
	for at := uint64(n) * 0x9E3779B97F4A7C15 >> 32; ; at++ {
		if s := &a.slots[at&mask]; s.node == n || s.first == 0 {
			return s
		}
	}
}

func (a *arena) resize(slots int) {
	if cap(a.slots) < slots {
		a.slots = spill.Make[slot](a.account, slots)
	}
	a.slots = a.slots[:slots]
	clear(a.slots)
	for id, st := range a.states[1:] {
		*a.slotOf(st.node) = slot{st.node, stateID(id + 1)}
	}
}

// stateAt returns the state with that node, terms and payment, and how many others it passed over. A
// new one has no cost yet.
func (a *arena) stateAt(n graph.NodeID, terms termSet, paid bool) (_ stateID, passed int) {
	s := a.slotOf(n)
	for id := s.first; id != 0; id = a.states[id].sibling {
		if st := &a.states[id]; st.terms == terms && st.paid == paid {
			return id, passed
		}
		passed++
	}
	id := stateID(len(a.states))
	a.states = spill.Append(a.account, a.states, state{node: n, terms: terms, paid: paid, tolled: paid, best: cost.Never, queued: cost.Never, sibling: s.first})
	if s.first == 0 {
		a.nodes++
	}
	if *s = (slot{n, id}); 2*a.nodes > len(a.slots) {
		a.resize(4 * len(a.slots))
	}
	return id, passed
}
