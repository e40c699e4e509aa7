package keytrail

import (
	"errors"
	"fmt"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/store"
)

// The kinds of error that a caller may act on, for use with [errors.Is].
var (
	ErrInvalid  = errors.New("invalid request")           // the request is malformed or past a limit
	ErrNotFound = errors.New("not found")                 // it names something that does not exist
	ErrExists   = errors.New("already exists")            // it would take a name that is taken
	ErrReadOnly = errors.New("the database is read-only") // it writes, and Options.ReadOnly is set
	ErrLocked   = engine.ErrLocked                        // another process has the database open
	ErrClosed   = engine.ErrClosed
	// ErrUnavailable says that a PostgreSQL server is away. The DB recovers by itself. A change that
	// was being committed at that moment may have been made, whole. It also ends a query that finds no
	// room under Options.MemoryLimit because of others.
	ErrUnavailable = store.ErrUnavailable
)

// A refusal is an error of one of the kinds above, in its own words.
type refusal struct{ kind, cause error }

func (r refusal) Error() string   { return r.cause.Error() }
func (r refusal) Unwrap() []error { return []error{r.kind, r.cause} }

// refuse is fmt.Errorf for an error of a kind.
func refuse(kind error, format string, args ...any) error {
	return refusal{kind, fmt.Errorf(format, args...)}
}
