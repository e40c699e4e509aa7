package engine

import (
	"context"
	"errors"
	"path/filepath"
	"sync"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/templates/summary"
)

// A summaryFile keeps the summary of an epoch's latest generation. The writer advances it in memory, and the
// upkeep saves it. A start that finds the file stale, as after a crash, counts the graph again.
type summaryFile struct {
	path string

	mu            sync.Mutex
	latest, saved *summary.Summary
}

func (f *summaryFile) open(ctx context.Context, dir string, g *graph.Graph) (err error) {
	f.path = filepath.Join(dir, "summary")
	if f.saved, err = summary.Load(f.path, g.Version()); err == nil {
		f.latest = f.saved
		return nil
	}
	f.latest, err = summary.Build(ctx, g)
	return err
}

// advance returns the summary after a change, which may be nil, to the graph of the snapshot before.
func (f *summaryFile) advance(before *Snapshot, after *graph.Graph, change *graph.Change) *summary.Summary {
	f.mu.Lock()
	defer f.mu.Unlock()
	if change != nil {
		f.latest = f.latest.Advance(before.Graph, after, change)
	}
	return f.latest
}

// save has one caller at a time: the upkeep, and after it the epoch's end. A failure costs only time at the next start.
func (f *summaryFile) save() {
	f.mu.Lock()
	latest := f.latest
	f.mu.Unlock()
	if latest != f.saved && latest.Save(f.path) == nil {
		f.saved = latest
	}
}

func (s *Snapshot) checkSummary(ctx context.Context) error {
	rebuilt, err := summary.Build(ctx, s.Graph)
	if err == nil && !s.Summary.Equal(rebuilt) {
		return errors.New("the summary differs from a rebuild")
	}
	return err
}
