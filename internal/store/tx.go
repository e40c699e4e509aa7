package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
)

// A Tx is a transaction, for use by one goroutine. Its first error sticks: later calls do nothing and
// return nothing, and Err and Commit report it. So check Err before trusting what was read.
type Tx struct {
	store *Store
	conn  *sql.Conn
	// ctx is looked at between statements and rows. The driver gets steady, which never ends, because
	// it would start a goroutine for each call with a context that can.
	ctx, steady context.Context
	err         error
	state       State
	replaced    bool
	committed   bool
}

// State is the one row of META.
type State struct {
	graph.Version
	LastNode     graph.NodeID
	LastTemplate graph.TemplateID
	lastPath     int64
}

// State returns the generation that the transaction sees, or has made.
func (tx *Tx) State() State { return tx.state }

func (tx *Tx) readState() {
	s := &tx.state
	tx.one("SELECT epoch, generation, last_nid, last_tid, last_pid FROM META", nil,
		&s.Epoch, &s.Generation, &s.LastNode, &s.LastTemplate, &s.lastPath)
}

func (tx *Tx) writeState(g *graph.Graph, lastTemplate graph.TemplateID) {
	s := &tx.state
	s.Version, s.LastNode, s.LastTemplate = g.Version(), g.Limit()-1, lastTemplate
	tx.exec("UPDATE META SET epoch = $1, generation = $2, last_nid = $3, last_tid = $4, last_pid = $5",
		s.Epoch, s.Generation, s.LastNode, s.LastTemplate, s.lastPath)
}

// Err returns the transaction's first error.
func (tx *Tx) Err() error { return tx.err }

// Commit makes the transaction's writes durable, all of them or none.
func (tx *Tx) Commit() error {
	tx.exec("COMMIT")
	tx.committed = tx.err == nil
	return tx.err
}

// Close ends the transaction.
func (tx *Tx) Close() {
	if !tx.committed {
		// This fails only where SQLite has rolled back by itself, as it does on a full disk.
		_, _ = tx.conn.ExecContext(tx.steady, "ROLLBACK")
	}
	if tx.replaced {
		// Give back the room that the log took. Should a reader prevent it, a later checkpoint does.
		_, _ = tx.conn.ExecContext(tx.steady, "PRAGMA wal_checkpoint(TRUNCATE)")
	}
	tx.conn.Close()
}

// ok records err, if it is the first, and reports whether the transaction can go on.
func (tx *Tx) ok(err error) bool {
	if tx.err == nil && err != nil {
		tx.err = fmt.Errorf("database %s: %w", tx.store.path, err)
	}
	return tx.err == nil
}

// exec runs a statement and returns how many rows it changed.
func (tx *Tx) exec(query string, args ...any) int64 {
	if !tx.ok(tx.ctx.Err()) {
		return 0
	}
	result, err := tx.conn.ExecContext(tx.steady, query, args...)
	if !tx.ok(err) {
		return 0
	}
	n, err := result.RowsAffected()
	tx.ok(err)
	return n
}

// each runs a query, and yields once for each row after scanning it into columns.
func (tx *Tx) each(query string, args []any, columns ...any) func(yield func() bool) {
	return func(yield func() bool) {
		if !tx.ok(tx.ctx.Err()) {
			return
		}
		rows, err := tx.conn.QueryContext(tx.steady, query, args...)
		if !tx.ok(err) {
			return
		}
		defer rows.Close()
		for rows.Next() && tx.ok(tx.ctx.Err()) && tx.ok(rows.Scan(columns...)) && yield() {
		}
		tx.ok(rows.Err())
	}
}

// one scans the first row of a query, and reports whether there is one.
func (tx *Tx) one(query string, args []any, columns ...any) bool {
	for range tx.each(query, args, columns...) {
		return true
	}
	return false
}

// column yields the values of a query that selects one column.
func column[T any](tx *Tx, query string, args ...any) iter.Seq[T] {
	return func(yield func(T) bool) {
		var value T
		for range tx.each(query, args, &value) {
			if !yield(value) {
				return
			}
		}
	}
}

// number scans an integer column into an id. It spares database/sql's own conversion, which for any
// type but int64 goes by way of a string.
type number[T ~uint32] struct{ id *T }

func (n number[T]) Scan(value any) error {
	v, ok := value.(int64)
	if !ok || int64(T(v)) != v {
		return fmt.Errorf("%v is no id", value)
	}
	*n.id = T(v)
	return nil
}

func id[T ~uint32](into *T) sql.Scanner { return number[T]{into} }

func (tx *Tx) encode(value any) string {
	text, err := json.Marshal(value)
	tx.ok(err)
	return string(text)
}

func (tx *Tx) decode(text string, into any) { tx.ok(json.Unmarshal([]byte(text), into)) }
