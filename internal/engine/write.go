package engine

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/batch"
	"github.com/keytrail/keytrail/internal/store"
)

// Write calls prepare with the latest generation, which no one else can change meanwhile, and commits
// the batch that it returns. It returns the generation that results, once that is durable and
// searchable. After an error nothing has changed.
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

// asWriter calls write with the write transaction and the snapshot of the generation that it sees.
func (e *Engine) asWriter(ctx context.Context, write func(*store.Tx, *Snapshot) error) error {
	select {
	case e.writing <- struct{}{}:
		defer func() { <-e.writing }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if e.current == nil { // only the writer sets it
		return ErrClosed
	}
	tx, err := e.Store.Write(ctx)
	if err != nil {
		return err
	}
	defer tx.Close()
	if err := e.follow(ctx, tx); err != nil {
		return err
	}
	s, err := e.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	return write(tx, s)
}

// follow publishes the generations that the store has and the engine lacks, such as one whose commit
// was reported as failed and yet reached the disk. The caller is the writer.
func (e *Engine) follow(ctx context.Context, tx *store.Tx) error {
	have := e.current.Graph.Version()
	if have == tx.State().Version {
		return nil
	}
	defer e.forgetPrefixes()
	if have.Epoch != tx.State().Epoch {
		return e.load(ctx, tx, "")
	}
	steps, complete := tx.Log(have.Generation)
	if !complete {
		return e.load(ctx, tx, "")
	}
	for _, step := range steps {
		s := e.current
		e.advance(s.base, &fullpath.Index{Graph: s.Graph.Apply(step.Change), Templates: s.Templates.With(step.Templates)}, step.Change)
	}
	e.wakeUpkeep()
	return nil
}

func (e *Engine) commit(ctx context.Context, tx *store.Tx, s *Snapshot, b *batch.Batch) error {
	if b.HasFiles() {
		defer e.forgetPrefixes()
	}
	plan, err := b.Plan(tx, s.Index)
	if err != nil {
		return err
	}
	if plan.Large() {
		return e.rebuild(ctx, tx, plan)
	}
	paths, change := plan.Maintain()
	if err := tx.Commit(); err != nil || change == nil {
		return err
	}
	e.advance(s.base, paths, change)
	e.wakeUpkeep()
	return nil
}

// rebuild is the bulk road. The graph comes first, and then the tables and the text index are made
// from it side by side.
func (e *Engine) rebuild(ctx context.Context, tx *store.Tx, plan *batch.Plan) error {
	e.SetProgress(&Progress{Stage: "indexing"})
	defer e.SetProgress(nil)
	statements, contents, err := plan.Merge()
	if err != nil {
		return err
	}
	ep, err := e.openEpoch(contents.Version, "")
	if err != nil {
		return err
	}
	defer ep.held.release()
	ep.obsolete.Store(true) // until it is committed
	b, err := e.writeBase(ctx, ep, contents)
	if err != nil {
		return err
	}
	defer b.held.release()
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
			Progress: func(done, total int64) { e.SetProgress(&Progress{"indexing", done, total, count}) },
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
