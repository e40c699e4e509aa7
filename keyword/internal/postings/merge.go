package postings

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"

	"github.com/keytrail/keytrail/internal/spill"
)

// merge joins segments until the options call for no more. Bleve's own background merging is off, so that a
// failure reaches a caller, and so that a memory limit can bound the new segment: its dictionary is built on the heap.
func (f *folder) merge(ctx context.Context, options mergeplan.MergePlanOptions) error {
	for {
		fitted, due := f.stored.fit(options, int64(f.memory.Bytes(spill.Text)))
		if !due {
			return nil
		}
		before, merged := f.stored.tables, make(chan error, 1)
		go func() { merged <- f.bleve.ForceMerge(ctx, &fitted) }() // one that fails returns only when Bleve closes
		if err := f.await(merged); err != nil {
			return err
		}
		if slices.Equal(f.stored.tables, before) {
			return cmp.Or(ctx.Err(), errors.New("segments could not be merged"))
		}
	}
}

// fewestDocuments may be merged however large they are, or a few long texts would keep all segments apart.
const fewestDocuments = 128

// fit lowers the bound on a segment's documents until no merge takes more than so many bytes, and reports
// whether any merge is due.
func (s *stored) fit(options mergeplan.MergePlanOptions, most int64) (fitted mergeplan.MergePlanOptions, due bool) {
	var segments []mergeplan.Segment
	documents := int64(0)
	for _, snapshot := range s.reader.Segments() {
		segments, documents = append(segments, snapshot), documents+snapshot.FullSize()
	}
	tooLarge := func(task *mergeplan.MergeTask) bool { return fileSize(task.Segments) > most }
	for bound := min(options.MaxSegmentSize, most/(fileSize(segments)/max(documents, 1)+1)); ; bound /= 2 {
		options.MaxSegmentSize = max(bound, fewestDocuments)
		plan, _ := mergeplan.Plan(segments, &options) // it fails only for options that we do not set
		if plan == nil || bound <= fewestDocuments || !slices.ContainsFunc(plan.Tasks, tooLarge) {
			return options, plan != nil && len(plan.Tasks) > 0
		}
	}
}

func fileSize(segments []mergeplan.Segment) (bytes int64) {
	for _, segment := range segments {
		bytes += segment.FileSize()
	}
	return bytes
}
