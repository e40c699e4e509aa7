package store

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// rowsInCopy is how many rows one COPY takes. A connection runs one at a time, so tables that are
// filled side by side take turns.
const rowsInCopy = 1 << 14

func (s *pgSession) inserter(tx *Tx, t table) *inserter {
	columns, _ := t.columns()
	return &inserter{tx: tx, chunk: rowsInCopy * len(columns), sink: copier{s, t}}
}

// packer packs nothing, since COPY takes a column as cheaply as a parameter.
func (s *pgSession) packer(tx *Tx, t table, greatest ...int64) *packer {
	return &packer{s.inserter(tx, t), make([]int, len(greatest)), slices.Repeat([]bool{true}, len(greatest))}
}

// A copier is a sink that uses COPY.
type copier struct {
	*pgSession
	table table
}

func (c copier) insert(values []any) error {
	if c.shards > 0 && slices.Contains(largeTables(), c.table) {
		// Before version 16, postgres_fdw passes on the rows of a COPY one by one, and those of an INSERT in batches.
		c.queueRows(c.table, values)
		return c.send()
	}
	if err := c.send(); err != nil {
		return err
	}
	columns, _ := c.table.columns()
	values, width := escapeAll(values), len(columns)
	rows := pgx.CopyFromSlice(len(values)/width, func(i int) ([]any, error) { return values[i*width : (i+1)*width], nil })
	_, err := c.conn.CopyFrom(c.ctx, pgx.Identifier{strings.ToLower(string(c.table))}, columns, rows)
	return c.explain(err)
}

func (c copier) close() error { return nil }

// queueRows inserts rows by one statement, which takes an array for each column.
func (s *pgSession) queueRows(t table, values []any) {
	columns, _ := t.columns()
	arrays, parameters := make([]any, len(columns)), make([]string, len(columns))
	values = escapeAll(values)
	for i := range columns {
		if _, text := values[i].(string); text {
			arrays[i], parameters[i] = everyNth[string](values[i:], len(columns)), fmt.Sprintf("$%d::text[]", i+1)
		} else {
			arrays[i], parameters[i] = everyNth[int64](values[i:], len(columns)), fmt.Sprintf("$%d::bigint[]", i+1)
		}
	}
	s.queue(fmt.Sprintf("INSERT INTO %s SELECT * FROM unnest(%s) ON CONFLICT DO NOTHING", t, strings.Join(parameters, ", ")), arrays...)
}

func everyNth[T any](values []any, step int) (picked []T) {
	for i := 0; i < len(values); i += step {
		picked = append(picked, values[i].(T))
	}
	return picked
}

// carryOut queues edits. Inserts that no delete parts become one statement for each table.
func (s *pgSession) carryOut(edits []edit) error {
	rows := map[table][]any{}
	insert := func(t table) {
		if len(rows[t]) > 0 {
			s.queueRows(t, rows[t])
			rows[t] = nil
		}
	}
	for _, e := range edits {
		if e.Delete {
			insert(e.Table)
			if err := s.exec(e.statement(), e.Values); err != nil {
				return err
			}
		} else if rows[e.Table] = append(rows[e.Table], e.Values...); len(rows[e.Table]) >= rowsInCopy {
			insert(e.Table)
		}
	}
	for t := range rows {
		insert(t)
	}
	return nil
}
