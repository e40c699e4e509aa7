package graph

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/keytrail/keytrail/internal/graph/cow"
	"github.com/keytrail/keytrail/internal/spill"
)

// lists holds one sorted list for each id: the base's, unless a patch lies over it.
type lists[T any] struct {
	base    func(NodeID) []T
	compare func(a, b T) int
	patches cow.Array[*patch[T]]
}

// A patch is the difference from a list of the base. The writer never merges the two, so a change
// next to a hub does not cost the hub's degree. The first reader who wants the whole list does.
type patch[T any] struct {
	added, removed []T
	once           sync.Once
	merged         []T
}

// get returns a whole list. Under a memory limit only a short one stays merged in its patch: a long one is
// kept by the holder, and one in between is merged for each call.
func (l *lists[T]) get(h *holder, id NodeID) []T {
	p := l.patches.Get(uint32(id))
	if p == nil {
		return l.base(id)
	}
	if h != nil {
		if bytes := len(l.base(id)) * int(unsafe.Sizeof(p.added[0])); bytes > spill.Uncounted {
			return l.getHeld(h, id, p)
		} else if bytes > EntryBytes {
			return l.splice(l.base(id), p.added, p.removed)
		}
	}
	p.once.Do(func() { p.merged = l.splice(l.base(id), p.added, p.removed) })
	return p.merged
}

func (l *lists[T]) count(id NodeID) int { return len(l.base(id)) + l.growth(id) }

// growth returns how much longer a list is than the base's.
func (l *lists[T]) growth(id NodeID) int {
	if p := l.patches.Get(uint32(id)); p != nil {
		return len(p.added) - len(p.removed)
	}
	return 0
}

// between returns the items from lo to hi inclusive, at the cost of those items alone.
func (l *lists[T]) between(id NodeID, lo, hi T) []T {
	cut := func(list []T) []T {
		from, _ := slices.BinarySearchFunc(list, lo, l.compare)
		n, found := slices.BinarySearchFunc(list[from:], hi, l.compare)
		if found {
			n++
		}
		return list[from : from+n]
	}
	items := cut(l.base(id))
	if p := l.patches.Get(uint32(id)); p != nil {
		return l.splice(items, cut(p.added), cut(p.removed))
	}
	return items
}

// splice returns list with added, which it lacks, and without removed, which it has.
func (l *lists[T]) splice(list, added, removed []T) []T {
	if len(added)+len(removed) == 0 {
		return list
	}
	return l.spliceInto(make([]T, 0, len(list)+len(added)-len(removed)), list, added, removed)
}

func (l *lists[T]) spliceInto(out, list, added, removed []T) []T {
	for len(added)+len(removed) > 0 {
		if len(removed) == 0 || len(added) > 0 && l.compare(added[0], removed[0]) < 0 {
			at, _ := slices.BinarySearchFunc(list, added[0], l.compare)
			out = append(append(out, list[:at]...), added[0])
			list, added = list[at:], added[1:]
		} else {
			at, _ := slices.BinarySearchFunc(list, removed[0], l.compare)
			out = append(out, list[:at]...)
			list, removed = list[at+1:], removed[1:]
		}
	}
	return append(out, list...)
}

// edits collects what one change adds to and removes from each list. No item may be in both.
type edits[T any] map[NodeID]*edit[T]

type edit[T any] struct{ add, remove []T }

func (e edits[T]) note(id NodeID, item T, add bool) {
	if e[id] == nil {
		e[id] = new(edit[T])
	}
	if add {
		e[id].add = append(e[id].add, item)
	} else {
		e[id].remove = append(e[id].remove, item)
	}
}

// apply lays the edits over l, which must be a copy that no reader has yet.
func (l *lists[T]) apply(all edits[T]) {
	if len(all) == 0 {
		return
	}
	l.patches = l.patches.Fork()
	for id, e := range all {
		old := l.patches.Get(uint32(id))
		if old == nil {
			old = new(patch[T])
		}
		restored, added := l.partition(e.add, old.removed)
		withdrawn, removed := l.partition(e.remove, old.added)
		p := &patch[T]{
			added:   l.splice(old.added, added, withdrawn),
			removed: l.splice(old.removed, removed, restored),
		}
		if len(p.added)+len(p.removed) == 0 {
			p = nil
		}
		l.patches.Set(uint32(id), p)
	}
}

// partition sorts items into those that the sorted set has and those that it lacks.
func (l *lists[T]) partition(items, set []T) (inside, outside []T) {
	slices.SortFunc(items, l.compare)
	for _, item := range items {
		if _, found := slices.BinarySearchFunc(set, item, l.compare); found {
			inside = append(inside, item)
		} else {
			outside = append(outside, item)
		}
	}
	return inside, outside
}
