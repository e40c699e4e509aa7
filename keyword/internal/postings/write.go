package postings

import (
	"context"
	"iter"

	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"
	index "github.com/blevesearch/bleve_index_api"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/spill"
)

// span yields the blocks of the ids from one up to, but not including, the other.
func span(f Field, from, to uint32) iter.Seq[block] {
	return func(yield func(block) bool) {
		for n := from / blockSize; from < to && n*blockSize < to && yield(block{f, n}); n++ {
		}
	}
}

// About the heap that a document, and each of its keys, takes until its batch is written.
const documentCost, keyCost = 6 << 10, 400

// fewSegments are left unmerged, or a small index would be written whole at every flush.
const fewSegments = 4

// catchUp takes in what changed after the folder was last written, or what a build has left out.
func (f *folder) catchUp(ctx context.Context, paths *fullpath.Index) error {
	was, is := f.stored.stamp, stampOf(paths)
	if was == is {
		return nil
	}
	account := f.memory.Open()
	defer account.Close()
	stale, err := f.stored.stale(account, Nodes, paths)
	if err != nil {
		return err
	}
	var templates uint32
	if was.TemplateSum != is.TemplateSum {
		templates = max(was.Marks[Templates], is.Marks[Templates])
	}
	err = f.write(ctx, paths, stale, span(Nodes, was.Marks[Nodes], is.Marks[Nodes]), span(Templates, 0, templates))
	if err == nil && was.Marks[Nodes] == 0 {
		return f.merge(ctx, mergeplan.SingleSegmentMergePlanOptions)
	}
	return err
}

// write replaces the documents of the blocks, those of templates last, and then the stamp. That is one
// durable batch, unless the memory limit splits it. The blocks of nodes may then be written without the
// stamp, which does no harm: no view sees them, and whoever finds the old stamp writes them again.
func (f *folder) write(ctx context.Context, paths *fullpath.Index, sets ...iter.Seq[block]) (err error) {
	batch, cost, a := index.NewBatch(), 0, analyser{paths: paths}
	for _, blocks := range sets {
		for b := range blocks {
			if err = ctx.Err(); err == nil && b.field == Nodes && cost > f.memory.Bytes(spill.Text) {
				err = f.send(ctx, batch)
				batch, cost = index.NewBatch(), 0
			}
			if err != nil {
				return err
			}
			if sizes := a.sizes(b); len(sizes) > 0 {
				batch.Update(b.document(sizes))
				cost += documentCost + keyCost*len(sizes)
			} else {
				batch.Delete(b.documentID())
				cost += keyCost
			}
		}
	}
	batch.SetInternal([]byte(stampKey), stampOf(paths).encode())
	return f.send(ctx, batch)
}

// send returns once a batch is on disk, and the merges that it calls for are done. The batch must not be reset or
// used again: a goroutine of Bleve's may still be reading it.
func (f *folder) send(ctx context.Context, batch *index.Batch) error {
	persisted := make(chan error, 1)
	batch.SetPersistedCallback(func(err error) { persisted <- err })
	if err := f.bleve.Batch(batch); err != nil {
		return err
	}
	if err := f.await(persisted); err != nil || len(f.stored.tables) <= fewSegments {
		return err
	}
	return f.merge(ctx, mergeplan.DefaultMergePlanOptions)
}
