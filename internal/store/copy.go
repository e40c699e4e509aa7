package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Backup writes one generation of the database as a SQLite file in a folder that holds none yet.
// Writes go on meanwhile.
func (s *Store) Backup(ctx context.Context, dir string) error {
	if IsURL(dir) {
		return errors.New("a backup goes to a folder; use copy for a URL")
	}
	path, err := filepath.Abs(filepath.Join(dir, FileName))
	if err != nil {
		return err
	}
	if _, err := os.Lstat(path); err == nil {
		return &fs.PathError{Op: "back up to", Path: path, Err: fs.ErrExist}
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	partial, err := os.MkdirTemp(filepath.Dir(path), "partial-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(partial)
	if file, ok := s.backend.(*sqlite); ok {
		err = file.vacuumInto(ctx, filepath.Join(partial, FileName))
	} else {
		err = s.CopyTo(ctx, partial, "")
	}
	if err != nil {
		return fmt.Errorf("back up to %s: %w", path, err)
	}
	return os.Rename(filepath.Join(partial, FileName), path)
}

// CopyTo fills the database at a location with one generation of this one, whole or not at all. That
// database must hold nothing yet. Roots that belong to no host go to the given one.
func (s *Store) CopyTo(ctx context.Context, location, host string) (err error) {
	target, err := Open(ctx, location)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, target.Close()) }()
	return target.Update(ctx, func(to *Tx) error {
		if to.state.Generation > 0 || to.one("SELECT 1 FROM ROOTS UNION ALL SELECT 1 FROM FOLDERS", nil, new(int64)) {
			return &fs.PathError{Op: "copy to", Path: target.name, Err: fs.ErrExist}
		}
		return s.View(ctx, func(from *Tx) error {
			to.fillFrom(from, host)
			return from.Err()
		})
	})
}

// fillFrom keeps the ids. It draws a new epoch all the same, for the copy has a future of its own.
func (tx *Tx) fillFrom(from *Tx, host string) {
	tx.clear()
	for _, t := range append(largeTables(), namesTable, templatesTable, sourcesTable, foldersTable, membersTable) {
		tx.copyTable(from, t)
	}
	tx.do(tx.session.index)
	for _, root := range from.Roots() {
		root.Host = cmp.Or(root.Host, host)
		tx.PutRoot(root)
	}
	state := from.state
	state.Epoch = NewEpoch()
	tx.putState(state)
}

func (tx *Tx) copyTable(from *Tx, t table) {
	names, key := t.columns()
	row, columns := make([]any, len(names)), make([]any, len(names))
	for i := range row {
		columns[i] = &row[i]
	}
	rows := tx.inserter(t)
	defer rows.close()
	query := fmt.Sprintf("SELECT %s FROM %s ORDER BY %s", strings.Join(names, ", "), t, strings.Join(names[:key], ", "))
	for range from.each(query, nil, columns...) {
		if !rows.add(row...) {
			return
		}
	}
}
