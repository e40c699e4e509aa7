package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	_ "embed"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"strings"

	"github.com/mattn/go-sqlite3"
)

// FileName is the name of the SQLite file in a database's folder.
const FileName = "index.sqlite"

// applicationID marks a SQLite file as ours. It reads "ktrl".
const applicationID = 0x6b74726c

//go:embed schema.sql
var sqliteSchema string

// cacheKiB is the writer's cache, which holds the upper pages of every tree, and bounds the sort of an
// index build.
const cacheKiB = 32000

// sqlite is the back end of one file, which one process writes.
type sqlite struct {
	path            string
	writer, readers *sql.DB
}

func openSQLite(ctx context.Context, dir string) (*Store, error) {
	path, err := filepath.Abs(filepath.Join(dir, FileName))
	if err != nil {
		return nil, err
	}
	s := &sqlite{path: path}
	s.writer = connect(path, fmt.Sprintf("_synchronous=FULL&_cache_size=-%d", cacheKiB))
	s.writer.SetMaxOpenConns(1)
	if err := s.prepare(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("open %s: %w", path, err), s.writer.Close())
	}
	s.readers = connect(path, "_synchronous=FULL")
	openFiles.Store(s, path)
	return &Store{name: path, backend: s}, nil
}

func (s *sqlite) limitCache(ctx context.Context, bytes int) error {
	_, err := s.writer.ExecContext(ctx, fmt.Sprintf("PRAGMA cache_size = -%d", min(bytes>>10, cacheKiB)))
	return err
}

func (s *sqlite) close() error {
	defer openFiles.Delete(s)
	return errors.Join(s.readers.Close(), s.writer.Close())
}

func connect(path, options string) *sql.DB {
	return sql.OpenDB(connector(fileURI(path) + "?_mutex=no&_stmt_cache_size=64&" + options))
}

// A connector opens connections to one URI, and sets on each what the URI cannot.
type connector string

func (connector) Driver() driver.Driver { return new(sqlite3.SQLiteDriver) }

func (c connector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Driver().Open(string(c))
	if err != nil {
		return nil, err
	}
	// On macOS, fsync leaves the data in the drive's cache. Elsewhere this changes nothing.
	if _, err := conn.(driver.ExecerContext).ExecContext(ctx, "PRAGMA fullfsync = ON", nil); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return conn, nil
}

// fileURI returns the URI by which SQLite opens an absolute path. A drive letter needs a slash before it,
// or it would be taken for a host.
func fileURI(path string) string {
	name := url.URL{Scheme: "file", Path: filepath.ToSlash(path)}
	if !strings.HasPrefix(name.Path, "/") {
		name.Path = "/" + name.Path
	}
	return name.String()
}

// prepare checks the format before it writes anything, and creates the tables in an empty file.
func (s *sqlite) prepare(ctx context.Context) error {
	var application, format, tables int
	err := s.writer.QueryRowContext(ctx, `SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &format, &tables)
	switch {
	case err != nil:
		return err
	case tables > 0 && application != applicationID:
		return fmt.Errorf("%w: this SQLite file is not keytrail's; choose another folder", ErrFormat)
	case format > Format || tables > 0 && format != Format:
		return checkFormat(format)
	}
	if _, err := s.writer.ExecContext(ctx, "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 8388608"); err != nil || tables > 0 {
		return err
	}
	_, err = s.writer.ExecContext(ctx, fmt.Sprintf(`BEGIN; %s
		INSERT INTO META VALUES (%d, 0, 0, 0, 0);
		PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT`, sqliteSchema, NewEpoch(), applicationID, Format))
	return err
}

// vacuumInto writes one generation to a new file, page by page.
func (s *sqlite) vacuumInto(ctx context.Context, path string) error {
	if _, err := s.readers.ExecContext(ctx, "VACUUM INTO $1", path); err != nil {
		return err
	}
	// The copy has a future of its own, so it must not pass for the owner of the original's derived files.
	// This commit also syncs the file.
	db := connect(path, "_synchronous=FULL")
	_, err := db.ExecContext(ctx, "DELETE FROM CHANGES; DELETE FROM DERIVED; UPDATE META SET epoch = $1", NewEpoch())
	return errors.Join(err, db.Close())
}
