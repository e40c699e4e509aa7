package keytrail

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"iter"
	"log/slog"
	"sync"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/keyword"
)

// Options configure a DB. The zero value is ready for use.
type Options struct {
	// ReadOnly refuses every change but those that come from files.
	ReadOnly bool
	// WordNet is the folder of WordNet's data files. By default Debian's is used, if it is installed.
	WordNet string
	// Synonyms is a file of synonyms for search.
	Synonyms string
	// Logger hears of what happens in the background. By default nothing is logged.
	Logger *slog.Logger
	// MemoryLimit, if not 0, is the bytes of anonymous memory that the process stays within, whatever the
	// graph's size: see docs/memory.md. It is at least 128 MiB. It sets Go's soft limit until Close, so give
	// it to one DB.
	MemoryLimit int64

	// Cache is the folder for the derived indexes of PostgreSQL databases, which processes may share and
	// anyone may delete. By default it is "keytrail" in the user's cache folder.
	Cache string
	// Host tells apart the machines that share a PostgreSQL database, so that each follows only the
	// roots that it has indexed. By default it is the machine's name.
	Host string
}

// A DB is an open database. It is safe for concurrent use.
type DB struct {
	opts   Options
	engine *engine.Engine
	filing sync.Mutex // see lockFolders
}

// Open opens the database in a folder or at a postgres:// URL, and makes its tables if there are none.
// One process at a time may hold a folder, and any number a PostgreSQL database.
func Open(ctx context.Context, location string, opts Options) (*DB, error) {
	if opts.MemoryLimit != 0 && opts.MemoryLimit < spill.Least {
		return nil, refuse(ErrInvalid, "a memory limit must be at least %d MiB", spill.Least>>20)
	}
	return open(ctx, location, opts)
}

func open(ctx context.Context, location string, opts Options) (*DB, error) {
	opts.Host = hostFor(location, opts.Host)
	opts.Logger = cmp.Or(opts.Logger, slog.New(slog.DiscardHandler))
	e, err := engine.Open(ctx, location, engine.Options{
		Text:   keyword.Options{WordNet: opts.WordNet, Synonyms: opts.Synonyms},
		Logger: opts.Logger, Cache: opts.Cache, Host: opts.Host, MemoryLimit: opts.MemoryLimit,
	})
	if err != nil {
		return nil, err
	}
	return &DB{opts: opts, engine: e}, nil
}

// Close waits for the write and the reads in hand, and closes the database.
func (db *DB) Close() error { return db.engine.Close() }

// write commits the batch that prepare makes from the latest generation. Every change to the graph that
// does not come from a file goes through it.
func (db *DB) write(ctx context.Context, prepare func(*engine.Snapshot) (*batch.Batch, error)) (generation uint64, err error) {
	if db.opts.ReadOnly {
		return 0, ErrReadOnly
	}
	return db.engine.Write(ctx, prepare)
}

// Generations yields the present generation and then each new one as it becomes searchable, until ctx
// ends or the database closes. A slow caller skips to the latest.
func (db *DB) Generations(ctx context.Context) iter.Seq[uint64] { return db.engine.Generations(ctx) }

// Check returns nil only if the tables and the derived indexes equal what a rebuild from the stored
// statements gives.
func (db *DB) Check(ctx context.Context) error { return db.engine.Check(ctx) }

// Backup writes one whole generation, folders included, as a new SQLite database in dir.
// Writes go on meanwhile.
func (db *DB) Backup(ctx context.Context, dir string) error {
	err := db.engine.Store.Backup(ctx, dir)
	if errors.Is(err, fs.ErrExist) {
		return refuse(ErrExists, "%w; choose a folder that holds no database", err)
	}
	return err
}
