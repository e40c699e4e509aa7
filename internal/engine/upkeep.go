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
// A memory limit caps that share, at an entry for each 4 KiB of it.
func (e *Engine) overlayLimit(g *graph.Graph) int {
	share := g.TripleCount() / 200
	if e.opts.MemoryLimit > 0 {
		share = min(share, int(e.opts.MemoryLimit>>12))
	}
	return 20_000 + share
}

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
			e.tidy(ctx)
		case <-ctx.Done():
			return
		}
	}
}

func (e *Engine) tidy(ctx context.Context) {
	s, err := e.Snapshot()
	if err != nil {
		return
	}
	defer s.Release()
	e.warn(s.base.epoch.text.Flush(ctx, s.Text))
	if s.Graph.OverlaySize() > e.overlayLimit(s.Graph) {
		e.warn(e.checkpoint(ctx, s))
	}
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
	err = e.asWriter(ctx, func(tx *store.Tx, latest *Snapshot) error {
		if latest.base.epoch != b.epoch {
			return nil
		}
		g, err := catchUp(tx, b.file.Graph())
		if err != nil {
			return err
		}
		e.advance(b, &fullpath.Index{Graph: g, Templates: latest.Templates}, nil)
		unused = latest.base.path
		tx.TrimLog(from.Graph.Version().Generation)
		return tx.Commit()
	})
	return errors.Join(err, os.RemoveAll(unused))
}
