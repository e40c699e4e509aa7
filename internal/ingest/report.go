package ingest

import (
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/store"
)

// maxSkipped bounds Report.Skipped.
const maxSkipped = 1000

// A Report tells what a scan found.
type Report struct {
	Read, Unchanged, Removed, NotRDF int             // files
	Statements                       int             // in the files that were read
	Deleted                          int             // statements of the unchanged files that the API has deleted
	Errors                           []error         // of the files and folders that could not be read
	Warnings                         []store.Warning // summed by kind
	Skipped                          []string        // the first broken statements that were left out
	SkippedTotal                     int
	SkippedTables                    []string // the files of tables in roots that hold RDF, and were not asked to read both
}

// Add counts what the reader said of one file with so many statements.
func (r *Report) Add(file reader.Report, statements int) {
	r.Statements += statements
	r.warn(warnings(file))
	r.SkippedTotal += file.SkippedTotal
	for _, skipped := range file.Skipped[:min(len(file.Skipped), maxSkipped-len(r.Skipped))] {
		r.Skipped = append(r.Skipped, skipped.Summary())
	}
}

func (r *Report) warn(warnings []store.Warning) {
	for _, w := range warnings {
		if at := slices.IndexFunc(r.Warnings, func(seen store.Warning) bool { return seen.Kind == w.Kind }); at >= 0 {
			r.Warnings[at].Count += w.Count
		} else {
			r.Warnings = append(r.Warnings, w)
		}
	}
}

func warnings(file reader.Report) (all []store.Warning) {
	for _, w := range file.Warnings {
		all = append(all, store.Warning{Kind: w.Kind, Count: w.Count, First: w.First()})
	}
	return all
}

// countDeleted reports how many statements of the files that were not parsed the API has deleted. It
// reads a row for each statement that is left, so it is only for a scan that someone asked for.
func (s *scanner) countDeleted(ctx context.Context, db *store.Store) error {
	if !s.Retry || s.Unattended || len(s.unchanged) == 0 {
		return nil
	}
	return db.View(ctx, func(tx *store.Tx) error {
		for _, n := range tx.Deleted(s.unchanged) {
			s.report.Deleted += n
		}
		return tx.Err()
	})
}
