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
	store   *Store
	session session
	ctx     context.Context // looked at between statements and rows
	err     error
	state   State
	refiled bool
}

// A session is a transaction as one kind of database runs it.
type session interface {
	// exec and edit may hold their work back until the next query or the commit, which then reports
	// its failure.
	exec(query string, args []any) error
	edit(edit) error
	// query runs a query once for each list of arguments. It scans each row into columns, and calls
	// row with the index of the list until that returns false.
	query(query string, runs [][]any, columns []any, row func(run int) bool) error

	// clear empties the large tables for a bulk load, and index is called once STATEMENTS is filled.
	clear() error
	index() error
	inserter(tx *Tx, t table) *inserter
	// packer is an inserter for a table of integers, given the greatest value of each column.
	packer(tx *Tx, t table, greatest ...int64) *packer

	trimLog(through uint64) error
	size() (int64, error)
	checkPages() error
	// commit is told whether the sources or the roots have changed.
	commit(refiled bool) error
	end()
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
	tx.putState(State{g.Version(), g.Limit() - 1, lastTemplate, tx.state.lastPath})
}

func (tx *Tx) putState(s State) {
	tx.state = s
	tx.exec("UPDATE META SET epoch = $1, generation = $2, last_nid = $3, last_tid = $4, last_pid = $5",
		s.Epoch, s.Generation, s.LastNode, s.LastTemplate, s.lastPath)
}

// Err returns the transaction's first error.
func (tx *Tx) Err() error { return tx.err }

// Commit makes the transaction's writes durable, all of them or none. After [ErrUnavailable] it may be
// either.
func (tx *Tx) Commit() error {
	tx.do(func() error { return tx.session.commit(tx.refiled) })
	return tx.err
}

// Close ends the transaction.
func (tx *Tx) Close() { tx.session.end() }

// Size returns the bytes that the database takes on disk.
func (tx *Tx) Size() (size int64) {
	tx.do(func() (err error) {
		size, err = tx.session.size()
		return err
	})
	return size
}

// CheckPages has the database check its own trees and indexes, if it can.
func (tx *Tx) CheckPages() { tx.do(tx.session.checkPages) }

// ok records err, if it is the first, and reports whether the transaction can go on.
func (tx *Tx) ok(err error) bool {
	if tx.err == nil {
		tx.err = tx.store.blame(err)
	}
	return tx.err == nil
}

// do takes a step, if the transaction can go on.
func (tx *Tx) do(step func() error) {
	if tx.ok(tx.ctx.Err()) {
		tx.ok(step())
	}
}

func (tx *Tx) exec(query string, args ...any) {
	tx.do(func() error { return tx.session.exec(query, args) })
}

// eachOf runs a query for each list of arguments, with few round trips. It yields the index of the
// list once for each row, after scanning the row into columns.
func (tx *Tx) eachOf(query string, runs [][]any, columns ...any) iter.Seq[int] {
	return func(yield func(int) bool) {
		tx.do(func() error {
			return tx.session.query(query, runs, columns, func(run int) bool { return tx.ok(tx.ctx.Err()) && yield(run) })
		})
	}
}

// each is eachOf for one list of arguments.
func (tx *Tx) each(query string, args []any, columns ...any) iter.Seq[int] {
	return tx.eachOf(query, [][]any{args}, columns...)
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
