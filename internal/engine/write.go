package engine

import (
	"context"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/store"
)

// Write calls prepare with the latest generation, which no one else can change meanwhile, and commits
// the batch that it returns, which is then used up. It returns the generation that results, once that is
// durable and searchable. After an error nothing has changed, unless it is [store.ErrUnavailable] and came
// from the commit itself.
func (e *Engine) Write(ctx context.Context, prepare func(*Snapshot) (*batch.Batch, error)) (generation uint64, err error) {
	err = e.asWriter(ctx, func(tx *store.Tx, s *Snapshot) error {
		b, err := prepare(s)
		if err == nil && !b.Empty() {
			err = e.commit(ctx, tx, s, b)
		}
		generation = tx.State().Generation
		return err
	})
	return generation, err
}

// withWriteLock runs a task that may publish snapshots, while no other does.
func (e *Engine) withWriteLock(ctx context.Context, task func() error) error {
	return exclusively(ctx, e.writing, func() error {
		if e.current == nil { // only such a task sets it
			return ErrClosed
		}
		return task()
	})
}

// asWriter calls write with the write transaction and the snapshot of the generation that it sees.
func (e *Engine) asWriter(ctx context.Context, write func(*store.Tx, *Snapshot) error) error {
	if away := e.away.Load(); away != nil { // or it would queue behind one that waits for a silent server
		return *away
	}
	return e.withRoom(ctx, func() error {
		tx, err := e.beginWrite(ctx)
		if err != nil {
			return err
		}
		defer tx.Close()
		s, err := e.Snapshot()
		if err != nil {
			return err
		}
		defer s.Release()
		return write(tx, s)
	})
}

// beginWrite returns the write transaction once the engine has caught up with it. A reload is slow, so
// it lets other servers write meanwhile.
func (e *Engine) beginWrite(ctx context.Context) (*store.Tx, error) {
	for {
		tx, err := e.Store.Write(ctx)
		if err != nil {
			return nil, err
		}
		if err = e.replay(tx); err == nil {
			return tx, nil
		}
		if tx.Close(); !errors.Is(err, errGap) {
			return nil, err
		}
		if err := e.reload(ctx); err != nil {
			return nil, err
		}
	}
}

func (e *Engine) commit(ctx context.Context, tx *store.Tx, s *Snapshot, b *batch.Batch) error {
	if b.HasFiles() {
		defer e.forgetPrefixes()
	}
	defer b.Close()
	plan, err := b.Plan(tx, s.Index)
	if err != nil {
		return err
	}
	if plan.Large() {
		return e.rebuild(ctx, tx, plan)
	}
	paths, change := plan.Maintain(e.maxChange())
	if paths == nil {
		return e.rebuild(ctx, tx, plan)
	}
	if err := tx.Commit(); err != nil || change == nil {
		return err
	}
	e.advance(s.base, paths, change)
	e.wakeUpkeep()
	return nil
}

// rebuild commits a plan by a bulk build. The graph comes first, and then the tables and the text index
// are made from it side by side.
func (e *Engine) rebuild(ctx context.Context, tx *store.Tx, plan *batch.Plan) error {
	e.progress.Store(&Progress{Stage: "indexing"})
	defer e.progress.Store(nil)
	statements, contents, err := plan.Merge()
	if err != nil {
		return err
	}
	ep, err := e.openEpoch(contents.Version, "")
	if err != nil {
		return err
	}
	defer ep.held.Release()
	ep.obsolete.Store(true) // until it is committed
	b, err := e.writeBase(ctx, ep, contents)
	if err != nil {
		return err
	}
	defer b.held.Release()
	paths, err := fullpath.Build(ctx, b.file.Graph())
	if err != nil {
		return err
	}

	count := int64(len(statements))
	both, textCtx := errgroup.WithContext(ctx)
	both.Go(func() error { return e.openText(textCtx, ep, paths) })
	both.Go(func() error {
		tx.Replace(store.Image{
			Graph: paths.Graph, Statements: statements, Templates: paths.Templates.All(), Paths: paths.Rows(),
			Progress: func(done, total int64) { e.progress.Store(&Progress{"indexing", done, total, count}) },
		})
		return tx.Err()
	})
	if err := both.Wait(); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return err
	}
	e.beginEpoch(b, paths)
	return nil
}
