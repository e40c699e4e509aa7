// Package keeper keeps the path sequence and the ρ index in step with a database.
//
// Neither exists until a query asks for it. From then on it is rebuilt in the background after changes,
// with a small share of one core however steady they are. Queries do not wait for that: packages lusolve
// and rho tell an outdated index by its version, and search the graph instead.
package keeper

import (
	"context"
	"errors"
	"iter"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rho"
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

// A Keeper works until its engine closes. It is safe for concurrent use.
type Keeper struct {
	engine *engine.Engine
	logger *slog.Logger

	sequenceWanted, indexWanted sync.Once
	sequence                    atomic.Pointer[lusolve.Sequence]
	index                       atomic.Pointer[rho.Index]

	// building admits one build of a sequence, and guards stored. It is a channel so that a caller can
	// give up waiting.
	building chan struct{}
	stored   graph.Version // of the sequence in the store, if that is known
}

// New returns a keeper that has nothing to do yet.
func New(e *engine.Engine, logger *slog.Logger) *Keeper {
	return &Keeper{engine: e, logger: logger, building: make(chan struct{}, 1)}
}

// Index returns the latest ρ index, which may be nil or not that of g.
func (k *Keeper) Index(ctx context.Context, g *graph.Graph) *rho.Index {
	k.indexWanted.Do(func() {
		if g.TripleCount() <= smallGraph {
			k.warn(k.renewIndex(ctx, g))
		}
		k.engine.Go(func(ctx context.Context) { k.follow(ctx, rebuildDelay, k.renewIndex) })
	})
	return k.index.Load()
}

func (k *Keeper) renewIndex(ctx context.Context, g *graph.Graph) error {
	if x := k.index.Load(); x != nil && x.Version() == g.Version() {
		return nil
	}
	x, err := rho.Build(ctx, g)
	if err == nil {
		k.index.Store(x)
	}
	return err
}

// follow calls renew with the latest graph, now and after changes, until ctx ends.
func (k *Keeper) follow(ctx context.Context, delay time.Duration, renew func(context.Context, *graph.Graph) error) {
	pace(ctx, k.engine.Generations(ctx), delay, func() { k.warn(k.withLatest(ctx, renew)) })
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

func (k *Keeper) withLatest(ctx context.Context, use func(context.Context, *graph.Graph) error) error {
	s, err := k.engine.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	return use(ctx, s.Graph)
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}

// warn logs a failure, which costs time but never an answer.
func (k *Keeper) warn(err error) {
	if err != nil && !errors.Is(err, context.Canceled) && !errors.Is(err, engine.ErrClosed) {
		k.logger.Warn("path indexes", "error", err)
	}
}
