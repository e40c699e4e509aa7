package sequence

import "container/heap"

// A queue gives out numbers, least first.
type queue struct{ items numbers }

func (q *queue) empty() bool   { return len(q.items) == 0 }
func (q *queue) push(n uint64) { q.items = append(q.items, n); heap.Fix(&q.items, len(q.items)-1) }

func (q *queue) pop() uint64 {
	least := q.items[0]
	heap.Pop(&q.items)
	return least
}

// numbers is a heap.Interface that boxes nothing: queue moves the values itself.
type numbers []uint64

func (h *numbers) Len() int           { return len(*h) }
func (h *numbers) Less(i, j int) bool { return (*h)[i] < (*h)[j] }
func (h *numbers) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *numbers) Push(n any)         { *h = append(*h, n.(uint64)) }

func (h *numbers) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
