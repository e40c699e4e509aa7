package engine

import (
	"context"
	"errors"

	"github.com/keytrail/keytrail/internal/store"
)

// Prefixes returns the prefixes that the loaded files declare, or the last that were seen while the
// store is away. The map must not be changed.
func (e *Engine) Prefixes(ctx context.Context) (map[string]string, error) {
	e.prefixMu.Lock()
	defer e.prefixMu.Unlock()
	if e.fresh || e.away.Load() != nil {
		return e.prefixes, nil
	}
	err := e.Store.Glance(ctx, func(tx *store.Tx) error {
		if prefixes := tx.Prefixes(); tx.Err() == nil {
			e.prefixes, e.fresh = prefixes, true
		}
		return nil
	})
	if errors.Is(err, store.ErrUnavailable) {
		err = nil
	}
	return e.prefixes, err
}

func (e *Engine) forgetPrefixes() {
	e.prefixMu.Lock()
	defer e.prefixMu.Unlock()
	e.fresh = false
}

// followFiles renews the prefixes. Those of a shared store are fetched ahead, so that queries can do
// without it.
func (e *Engine) followFiles(tx *store.Tx) {
	if !e.Store.Shared() {
		e.forgetPrefixes()
		return
	}
	files := tx.Files()
	e.prefixMu.Lock()
	known := files == e.files && e.fresh
	e.prefixMu.Unlock()
	if known {
		return
	}
	if prefixes := tx.Prefixes(); tx.Err() == nil {
		e.prefixMu.Lock()
		e.files, e.prefixes, e.fresh = files, prefixes, true
		e.prefixMu.Unlock()
		signal(e.refiled)
	}
}
