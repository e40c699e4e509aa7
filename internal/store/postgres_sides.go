package store

// The large tables exist twice, in two schemas called sides. One is live. A bulk load fills the spare
// one, and its commit swaps their names in PLACEMENT, so no reader waits for it or sees half of it.
//
// The partitions of a side may lie on other servers, the shards. postgres_fdw commits on them one after
// the other, with no two-phase commit, and takes its snapshot of each when it first needs it. So only a
// commit on the coordinator counts. It stores the edits of the large tables in PLACEMENT.redo, under the
// next serial, and a second transaction carries them out on the shards. Each shard records in MARKS,
// along with the edits, the serial that it has reached.
//
// A transaction begins by comparing the marks with the serial, which takes all its snapshots. If they
// agree it sees one generation everywhere. If not, it settles: it carries out the redo, which does no
// harm where that was done before. No change is committed until the one before is settled, so one redo
// is all the log that is needed.

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
)

// placement is the row of PLACEMENT.
type placement struct {
	live, spare string
	shards      int
	serial      int64
}

// marks returns how many rows MARKS has in a side that is filled.
func (p placement) marks() int { return max(1, p.shards) }

// errLost is the one state that cannot be settled.
var errLost = errors.New("a shard and the coordinator are more than one change apart, as when one of them " +
	"has lost commits; restore them all to the same moment, or copy a backup into a new database")

// open begins a transaction on the live side, and reports whether all of that side is in step with it.
func (s *pgSession) open(begin string) (whole bool, err error) {
	s.queue(begin)
	err = s.one("SELECT live, spare, shards, serial, set_config('search_path', live || ', keytrail', true) FROM PLACEMENT",
		nil, &s.live, &s.spare, &s.shards, &s.serial, nil)
	if err != nil {
		return false, err
	}
	// This also locks MARKS against TRUNCATE, which does not respect snapshots. A side that was emptied
	// before the lock has no marks.
	var inStep int
	err = s.one("SELECT count(*) FROM MARKS WHERE serial = $1", []any{s.serial}, &inStep)
	return inStep == s.marks(), err
}

// beginWhole begins a transaction that sees the same generation on every server.
func (s *pgSession) beginWhole(begin string) error {
	if whole, err := s.open(begin); whole || err != nil {
		return err
	}
	s.queue("ROLLBACK")
	if err := s.lock(settleLock); err != nil {
		return err
	}
	if err := s.settle(); err != nil {
		return err
	}
	whole, err := s.open(begin)
	if err == nil && !whole {
		return unavailable(errLost)
	}
	s.queue("SELECT pg_advisory_unlock($1, $2)", applicationID, settleLock)
	return err
}

// settle brings the shards in step with the coordinator. The caller holds settleLock.
func (s *pgSession) settle() error {
	whole, err := s.open(beginWriting)
	if err == nil && !whole {
		err = s.redo()
	}
	if err != nil {
		return err
	}
	s.queue("COMMIT")
	return s.send()
}

func (s *pgSession) redo() error {
	var redo []byte
	var reached int
	err := s.one(`WITH moved AS (UPDATE MARKS SET serial = $1 WHERE serial IN ($1, $1::bigint - 1) RETURNING part)
		SELECT redo, (SELECT count(*) FROM moved) FROM PLACEMENT`, []any{s.serial}, &redo, &reached)
	if err != nil {
		return err
	}
	if reached != s.marks() || redo == nil {
		return unavailable(errLost)
	}
	var edits []edit
	if err := gob.NewDecoder(bytes.NewReader(redo)).Decode(&edits); err != nil {
		return fmt.Errorf("PLACEMENT.redo is damaged: %w", err)
	}
	return s.carryOut(edits)
}

// commitAhead commits on the coordinator, and then has the shards follow.
func (s *pgSession) commitAhead() error {
	var redo bytes.Buffer
	if err := gob.NewEncoder(&redo).Encode(s.edits); err != nil {
		return err
	}
	s.queue("UPDATE PLACEMENT SET serial = serial + 1, redo = $1", redo.Bytes())
	s.queue("SELECT pg_advisory_lock($1, $2)", applicationID, settleLock)
	s.queue("COMMIT")
	if err := s.send(); err != nil {
		return err
	}
	// The change is durable now. Should this fail, the next transaction settles, or says why it cannot.
	_ = s.settle()
	return nil
}

// clear turns the transaction to the spare side, which its commit makes the live one.
func (s *pgSession) clear() error {
	s.live, s.spare, s.serial = s.spare, s.live, s.serial+1
	s.edits, s.replaced = nil, true
	var used bool // by the load before, or by one that committed on a shard and not on the coordinator
	if err := s.one("SELECT count(*) > 0 FROM "+s.live+".MARKS", nil, &used); err != nil {
		return err
	}
	script := fmt.Sprintf("SET LOCAL search_path = %s, keytrail; %s", s.live, s.markScript())
	if used {
		script = truncateScript(s.live) + script
	}
	return s.script(script)
}

// markScript marks the live side as filled, and records the placement.
func (p placement) markScript() string {
	return fmt.Sprintf(`INSERT INTO %s.MARKS SELECT generate_series(0, %d), %d;
		UPDATE PLACEMENT SET live = '%[1]s', spare = '%[4]s', shards = %[5]d, serial = %[3]d, redo = NULL;`,
		p.live, p.marks()-1, p.serial, p.spare, p.shards)
}

// index has nothing to do: rows come in key order, so the indexes stay in place during a load.
func (s *pgSession) index() error { return nil }

// freeSpare gives back the room of the side that a load has replaced. If a reader is still on it, that
// is left to the next load.
func (s *pgSession) freeSpare() {
	_ = s.script("BEGIN; SET LOCAL lock_timeout = '1s'; " + truncateScript(s.spare) + "COMMIT")
}

// truncateScript empties a side. MARKS comes first, to wait for its readers.
func truncateScript(side string) string {
	script := "TRUNCATE " + side + ".MARKS"
	for _, t := range largeTables() {
		script += ", " + side + "." + string(t)
	}
	return script + ";"
}
