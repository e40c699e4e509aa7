package store

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// pipelineDepth is the most statements that go to the server in one round trip.
const pipelineDepth = 2000

// logRetention is how long the log keeps a step at least, for the servers that have yet to follow it.
const logRetention = time.Hour

// The advisory locks, in the space of applicationID. They belong to a connection, and end with it.
const (
	writerLock = iota // admits one writer
	settleLock        // is held while the shards are behind the coordinator, or are being compared with it
)

// A pgSession is a connection on loan from the pool. It holds statements back, and sends them along
// with the next query.
type pgSession struct {
	pool   *pgxpool.Pool
	conn   *pgxpool.Conn
	ctx    context.Context
	queued pgx.Batch
	locked bool

	placement
	edits    []edit // to the large tables, and not yet queued
	replaced bool
}

func (pg *postgres) acquire(ctx context.Context) (*pgSession, error) {
	conn, err := pg.pool.Acquire(ctx)
	if err != nil {
		return nil, cmp.Or(context.Cause(ctx), unavailable(err))
	}
	return &pgSession{pool: pg.pool, conn: conn, ctx: ctx}, nil
}

func (pg *postgres) with(ctx context.Context, use func(*pgSession) error) error {
	s, err := pg.acquire(ctx)
	if err != nil {
		return err
	}
	defer s.end()
	return use(s)
}

func (pg *postgres) begin(ctx context.Context, a access) (session, error) {
	s, err := pg.acquire(ctx)
	if err != nil {
		return nil, err
	}
	switch a {
	case glancing:
		s.queue(beginReading)
	case reading:
		err = s.beginWhole(beginReading)
	case writing:
		if err = s.lock(writerLock); err == nil {
			err = s.beginWhole(beginWriting)
		}
	}
	if err != nil {
		s.end()
		return nil, err
	}
	return s, nil
}

const (
	beginReading = "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
	beginWriting = "BEGIN ISOLATION LEVEL REPEATABLE READ"
)

// explain marks the errors after which the same call may succeed.
func (s *pgSession) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case s.ctx.Err() != nil:
		return context.Cause(s.ctx)
	case s.conn.Conn().IsClosed():
		s.pool.Reset() // its other connections are likely dead too
		return unavailable(err)
	case passing(err):
		return unavailable(err)
	}
	return err
}

func (s *pgSession) queue(query string, args ...any) { s.queued.Queue(query, escapeAll(args)...) }

// send sends the queued statements.
func (s *pgSession) send() error {
	if s.queued.Len() == 0 {
		return nil
	}
	batch := s.queued
	s.queued = pgx.Batch{}
	return s.explain(s.conn.SendBatch(s.ctx, &batch).Close())
}

// script runs statements that take no arguments, without preparing them.
func (s *pgSession) script(text string) error {
	if err := s.send(); err != nil {
		return err
	}
	return s.explain(s.conn.Conn().PgConn().Exec(s.ctx, text).Close())
}

func (s *pgSession) exec(query string, args []any) error {
	if s.queue(query, args...); s.queued.Len() < pipelineDepth {
		return nil
	}
	return s.send()
}

func (s *pgSession) query(query string, runs [][]any, columns []any, row func(int) bool) error {
	more := true
	for from := 0; more && from < len(runs); from += pipelineDepth {
		for i, args := range runs[from:min(from+pipelineDepth, len(runs))] {
			s.queued.Queue(query, escapeAll(args)...).Query(func(rows pgx.Rows) error {
				for more && rows.Next() {
					if err := rows.Scan(columns...); err != nil {
						return err
					}
					unescapeAll(columns)
					more = row(from + i)
				}
				rows.Close()
				return rows.Err()
			})
		}
		if err := s.send(); err != nil {
			return err
		}
	}
	return nil
}

// one scans the row of a query that gives exactly one.
func (s *pgSession) one(query string, args []any, columns ...any) error {
	s.queued.Queue(query, args...).QueryRow(func(row pgx.Row) error { return row.Scan(columns...) })
	return s.send()
}

func (s *pgSession) lock(which int) error {
	s.locked = true
	s.queue("SELECT pg_advisory_lock($1, $2)", applicationID, which)
	return s.send()
}

func (s *pgSession) edit(e edit) error {
	if !slices.Contains(largeTables(), e.Table) {
		return s.exec(e.statement(), e.Values)
	}
	s.edits = append(s.edits, e)
	return nil
}

func (s *pgSession) trimLog(through uint64) error {
	return s.exec("DELETE FROM CHANGES WHERE generation <= $1 AND made < now() - $2::interval", []any{through, logRetention})
}

func (s *pgSession) size() (size int64, err error) {
	err = s.one("SELECT bytes FROM SIZE", nil, &size)
	return size, err
}

// checkPages leaves it to the server's checksums, and to pg_amcheck.
func (s *pgSession) checkPages() error { return nil }

func (s *pgSession) commit(refiled bool) error {
	if refiled {
		s.queue("UPDATE META SET files = files + 1")
	}
	s.queue("NOTIFY " + channel)
	if s.shards > 0 && len(s.edits) > 0 {
		return s.commitAhead()
	}
	if err := s.carryOut(s.edits); err != nil {
		return err
	}
	s.queue("COMMIT")
	err := s.send()
	if err == nil && s.replaced {
		s.freeSpare()
	}
	return err
}

// end gives the connection back. One that cannot be cleaned is closed, which ends its locks as well.
func (s *pgSession) end() {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(s.ctx), patience)
	defer cancel()
	conn, script := s.conn.Conn().PgConn(), ""
	if conn.TxStatus() != 'I' {
		script = "ROLLBACK;"
	}
	if s.locked {
		script += "SELECT pg_advisory_unlock_all()"
	}
	if script != "" && conn.Exec(ctx, script).Close() != nil {
		_ = conn.Close(ctx)
	}
	s.conn.Release()
}
