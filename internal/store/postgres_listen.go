package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
)

// channel is notified by every commit.
const channel = "keytrail"

// Shared reports whether other processes may write the database.
func (s *Store) Shared() bool {
	_, shared := s.backend.(*postgres)
	return shared
}

// Listen calls wake after each commit of any process, until ctx ends. It misses those made while its
// connection is broken, so the caller must poll as well. The store must be shared.
func (s *Store) Listen(ctx context.Context, wake func()) {
	config := s.backend.(*postgres).pool.Config().ConnConfig
	for {
		_ = listen(ctx, config, wake) // Ping tells what is wrong
		select {
		case <-time.After(time.Second):
		case <-ctx.Done():
			return
		}
	}
}

func listen(ctx context.Context, config *pgx.ConnConfig, wake func()) error {
	conn, err := pgx.ConnectConfig(ctx, config)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for _, err = conn.Exec(ctx, "LISTEN "+channel); err == nil; _, err = conn.WaitForNotification(ctx) {
		wake()
	}
	return err
}

// Ping returns why a change could not be made now, or nil. It also completes a change that a writer
// has left half done on the shards. The store must be shared.
func (s *Store) Ping(ctx context.Context) error {
	const limit = 2 * patience // past that of a connection, whose own error says more
	brief, cancel := context.WithTimeoutCause(ctx, limit, unavailable(fmt.Errorf("no answer within %s", limit)))
	defer cancel()
	return s.blame(s.backend.(*postgres).with(brief, func(s *pgSession) error {
		whole, err := s.open(beginReading)
		if whole || err != nil {
			return err
		}
		var abandoned bool
		s.queue("ROLLBACK")
		s.locked = true
		if err := s.one("SELECT pg_try_advisory_lock($1, $2)", []any{applicationID, settleLock}, &abandoned); !abandoned {
			return err
		}
		s.ctx = ctx
		return s.settle()
	}))
}

// Files returns a number that changes whenever a commit changes the sources or the roots. The store
// must be shared.
func (tx *Tx) Files() (n int64) {
	tx.one("SELECT files FROM META", nil, &n)
	return n
}
