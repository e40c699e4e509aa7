// Package store holds all SQL: the schema, the format version and the transactions.
//
// The store is the truth, and all else can be made again from it. Every change is one transaction,
// durable when Commit returns. There is one writer at a time, and readers never wait for it.
//
// A store is a SQLite file or a PostgreSQL database. Both run the same queries, through a [session].
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
)

// Format is the version of the stored format that this code reads and writes.
const Format = 1

// Errors that callers act on.
var (
	// ErrFormat marks a database that this code must not touch.
	ErrFormat = errors.New("unknown database format")
	// ErrUnavailable marks a failure that ends when a PostgreSQL server is back.
	ErrUnavailable = errors.New("unavailable")
)

// NewEpoch draws an epoch, which fits a signed column.
func NewEpoch() uint64 { return uint64(rand.Int64()) }

// A Store is an open database. It is safe for concurrent use.
type Store struct {
	name string
	backend
}

// A backend is a kind of database.
type backend interface {
	begin(context.Context, access) (session, error)
	limitCache(ctx context.Context, bytes int) error
	close() error
}

// An access is what a transaction may do.
type access int

const (
	glancing access = iota
	reading
	writing
)

// IsURL reports whether a location is meant for a server. A mistyped URL counts, or a folder would be
// named after its password.
func IsURL(location string) bool {
	return strings.Contains(location, "://") || strings.Contains(location, "password=") ||
		strings.HasPrefix(location, "postgres:") || strings.HasPrefix(location, "postgresql:")
}

// Open opens the database in a folder or at a PostgreSQL URL, and makes its tables if it has none. A
// database of another format is left untouched.
func Open(ctx context.Context, location string) (*Store, error) {
	if IsURL(location) {
		return openPostgres(ctx, location)
	}
	return openSQLite(ctx, location)
}

func checkFormat(format int) error {
	if format == Format {
		return nil
	}
	return fmt.Errorf("%w: it has format version %d, and this keytrail reads version %d; use a newer keytrail",
		ErrFormat, format, Format)
}

// Name returns the database's file or address. It holds no password.
func (s *Store) Name() string { return s.name }

// LimitCache bounds the cache that the database keeps in this process.
func (s *Store) LimitCache(ctx context.Context, bytes int) error {
	return s.blame(s.limitCache(ctx, bytes))
}

// Close closes the database. No transaction may be open.
func (s *Store) Close() error { return s.close() }

func (s *Store) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("database %s: %w", s.name, err)
}

// Read begins a transaction that sees one generation throughout. The caller must Close it.
func (s *Store) Read(ctx context.Context) (*Tx, error) { return s.start(ctx, reading) }

// Write begins the one transaction that may write, once the one before has ended. The caller must
// Close it, which undoes all that was not committed. The transaction must read what it needs of the
// large tables (see [table]) before it changes them, since shards take their changes after the commit.
func (s *Store) Write(ctx context.Context) (*Tx, error) { return s.start(ctx, writing) }

// View calls read in a transaction of [Store.Read].
func (s *Store) View(ctx context.Context, read func(*Tx) error) error {
	return s.within(ctx, reading, read)
}

// Glance is like View for a caller that leaves the large tables alone, and so needs no shard.
func (s *Store) Glance(ctx context.Context, read func(*Tx) error) error {
	return s.within(ctx, glancing, read)
}

// Update calls write in a transaction of [Store.Write], and commits unless it fails.
func (s *Store) Update(ctx context.Context, write func(*Tx) error) error {
	return s.within(ctx, writing, func(tx *Tx) error {
		if err := write(tx); err != nil {
			return err
		}
		return tx.Commit()
	})
}

// within puts the transaction's own error first, since use may have drawn wrong conclusions from it.
func (s *Store) within(ctx context.Context, a access, use func(*Tx) error) error {
	tx, err := s.start(ctx, a)
	if err != nil {
		return err
	}
	defer tx.Close()
	err = use(tx)
	return cmp.Or(tx.err, err)
}

func (s *Store) start(ctx context.Context, a access) (*Tx, error) {
	session, err := s.begin(ctx, a)
	if err != nil {
		return nil, s.blame(err)
	}
	tx := &Tx{store: s, session: session, ctx: ctx}
	if tx.readState(); tx.Err() != nil {
		tx.Close()
		return nil, tx.Err()
	}
	return tx, nil
}
