// Package cow has the copy-on-write containers that let a new snapshot share nearly all of its
// memory with the one before.
package cow

import (
	"iter"
	"slices"
)

const (
	bits = 6
	fan  = 1 << bits
	mask = fan - 1
)

// An Array is a sparse array in which every element starts as the zero value. The zero Array is
// ready to use.
//
// Set changes an Array in place, so only the goroutine that made it, or forked it, may call Set, and
// only until it shares the Array. From then on it is read-only and safe for concurrent use.
type Array[T any] struct {
	branches []*branch[T]
	owner    *byte // marks the blocks that this Array alone refers to
}

type branch[T any] struct {
	leaves [fan]*leaf[T]
	owner  *byte
}

type leaf[T any] struct {
	items [fan]T
	owner *byte
}

// Fork returns a copy that can be changed without changing a. It copies one pointer for each 4,096
// elements; Set copies the blocks that it writes to.
func (a *Array[T]) Fork() Array[T] {
	return Array[T]{branches: slices.Clone(a.branches), owner: new(byte)}
}

// Get returns element i.
func (a *Array[T]) Get(i uint32) (item T) {
	if top := int(i >> (2 * bits)); top < len(a.branches) && a.branches[top] != nil {
		if l := a.branches[top].leaves[i>>bits&mask]; l != nil {
			return l.items[i&mask]
		}
	}
	return item
}

// Set replaces element i.
func (a *Array[T]) Set(i uint32, item T) {
	top := int(i >> (2 * bits))
	if top >= len(a.branches) {
		a.branches = append(a.branches, make([]*branch[T], top+1-len(a.branches))...)
	}
	b := a.branches[top]
	if b == nil || b.owner != a.owner {
		b = clone(b)
		b.owner, a.branches[top] = a.owner, b
	}
	l := b.leaves[i>>bits&mask]
	if l == nil || l.owner != a.owner {
		l = clone(l)
		l.owner, b.leaves[i>>bits&mask] = a.owner, l
	}
	l.items[i&mask] = item
}

// All yields, in order, every element that was set, and some that are still zero.
func (a *Array[T]) All() iter.Seq2[uint32, T] {
	return func(yield func(uint32, T) bool) {
		for i, b := range a.branches {
			for j := 0; b != nil && j < fan; j++ {
				for k := 0; b.leaves[j] != nil && k < fan; k++ {
					if !yield(uint32((i*fan+j)*fan+k), b.leaves[j].items[k]) {
						return
					}
				}
			}
		}
	}
}

func clone[B any](block *B) *B {
	if block == nil {
		return new(B)
	}
	return new(*block)
}
