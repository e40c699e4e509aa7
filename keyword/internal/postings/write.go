package postings

import (
	"context"
	"iter"

	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"
	index "github.com/blevesearch/bleve_index_api"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/resident"
)

// span yields the blocks of the ids from one up to, but not including, the other.
func span(f Field, from, to uint32) iter.Seq[block] {
	return func(yield func(block) bool) {
		for n := from / blockSize; from < to && n*blockSize < to && yield(block{f, n}); n++ {
		}
	}
}

// keyCost is about the heap that a key of a document takes until its batch is written.
const keyCost = 400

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
		return x.reread(&latest)
	}
	for _, blocks := range sets {
		for b := range blocks {
			if err = ctx.Err(); err == nil && b.field == Nodes && cost > x.memory.Bytes(resident.Text) {
				err = send()
			}
			if err != nil {
				return err
			}
			if sizes := a.sizes(b); len(sizes) > 0 {
				batch.Update(b.document(sizes))
				cost += keyCost * len(sizes)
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

// reread replaces s by what Bleve holds now, and so puts its new segments under the memory limit.
func (x *Index) reread(s **stored) error {
	next, err := readStored(x.bleve, *s, x.memory)
	if err == nil {
		(*s).release()
		*s = next
	}
	return err
}

// largestSegment returns the most documents that Bleve may merge. A merge holds the dictionary of the new segment on
// the heap, which at worst is about as large as its text.
func largestSegment(g *graph.Graph) int64 {
	const perDocument = 64 // bytes that a merge takes besides
	fit := g.Memory().Bytes(resident.Text) / (blockSize*g.TextBytes()/int(g.Limit()) + perDocument)
	return min(mergeplan.DefaultMergePlanOptions.MaxSegmentSize, int64(max(fit, 4)))
}

// consolidate merges the segments as far as the memory limit allows, since a look-up reads each of them.
func (x *Index) consolidate(ctx context.Context, g *graph.Graph) error {
	options := mergeplan.SingleSegmentMergePlanOptions
	options.MaxSegmentSize = largestSegment(g)
	for before := -1; len(x.stored.parts) != before; {
		before = len(x.stored.parts)
		if err := x.bleve.ForceMerge(ctx, &options); err != nil {
			return err
		}
		if err := x.reread(&x.stored); err != nil {
			return err
		}
	}
	return ctx.Err()
}
