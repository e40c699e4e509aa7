package store

import (
	"context"
	"database/sql"
	_ "embed"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"

	_ "github.com/mattn/go-sqlite3" // the driver
)

// FileName is the name of the SQLite file in a database's folder.
const FileName = "index.sqlite"

// applicationID marks a SQLite file as ours. It reads "ktrl".
const applicationID = 0x6b74726c

//go:embed schema.sql
var schema string

// NewEpoch draws an epoch, which fits a signed column.
func NewEpoch() uint64 { return uint64(rand.Int64()) }

// Open opens the database in dir, or makes an empty one. A file of another format is left untouched.
func Open(ctx context.Context, dir string) (_ *Store, err error) {
	path, err := filepath.Abs(filepath.Join(dir, FileName))
	if err != nil {
		return nil, err
	}
	s := &Store{path: path}
	// The writer's cache holds the upper pages of every tree, and bounds the sort of an index build.
	if s.writer, err = connect(path, "_synchronous=FULL&_cache_size=-32000"); err != nil {
		return nil, err
	}
	s.writer.SetMaxOpenConns(1)
	if err := s.prepare(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), s.writer.Close())
	}
	if s.readers, err = connect(path, "_synchronous=FULL"); err != nil {
		return nil, errors.Join(err, s.writer.Close())
	}
	return s, nil
}

func connect(path, options string) (*sql.DB, error) {
	name := url.URL{Scheme: "file", Path: filepath.ToSlash(path), RawQuery: "_mutex=no&_stmt_cache_size=64&" + options}
	return sql.Open("sqlite3", name.String())
}

// prepare checks the format before it writes anything, and creates the tables in an empty file.
func (s *Store) prepare(ctx context.Context) error {
	var application, format, tables int
	err := s.writer.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &format, &tables)
	switch {
	case err != nil:
		return err
	case tables > 0 && application != applicationID:
		return fmt.Errorf("%w: this SQLite file is not keytrail's; choose another folder", ErrFormat)
	case format > Format || tables > 0 && format != Format:
		return fmt.Errorf("%w: it has format version %d, and this keytrail reads version %d; use a newer keytrail",
			ErrFormat, format, Format)
	}
	if _, err := s.writer.ExecContext(ctx, "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608"); err != nil || tables > 0 {
		return err
	}
	_, err = s.writer.ExecContext(ctx, fmt.Sprintf(`BEGIN; %s
		INSERT INTO META VALUES (%d, 0, 0, 0, 0);
		PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT`, schema, NewEpoch(), applicationID, Format))
	return err
}

// Size returns the bytes that the database takes on disk.
func (s *Store) Size(context.Context) (int64, error) {
	info, err := os.Stat(s.path)
	if err != nil {
		return 0, err
	}
	size := info.Size()
	if log, err := os.Stat(s.path + "-wal"); err == nil {
		size += log.Size()
	}
	return size, nil
}

// Backup writes one generation of the database to a folder that holds none yet. Writes go on meanwhile.
func (s *Store) Backup(ctx context.Context, dir string) error {
	path, err := filepath.Abs(filepath.Join(dir, FileName))
	if err != nil {
		return err
	}
	if _, err := os.Lstat(path); err == nil {
		return &os.PathError{Op: "back up to", Path: path, Err: os.ErrExist}
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	partial := fmt.Sprintf("%s.%x.partial", path, rand.Uint32())
	defer os.Remove(partial)
	if _, err := s.readers.ExecContext(ctx, "VACUUM INTO $1", partial); err != nil {
		return fmt.Errorf("back up to %s: %w", path, err)
	}
	// The copy has a future of its own, so it must not pass for the owner of the original's derived files.
	// This commit also syncs the file.
	db, err := connect(partial, "_synchronous=FULL")
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, "DELETE FROM CHANGES; DELETE FROM DERIVED; UPDATE META SET epoch = $1", NewEpoch())
	if err = errors.Join(err, db.Close()); err != nil {
		return fmt.Errorf("back up to %s: %w", path, err)
	}
	return os.Rename(partial, path)
}

// CheckPages has SQLite check its own trees and indexes.
func (tx *Tx) CheckPages() {
	var verdict string
	if tx.one("PRAGMA integrity_check(1)", nil, &verdict) && verdict != "ok" {
		tx.ok(fmt.Errorf("the file is damaged: %s", verdict))
	}
}
