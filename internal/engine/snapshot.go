package engine

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/templates/summary"
)

// A Snapshot is one generation of everything that readers need. It never changes, and nothing got from
// it but terms and ids may be used after Release.
type Snapshot struct {
	*fullpath.Index
	Text    *keyword.Searcher
	Summary *summary.Summary

	engine *Engine
	base   *base
	held   spill.Lease

	mu   sync.Mutex
	kept []*spill.Lease // of the path indexes that readers have been given
}

// Release gives the snapshot back.
func (s *Snapshot) Release() { s.held.Release() }

// WordNet returns the folder of the WordNet in use, or "" if it is off.
func (s *Snapshot) WordNet() string { return s.base.epoch.text.WordNet() }

// Snapshot returns the latest generation. The caller must Release it.
func (e *Engine) Snapshot() (*Snapshot, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.current == nil {
		return nil, ErrClosed
	}
	e.current.held.Retain()
	return e.current, nil
}

// advance publishes the generation that a change has made on a base. With no change, it is the first
// of its epoch, or the latest over again on a new base. The caller is the writer.
func (e *Engine) advance(b *base, paths *fullpath.Index, change *graph.Change) {
	paths = new(*paths)
	var release func()
	paths.Graph, release = paths.Graph.Hold()
	s := &Snapshot{Index: paths, Text: b.epoch.text.Advance(paths, change), engine: e, base: b}
	s.Summary = b.epoch.summary.advance(e.current, paths.Graph, change)
	b.held.Retain()
	s.held.End = func() {
		s.Text.Close()
		for _, lease := range s.kept {
			lease.Release()
		}
		release()
		b.held.Release()
	}
	e.publish(s)
}

// keep holds the files of an index for as long as the snapshot is held. With no memory limit there are none.
func (s *Snapshot) keep(lease *spill.Lease) {
	if lease == nil || s.engine.Memory == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.Contains(s.kept, lease) {
		lease.Retain()
		s.kept = append(s.kept, lease)
	}
}

func (e *Engine) publish(s *Snapshot) {
	e.mu.Lock()
	old := e.current
	e.current = s
	close(e.published)
	e.published = make(chan struct{})
	e.mu.Unlock()
	if old != nil {
		old.Release()
	}
}

// Generations yields the present generation and then each later one, until ctx ends or the engine
// closes. A slow caller skips to the latest.
func (e *Engine) Generations(ctx context.Context) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		var last graph.Version
		for {
			e.mu.Lock()
			s, published := e.current, e.published
			e.mu.Unlock()
			if s == nil {
				return
			}
			if v := s.Graph.Version(); v != last {
				if last = v; !yield(v.Generation) {
					return
				}
			}
			select {
			case <-published:
			case <-ctx.Done():
				return
			}
		}
	}
}
