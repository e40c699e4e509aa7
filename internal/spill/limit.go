// Package spill keeps the resident memory of the process within a limit, whatever the graph's size.
//
// Resident memory is Go's heap, and those pages of mapped files that have been touched. The first is
// dealt out in shares. What would outgrow its share either moves into a mapped file (see [Make]) or is
// done in smaller steps, or else refused (see [Account.Charge]). The pages of mapped files are given back
// to the system whenever the whole nears the limit, and are mapped again when they are next touched.
//
// A nil *Limit is no limit, and its accounts are nil too. All then comes from the heap, and costs
// what make and append do.
package spill

import (
	"context"
	"math"
	"os"
	"runtime/debug"
	"sync/atomic"
)

// Least is the lowest limit that can be kept. The program's own code takes up to a third of it.
const Least = 128 << 20

// A Share is a part of the limit, in 64ths.
type Share int64

// The shares. All but the last lie on Go's heap.
const (
	arrays   Share = 4  // for [Make], before it turns to files
	Queries  Share = 10 // for [Account.Charge]
	Changes  Share = 4  // for the changes that the graph's file does not yet hold
	Text     Share = 4  // for writing the text index
	Paths    Share = 4  // for eliminating a strong component, or solving a p-expression
	Database Share = 2  // for SQLite's cache, and as much again for its sorter

	heap Share = 28 // Go's soft limit, which leaves the collector room unless all shares are full at once
	mark Share = 50 // where pages are given back; the rest is for those that come meanwhile
)

// A Limit is safe for concurrent use.
type Limit struct {
	bytes  int64
	folder func() string
	warn   func(error)
	pages  *pages
	turns  chan struct{} // for [Limit.Admit]

	arrays, queries atomic.Int64 // the bytes in use of those shares
}

// New returns a limit of so many bytes, or nil for 0. Its files go into the folder. If one cannot be
// made, warn hears why, and the heap stands in.
func New(bytes int64, folder func() string, warn func(error)) *Limit {
	if bytes == 0 {
		return nil
	}
	return &Limit{bytes: bytes, folder: folder, warn: warn, pages: newPages(), turns: make(chan struct{}, max(2, bytes/turnCost))}
}

// Bytes returns the size of a share. With no limit it is more than any memory.
func (l *Limit) Bytes(s Share) int {
	if l == nil {
		return math.MaxInt / 4
	}
	return int(l.bytes * int64(s) / 64)
}

// Enforce holds the whole process to the limit until ctx ends. A limit below [Least] has only its shares,
// which lets a test reach them with a small graph.
func (l *Limit) Enforce(ctx context.Context) {
	if l.bytes < Least {
		return
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(int64(l.Bytes(heap))))
	l.pages.watch(ctx, int64(l.Bytes(mark)), l.bytes)
}

// turnCost is the part of the limit that allows for one more task of [Limit.Admit].
const turnCost = 32 << 20

// Admit is [Limit.Open] for a short task that takes up to some megabytes besides its arrays. It waits while
// too many of those run.
func (l *Limit) Admit(ctx context.Context) (account *Account, end func(), err error) {
	if l == nil {
		return nil, func() {}, nil
	}
	select {
	case l.turns <- struct{}{}:
	case <-ctx.Done():
		return nil, nil, ctx.Err()
	}
	account = l.Open()
	return account, func() {
		account.Close()
		<-l.turns
	}, nil
}

// Track lets the limit give back the pages of a shared mapping of a file. The caller must call untrack
// before it unmaps them.
func (l *Limit) Track(mapping []byte) (untrack func()) {
	if l == nil || len(mapping) == 0 {
		return func() {}
	}
	return l.pages.track(mapping)
}

// Adopt is Track for a read-only mapping of a whole file that did not come from [Reserve].
func (l *Limit) Adopt(path string, mapping []byte) (untrack func()) {
	if l != nil && len(mapping) > pieceSize {
		if file, err := os.Open(path); err == nil { // a file that has lost its name stays as it is
			defer file.Close()
			l.pages.prepare(file, mapping)
		}
	}
	return l.Track(mapping)
}

// take counts bytes against a share, if they fit.
func (l *Limit) take(used *atomic.Int64, s Share, bytes int) bool {
	if used.Add(int64(bytes)) <= int64(l.Bytes(s)) {
		return true
	}
	used.Add(-int64(bytes))
	return false
}
