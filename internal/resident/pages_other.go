//go:build !linux

package resident

// Elsewhere only the heap is bounded.

func size() int64    { return 0 }
func release(string) {}
