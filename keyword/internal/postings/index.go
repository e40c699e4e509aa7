// Package postings is the Bleve index over the text of nodes and over templates.
//
// The text of an id never changes and new ids are higher than old ones. So Bleve holds the ids below a
// mark, an overlay in memory holds those above it, and an id that has gone is only passed over until the
// next flush takes it out. While Bleve cannot be written the mark stays where it is, and the overlay
// grows: a failed write costs memory, and never an answer.
//
// packing.go says how ids are laid out in Bleve's documents.
package postings

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"sync"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
)

// An Index follows one epoch of a graph.
type Index struct {
	dir string

	flushing sync.Mutex // held for a whole flush
	folder   *folder    // nil after a failure, until a flush has opened it again

	mu      sync.Mutex // held only for moments, so that the writer does not wait for a flush
	stored  *stored    // what the last successful write left
	overlay overlay
	emptied map[block]uint64 // blocks that have lost an id, and the last generation in which they did
}

// Open opens the index in dir and brings it up to date with paths. If the folder is absent, damaged,
// of another epoch or ahead of the graph, it is built anew. If it cannot be written, the overlay holds
// what it lacks, as far as the memory limit allows, and [Index.Flush] tries again and returns the cause.
func Open(ctx context.Context, dir string, paths *fullpath.Index) (*Index, error) {
	x := &Index{dir: dir, emptied: map[block]uint64{}}
	err := x.restore(ctx, paths)
	if err == nil {
		return x, nil
	}
	if x.stored == nil {
		x.stored = emptyStored()
	}
	x.stored.stamp.Marks[Templates] = 0 // only catching up tells which of them still hold
	lacking := int(Nodes.limit(paths) - x.stored.stamp.Marks[Nodes])
	if ctx.Err() != nil || lacking > paths.Graph.Memory().Bytes(spill.Changes)/keyCost {
		return nil, errors.Join(fmt.Errorf("write the text index in %s: %w", dir, err), x.Close())
	}
	return x, nil
}

// Advance returns the view of the next generation, at the cost of the change, which may be nil.
func (x *Index) Advance(paths *fullpath.Index, change *graph.Change) *View {
	x.mu.Lock()
	defer x.mu.Unlock()
	if change != nil {
		for _, q := range change.Deleted {
			for _, id := range [...]graph.NodeID{q.S, q.P, q.O, q.G} {
				if id != graph.None && !Nodes.inUse(paths, uint32(id)) {
					x.emptied[block{Nodes, uint32(id) / blockSize}] = paths.Graph.Version().Generation
				}
			}
		}
	}
	x.overlay = x.overlay.extended(paths, x.stored.stamp.Marks)
	x.stored.Retain()
	return &View{paths: paths, stored: x.stored, overlay: x.overlay}
}

// Flush makes Bleve hold exactly the ids of v. It may run at the same time as Advance. After a failure,
// or if the folder was deleted, it opens or builds that again.
func (x *Index) Flush(ctx context.Context, v *View) (err error) {
	x.flushing.Lock()
	defer x.flushing.Unlock()
	if x.folder != nil && !x.folder.usable() {
		x.setAside()
	}
	switch generation, flushed := v.paths.Graph.Version().Generation, x.stored.stamp.Version.Generation; {
	case generation >= flushed && x.folder == nil:
		err = x.restore(ctx, v.paths)
	case generation > flushed:
		err = x.adopt(x.writeChanges(ctx, v.paths))
	}
	if err != nil {
		return fmt.Errorf("write the text index in %s: %w", x.dir, err)
	}
	return nil
}

func (x *Index) writeChanges(ctx context.Context, paths *fullpath.Index) error {
	stale, err := x.stored.stale(nil, Templates, paths)
	if err != nil {
		return err
	}
	x.mu.Lock()
	emptied := maps.Keys(maps.Clone(x.emptied))
	x.mu.Unlock()
	added := func(f Field) iter.Seq[block] { return span(f, x.stored.stamp.Marks[f], f.limit(paths)) }
	return x.folder.write(ctx, paths, emptied, added(Nodes), stale, added(Templates))
}

// restore opens or builds the folder, and brings it up to date.
func (x *Index) restore(ctx context.Context, paths *fullpath.Index) (err error) {
	if x.folder, err = openFolder(x.dir, paths); err != nil {
		if err = build(ctx, x.dir, paths); err == nil {
			x.folder, err = openFolder(x.dir, paths)
		}
		if err != nil {
			return err
		}
	}
	if x.stored == nil { // what the folder has is of use even if it cannot catch up
		x.stored = x.folder.stored
		x.stored.Retain()
	}
	return x.adopt(x.folder.catchUp(ctx, paths))
}

// adopt gives later views what a write has left in the folder, or sets the folder aside if it failed.
func (x *Index) adopt(failure error) error {
	if failure != nil {
		x.setAside()
		return failure
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	x.folder.stored.Retain()
	x.stored.Release()
	x.stored = x.folder.stored
	maps.DeleteFunc(x.emptied, func(_ block, when uint64) bool { return when <= x.stored.stamp.Version.Generation })
	return nil
}

// setAside closes a folder that has failed. What views read of it stays mapped.
func (x *Index) setAside() {
	_ = x.folder.close() // it is verified when it is next opened
	x.folder = nil
}

// Close closes the folder. Views stay usable until they are closed themselves.
func (x *Index) Close() error {
	x.flushing.Lock()
	defer x.flushing.Unlock()
	if x.stored.Release(); x.folder == nil {
		return nil
	}
	return x.folder.close()
}
