package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/bits"
	"os"
	"strings"
)

type sqliteSession struct {
	path string
	conn *sql.Conn
	// ctx never ends, because the driver would start a goroutine for each call with one that can.
	ctx                 context.Context
	replaced, committed bool
}

func (s *sqlite) begin(ctx context.Context, a access) (session, error) {
	pool, begin := s.readers, "BEGIN"
	if a == writing {
		pool, begin = s.writer, "BEGIN IMMEDIATE"
	}
	conn, err := pool.Conn(ctx)
	if err != nil {
		return nil, err
	}
	session := &sqliteSession{path: s.path, conn: conn, ctx: context.WithoutCancel(ctx)}
	if err := session.exec(begin, nil); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return session, nil
}

func (s *sqliteSession) exec(query string, args []any) error {
	_, err := s.conn.ExecContext(s.ctx, query, args...)
	return err
}

func (s *sqliteSession) edit(e edit) error { return s.exec(e.statement(), e.Values) }

func (s *sqliteSession) query(query string, runs [][]any, columns []any, row func(int) bool) error {
	for i, args := range runs {
		if more, err := s.run(query, args, columns, func() bool { return row(i) }); !more {
			return err
		}
	}
	return nil
}

func (s *sqliteSession) run(query string, args, columns []any, row func() bool) (more bool, err error) {
	rows, err := s.conn.QueryContext(s.ctx, query, args...)
	if err != nil {
		return false, err
	}
	defer rows.Close()
	for rows.Next() {
		if err := rows.Scan(columns...); err != nil || !row() {
			return false, err
		}
	}
	return rows.Err() == nil, rows.Err()
}

func (s *sqliteSession) clear() error {
	s.replaced = true
	script := "DROP INDEX STATEMENTS_BY_SOURCE"
	for _, t := range largeTables() {
		script += "; DELETE FROM " + string(t)
	}
	return s.exec(script, nil)
}

func (s *sqliteSession) index() error {
	return s.exec("CREATE INDEX STATEMENTS_BY_SOURCE ON STATEMENTS (sid)", nil)
}

func (s *sqliteSession) trimLog(through uint64) error {
	return s.exec("DELETE FROM CHANGES WHERE generation <= $1", []any{through})
}

func (s *sqliteSession) size() (int64, error) {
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

func (s *sqliteSession) checkPages() error {
	var verdict string
	if err := s.conn.QueryRowContext(s.ctx, "PRAGMA integrity_check(1)").Scan(&verdict); err != nil || verdict == "ok" {
		return err
	}
	return fmt.Errorf("the file is damaged: %s", verdict)
}

func (s *sqliteSession) commit(bool) error {
	err := s.exec("COMMIT", nil)
	s.committed = err == nil
	return err
}

func (s *sqliteSession) end() {
	if !s.committed {
		// This fails only where SQLite has rolled back by itself, as it does on a full disk.
		_ = s.exec("ROLLBACK", nil)
	}
	if s.replaced {
		// Give back the room that the log took. Should a reader prevent it, a later checkpoint does.
		_ = s.exec("PRAGMA busy_timeout = 1000; PRAGMA wal_checkpoint(TRUNCATE); PRAGMA busy_timeout = 5000", nil)
	}
	s.conn.Close()
}

// rowsAtOnce is how many rows one statement of a bulk load inserts. More is no faster.
const rowsAtOnce = 256

func (s *sqliteSession) inserter(tx *Tx, t table) *inserter {
	columns, _ := t.columns()
	return s.multiRow(tx, t, "VALUES ", len(columns), "")
}

// packer packs as many columns into one parameter as fit, and lets SQL take them apart. Each parameter
// is a call into C, which costs as much as SQLite's own work on a column.
func (s *sqliteSession) packer(tx *Tx, t table, greatest ...int64) *packer {
	p := &packer{ends: make([]bool, len(greatest))}
	var fields []string
	parameter, used := 1, 0
	for i, value := range greatest {
		width := bits.Len64(uint64(value))
		if used+width > 63 {
			p.ends[i-1], parameter, used = true, parameter+1, 0
		}
		fields = append(fields, fmt.Sprintf("column%d >> %d & %d", parameter, used, uint64(1)<<width-1))
		p.widths, used = append(p.widths, width), used+width
	}
	p.ends[len(greatest)-1] = true
	p.inserter = s.multiRow(tx, t, "SELECT "+strings.Join(fields, ", ")+" FROM (VALUES ", parameter, ")")
	return p
}

func (s *sqliteSession) multiRow(tx *Tx, t table, head string, perRow int, tail string) *inserter {
	// OR FAIL spares SQLite a journal for each statement. Any failure undoes the transaction anyway.
	head = "INSERT OR FAIL INTO " + string(t) + " " + head
	return &inserter{tx: tx, chunk: rowsAtOnce * perRow, sink: &multiRow{session: s, head: head, perRow: perRow, tail: tail}}
}

// A multiRow is a sink of multi-row statements.
type multiRow struct {
	session    *sqliteSession
	head, tail string // the statement before and after its rows
	perRow     int
	full       *sql.Stmt
}

func (m *multiRow) statement(rows int) string {
	row := "(" + strings.Repeat(",?", m.perRow)[1:] + ")"
	return m.head + strings.Repeat(","+row, rows)[1:] + m.tail
}

func (m *multiRow) insert(values []any) (err error) {
	s := m.session
	if rows := len(values) / m.perRow; rows != rowsAtOnce {
		return s.exec(m.statement(rows), values)
	}
	if m.full == nil {
		if m.full, err = s.conn.PrepareContext(s.ctx, m.statement(rowsAtOnce)); err != nil {
			return err
		}
	}
	_, err = m.full.ExecContext(s.ctx, values...)
	return err
}

func (m *multiRow) close() error {
	if m.full == nil {
		return nil
	}
	return m.full.Close()
}
