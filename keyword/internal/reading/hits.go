package reading

import (
	"cmp"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword/internal/postings"
)

// A Hit is a literal or an IRI whose text has some words. Lists of hits are in order of id.
type Hit struct {
	ID    graph.NodeID
	Cost  cost.Cost
	share float32 // how much of the text the words are
}

// Find returns the hit for an id.
func Find(hits []Hit, id graph.NodeID) (Hit, bool) {
	if i := seek(hits, id); i < len(hits) && hits[i].ID == id {
		return hits[i], true
	}
	return Hit{}, false
}

// seek returns the place of the first hit with at least that id.
func seek(hits []Hit, id graph.NodeID) int {
	low, high := 0, len(hits)
	for low < high {
		if middle := int(uint(low+high) >> 1); hits[middle].ID < id {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// keyHits returns the texts that have a key.
func (r *reader) keyHits(key string, c cost.Cost) []Hit {
	if r.stopped() {
		return nil
	}
	list, err := r.Text.Postings(r.Account, postings.Nodes, key)
	r.note(err)
	hits := spill.Make[Hit](r.Account, len(list))
	for i, p := range list {
		hits[i] = Hit{graph.NodeID(p.ID), c, 1 / float32(p.Size)}
	}
	return hits
}

// anyKeyHits returns the texts that have one of some keys. Stop words are in too many.
func (r *reader) anyKeyHits(keys []string, c cost.Cost) []Hit {
	var lists [][]Hit
	for _, key := range keys {
		if isContent(key) {
			lists = append(lists, r.keyHits(key, c))
		}
	}
	return r.unionAll(lists)
}

// union returns the texts that are in either list, each at its lower cost.
func (r *reader) union(a, b []Hit) []Hit {
	switch {
	case len(a) == 0:
		return b
	case len(b) == 0:
		return a
	case r.stopped():
		return nil
	}
	both := spill.Make[Hit](r.Account, len(a)+len(b))[:0]
	for len(a) > 0 && len(b) > 0 {
		switch x, y := a[0], b[0]; {
		case x.ID < y.ID:
			both, a = append(both, x), a[1:]
		case x.ID > y.ID:
			both, b = append(both, y), b[1:]
		default:
			if cmp.Or(cmp.Compare(y.Cost, x.Cost), cmp.Compare(x.share, y.share)) < 0 {
				x = y
			}
			both, a, b = append(both, x), a[1:], b[1:]
		}
	}
	return append(append(both, a...), b...)
}

// intersect returns the texts that are in both lists, with costs and shares added.
func (r *reader) intersect(a, b []Hit) []Hit {
	if r.stopped() {
		return nil
	}
	if len(a) > len(b) {
		a, b = b, a
	}
	sparse := 16*len(a) < len(b)
	var both []Hit
	for _, x := range a {
		if sparse {
			b = b[seek(b, x.ID):]
		}
		for len(b) > 0 && b[0].ID < x.ID {
			b = b[1:]
		}
		if len(b) > 0 && b[0].ID == x.ID {
			both = spill.Append(r.Account, both, Hit{x.ID, x.Cost + b[0].Cost, x.share + b[0].share})
		}
	}
	return both
}

// unionAll returns the union of lists, by halves so that no hit is copied often.
func (r *reader) unionAll(lists [][]Hit) []Hit {
	switch len(lists) {
	case 0:
		return nil
	case 1:
		return lists[0]
	}
	return r.union(r.unionAll(lists[:len(lists)/2]), r.unionAll(lists[len(lists)/2:]))
}
