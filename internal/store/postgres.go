package store

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

//go:embed postgres.sql
var postgresSchema string

// patience is how long a server may take to accept a connection or to answer a ping.
const patience = 5 * time.Second

// silence is how long a server's machine may fail to acknowledge anything before it is given up.
const silence = time.Minute

// oldestPostgres is the first version whose postgres_fdw can TRUNCATE and insert in batches.
const oldestPostgres = 14

// postgres is the back end that any number of processes share.
type postgres struct{ pool *pgxpool.Pool }

func openPostgres(ctx context.Context, url string) (*Store, error) {
	config, err := parseURL(url)
	if err != nil {
		return nil, err
	}
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, err
	}
	pg := &postgres{pool}
	s := &Store{name: nameOf(config.ConnConfig), backend: pg}
	if err := pg.with(ctx, (*pgSession).prepare); err != nil {
		pool.Close()
		return nil, s.blame(err)
	}
	return s, nil
}

func nameOf(c *pgx.ConnConfig) string {
	return "postgres://" + net.JoinHostPort(c.Host, strconv.Itoa(int(c.Port))) + "/" + cmp.Or(c.Database, c.User)
}

// prepare checks the format before it writes anything, and creates the tables if there are none.
func (s *pgSession) prepare() error {
	if made, err := s.made(); err != nil {
		return err
	} else if made {
		s.identifyRows()
		return nil
	}
	if err := s.lock(writerLock); err != nil {
		return err
	}
	if made, err := s.made(); made || err != nil { // by a server that started at the same time
		return err
	}
	l := newLayout(nil)
	return s.script(fmt.Sprintf(`BEGIN; %s %s %s
		INSERT INTO META VALUES (%d, 0, 0, 0, 0);
		INSERT INTO PLACEMENT VALUES (%d, '%s', '%s', 0, 0);
		INSERT INTO %[6]s.MARKS VALUES (0, 0); COMMIT`,
		postgresSchema, l.coordinatorScript(), l.viewsScript(), NewEpoch(), Format, l.live, l.spare))
}

// identifyRows gives the two tables without a key the replica identity that an update needs once they
// are published, if they were made without it. It may fail, as on a standby or behind a long
// transaction, and is then left to the next start.
func (s *pgSession) identifyRows() {
	var lacking bool
	err := s.one("SELECT bool_or(relreplident = 'd') FROM pg_class WHERE oid IN ('META'::regclass, 'PLACEMENT'::regclass)", nil, &lacking)
	if err == nil && lacking {
		_ = s.script(`BEGIN; SET LOCAL lock_timeout = '200ms';
			ALTER TABLE PLACEMENT REPLICA IDENTITY FULL; ALTER TABLE META REPLICA IDENTITY FULL; COMMIT`)
	}
}

// made reports whether the database has keytrail's tables, and refuses one that will not do.
func (s *pgSession) made() (ours bool, err error) {
	var others bool
	var version, format int
	var encoding string
	err = s.one(`SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding'),
			coalesce(bool_or(relname = 'placement'), false), count(*) > 0
		FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = 'keytrail'`, nil, &version, &encoding, &ours, &others)
	switch {
	case err != nil:
		return false, err
	case version < oldestPostgres:
		return false, fmt.Errorf("this is PostgreSQL %d, and keytrail needs %d or later", version, oldestPostgres)
	case encoding != "UTF8" && encoding != "SQL_ASCII":
		return false, fmt.Errorf("its encoding %s cannot hold all text; create it with ENCODING 'UTF8'", encoding)
	case others && !ours:
		return false, fmt.Errorf("%w: the schema keytrail holds other tables; choose another database", ErrFormat)
	case !ours:
		return false, nil
	}
	if err := s.one("SELECT format FROM PLACEMENT", nil, &format); err != nil {
		return false, err
	}
	return true, checkFormat(format)
}

// limitCache has nothing to do, as the cache is the server's.
func (pg *postgres) limitCache(context.Context, int) error { return nil }

func (pg *postgres) close() error {
	pg.pool.Close()
	return nil
}

// passing reports whether an error is the fault of a server or of the way to it, and not of the request.
func passing(err error) bool {
	var refused *pgconn.PgError
	if !errors.As(err, &refused) {
		return false
	}
	switch refused.Code[:min(2, len(refused.Code))] {
	case "08", "40", "53", "57", "58": // connection, rollback, resources, operator, system
		return true
	}
	return refused.Code == "25006" // a standby, as during a failover
}

func unavailable(cause error) error {
	if errors.Is(cause, ErrUnavailable) {
		return cause
	}
	return fmt.Errorf("%w: %w", ErrUnavailable, cause)
}
