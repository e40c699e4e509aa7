// Package spill keeps the anonymous memory of the process within a limit, whatever the graph's size.
//
// Most of that memory is Go's heap, which gets a soft limit and is dealt out in shares. What would outgrow
// its share moves into a mapped file (see [Make]), is done in smaller steps, or is refused (see
// [Account.Charge]). The pages of mapped files do not count: the kernel reclaims them when it needs the room.
//
// A nil *Limit is no limit, and its accounts are nil too. All then comes from the heap, and costs
// what make and append do.
package spill

import (
	"context"
	"math"
	"runtime/debug"
	"sync/atomic"
)

// Least is the lowest limit that can be kept.
const Least = 128 << 20

// A Share is a part of the limit, in 64ths.
type Share int64

// The shares. All but Database lie on Go's heap.
const (
	arrays   Share = 4  // for [Make], before it turns to files
	Queries  Share = 10 // for [Account.Charge]
	Changes  Share = 14 // for the changes that the graph's file does not yet hold
	Text     Share = 4  // for writing the text index
	Paths    Share = 4  // for eliminating a strong component, or solving a p-expression
	Database Share = 2  // for SQLite's cache, and as much again for its sorter

	heap Share = 42 // Go's soft limit, which leaves the collector room unless all shares are full at once
)

// A Limit is safe for concurrent use.
type Limit struct {
	bytes  int64
	folder func() string
	warn   func(error)
	turns  chan struct{} // for [Limit.Admit]

	arrays, queries atomic.Int64 // the bytes in use of those shares
}

// New returns a limit of so many bytes, or nil for 0. Its files go into the folder. If one cannot be
// made, warn hears why, and the heap stands in.
func New(bytes int64, folder func() string, warn func(error)) *Limit {
	if bytes == 0 {
		return nil
	}
	return &Limit{bytes: bytes, folder: folder, warn: warn, turns: make(chan struct{}, max(2, bytes/turnCost))}
}

// Bytes returns the size of a share. With no limit it is more than any memory.
func (l *Limit) Bytes(s Share) int {
	if l == nil {
		return math.MaxInt / 4
	}
	return int(l.bytes * int64(s) / 64)
}

// Enforce sets Go's soft limit, until lift puts back the one before. A limit below [Least] has only its
// shares, which lets a test reach them with a small graph.
func (l *Limit) Enforce() (lift func()) {
	if l == nil || l.bytes < Least {
		return func() {}
	}
	before := debug.SetMemoryLimit(int64(l.Bytes(heap)))
	return func() { debug.SetMemoryLimit(before) }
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

// take counts bytes against a share, if they fit.
func (l *Limit) take(used *atomic.Int64, s Share, bytes int) bool {
	if used.Add(int64(bytes)) <= int64(l.Bytes(s)) {
		return true
	}
	used.Add(-int64(bytes))
	return false
}
