package engine

import (
	"context"
	"errors"
	"fmt"

	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
)

// limitMemory puts the limit of the options in force, if there is one.
func (e *Engine) limitMemory(ctx context.Context) error {
	e.Memory = spill.New(e.opts.MemoryLimit, e.derived, e.warn)
	if e.lift = e.Memory.Enforce(); e.Memory == nil {
		return nil
	}
	return e.Store.LimitCache(ctx, e.Memory.Bytes(spill.Database))
}

// entryCost is about the heap that an entry of an overlay takes, with its part of the text index's, where
// changes are spread over the whole graph. An entry is a quad or a new term: see [graph.Change.Size].
const entryCost = 512

// MaxOverlay returns the most entries that the graph's overlay may have under the memory limit. They are
// split in two, so that a writer can tell before it starts that its change will fit.
func (e *Engine) MaxOverlay() int { return e.Memory.Bytes(spill.Changes) / entryCost }

// maxBacklog is the most entries that the overlay may have when a change starts. Past it, writers wait until
// the overlay has been folded into a new file.
func (e *Engine) maxBacklog() int { return e.MaxOverlay() / 8 * 3 }

// maxChange is the most entries that one change may add. A larger one is made by a bulk build or, if
// another server has made it, followed by a reload.
func (e *Engine) maxChange() int { return e.MaxOverlay() - e.maxBacklog() }

// errFull says that the overlay must be folded before it takes another change.
var errFull = errors.New("the overlay is full")

// withRoom is [Engine.withWriteLock] for a task that may fail with errFull. It then folds the overlay, and tries
// again. While the derived files cannot be written it fails at once, and leaves the retries to the upkeep.
func (e *Engine) withRoom(ctx context.Context, task func() error) error {
	for {
		if err := e.withWriteLock(ctx, task); !errors.Is(err, errFull) {
			return err
		}
		if cause := e.unwritten.Load(); cause != nil {
			return fmt.Errorf("%w: the memory limit has no room for more changes, because %w", store.ErrUnavailable, *cause)
		}
		if err := e.tidy(ctx); err != nil {
			if signal(e.written); e.unwritten.Load() == nil {
				return err
			}
		}
	}
}
