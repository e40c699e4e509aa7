//go:build !linux

package resident

func size() int64 { return 0 }

// Drop does nothing here: only the heap is bounded.
func Drop([]byte) {}

func evict() {}
