package ingest

import (
	"context"

	"github.com/keytrail/keytrail/internal/store"
)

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
