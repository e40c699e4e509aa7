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

// write replaces the documents of the blocks, those of templates last, and then the stamp. That is one
// durable batch, unless the memory limit splits it. The blocks of nodes may then be written without the
// stamp, which does no harm: no view sees them, and whoever finds the old stamp writes them again.
func (x *Index) write(ctx context.Context, paths *fullpath.Index, sets ...iter.Seq[block]) (err error) {
	latest := x.stored.retain()
	defer func() { latest.release() }()
	batch, cost, a := index.NewBatch(), 0, analyser{paths: paths}
	send := func() error {
		if err := x.bleve.Batch(batch); err != nil {
			return err
		}
		batch, cost = index.NewBatch(), 0
		if err := x.reread(&latest); err != nil {
			return err
		}
		return x.merge(ctx, &latest, mergeplan.DefaultMergePlanOptions)
	}
	for _, blocks := range sets {
		for b := range blocks {
			if err = ctx.Err(); err == nil && b.field == Nodes && cost > x.memory.Bytes(spill.Text) {
				err = send()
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
	if err := send(); err != nil {
		return err
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	x.stored, latest = latest, x.stored
	return nil
}
