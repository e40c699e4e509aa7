package tables

import (
	"bytes"
	"database/sql"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	_ "github.com/mattn/go-sqlite3" // the driver

	"github.com/keytrail/keytrail/internal/tables/spelling"
)

// isSQLite reports whether a file begins as a SQLite database does that is not keytrail's own: a backup,
// or the index of another server.
func isSQLite(head []byte) bool {
	const applicationID = 68
	return len(head) >= applicationID+4 && bytes.HasPrefix(head, []byte("SQLite format 3\x00")) &&
		string(head[applicationID:applicationID+4]) != "ktrl"
}

// DatabaseOf returns the database that a path would be a journal of.
func DatabaseOf(path string) (database string, ok bool) {
	for _, suffix := range [...]string{"-wal", "-shm", "-journal"} {
		if database, ok = strings.CutSuffix(path, suffix); ok {
			return database, true
		}
	}
	return "", false
}

// JournalStamp sums up a database's write-ahead log, which holds its latest commits. A commit shows a
// moment after its last write, so the stamp of a log that is not yet settled cannot be relied on.
func JournalStamp(database string) (stamp string, settled bool) {
	info, err := os.Stat(LogOf(database))
	if err != nil || info.Size() == 0 {
		return "", true
	}
	return fmt.Sprintf("+%x-%x", info.Size(), info.ModTime().UnixNano()), time.Since(info.ModTime()).Abs() > 2*time.Second
}

// LogOf returns the path of a database's write-ahead log, which lies beside the file and not beside a link to it.
func LogOf(database string) string {
	if target, err := filepath.EvalSymlinks(database); err == nil {
		database = target
	}
	return database + "-wal"
}

func (r *reader) readSQLite(head []byte) error {
	r.Several = true
	// A reader of a database in WAL mode makes a log if there is none, which fails in a read-only folder
	// and litters any other. Without a log no program has the database open, so unless one comes
	// meanwhile, it can be read as a plain file.
	const writeVersion, walMode = 18, 2
	hasLog := func() bool { _, err := os.Stat(LogOf(r.Path)); return err == nil }
	if before, err := os.Stat(r.Path); err == nil && head[writeVersion] == walMode && !hasLog() {
		err = r.readDatabase("immutable=1")
		if after, gone := os.Stat(r.Path); gone == nil && !hasLog() && after.ModTime().Equal(before.ModTime()) {
			return err
		}
		r.Tables = nil
	}
	return r.readDatabase("_busy_timeout=5000")
}

// readDatabase reads all tables in one transaction. It leaves out views, which repeat them, and virtual tables.
func (r *reader) readDatabase(options string) error {
	path := "/" + strings.TrimPrefix(filepath.ToSlash(r.Path), "/") // or a drive letter would be taken for a host
	name := url.URL{Scheme: "file", Path: path, RawQuery: "mode=ro&_mutex=no&" + options}
	db, err := sql.Open("sqlite3", name.String())
	if err != nil {
		return err
	}
	defer db.Close()
	tx, err := db.BeginTx(r.ctx, nil)
	if err != nil {
		return r.sqliteFault(err)
	}
	defer tx.Rollback() //nolint:errcheck // nothing was written
	var names []string
	var table string
	err = each(tx, `SELECT name FROM sqlite_schema s WHERE type = 'table' AND rootpage > 0 AND name NOT LIKE 'sqlite\_%' ESCAPE '\'
		AND NOT EXISTS (SELECT 1 FROM sqlite_schema v WHERE v.type = 'table' AND v.rootpage = 0 AND substr(s.name, length(v.name) + 1)
			IN ('_data', '_idx', '_content', '_docsize', '_config', '_segments', '_segdir', '_stat', '_node', '_parent', '_rowid')
			AND substr(s.name, 1, length(v.name)) = v.name)
		ORDER BY rowid`, nil, []any{&table}, func() error { names = append(names, table); return nil })
	for i := 0; err == nil && i < len(names); i++ {
		if err = r.readTable(tx, names[i]); err != nil {
			err = fmt.Errorf("table %q: %w", names[i], err)
		}
	}
	return r.sqliteFault(err)
}

// sqliteFault marks as passing a fault that is not in the file.
func (r *reader) sqliteFault(err error) error {
	if err != nil && strings.Contains(err.Error(), "is locked") {
		return &os.PathError{Op: "read", Path: r.Path, Err: err}
	}
	return err
}

func each(tx *sql.Tx, query string, args, into []any, visit func() error) error {
	rows, err := tx.Query(query, args...) //nolint:noctx // the transaction has the context, and one here costs a goroutine a row
	if err != nil {
		return err
	}
	defer rows.Close()
	for rows.Next() {
		if err := errors.Join(rows.Scan(into...), visit()); err != nil {
			return err
		}
	}
	return rows.Err()
}

func quoteName(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func (r *reader) readTable(tx *sql.Tx, name string) error {
	t := r.newTable(repairText(name), dialect{exact: true, plain: true, native: true})
	var selected []string
	var column string
	var place int
	key := map[int]string{}
	err := each(tx, "SELECT name, pk FROM pragma_table_xinfo(?)", []any{name}, []any{&column, &place}, func() error {
		t.Columns = append(t.Columns, &Column{Name: repairText(column)})
		selected = append(selected, "+"+quoteName(column)) // an expression, lest the driver convert by the declared type
		key[place] = repairText(column)
		return nil
	})
	if err != nil {
		return err
	}
	for place := 1; key[place] != ""; place++ {
		t.Key = append(t.Key, key[place])
	}

	var target, to string
	err = each(tx, `SELECT seq, "table", "from", coalesce("to", '') FROM pragma_foreign_key_list(?) ORDER BY id DESC, seq`,
		[]any{name}, []any{&place, &target, &column, &to}, func() error {
			if place == 0 {
				t.Declared = append(t.Declared, Reference{Table: repairText(target)})
			}
			last := &t.Declared[len(t.Declared)-1]
			if last.Columns = append(last.Columns, repairText(column)); to != "" {
				last.To = append(last.To, repairText(to))
			}
			return nil
		})
	if err != nil {
		return err
	}

	values, into := make([]any, len(t.Columns)), make([]any, len(t.Columns))
	for i := range into {
		into[i] = &values[i]
	}
	err = each(tx, "SELECT "+strings.Join(selected, ", ")+" FROM "+quoteName(name), nil, into, func() error {
		t.size++
		for i, c := range t.Columns {
			var cell uint64
			if text, ok := t.spellValue(c, values[i]); len(text) > maxCell {
				return errLongCell
			} else if ok {
				cell = t.store(text)
			}
			c.cells = t.push(c.cells, cell)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return r.add(t)
}

// spellValue returns the text of a value that the driver has read.
func (t *Table) spellValue(c *Column, value any) (text string, ok bool) {
	const longestID = 32
	switch v := value.(type) {
	case int64:
		return strconv.FormatInt(v, 10), true
	case float64:
		if math.IsInf(v, 0) {
			return strings.TrimPrefix(strings.ToUpper(strconv.FormatFloat(v, 'g', -1, 64)), "+"), true
		}
		return spelling.Plain(strconv.FormatFloat(v, 'E', -1, 64))
	case string:
		c.quoted = c.quoted || !isMissing(v)
		return repairText(v), true
	case []byte:
		if c.quoted = true; utf8.Valid(v) && !slices.ContainsFunc(v, func(b byte) bool { return b < '\t' }) {
			return string(v), true
		} else if len(v) <= longestID {
			return hex.EncodeToString(v), true
		}
		t.warn(fmt.Sprintf("column %q of %q holds binary data, which is left out", c.Name, t.Name), 0, "")
	}
	return "", false
}
