package engine

import (
	"context"
	"iter"
	"sync"
	"time"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rho"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/lusolve"
)

const (
	// smallGraph is the most triples for which the first query waits, as a build takes milliseconds.
	smallGraph = 10_000
	// rebuildDelay and catchUpDelay let a burst of changes pass.
	rebuildDelay = 500 * time.Millisecond
	catchUpDelay = 20 * time.Millisecond
	// restFactor is how many times as long as it has worked a task then rests.
	restFactor = 20
)

// pathIndexes are the path sequence and the ρ index.
//
// Neither exists until a query asks for it. From then on it is rebuilt in the background after changes,
// with a small share of one core however steady they are. Queries do not wait for that: packages lusolve
// and rho tell an outdated index by its version, and search the graph instead.
type pathIndexes struct {
	sequence latest[lusolve.Sequence]
	rho      latest[rho.Index]

	// building admits one build of a sequence, and guards saved. It is a channel so that a caller can give
	// up waiting.
	building chan struct{}
	saved    graph.Version // of the sequence in the store, if that is known
}

// latest is the newest build of an index. One that it replaces is closed with the last snapshot that got it.
type latest[T any] struct {
	wanted sync.Once
	mu     sync.Mutex
	index  *T
	lease  *spill.Lease
}

// get returns the index, or nil, for use while s is held. Without s, only its version is sure to be readable.
func (l *latest[T]) get(s *Snapshot) *T {
	l.mu.Lock()
	defer l.mu.Unlock()
	if s != nil {
		s.keep(l.lease)
	}
	return l.index
}

// set takes over the caller's hold on the lease.
func (l *latest[T]) set(index *T, lease *spill.Lease) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.lease != nil {
		l.lease.Release()
	}
	l.index, l.lease = index, lease
}

// revise puts another view of the same build in the place of old, unless that has been replaced.
func (l *latest[T]) revise(old, revised *T) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.index == old {
		l.index = revised
	}
}

// Rho returns the latest ρ index, which may be nil or of another generation.
func (s *Snapshot) Rho(ctx context.Context) *rho.Index {
	e := s.engine
	e.rho.wanted.Do(func() {
		if s.Graph.TripleCount() <= smallGraph {
			e.warn(s.renewRho(ctx))
		}
		e.Go(func(ctx context.Context) { e.afterChanges(ctx, rebuildDelay, (*Snapshot).renewRho) })
	})
	return e.rho.get(s)
}

func (s *Snapshot) renewRho(ctx context.Context) error {
	if x := s.engine.rho.get(nil); x != nil && x.Version() == s.Graph.Version() {
		return nil
	}
	x, err := rho.Build(ctx, s.Graph)
	if err == nil {
		s.engine.rho.set(x, &spill.Lease{End: x.Close})
	}
	return err
}

// afterChanges calls renew with the latest snapshot, now and after changes, until ctx ends.
func (e *Engine) afterChanges(ctx context.Context, delay time.Duration, renew func(*Snapshot, context.Context) error) {
	pace(ctx, e.Generations(ctx), delay, func() { e.warn(e.withLatest(ctx, renew)) })
}

// pace works at once for the first generation. For later ones it lets the delay and its rest pass first.
func pace(ctx context.Context, generations iter.Seq[uint64], delay time.Duration, work func()) {
	var rested time.Time
	for range generations {
		if !rested.IsZero() && !sleep(ctx, max(delay, time.Until(rested))) {
			return
		}
		started := time.Now()
		work()
		rested = time.Now().Add(restFactor * time.Since(started))
	}
}

func (e *Engine) withLatest(ctx context.Context, use func(*Snapshot, context.Context) error) error {
	s, err := e.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	return use(s, ctx)
}
