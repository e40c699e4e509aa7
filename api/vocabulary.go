package api

import (
	"context"

	"github.com/keytrail/keytrail"
)

type vocabularyRequest struct{ Lang string }

func (db database) vocabulary(ctx context.Context, r vocabularyRequest) (*keytrail.Vocabulary, error) {
	return db.Vocabulary(ctx, r.Lang)
}
