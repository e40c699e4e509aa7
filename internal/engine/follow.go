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
// caller is alone.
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
// caller is alone.
func (e *Engine) reload(ctx context.Context) error {
	return e.Store.View(ctx, func(tx *store.Tx) error {
		e.followFiles(tx)
		return e.load(ctx, tx, "")
	})
}

// followFiles renews the prefixes. Those of a shared store are fetched ahead, so that queries can do
// without it.
func (e *Engine) followFiles(tx *store.Tx) {
	if !e.Store.Shared() {
		e.forgetPrefixes()
		return
	}
	files := tx.Files()
	e.prefixMu.Lock()
	known := files == e.files && e.fresh
	e.prefixMu.Unlock()
	if known {
		return
	}
	if prefixes := tx.Prefixes(); tx.Err() == nil {
		e.prefixMu.Lock()
		e.files, e.prefixes, e.fresh = files, prefixes, true
		e.prefixMu.Unlock()
		signal(e.refiled)
	}
}

// signal wakes the receiver of a channel of capacity 1, now or when it next looks.
func signal(c chan<- struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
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
