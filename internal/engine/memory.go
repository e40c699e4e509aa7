package engine

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
)

// limitMemory puts the limit of the options in force, if there is one.
func (e *Engine) limitMemory(ctx context.Context) error {
	if e.Memory, e.lift = spill.New(e.opts.MemoryLimit, e.derived, e.warn), func() {}; e.Memory == nil {
		return nil
	}
	inForce, stop := context.WithCancel(context.WithoutCancel(ctx))
	var enforcing sync.WaitGroup
	enforcing.Go(func() { e.Memory.Enforce(inForce) })
	e.lift = func() {
		stop()
		enforcing.Wait()
	}
	return e.Store.LimitCache(ctx, e.Memory.Bytes(spill.Database))
}

// entryCost is about the heap that an entry of an overlay takes, with its part of the text index's, where
// changes are spread over the whole graph.
const entryCost = 512

// Stride returns the most entries by which an overlay grows at a time. A larger change takes the bulk
// road, and one that another server has made is met by a reload. An overlay is folded once it has one
// stride, and takes no more once it has two, so it never has more than three.
func (e *Engine) Stride() int { return e.Memory.Bytes(spill.Changes) / entryCost / 3 }

// errFull says that the overlay must be folded before it takes another change.
var errFull = errors.New("the overlay is full")

// withRoom is [Engine.alone] for a task that may fail with errFull. It then folds the overlay, and tries
// again. While the derived files cannot be written it fails at once, and leaves the retries to the upkeep.
func (e *Engine) withRoom(ctx context.Context, task func() error) error {
	for {
		if err := e.alone(ctx, task); !errors.Is(err, errFull) {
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
