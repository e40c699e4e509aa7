package graph

import (
	"slices"
	"sync"

	"github.com/keytrail/keytrail/internal/spill"
)

// A holder owns the long lists that readers have merged with their patches. It exists only under a memory
// limit, where such a list may lie in a mapped file and so needs someone to close it.
type holder struct {
	memory *spill.Limit
	mu     sync.Mutex
	lists  map[any]*heldList // by patch
}

type heldList struct {
	spill.Lease // held by each generation that has the patch
	id          NodeID
	items       any
}

func newHolder(memory *spill.Limit) *holder {
	if memory == nil {
		return nil
	}
	return &holder{memory: memory, lists: map[any]*heldList{}}
}

// Hold returns g as a generation that owns its temporary files, until release. It shares those of the
// generation that it was made from, as far as they still apply. The files of a graph that is not held
// belong to the nearest one before it that is, or else to its [File].
func (g *Graph) Hold() (held *Graph, release func()) {
	if g.holder == nil {
		return g, func() {}
	}
	held = new(*g)
	held.holder = newHolder(g.memory)
	g.holder.mu.Lock()
	defer g.holder.mu.Unlock()
	for patch, list := range g.holder.lists {
		i := uint32(list.id)
		patches := []any{
			g.out.patches.Get(i), g.in.patches.Get(i), g.pairs.patches.Get(i), g.placed.patches.Get(i),
			g.named.patches.Get(i), g.predicates.patches.Get(i), g.graphs.patches.Get(i),
		}
		if slices.Contains(patches, patch) {
			list.Retain()
			held.holder.lists[patch] = list
		}
	}
	return held, held.holder.release
}

func (h *holder) release() {
	if h == nil {
		return
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, list := range h.lists {
		list.Release()
	}
	clear(h.lists)
}

// getHeld merges a long list with its patch, once for all readers of the holder's generation.
func (l *lists[T]) getHeld(h *holder, id NodeID, p *patch[T]) []T {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.lists[p] == nil {
		account := h.memory.Open()
		items := l.spliceInto(spill.Make[T](account, l.count(id))[:0], l.base(id), p.added, p.removed)
		h.lists[p] = &heldList{spill.Lease{End: account.Close}, id, items}
	}
	return h.lists[p].items.([]T)
}
