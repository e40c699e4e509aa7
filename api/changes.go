package api

import (
	"context"

	"github.com/keytrail/keytrail"
)

type nodeRenaming struct {
	ID    string `json:"id"`
	NewID string `json:"new_id"`
}

func (db database) renameNode(ctx context.Context, r nodeRenaming) (*keytrail.ChangeResult, error) {
	return db.RenameNode(ctx, r.ID, r.NewID)
}

type nodeDeletion struct {
	ID string `json:"id"`
}

func (db database) deleteNode(ctx context.Context, d nodeDeletion) (*keytrail.ChangeResult, error) {
	return db.DeleteNode(ctx, d.ID)
}

type predicateChange struct {
	keytrail.Edge
	NewPredicate string `json:"new_predicate"`
}

func (db database) changePredicate(ctx context.Context, p predicateChange) (*keytrail.ChangeResult, error) {
	return db.ChangePredicate(ctx, p.Edge, p.NewPredicate)
}
