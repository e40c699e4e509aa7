package keytrail

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/explore"
	"github.com/keytrail/keytrail/internal/store"
)

// The kinds of error that a caller may act on, for use with [errors.Is].
var (
	ErrInvalid  = explore.ErrInvalid                      // the request is malformed or past a limit
	ErrNotFound = explore.ErrNotFound                     // it names something that does not exist
	ErrExists   = errors.New("already exists")            // it would take a name that is taken
	ErrReadOnly = errors.New("the database is read-only") // it writes, and Options.ReadOnly is set
	ErrLocked   = engine.ErrLocked                        // another process has the database open
	ErrClosed   = engine.ErrClosed
	// ErrUnavailable says that a PostgreSQL server is away. The DB recovers by itself. A change that
	// was being committed at that moment may have been made, whole. It also ends a query that finds no
	// room under Options.MemoryLimit because of others.
	ErrUnavailable = store.ErrUnavailable
)

// refuse is fmt.Errorf for an error of a kind.
func refuse(kind error, format string, args ...any) error {
	return explore.Refuse(kind, format, args...)
}

// oneOf returns what the value of a parameter means.
func oneOf[T any](parameter, value string, meanings map[string]T) (T, error) {
	meaning, ok := meanings[value]
	if !ok {
		return meaning, refuse(ErrInvalid, "%s is %.40q; it must be one of %s", parameter, value, strings.Join(slices.Sorted(maps.Keys(meanings)), ", "))
	}
	return meaning, nil
}
