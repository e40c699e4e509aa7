// Package resident keeps the resident memory of the process near a limit.
//
// Resident memory is Go's heap, and the pages of mapped files that have been read. The heap gets a
// soft limit, and the pages are given back when the whole is over the limit: they are read again when
// they are needed. Neither can free what is in use, so live data past the limit stays.
package resident

import (
	"context"
	"runtime/debug"
	"time"
)

// Least is the lowest limit. The program's own code and stacks take about half of it.
const Least = 64 << 20

// lookEvery is how often the size is looked at, and so how long it can be over the limit.
const lookEvery = 20 * time.Millisecond

// Bound holds the process to a limit in bytes until ctx ends. It gives back only the pages of files
// under dir.
func Bound(ctx context.Context, limit int64, dir string) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(limit / 2))
	pause := lookEvery
	for {
		select {
		case <-time.After(pause):
		case <-ctx.Done():
			return
		}
		pause = lookEvery
		// Starting early leaves room for what is read until the next look.
		if high := limit - limit/8; size() > high {
			if release(dir); size() > high {
				pause = time.Second // it is the heap, and taking every page at once again would only slow its work
			}
		}
	}
}
