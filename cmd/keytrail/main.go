// Keytrail indexes RDF and tables, searches them by keyword, and answers questions.
//
// Run "keytrail help" for the commands. Each is a client of package api: it goes through the process
// that holds the database, or else opens that and answers itself.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

// The exit statuses.
const (
	exitDone = iota
	exitFailed
	exitUsage
)

// release is set by the linker when a release is built.
var release string

func main() { os.Exit(run(os.Args[1:])) }

func run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal kills

	a := &app{out: screen.Of(os.Stdout), log: screen.Of(os.Stderr)}
	root := a.root()
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	switch err = cmp.Or(err, a.out.Err()); {
	case err == nil:
		return exitDone
	case !a.started || errors.As(err, new(usageError)):
		a.log.Say("keytrail: %s\nSee \"%s --help\".", redact(err.Error()), cmd.CommandPath())
		return exitUsage
	case ctx.Err() != nil && errors.Is(err, context.Canceled):
		a.log.Say("keytrail: interrupted")
	default:
		a.log.Say("keytrail: %v", err)
	}
	return exitFailed
}

// A usageError is a fault of the command line that shows only once the command runs.
type usageError struct{ error }

func misuse(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// An app is one run of the program.
type app struct {
	out, log     *screen.Screen
	database     database
	defaultGraph *choice
	started      bool // the command line was understood
}

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "keytrail",
		Short: "Search RDF graphs and tables by keyword, and ask them questions",
		Long: `keytrail answers "how are these things connected?" and "which are they all?" over files
of RDF or tables that keep changing.

Every flag can also be set in the environment: --read-only by $KEYTRAIL_READ_ONLY, or
for one command alone by $KEYTRAIL_SERVE_READ_ONLY.`,
		Example: `  keytrail serve data/           # index a folder, follow it, and serve the search page
  keytrail index data/           # or only index it
  keytrail search storm museum
  keytrail ask oldest painting`,
		Version: version(), SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := readEnvironment(cmd); err != nil {
				return err
			}
			if a.database.location == "" {
				return errors.New("--db is empty")
			}
			a.started = true
			return nil
		},
		RunE: func(cmd *cobra.Command, _ []string) error {
			a.log.Line("%s", cmd.UsageString())
			return misuse("name a command")
		},
	}
	root.SetVersionTemplate("keytrail {{.Version}}\n")
	a.database.addFlags(root)
	a.defaultGraph = addChoice(root, root.PersistentFlags(), "default-graph", "which graphs a query sees without FROM", "union", "plain")
	addGroup(root, "Ask:", a.search(), a.ask(), a.paths(), a.relate(), a.query(), a.folders())
	addGroup(root, "Keep a database:", a.serve(), a.mcp(), a.index(), a.forget(),
		listing(a, "sources", "List the roots and their files", a.drawSources), a.tables(),
		listing(a, "stats", "Count what the index holds", a.drawStats), a.check(), a.export(), a.backup())
	addGroup(root, "Outgrow one machine:", a.copy(), a.shard())
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && release == "" {
		return cmp.Or(info.Main.Version, "(devel)")
	}
	return release
}
