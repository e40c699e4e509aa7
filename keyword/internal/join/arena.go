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
	queues  [3]queue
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
		queues: [3]queue{a.queues[0][:0], a.queues[1][:0], a.queues[2][:0]}, slots: a.slots,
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
	a.states = spill.Append(a.account, a.states, state{node: n, terms: terms, paid: paid, tolled: paid, best: cost.Never, sibling: s.first})
	if s.first == 0 {
		a.nodes++
	}
	if *s = (slot{n, id}); 2*a.nodes > len(a.slots) {
		a.resize(4 * len(a.slots))
	}
	return id, passed
}

// A queue is a binary heap of states, each packed with its key into one number.
type queue []uint64

func (q queue) first() (cost.Cost, stateID) { return cost.Cost(q[0] >> 32), stateID(uint32(q[0])) }

func (q *queue) push(account *spill.Account, key cost.Cost, id stateID) {
	h := spill.Append(account, *q, uint64(key)<<32|uint64(id))
	for i := len(h) - 1; i > 0 && h[i] < h[(i-1)/2]; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	*q = h
}

func (q *queue) pop() stateID {
	h := *q
	_, id := h.first()
	h[0], h = h[len(h)-1], h[:len(h)-1]
	for i, child := 0, 1; child < len(h); i, child = child, 2*child+1 {
		if child+1 < len(h) && h[child+1] < h[child] {
			child++
		}
		if h[i] <= h[child] {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	*q = h
	return id
}
