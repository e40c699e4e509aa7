package engine

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/store"
)

// Check builds one generation again from its stored statements, and returns the first way in which the
// tables or the derived indexes differ from that. Writes go on meanwhile.
func (e *Engine) Check(ctx context.Context) error {
	tx, s, err := e.readAlike(ctx)
	if err != nil {
		return err
	}
	defer s.Release()
	defer tx.Close()
	if tx.CheckPages(); tx.Err() != nil {
		return tx.Err()
	}

	dir, err := e.newFolder("check-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	file, err := graph.Write(ctx, filepath.Join(dir, "graph"), e.contents(tx))
	if err != nil {
		return err
	}
	defer file.Close()
	rebuilt := &fullpath.Index{Graph: file.Graph()}

	if err := tx.Verify(rebuilt.Graph, rebuilt.All()); err != nil {
		return err
	}
	if err := s.Graph.Differs(rebuilt.Graph); err != nil {
		return fmt.Errorf("the compact graph differs from a rebuild: %w", err)
	}
	if !slices.EqualFunc(slices.Collect(s.Templates.All()), tx.Templates(), graph.Template.Equal) {
		return errors.Join(tx.Err(), errors.New("the templates in memory differ from TEMPLATES"))
	}
	if err := s.checkSummary(ctx); err != nil {
		return err
	}
	if err := s.Text.Check(ctx); err != nil {
		return err
	}
	return s.checkSequence(ctx, tx)
}

// readAlike returns a read transaction and the snapshot of the generation that it sees.
func (e *Engine) readAlike(ctx context.Context) (tx *store.Tx, s *Snapshot, err error) {
	err = e.asWriter(ctx, func(_ *store.Tx, latest *Snapshot) error {
		if tx, err = e.Store.Read(ctx); err == nil {
			s = latest
			s.held.Retain()
		}
		return err
	})
	return tx, s, err
}
