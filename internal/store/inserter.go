package store

import (
	"database/sql"
	"fmt"
	"math/bits"
	"strings"
)

// rowsAtOnce is how many rows one statement of a bulk load inserts. More is no faster.
const rowsAtOnce = 256

// An inserter fills a table with multi-row statements.
type inserter struct {
	tx      *Tx
	head    string // the statement up to its rows
	tail    string
	perRow  int
	full    *sql.Stmt
	pending []any
}

func (tx *Tx) inserter(table string, columns int) *inserter {
	// OR FAIL spares SQLite a journal for each statement. Any failure undoes the transaction anyway.
	return &inserter{tx: tx, head: "INSERT OR FAIL INTO " + table + " VALUES ", perRow: columns}
}

func (in *inserter) statement(rows int) string {
	row := "(" + strings.Repeat(",?", in.perRow)[1:] + ")"
	return in.head + strings.Repeat(","+row, rows)[1:] + in.tail
}

// add takes some values of a row, and reports whether the transaction can go on.
func (in *inserter) add(values ...any) bool {
	tx := in.tx
	if in.pending = append(in.pending, values...); len(in.pending) < rowsAtOnce*in.perRow {
		return tx.err == nil
	}
	var err error
	if in.full == nil {
		in.full, err = tx.conn.PrepareContext(tx.steady, in.statement(rowsAtOnce))
	}
	if tx.ok(err) && tx.ok(tx.ctx.Err()) {
		_, err = in.full.ExecContext(tx.steady, in.pending...)
	}
	in.pending = in.pending[:0]
	return tx.ok(err)
}

func (in *inserter) close() {
	if len(in.pending) > 0 {
		in.tx.exec(in.statement(len(in.pending)/in.perRow), in.pending...)
	}
	if in.full != nil {
		in.tx.ok(in.full.Close())
	}
}

// A packer fills a table of integers. Each parameter is a call into C, which costs as much as SQLite's
// own work on a column, so it packs as many columns into one as fit and lets SQL take them apart.
type packer struct {
	*inserter
	widths []int
	ends   []bool // whether a parameter is complete after this column
}

// packer takes the greatest value of each of the table's columns.
func (tx *Tx) packer(table string, greatest ...int64) *packer {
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
	p.inserter = &inserter{
		tx: tx, perRow: parameter, tail: ")",
		head: "INSERT OR FAIL INTO " + table + " SELECT " + strings.Join(fields, ", ") + " FROM (VALUES ",
	}
	return p
}

// row takes one row, and reports whether the transaction can go on.
func (p *packer) row(values ...int64) bool {
	var packed int64
	used := 0
	for i, value := range values {
		packed |= value << used
		if used += p.widths[i]; p.ends[i] {
			p.add(packed)
			packed, used = 0, 0
		}
	}
	return p.tx.err == nil
}
