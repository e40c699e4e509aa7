package engine

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/keytrail/keytrail/internal/store"
)

// watchHealth pings apart from the follower, which may be busy with a reload or behind a long write.
func (e *Engine) watchHealth(ctx context.Context) {
	for sleep(ctx, pollEvery) {
		e.report(ctx, &e.away, e.Store.Ping(ctx), "the database is away; reads go on, and writes fail", "the database is back")
	}
}

// report records the outcome of a repeated attempt, and logs only when it turns.
func (e *Engine) report(ctx context.Context, trouble *atomic.Pointer[error], err error, failing, recovered string) {
	switch {
	case ctx.Err() != nil:
	case err != nil:
		if trouble.Swap(&err) == nil {
			e.opts.Logger.Error(failing, "error", err)
		}
	case trouble.Swap(nil) != nil:
		e.opts.Logger.Info(recovered)
	}
}

// Problems returns why the engine cannot reach a shared store, follow it, or write its derived files. It
// does not wait.
func (e *Engine) Problems() (problems []error) {
	for _, err := range []*error{e.away.Load(), e.behind.Load(), e.unwritten.Load()} {
		if err != nil {
			problems = append(problems, *err)
		}
	}
	return problems
}

// ViewIfReady is [store.Store.View] for a reader who can do without: if the store is away, it returns
// nil, whether it has called read or not.
func (e *Engine) ViewIfReady(ctx context.Context, read func(*store.Tx) error) error {
	if e.away.Load() != nil {
		return nil
	}
	if err := e.Store.View(ctx, read); !errors.Is(err, store.ErrUnavailable) {
		return err
	}
	return nil
}

// Holdings returns the bytes on disk of the store and the derived files, and the number of sources.
// While the store is away, its figures are the last that were seen.
func (e *Engine) Holdings(ctx context.Context) (bytes int64, sources int, err error) {
	err = e.ViewIfReady(ctx, func(tx *store.Tx) error {
		if bytes, sources := tx.Size(), tx.CountSources(); tx.Err() == nil {
			e.bytes.Store(bytes)
			e.sources.Store(int64(sources))
		}
		return nil
	})
	return e.bytes.Load() + e.derivedSize(), int(e.sources.Load()), err
}
