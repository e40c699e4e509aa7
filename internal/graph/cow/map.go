package cow

import (
	"slices"

	"github.com/cespare/xxhash/v2"
)

// buckets suits maps of up to a few hundred thousand keys.
const buckets = 1 << 16

// A Map is a map from strings with the rules of [Array]. The zero Map is ready to use.
type Map[V any] struct{ buckets Array[[]pair[V]] }

type pair[V any] struct {
	key   string
	value V
}

func bucketOf(key string) uint32 { return uint32(xxhash.Sum64String(key) % buckets) }

// Fork returns a copy that can be changed without changing m.
func (m *Map[V]) Fork() Map[V] { return Map[V]{m.buckets.Fork()} }

// Get returns the value of key, or the zero value.
func (m *Map[V]) Get(key string) (value V) {
	if len(m.buckets.branches) == 0 {
		return value
	}
	for _, p := range m.buckets.Get(bucketOf(key)) {
		if p.key == key {
			return p.value
		}
	}
	return value
}

// Set gives key a value.
func (m *Map[V]) Set(key string, value V) {
	i := bucketOf(key)
	m.buckets.Set(i, append(m.without(i, key), pair[V]{key, value}))
}

// Delete removes key.
func (m *Map[V]) Delete(key string) {
	i := bucketOf(key)
	m.buckets.Set(i, m.without(i, key))
}

func (m *Map[V]) without(bucket uint32, key string) []pair[V] {
	return slices.DeleteFunc(slices.Clone(m.buckets.Get(bucket)), func(p pair[V]) bool { return p.key == key })
}
