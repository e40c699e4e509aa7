package spill

import (
	"sync/atomic"
)

// A Lease counts the users of something that is mapped, and calls End when the last has gone. It starts
// with one user.
type Lease struct {
	End    func()
	others atomic.Int64
}

// Retain adds a user. Only a user may call it.
func (l *Lease) Retain() { l.others.Add(1) }

// Release takes a user away.
func (l *Lease) Release() {
	if l.others.Add(-1) < 0 {
		l.End()
	}
}
