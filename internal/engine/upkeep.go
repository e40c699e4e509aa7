package engine

import (
	"context"
	"errors"
	"os"
	"time"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/store"
)

// upkeepDelay lets writes gather, since the text index takes in many at the price of one.
const upkeepDelay = 2 * time.Second

// overlayLimit is the size of overlay past which a new base is written. The fixed part bounds the log
// that a restart replays, and the share keeps the cost for each change level as the graph grows.
func (e *Engine) overlayLimit(g *graph.Graph) int { return min(20_000+g.TripleCount()/200, e.Stride()) }

func (e *Engine) wakeUpkeep() {
	e.wrote.Store(true)
	signal(e.written)
}

// upkeep folds overlays into the derived files, out of the way of the writer and the readers.
func (e *Engine) upkeep(ctx context.Context) {
	for {
		select {
		case <-e.written:
		case <-ctx.Done():
			return
		}
		select {
		case <-time.After(upkeepDelay):
			e.warn(e.tidy(ctx))
		case <-ctx.Done():
			return
		}
	}
}

func (e *Engine) tidy(ctx context.Context) error {
	select {
	case e.tidying <- struct{}{}:
		defer func() { <-e.tidying }()
	case <-ctx.Done():
		return ctx.Err()
	}
	s, err := e.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()
	e.warn(s.base.epoch.text.Flush(ctx, s.Text))
	if s.Graph.OverlaySize() <= e.overlayLimit(s.Graph) {
		return nil
	}
	return e.checkpoint(ctx, s)
}

// checkpoint writes a snapshot as a new base while writes go on, and then moves the latest generation
// onto it. The writer waits only while the changes made meanwhile are replayed.
func (e *Engine) checkpoint(ctx context.Context, from *Snapshot) error {
	b, err := e.writeBase(ctx, from.base.epoch, from.Graph.Contents())
	if err != nil {
		return err
	}
	defer b.held.release()
	unused := b.path
	err = e.alone(ctx, func() error {
		return e.Store.Glance(ctx, func(tx *store.Tx) error {
			latest := e.current
			if latest.base.epoch != b.epoch || tx.State().Epoch != from.Graph.Version().Epoch {
				return nil // a bulk build has done it all
			}
			g, err := e.catchUp(tx, b.file.Graph(), latest.Graph.Version().Generation)
			if err == nil {
				unused = latest.base.path
				e.advance(b, &fullpath.Index{Graph: g, Templates: latest.Templates}, nil)
			}
			return err
		})
	})
	if err = errors.Join(err, os.RemoveAll(unused)); err != nil || unused == b.path {
		return err
	}
	return e.Store.Update(ctx, func(tx *store.Tx) error {
		tx.TrimLog(from.Graph.Version().Generation)
		return nil
	})
}
