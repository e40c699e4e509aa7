// Package store holds all SQL: the schema, the format version and the transactions.
//
// The store is the truth, and all else can be made again from it. Every change is one transaction,
// durable when Commit returns. There is one writer at a time, and readers never wait for it.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
)

// Format is the version of the stored format that this code reads and writes.
const Format = 1

// ErrFormat marks a database that this code must not touch.
var ErrFormat = errors.New("unknown database format")

// A Store is an open database. It is safe for concurrent use.
type Store struct {
	path            string
	writer, readers *sql.DB
}

// Close closes the database. No transaction may be open.
func (s *Store) Close() error { return errors.Join(s.readers.Close(), s.writer.Close()) }

// Read begins a transaction that sees one generation throughout. The caller must Close it.
func (s *Store) Read(ctx context.Context) (*Tx, error) { return s.begin(ctx, s.readers) }

// Write begins the one transaction that may write, once the one before has ended. The caller must
// Close it, which undoes all that was not committed.
func (s *Store) Write(ctx context.Context) (*Tx, error) { return s.begin(ctx, s.writer) }

// View calls read in a transaction of [Store.Read].
func (s *Store) View(ctx context.Context, read func(*Tx) error) error {
	tx, err := s.Read(ctx)
	if err != nil {
		return err
	}
	defer tx.Close()
	return read(tx)
}

// Update calls write in a transaction of [Store.Write], and commits unless it fails.
func (s *Store) Update(ctx context.Context, write func(*Tx) error) error {
	tx, err := s.Write(ctx)
	if err != nil {
		return err
	}
	defer tx.Close()
	if err := write(tx); err != nil {
		return err
	}
	return tx.Commit()
}

func (s *Store) begin(ctx context.Context, pool *sql.DB) (*Tx, error) {
	conn, err := pool.Conn(ctx)
	if err != nil {
		return nil, fmt.Errorf("connect to %s: %w", s.path, err)
	}
	tx := &Tx{store: s, conn: conn, ctx: ctx, steady: context.WithoutCancel(ctx)}
	if pool == s.writer {
		tx.exec("BEGIN IMMEDIATE")
	} else {
		tx.exec("BEGIN")
	}
	if tx.readState(); tx.Err() != nil {
		tx.Close()
		return nil, tx.Err()
	}
	return tx, nil
}
