// Package postings is the Bleve index over the text of nodes and over templates.
//
// The text of an id never changes and new ids are higher than old ones. So the index holds the ids
// below a mark, an overlay in memory holds those above it, and an id that has gone is only passed
// over until the next flush takes it out.
//
// Most texts are a few words, and Bleve's cost for a document would dwarf them. One document
// therefore holds a block of 15 consecutive ids. Where Bleve keeps a word's frequency in a document,
// we keep 15 sizes of 4 bits: for each id, 0 if it lacks the word, or else the size of its [Posting].
// There are no stored fields, positions or doc values.
package postings

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"sync"

	"github.com/blevesearch/bleve/v2/index/scorch"
	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"
	index "github.com/blevesearch/bleve_index_api"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
)

// An Index is a Bleve folder that follows one epoch of a graph.
type Index struct {
	dir    string
	memory *spill.Limit
	bleve  *scorch.Scorch
	queue  *index.AnalysisQueue

	flushing sync.Mutex // held for a whole flush

	mu      sync.Mutex // held only for moments, so that the writer does not wait for a flush
	stored  *stored
	overlay overlay
	emptied map[block]uint64 // blocks that have lost an id, and the last generation in which they did
}

// Open opens the index in dir and brings it up to date with paths. If the folder is absent, damaged,
// of another epoch or ahead of the graph, it is built anew.
func Open(ctx context.Context, dir string, paths *fullpath.Index) (*Index, error) {
	if x, err := reopen(ctx, dir, paths); err == nil {
		return x, nil
	} else if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err := build(ctx, dir, paths); err != nil {
		return nil, fmt.Errorf("build the text index in %s: %w", dir, err)
	}
	x, err := reopen(ctx, dir, paths)
	if err != nil {
		return nil, fmt.Errorf("open the text index in %s: %w", dir, err)
	}
	if err := x.merge(ctx, &x.stored, mergeplan.SingleSegmentMergePlanOptions); err != nil {
		return nil, errors.Join(fmt.Errorf("merge the text index in %s: %w", dir, err), x.Close())
	}
	return x, nil
}

func reopen(ctx context.Context, dir string, paths *fullpath.Index) (*Index, error) {
	x := &Index{dir: dir, memory: paths.Graph.Memory(), queue: index.NewAnalysisQueue(1), emptied: map[block]uint64{}}
	err := guarded(func() (err error) {
		if err = verify(dir, paths); err == nil {
			x.bleve, err = openBleve(dir, x.queue, x.memory == nil)
		}
		return err
	})
	if err != nil {
		x.queue.Close()
		return nil, err
	}
	if x.stored, err = readStored(x.bleve, nil, x.memory); err == nil {
		err = x.catchUp(ctx, paths)
	}
	if err != nil {
		return nil, errors.Join(err, x.Close())
	}
	return x, nil
}

// catchUp takes in what changed after the last flush of an earlier process, or what a build has left out.
func (x *Index) catchUp(ctx context.Context, paths *fullpath.Index) error {
	was, is := x.stored.stamp, stampOf(paths)
	if was == is {
		return nil
	}
	account := x.memory.Open()
	defer account.Close()
	stale, err := x.stored.stale(account, Nodes, paths)
	if err != nil {
		return err
	}
	var templates uint32
	if was.TemplateSum != is.TemplateSum {
		templates = max(was.Marks[Templates], is.Marks[Templates])
	}
	return x.write(ctx, paths, stale, span(Nodes, was.Marks[Nodes], is.Marks[Nodes]), span(Templates, 0, templates))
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
	return &View{paths: paths, stored: x.stored.retain(), overlay: x.overlay}
}

// Flush makes Bleve hold exactly the ids of v. It may run at the same time as Advance.
func (x *Index) Flush(ctx context.Context, v *View) error {
	x.flushing.Lock()
	defer x.flushing.Unlock()
	generation := v.paths.Graph.Version().Generation
	if generation <= x.stored.stamp.Version.Generation {
		return nil
	}
	stale, err := x.stored.stale(nil, Templates, v.paths)
	if err != nil {
		return fmt.Errorf("read the text index: %w", err)
	}
	x.mu.Lock()
	emptied := maps.Keys(maps.Clone(x.emptied))
	x.mu.Unlock()
	added := func(f Field) iter.Seq[block] { return span(f, x.stored.stamp.Marks[f], f.limit(v.paths)) }
	if err := x.write(ctx, v.paths, emptied, added(Nodes), stale, added(Templates)); err != nil {
		return fmt.Errorf("write the text index: %w", err)
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	maps.DeleteFunc(x.emptied, func(_ block, when uint64) bool { return when <= generation })
	return nil
}

// Close closes the folder. Views stay usable until they are closed themselves.
func (x *Index) Close() error {
	x.flushing.Lock()
	defer x.flushing.Unlock()
	if x.stored != nil {
		x.stored.release()
	}
	defer x.queue.Close()
	if err := x.bleve.Close(); err != nil {
		return err
	}
	seal(x.dir)
	return nil
}
