package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"time"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/ipc"
)

const (
	// lockPatience is how long a command waits for a holder that does not answer: one that is just
	// starting or ending.
	lockPatience = 8 * time.Second
	lockRetry    = 10 * time.Millisecond
	// hostAfter is when a command that holds the database starts to answer others. A quick one had
	// better not, since it must then stay until they are done.
	hostAfter = 100 * time.Millisecond
)

// A database is the one that the flags name.
type database struct {
	location string
	options  keytrail.Options
}

func (d *database) addFlags(root *cobra.Command) {
	flags := root.PersistentFlags()
	flags.StringVar(&d.location, "db", ".keytrail", "the database's `folder`, or its postgres:// URL")
	flags.StringVar(&d.options.Cache, "cache", "", "the `folder` for the derived indexes of a PostgreSQL database")
	flags.StringVar(&d.options.Host, "host-name", "", "this machine's `name` among those that share a PostgreSQL database")
	flags.Var((*size)(&d.options.MemoryLimit), "memory-limit", "the memory to stay within, mapped files aside")
	flags.StringVar(&d.options.WordNet, "wordnet", "", "the `folder` of WordNet's data, if it is not Debian's")
	flags.StringVar(&d.options.Synonyms, "synonyms", "", "a `file` of your own synonyms")
	cobra.CheckErr(errors.Join(root.MarkPersistentFlagDirname("db"), root.MarkPersistentFlagDirname("wordnet")))
}

// String is the only form in which the location may be shown.
func (d *database) String() string { return redact(d.location) }

var password = regexp.MustCompile(`(:/+[^:/@\s]*:).*(@)|(password=)[^&\s]*`)

// redact hides the passwords of any URLs in text.
func redact(text string) string { return password.ReplaceAllString(text, "${1}${3}xxxxx${2}") }

// folder returns the folder that holds the lock and the socket. A PostgreSQL database has none, since
// every process opens it for itself.
func (d *database) folder() string {
	if isURL(d.location) {
		return ""
	}
	return d.location
}

// mustExist keeps a mistyped --db, or the wrong working directory, from passing for an empty graph.
func (d *database) mustExist() error {
	if _, err := os.Stat(filepath.Join(d.location, "index.sqlite")); errors.Is(err, fs.ErrNotExist) && !isURL(d.location) {
		return fmt.Errorf("there is no database in %s; make one with \"keytrail index PATH\", or name another with --db", d)
	}
	return nil
}

// open opens the database in this process. What the library finds invalid there is one of the flags.
func (d *database) open(ctx context.Context) (*keytrail.DB, error) {
	db, err := keytrail.Open(ctx, d.location, d.options)
	if errors.Is(err, keytrail.ErrInvalid) {
		err = usageError{err}
	}
	return db, err
}

// patiently repeats an attempt while another process has the lock.
func (d *database) patiently(ctx context.Context, attempt func() error) error {
	for deadline := time.Now().Add(lockPatience); ; time.Sleep(lockRetry) {
		switch err := attempt(); {
		case !errors.Is(err, keytrail.ErrLocked):
			return err
		case ctx.Err() != nil:
			return ctx.Err()
		case time.Now().After(deadline):
			return fmt.Errorf("another process has held the database in %s for %v; stop it, or try again when it is done", d, lockPatience)
		}
	}
}

// withDatabase runs a command against a database that exists.
func (a *app) withDatabase(ctx context.Context, command func(*client) error) error {
	if err := a.database.mustExist(); err != nil {
		return err
	}
	return a.withAnyDatabase(ctx, command)
}

// withAnyDatabase runs a command through the database's holder. If there is none, this process becomes
// it, and makes the database if need be.
func (a *app) withAnyDatabase(ctx context.Context, command func(*client) error) error {
	var conn *ipc.Conn
	var db *keytrail.DB
	options := &a.database.options
	options.Logger = slog.New(slog.NewTextHandler(a.log.File, &slog.HandlerOptions{Level: slog.LevelWarn, ReplaceAttr: withoutTime}))
	err := a.database.patiently(ctx, func() (err error) {
		if conn, err = ipc.Dial(ctx, a.database.folder()); errors.Is(err, ipc.ErrNobody) {
			db, err = a.database.open(ctx)
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case db != nil:
		return errors.Join(a.hold(ctx, db, command), db.Close())
	}
	defer conn.Close()
	if options.WordNet != "" || options.Synonyms != "" {
		a.log.Say("warning: another process holds the database, so its --wordnet and --synonyms apply")
	}
	return command(&client{ctx, conn})
}

// hold answers a command in this process, and any others that come meanwhile.
func (a *app) hold(ctx context.Context, db *keytrail.DB, command func(*client) error) error {
	server, err := api.New(api.Options{})
	if err != nil {
		return err
	}
	server.Attach(db)
	holder := ipc.NewHolder(a.database.folder(), server.Owner())
	conn, err := holder.Connect(ctx)
	if err != nil {
		return err
	}
	hosting := time.AfterFunc(hostAfter, func() { _ = holder.Listen() }) // without a socket, others wait for the lock
	err = command(&client{ctx, conn})
	hosting.Stop()
	return errors.Join(err, conn.Close(), holder.Leave(ctx))
}

func withoutTime(_ []string, attr slog.Attr) slog.Attr {
	if attr.Key == slog.TimeKey {
		return slog.Attr{}
	}
	return attr
}
