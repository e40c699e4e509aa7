package api

import (
	"context"
	"net/http"
	"time"
)

// A lane is a kind of work with places of its own, so that one kind cannot starve another.
type lane string

const (
	noLane   lane = "" // quick, or the handler enters a lane once it knows which
	searches lane = "searches"
	heavy    lane = "heavy queries"
	writes   lane = "writes"
	uploads  lane = "large bodies"
	streams  lane = "event streams"
)

// A queue admits so many at once, and keeps the next waiting for so long.
type queue struct {
	places   chan struct{}
	patience time.Duration
}

func newLanes(l Limits) map[lane]*queue {
	return map[lane]*queue{
		searches: {make(chan struct{}, 8*l.Heavy), 2 * time.Second},
		heavy:    {make(chan struct{}, l.Heavy), 500 * time.Millisecond},
		writes:   {make(chan struct{}, 4), 30 * time.Second}, // they commit one by one, so more would only hold memory
		uploads:  {make(chan struct{}, 4), 5 * time.Second},
		streams:  {make(chan struct{}, 1024), 0},
	}
}

// enter takes a place in a lane until the call ends. The owner needs none.
func (c *call) enter(l lane) error {
	switch l {
	case searches, heavy:
		c.endWith(c.server.graceOver)
	case streams:
		c.endWith(c.server.stopping)
	}
	if l == noLane || c.owner {
		return nil
	}
	q := c.server.lanes[l]
	if !q.take(c.ctx) {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		return unavailable("the server is at its limit of %d %s at once", cap(q.places), l)
	}
	c.after = append(c.after, func() { <-q.places })
	return nil
}

func (q *queue) take(ctx context.Context) bool {
	select {
	case q.places <- struct{}{}:
		return true
	default:
	}
	select {
	case q.places <- struct{}{}:
		return true
	case <-time.After(q.patience):
	case <-ctx.Done():
	}
	return false
}

// endWith ends the call's work at a stage of the server's stop.
func (c *call) endWith(stage context.Context) {
	ctx, cancel := context.WithCancelCause(c.ctx)
	forget := context.AfterFunc(stage, func() { cancel(unavailable("the server is stopping")) })
	c.ctx, c.after = ctx, append(c.after, func() { forget(); cancel(nil) })
}

// timing holds the parameter of every route whose work has a time limit.
type timing struct {
	Timeout time.Duration
}

// granted returns the limit for a call. A client may ask for less than the server's, and the owner for more.
func granted[N ~int64](c *call, asked, limit N) N {
	if asked > 0 && (c.owner || asked < limit) {
		return asked
	}
	return limit
}

// limitTime starts the clock. Running out is no 503, since trying again would only cost as much again.
func (c *call) limitTime(asked timing) {
	limit := granted(c, asked.Timeout, c.server.opts.Limits.QueryTime)
	ctx, cancel := context.WithTimeoutCause(c.ctx, limit,
		problemf(http.StatusUnprocessableEntity, "the request ran for longer than the time limit of %v; narrow it, or raise --timeout", limit))
	c.ctx, c.after = ctx, append(c.after, cancel)
}
