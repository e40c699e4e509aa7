package main

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"os"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/ipc"
	"github.com/keytrail/keytrail/internal/mcp"
)

// toolPatience is how long a tool waits for the database, before it tells the model to call again.
const toolPatience = 3 * time.Second

func (a *app) mcp() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mcp [PATH...]",
		Short: "Answer an AI assistant by the Model Context Protocol",
		Long: `Speaks the Model Context Protocol on standard input and output. No tool writes.

It indexes and follows the files and folders as "serve" does, but opens no port. If another
process holds the database, the tools go through that one. An assistant may start it in any
working directory, so give absolute paths, for --db too.`,
		Example: "  keytrail mcp --db /home/me/.keytrail /home/me/data",
	}
	reading := addReadFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		s, err := a.newService(slog.New(slog.NewTextHandler(a.log.File, nil)), reading, args)
		if err == nil && len(args) == 0 {
			err = a.database.mustExist()
		}
		if err != nil {
			return err
		}
		if s.server, err = api.New(api.Options{Logger: s.logger, PlainDefaultGraph: a.defaultGraph.value == "plain"}); err != nil {
			return err
		}
		return (&assistant{service: s, wanted: make(chan struct{}, 1)}).run(cmd.Context())
	}
	return cmd
}

// An assistant is a running "keytrail mcp". Several may share a database, and each may outlive the process
// that holds it. So each call connects anew, and a call that finds no holder makes this process the holder.
type assistant struct {
	*service
	holder  atomic.Pointer[ipc.Holder] // once this process holds the database
	wanted  chan struct{}              // asks it to
	handing atomic.Bool                // its paths are on their way to another holder
}

func (s *assistant) run(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s.handing.Store(len(s.paths) > 0)
	group, running := errgroup.WithContext(ctx)
	group.Go(func() error { return s.attend(running) })
	group.Go(func() error {
		defer stop()
		return mcp.Serve(running, mcp.NewServer(version(), s.callTool), os.Stdin, os.Stdout)
	})
	if err := group.Wait(); !errors.Is(err, context.Canceled) && !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// attend holds the database until ctx ends. While another process does, it gives that one its paths, and
// tries again only when a call has found nobody, so as not to get in the way of a server that restarts.
func (s *assistant) attend(ctx context.Context) error {
	for {
		db, err := s.database.open(ctx)
		if err == nil {
			return errors.Join(s.hold(ctx, db), db.Close())
		} else if !errors.Is(err, keytrail.ErrLocked) {
			return err
		}
		var again <-chan time.Time
		if s.handing.Load() && !s.handOver(ctx) {
			again = time.After(10 * lockRetry)
		}
		select {
		case <-again:
		case <-s.wanted:
		case <-ctx.Done():
			return nil
		}
	}
}

// handOver has the holder index the paths, and reports whether it has answered.
func (s *assistant) handOver(ctx context.Context) bool {
	conn, err := ipc.Dial(ctx, s.database.folder())
	if err != nil {
		return false
	}
	defer conn.Close()
	options := keytrail.IndexOptions{ReadOptions: s.reading, Unattended: true}
	report, err := fetch[keytrail.LoadReport](&client{ctx, conn}, post("/owner/index", roots{s.paths, options}))
	switch {
	case err == nil:
		s.complain(report)
	case errors.As(err, new(*api.Problem)):
		s.logger.Error("the process that holds the database has not taken the files", "error", err)
	default:
		return false
	}
	s.handing.Store(false)
	return true
}

func (s *assistant) hold(ctx context.Context, db *keytrail.DB) error {
	s.server.Attach(db)
	group, running := errgroup.WithContext(ctx)
	holder := ipc.NewHolder(s.database.folder(), s.server.Owner())
	group.Go(s.answerCommands(running, holder))
	s.holder.Store(holder)
	group.Go(func() error { return s.follow(running, db) })
	return group.Wait()
}

func (s *assistant) callTool(ctx context.Context, call mcp.Call) (string, error) {
	conn, err := s.connect(ctx)
	if err != nil {
		return "", err
	}
	defer conn.Close()
	text, err := fetch[string](&client{ctx, conn}, post("/owner/tool", call))
	return *text, err
}

func (s *assistant) connect(ctx context.Context) (*ipc.Conn, error) {
	for deadline := time.Now().Add(toolPatience); ctx.Err() == nil; time.Sleep(lockRetry) {
		if holder := s.holder.Load(); holder != nil {
			return holder.Connect(ctx)
		}
		late := time.Now().After(deadline)
		if s.handing.Load() && !late {
			continue
		}
		if conn, err := ipc.Dial(ctx, s.database.folder()); !errors.Is(err, ipc.ErrNobody) {
			return conn, err
		} else if late {
			return nil, errors.New("the database is still loading; call again in a few seconds")
		}
		select {
		case s.wanted <- struct{}{}:
		default:
		}
	}
	return nil, ctx.Err()
}
