package api

import (
	"context"

	"github.com/keytrail/keytrail"
)

type inLanguage struct{ Lang string }

func (db database) overview(ctx context.Context, r inLanguage) (*keytrail.Overview, error) {
	return db.Overview(ctx, r.Lang)
}

func (db database) vocabulary(ctx context.Context, r inLanguage) (*keytrail.Vocabulary, error) {
	return db.Vocabulary(ctx, r.Lang)
}

// A thingsRequest comes as a body, since a thousand ids do not fit a URL.
type thingsRequest struct {
	IDs  []string `json:"ids"`
	Lang string   `json:"lang,omitempty"`
}

type thingList struct {
	Things []keytrail.Thing `json:"things"`
}

func (db database) things(_ context.Context, r thingsRequest) (thingList, error) {
	things, err := db.Things(r.IDs, r.Lang)
	return thingList{things}, err
}
