package join

import (
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/spill"
)

// A queue gives states back in order of key.
type queue struct {
	heap []uint64 // a binary heap of states, each packed with its key into one number
	// layers counts the entries by their keys, in steps of layerWidth. It wraps around, as it serves only for estimates.
	layers [64]int32
}

// layerWidth is the range of keys that count as one layer of a breadth-first search.
const layerWidth = cost.Edge / 4

func (q *queue) layer(key cost.Cost) *int32 { return &q.layers[int(key/layerWidth)%len(q.layers)] }

func (q *queue) isEmpty() bool { return len(q.heap) == 0 }

func (q *queue) first() (cost.Cost, stateID) {
	return cost.Cost(q.heap[0] >> 32), stateID(uint32(q.heap[0]))
}

func (q *queue) push(account *spill.Account, key cost.Cost, id stateID) {
	*q.layer(key)++
	h := spill.Append(account, q.heap, uint64(key)<<32|uint64(id))
	for i := len(h) - 1; i > 0 && h[i] < h[(i-1)/2]; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	q.heap = h
}

func (q *queue) pop() stateID {
	key, id := q.first()
	*q.layer(key)--
	h := q.heap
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
	q.heap = h
	return id
}
