package postings

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/blevesearch/bleve/v2/index/scorch/mergeplan"

	"github.com/keytrail/keytrail/internal/spill"
)

// merge does under a memory limit what Bleve otherwise does in the background, and replaces s by the result.
// A merge holds the new segment's dictionary on the heap, so its size is bounded. And the limit must know of
// each segment before that is read.
func (x *Index) merge(ctx context.Context, s **stored, options mergeplan.MergePlanOptions) error {
	for x.memory != nil {
		fitted, due := (*s).fit(options, int64(x.memory.Bytes(spill.Text)))
		if !due {
			break
		}
		before := (*s).parts
		if err := errors.Join(x.bleve.ForceMerge(ctx, &fitted), x.reread(s)); err != nil {
			return err
		}
		if slices.Equal((*s).parts, before) { // ForceMerge keeps the cause to itself
			return cmp.Or(ctx.Err(), errors.New("segments could not be merged; is the disk full?"))
		}
	}
	return nil
}

// reread replaces s by what Bleve holds now.
func (x *Index) reread(s **stored) error {
	next, err := readStored(x.bleve, *s, x.memory)
	if err == nil {
		(*s).release()
		*s = next
	}
	return err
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
