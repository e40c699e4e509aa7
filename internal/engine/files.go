package engine

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/keytrail/keytrail/internal/ingest"
	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/store"
)

// Scan reads the files that have changed, while other writes go on, and commits them as one change.
func (e *Engine) Scan(ctx context.Context, req ingest.Request) (report *ingest.Report, generation uint64, err error) {
	req.Exclude, req.Host, req.Memory = e.ownPaths(), e.opts.Host, e.Memory
	req.Progress = func(done, total, statements int64) { e.progress.Store(&Progress{"reading", done, total, statements}) }
	scan := func() error {
		defer e.progress.Store(nil)
		b := batch.New(e.Memory)
		defer b.Close()
		if report, err = ingest.Run(ctx, e.Store, req, b); err == nil {
			generation, err = e.Write(ctx, func(*Snapshot) (*batch.Batch, error) { return b, nil })
		}
		if err == nil && len(req.Add)+len(req.Forget) > 0 {
			err = e.watchRoots(context.WithoutCancel(ctx))
		}
		return err
	}
	if err = exclusively(ctx, e.scanning, scan); errors.Is(err, batch.ErrRootTaken) {
		err = exclusively(ctx, e.scanning, scan) // which now sees whose it is
	}
	return report, generation, err
}

// Watch scans whatever may have changed under the roots of this host, until ctx ends. It logs what goes wrong.
func (e *Engine) Watch(ctx context.Context) error {
	if err := e.watchRoots(ctx); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	var rooting sync.WaitGroup
	defer rooting.Wait()
	defer stop()
	rooting.Go(func() { e.followRoots(ctx) })
	return e.Watcher.Run(ctx, func(paths []string) {
		if err := e.followPaths(ctx, paths); err != nil && ctx.Err() == nil {
			e.opts.Logger.Error("could not follow the files; the next rescan tries again", "error", err)
		}
	})
}

// followPaths waits out the database's absence, so that files saved meanwhile go in at its end.
func (e *Engine) followPaths(ctx context.Context, paths []string) error {
	report, generation, err := e.Scan(ctx, ingest.Request{Paths: paths})
	for errors.Is(err, store.ErrUnavailable) && sleep(ctx, time.Second) {
		if len(e.Problems()) == 0 {
			report, generation, err = e.Scan(ctx, ingest.Request{Paths: paths})
		}
	}
	if err != nil {
		return err
	}
	log := e.opts.Logger
	for _, failure := range report.Errors {
		log.Error("could not read a file; its last good version is kept", "error", failure)
	}
	for _, w := range report.Warnings {
		log.Warn(w.Kind, "count", w.Count, "first", w.First)
	}
	if report.Read+report.Removed > 0 {
		log.Info("followed the files", "read", report.Read, "removed", report.Removed,
			"skipped_statements", report.SkippedTotal, "generation", generation)
	}
	return nil
}

// followRoots has the watcher take up the roots that other processes of this host add and forget.
func (e *Engine) followRoots(ctx context.Context) {
	for {
		select {
		case <-e.refiled:
			if err := e.watchRoots(ctx); err != nil && ctx.Err() == nil {
				e.opts.Logger.Warn("could not read the roots", "error", err)
			}
		case <-ctx.Done():
			return
		}
	}
}

// watchRoots gives the watcher the roots of this host.
func (e *Engine) watchRoots(ctx context.Context) error {
	e.rootsMu.Lock()
	defer e.rootsMu.Unlock()
	return e.Store.Glance(ctx, func(tx *store.Tx) error {
		var paths []string
		for _, root := range tx.Roots() {
			if !root.Foreign(e.opts.Host) {
				paths = append(paths, ingest.Watched(root)...)
			}
		}
		if tx.Err() == nil {
			e.Watcher.SetRoots(paths)
		}
		return nil
	})
}
