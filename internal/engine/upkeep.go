package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/store"
)

const (
	// upkeepDelay lets writes gather, since the text index takes in many at the price of one.
	upkeepDelay = 2 * time.Second
	// The pause after a failure doubles between these. It is also at least retryRest times as long as the
	// attempt, which may have been a whole build.
	firstRetry, lastRetry = time.Second, 16 * time.Second
	retryRest             = 4
)

// overlayLimit is the size of overlay past which a new base is written. The fixed part bounds the log
// that a restart replays, and the share keeps the cost for each change level as the graph grows. Under a
// memory limit the new base is begun well before writers would have to wait for it.
func (e *Engine) overlayLimit(g *graph.Graph) int {
	return min(20_000+g.TripleCount()/200, e.maxBacklog()/2)
}

func (e *Engine) wakeUpkeep() {
	e.wrote.Store(true)
	signal(e.written)
}

// upkeep folds overlays into the derived files, out of the way of the writer and the readers. After a
// failure, as on a full disk, it tries again at growing intervals. Readers have the overlays meanwhile.
func (e *Engine) upkeep(ctx context.Context) {
	var backOff time.Duration
	for {
		started := time.Now()
		if e.tidy(ctx) != nil {
			backOff = min(max(2*backOff, firstRetry), lastRetry)
			if !sleep(ctx, max(backOff, retryRest*time.Since(started))) {
				return
			}
			continue
		}
		backOff = 0
		select {
		case <-e.written:
		case <-ctx.Done():
		}
		if !sleep(ctx, upkeepDelay) {
			return
		}
	}
}

// tidy is one round of the upkeep. [Engine.Problems] tells of its failure until a later round succeeds.
func (e *Engine) tidy(ctx context.Context) error {
	return exclusively(ctx, e.tidying, func() error { return e.withLatest(ctx, (*Snapshot).fold) })
}

func (s *Snapshot) fold(ctx context.Context) error {
	e := s.engine
	s.base.epoch.summary.save()
	// The text index goes first: if it fails, the graph's overlay stays, and its size holds back writers under a memory limit.
	err := s.base.epoch.text.Flush(ctx, s.Text)
	if err == nil && (s.Graph.OverlaySize() > e.overlayLimit(s.Graph) || missing(s.base.path)) {
		err = e.checkpoint(ctx, s)
	}
	if err != nil && ctx.Err() == nil && !errors.Is(err, store.ErrUnavailable) {
		err = fmt.Errorf("a derived index cannot be written; no data is lost, searches stay right, and it is tried again: %w", err)
		e.report(ctx, &e.unwritten, err, "a derived index is set aside", "")
	} else if err == nil {
		e.report(ctx, &e.unwritten, nil, "", "the derived indexes are written again")
	}
	return err
}

// checkpoint writes a snapshot as a new base while writes go on, and then moves the latest generation
// onto it. The writer waits only while the changes made meanwhile are replayed.
func (e *Engine) checkpoint(ctx context.Context, from *Snapshot) error {
	b, err := e.writeBase(ctx, from.base.epoch, from.Graph.Contents())
	if err != nil {
		return err
	}
	defer b.held.Release()
	unused, moved := b, false
	err = e.withWriteLock(ctx, func() error {
		return e.Store.Glance(ctx, func(tx *store.Tx) error {
			latest := e.current
			if latest.base.epoch != b.epoch || tx.State().Epoch != from.Graph.Version().Epoch {
				return nil // a bulk build has done it all
			}
			g, err := e.catchUp(tx, b.file.Graph(), latest.Graph.Version().Generation)
			if err == nil {
				unused, moved = latest.base, true
				e.advance(b, &fullpath.Index{Graph: g, Templates: latest.Templates}, nil)
			}
			return err
		})
	})
	if !moved || unused.path != b.path { // the new base may have the name of one that was deleted
		unused.discard()
	}
	if err != nil || !moved {
		return err
	}
	return e.Store.Update(ctx, func(tx *store.Tx) error {
		tx.TrimLog(from.Graph.Version().Generation)
		return nil
	})
}
