package engine

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/store"
)

// pollEvery is how often a shared store is asked, should a notification be lost, and pinged.
const pollEvery = time.Second

// following is what an engine knows of a store that others write too.
type following struct {
	files   int64         // the store's count of changes to its files; guarded by prefixMu
	refiled chan struct{} // signals that its roots may have changed

	away, behind   atomic.Pointer[error] // why the last ping failed, and the last attempt to follow
	bytes, sources atomic.Int64          // as last seen
}

// errGap says that the log cannot bring the engine up to date.
var errGap = errors.New("a reload is needed")

// replay publishes the generations that tx sees and the engine lacks: those of other servers, or one
// whose commit was reported as failed and yet reached the disk. It may fail with errGap or errFull. The
// caller holds the write lock.
func (e *Engine) replay(tx *store.Tx) error {
	for {
		have := e.current.Graph.Version()
		switch {
		case have.Epoch != tx.State().Epoch:
			return errGap
		case e.current.Graph.OverlaySize() > e.maxBacklog():
			return errFull
		case have == tx.State().Version:
			return tx.Err()
		}
		steps := tx.Log(have.Generation, e.maxChange())
		if len(steps) == 0 {
			return cmp.Or(tx.Err(), errGap)
		}
		e.followFiles(tx)
		for _, step := range steps {
			s := e.current
			e.advance(s.base, &fullpath.Index{Graph: s.Graph.Apply(step.Change), Templates: s.Templates.With(step.Templates)}, step.Change)
		}
		e.wakeUpkeep()
	}
}

// reload publishes the latest generation from the tables. Readers keep the one before meanwhile. The
// caller holds the write lock.
func (e *Engine) reload(ctx context.Context) error {
	return e.Store.View(ctx, func(tx *store.Tx) error {
		e.followFiles(tx)
		return e.load(ctx, tx, "")
	})
}

// keepUp follows a shared store until ctx ends.
func (e *Engine) keepUp(ctx context.Context) {
	committed := make(chan struct{}, 1)
	e.Go(func(ctx context.Context) { e.Store.Listen(ctx, func() { signal(committed) }) })
	for {
		select {
		case <-committed:
		case <-time.After(pollEvery):
		case <-ctx.Done():
			return
		}
		err := e.withRoom(ctx, func() error { return e.follow(ctx) })
		if errors.Is(err, store.ErrUnavailable) {
			err = nil // watchHealth tells of that
		}
		e.report(ctx, &e.behind, err, "cannot follow the database", "following the database again")
	}
}

func (e *Engine) follow(ctx context.Context) error {
	replayed := e.Store.Glance(ctx, func(tx *store.Tx) error {
		e.followFiles(tx)
		return e.replay(tx)
	})
	if replayed != nil && !errors.Is(replayed, errGap) && !errors.Is(replayed, errFull) {
		return replayed
	}
	if lost, err := e.cacheLost(); err != nil || !lost && !errors.Is(replayed, errGap) {
		return cmp.Or(err, replayed)
	}
	return e.reload(ctx)
}
