// Package resident keeps the resident memory of the process near a limit.
//
// Resident memory is Go's heap, and the pages of mapped files that have been read. The heap gets a
// soft limit, and the pages are given back when the whole nears the limit: they are mapped again when
// they are needed. Neither can free what is in use, so live data past the limit stays.
package resident

import (
	"context"
	"runtime/debug"
	"time"
)

// Least is the lowest limit. The program's own code takes up to a third of it.
const Least = 128 << 20

// lookEvery is how often the size is looked at, and so how long it can grow unseen.
const lookEvery = 20 * time.Millisecond

// Bound holds the process to a limit in bytes until ctx ends. When it is near the limit it calls shed,
// which should [Drop] the mappings that the caller can keep open meanwhile.
func Bound(ctx context.Context, limit int64, shed func()) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(limit / 3))
	high := limit - limit/4 // leaves room for what is read until the next look
	var evicted time.Time
	for tick := time.Tick(lookEvery); ; {
		select {
		case <-tick:
		case <-ctx.Done():
			return
		}
		if size() <= high {
			continue
		}
		// Evicted pages must be read from disk again, so that is the last resort, and is not overdone.
		if shed(); size() > high && time.Since(evicted) > time.Second {
			evict()
			evicted = time.Now()
		}
	}
}
