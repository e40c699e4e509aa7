package engine

import (
	"context"
	"time"
)

// exclusively runs a task while it holds the one place of a channel, unless ctx ends first.
func exclusively(ctx context.Context, place chan struct{}, task func() error) error {
	select {
	case place <- struct{}{}:
		defer func() { <-place }()
		return task()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// signal wakes the receiver of a channel of capacity 1, now or when it next looks.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// sleep reports whether the time has passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
