package decoded

import (
	"cmp"
	"slices"
	"sort"
	"unsafe"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// A Column has the different objects of a predicate in the order of ORDER BY. The triples are found from
// those in the graph, so it does no harm that some may have been deleted. It never changes.
type Column struct {
	Objects []graph.NodeID

	hasLongPeriods bool
	added          []graph.Pair // the triples of the overlay whose objects it includes
}

// A columnKey names the column of the base, or the one for the latest overlay that was asked about.
type columnKey struct {
	predicate   graph.NodeID
	withOverlay bool
}

// BytesToSort is the most memory that it takes for each triple to make a column.
const BytesToSort = int(unsafe.Sizeof(entry{}))*3/2 + 8

type entry struct {
	prefix uint64
	id     graph.NodeID
}

// Column returns the column of a predicate. To make it takes bytes from charge and work from spend, and
// if either refuses it returns nil.
func (v Values) Column(predicate graph.NodeID, charge, spend func(int) bool) *Column {
	base := v.kept(columnKey{predicate, false})
	if base == nil {
		if !charge(BytesToSort * v.graph.PairCount(predicate)) {
			return nil
		}
		if base = v.sorted(v.base.Pairs(predicate), spend); base == nil {
			return nil
		}
		v.keep(columnKey{predicate, false}, base)
	}
	added := v.graph.AddedPairs(predicate)
	if len(added) == 0 {
		return base
	}
	c := v.kept(columnKey{predicate, true})
	if c == nil || len(c.added) != len(added) || &c.added[0] != &added[0] {
		if c = v.merged(base, predicate, added, spend); c != nil {
			v.keep(columnKey{predicate, true}, c)
		}
	}
	return c
}

// Within returns the parts of a column that hold a range, in order.
func (v Values) Within(c *Column, r value.Range) (parts [][]graph.NodeID) {
	at := func(i int) value.Value { return value.Of(v.term(c.Objects[i])) }
	for _, part := range r.Cut(len(c.Objects), at, c.hasLongPeriods) {
		parts = append(parts, c.Objects[part[0]:part[1]])
	}
	return parts
}

func (v Values) key(id graph.NodeID) value.Key {
	k := value.Key{Scalar: v.Scalar(id)}
	if !k.Scalar.OK() {
		k.Term = v.term(id)
	}
	return k
}

// compare breaks ties by id, so that a column is the same however its objects came.
func (v Values) compare(a, b graph.NodeID) int {
	k, l := v.key(a), v.key(b)
	return cmp.Or(k.Order(&l), cmp.Compare(a, b))
}

// sorted returns the column of the objects of some triples.
func (v Values) sorted(pairs []graph.Pair, spend func(int) bool) *Column {
	c, seen := new(Column), make([]uint64, v.graph.Limit()/64+1)
	entries := make([]entry, 0, len(pairs))
	for _, pair := range pairs {
		if !spend(1) {
			return nil
		}
		if id := pair.Object(); seen[id/64]&(1<<(id%64)) == 0 {
			seen[id/64] |= 1 << (id % 64)
			key := v.key(id)
			entries, c.hasLongPeriods = append(entries, entry{key.Prefix(), id}), c.hasLongPeriods || key.Scalar.IsLongPeriod()
		}
	}
	if !value.Sort(entries, spend, func(a, b entry) int {
		if a.prefix != b.prefix {
			return cmp.Compare(a.prefix, b.prefix)
		}
		return v.compare(a.id, b.id)
	}) {
		return nil
	}
	c.Objects = make([]graph.NodeID, len(entries))
	for i, e := range entries {
		c.Objects[i] = e.id
	}
	return c
}

// merged returns the column of the base with the objects of the added triples in their places.
func (v Values) merged(base *Column, predicate graph.NodeID, added []graph.Pair, spend func(int) bool) *Column {
	fresh := v.sorted(slices.DeleteFunc(slices.Clone(added), func(pair graph.Pair) bool {
		return len(graph.With(v.base.In(pair.Object()), predicate)) > 0
	}), spend)
	if fresh == nil {
		return nil
	}
	objects, rest := make([]graph.NodeID, 0, len(base.Objects)+len(fresh.Objects)), base.Objects
	for _, id := range fresh.Objects {
		if !spend(16) {
			return nil
		}
		before := sort.Search(len(rest), func(i int) bool { return v.compare(rest[i], id) > 0 })
		objects, rest = append(append(objects, rest[:before]...), id), rest[before:]
	}
	return &Column{append(objects, rest...), base.hasLongPeriods || fresh.hasLongPeriods, added}
}

func (c *cache) kept(key columnKey) *Column {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.columns[key]
}

// keep forgets all other columns if there is no room for one more.
func (c *cache) keep(key columnKey, column *Column) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if old := c.columns[key]; old != nil {
		c.columnBytes -= 4 * len(old.Objects)
	}
	if c.columnBytes += 4 * len(column.Objects); c.columnBytes > c.room {
		clear(c.columns)
		c.columnBytes = 4 * len(column.Objects)
	}
	c.columns[key] = column
}
