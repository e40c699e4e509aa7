package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"runtime"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/ipc"
)

// guestGrace is how long the commands that go through a server have to finish when it stops.
const guestGrace = time.Minute

func (a *app) serve() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve [PATH...]",
		Short: "Index files, follow them, and serve the page and the API",
		Long: `Indexes the files and folders, follows their changes, and serves the search page and the API.
With no PATH it serves the stored data and follows the roots that it remembers.

Keys come from $KEYTRAIL_READ_KEY and $KEYTRAIL_WRITE_KEY, or from files. Where others can
connect, writes are off without a write key, and serving without a read key needs --public.`,
		Example: `  keytrail serve data/
  keytrail serve --addr :7700 --public --read-only
  keytrail serve --addr :443 --tls-cert cert.pem --tls-key key.pem --read-key-file read.key`,
	}
	reading, flags := addReadFlags(cmd), addServeFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		s, err := a.newService(flags.logger(a.log.File), reading, args)
		if err != nil {
			return err
		}
		if limit := a.database.options.MemoryLimit; limit != 0 && !cmd.Flags().Changed("max-body") {
			flags.options.Limits.Body = min(flags.options.Limits.Body, limit/bodiesInLimit)
		}
		if err := s.refuseSecond(cmd.Context()); err != nil {
			return err
		}
		listener, options, err := flags.listen()
		if err != nil {
			return err
		}
		defer listener.Close()
		options.Logger, options.Version, options.PlainDefaultGraph = s.logger, version(), a.defaultGraph.value == "plain"
		if s.server, err = api.New(options); err != nil {
			return usageError{err}
		}
		a.database.options.ReadOnly = options.ReadOnly
		s.url = flags.url(listener.Addr())
		return s.run(cmd.Context(), listener)
	}
	return cmd
}

// A service is a running "keytrail serve" or "keytrail mcp".
type service struct {
	*app
	logger  *slog.Logger
	server  *api.Server
	url     string
	paths   []string
	reading keytrail.ReadOptions
}

func (a *app) newService(logger *slog.Logger, reading *readFlags, args []string) (_ *service, err error) {
	s := &service{app: a, logger: logger}
	a.database.options.Logger = logger
	if s.reading, err = reading.options(); err != nil {
		return nil, err
	}
	var pipes []string
	if s.paths, pipes, err = sortPaths(args); len(pipes) > 0 {
		return nil, misuse("%s is a pipe, which cannot be followed; load it with \"keytrail index\"", pipes[0])
	}
	return s, err
}

// bodiesInLimit is the memory limit over the largest body. Four may be in hand at once, and parsed each takes
// several times its size.
const bodiesInLimit = 48

// heapFloor is memory that a server holds and never touches. The graph is mapped, so the heap is tiny, and
// without this the collector would run every few searches and empty the pools of their scratch space.
const heapFloor = 48 << 20

// run serves until ctx ends or something fails, and closes the database after the last request.
func (s *service) run(ctx context.Context, listener net.Listener) error {
	if s.database.options.MemoryLimit == 0 {
		defer runtime.KeepAlive(make([]byte, heapFloor))
	}
	var db *keytrail.DB
	group, running := errgroup.WithContext(ctx)
	group.Go(func() error { return s.server.Serve(running, listener) })
	group.Go(func() (err error) {
		if db, err = s.open(running); err != nil {
			return err
		}
		s.server.Attach(db)
		group.Go(s.answerCommands(running, ipc.NewHolder(s.database.folder(), s.server.Owner())))
		return s.follow(running, db)
	})
	err := group.Wait()
	if ctx.Err() != nil && errors.Is(err, context.Canceled) {
		err = nil
	}
	if db != nil {
		err = errors.Join(err, db.Close())
	}
	if err == nil {
		s.logger.Info("stopped")
	}
	return err
}

// announceAfter is when a server that is still opening its database says where probes can reach it.
// A refusal for the lock comes sooner.
const announceAfter = time.Second

// open opens the database, and logs the address once it is clear that no other process is in the way.
func (s *service) open(ctx context.Context) (db *keytrail.DB, err error) {
	announce := sync.OnceFunc(func() { s.logger.Info("listening", "url", s.url, "version", version(), "db", s.database.String()) })
	err = s.database.patiently(ctx, func() (err error) {
		slow := time.AfterFunc(announceAfter, announce)
		db, err = s.database.open(ctx)
		if slow.Stop(); errors.Is(err, keytrail.ErrLocked) {
			return cmp.Or(s.refuseSecond(ctx), err)
		}
		return err
	})
	if err == nil {
		announce()
	}
	return db, err
}

// refuseSecond fails if the database's holder is a server, and so is not worth waiting for.
func (s *service) refuseSecond(ctx context.Context) error {
	if conn, err := ipc.Dial(ctx, s.database.folder()); err == nil {
		defer conn.Close()
		if (&client{ctx, conn}).do(get("/readyz", nil), func(string, io.Reader) error { return nil }) == nil {
			return fmt.Errorf("another server holds the database in %s; stop it, or name another with --db", &s.database)
		}
	}
	return nil
}

// answerCommands opens the owner's socket, and returns the task that closes it when ctx ends.
func (s *service) answerCommands(ctx context.Context, holder *ipc.Holder) func() error {
	if err := holder.Listen(); err != nil {
		s.logger.Warn("commands cannot reach this server, and will fail while it runs", "error", err)
	}
	return func() error {
		<-ctx.Done()
		grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), guestGrace)
		defer cancel()
		return holder.Leave(grace)
	}
}

// follow makes the first load, and then keeps the database in line with its files.
func (s *service) follow(ctx context.Context, db *keytrail.DB) error {
	started, unread := time.Now(), true
	if len(s.paths) > 0 {
		if err := s.load(ctx, db, s.paths); err != nil {
			return err
		}
		sources, err := db.Sources(ctx)
		unread = err != nil || len(sources.Roots) > len(s.paths)
	}
	if unread {
		if err := s.load(ctx, db, nil); ctx.Err() != nil {
			return ctx.Err()
		} else if err != nil {
			s.logger.Error("could not read the remembered roots; serving the stored data", "error", err)
		}
	}
	stats, err := db.Stats(ctx)
	if err != nil {
		return err
	}
	s.server.SetReady()
	s.logger.Info("ready", "url", s.url, "triples", stats.Triples, "generation", stats.Generation, "took", time.Since(started).Round(time.Millisecond))
	return db.Watch(ctx)
}

func (s *service) load(ctx context.Context, db *keytrail.DB, paths []string) error {
	stop := s.showProgress(func() (*keytrail.Stats, error) { return db.Stats(ctx) })
	report, err := db.IndexWith(ctx, keytrail.IndexOptions{ReadOptions: s.reading, Unattended: true}, paths...)
	stop()
	if err != nil {
		return err
	}
	for _, w := range report.Warnings {
		s.logger.Warn(w.Kind, "count", w.Count, "first", w.First)
	}
	for _, skipped := range report.Skipped {
		s.logger.Warn("skipped a statement", "error", skipped)
	}
	if len(report.SkippedTables) > 0 {
		s.logger.Warn(skippedTables(report.SkippedTables))
	}
	for _, failure := range report.Errors {
		s.logger.Error("could not read a file; its last good version is kept", "error", failure)
	}
	s.logger.Info("read the files", "read", report.Read, "unchanged", report.Unchanged, "removed", report.Removed,
		"not_rdf", report.NotRDF, "skipped_statements", report.SkippedTotal)
	return nil
}
