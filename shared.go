package keytrail

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/keytrail/keytrail/internal/store"
)

// Await returns once a generation, or a later one, is searchable here. A client that has written through
// another process, and has the generation from its result, thus reads its own write.
func (db *DB) Await(ctx context.Context, generation uint64) error {
	for present := range db.engine.Generations(ctx) {
		if present >= generation {
			return nil
		}
	}
	return cmp.Or(ctx.Err(), ErrClosed)
}

// Ready returns nil, or why the last attempt failed to write a derived index, or to write or follow a
// PostgreSQL database. Both are tried again in the background. Reads go on in any case, from the latest
// generation that is known.
func (db *DB) Ready() error { return errors.Join(db.engine.Problems()...) }

// Copy fills the database at one location with a generation of that at another: its statements, index,
// roots, sources and folders. Each may be a folder or a PostgreSQL URL, and the first may be in use. The
// second must hold nothing yet. Of the options only Host counts, which becomes that of the roots.
func Copy(ctx context.Context, from, to string, opts Options) error {
	return withStore(ctx, from, func(source *store.Store) (err error) {
		if store.IsURL(to) {
			err = source.CopyTo(ctx, to, hostFor(to, opts.Host))
		} else {
			err = source.Backup(ctx, to)
		}
		if errors.Is(err, fs.ErrExist) {
			return refuse(ErrExists, "there is a database in the way (%w); choose an empty one", err)
		}
		return err
	})
}

// Shard moves the partitions of a PostgreSQL database's large tables to the databases at the given
// URLs, or back home if there are none. The database may be in use: its writers wait, and its readers
// go on. The role must own the tables, and be allowed to use postgres_fdw.
func Shard(ctx context.Context, location string, shards ...string) error {
	return withStore(ctx, location, func(s *store.Store) error { return s.Shard(ctx, shards) })
}

// withStore opens the tables alone, which takes no lock and builds nothing.
func withStore(ctx context.Context, location string, use func(*store.Store) error) error {
	if !store.IsURL(location) {
		if _, err := os.Stat(filepath.Join(location, store.FileName)); err != nil {
			return refuse(ErrNotFound, "there is no database in %s: %w", location, err)
		}
	}
	s, err := store.Open(ctx, location)
	if err != nil {
		return err
	}
	return errors.Join(use(s), s.Close())
}

// hostFor returns the name that this machine goes by in a database, or "" if it is the only one.
func hostFor(location, chosen string) string {
	if !store.IsURL(location) {
		return ""
	}
	name, _ := os.Hostname()
	return cmp.Or(chosen, name, "unnamed")
}
