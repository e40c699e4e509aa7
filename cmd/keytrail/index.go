package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

// roots is the body for the routes that index and forget.
type roots struct {
	Paths []string `json:"paths"`
	keytrail.IndexOptions
}

func (a *app) index() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "index PATH...",
		Short: "Bring the index in line with files and folders",
		Long: `Reads the RDF or the tables in files and folders, and remembers them as roots. Unchanged files
are not parsed again. Nothing of a broken file goes in; the other files do, and the exit status is 1.

The path "-" is standard input. It and other pipes are read once and not remembered.`,
		Example: `  keytrail index data/ extra.ttl.gz
  keytrail index --skip-bad crawl.nq
  zcat dump.nt.gz | keytrail index -`,
	}
	force := cmd.Flags().Bool("force", false, "parse unchanged files too, which restores what the API has deleted of them; with no PATH, in all roots")
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if *force {
			return nil
		}
		return takes(1, -1, `files, folders or "-"`)(cmd, args)
	}
	reading := addReadFlags(cmd)
	graph := new(iri)
	cmd.Flags().Var(graph, "graph", "the `IRI` of the graph for triples from standard input")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		options, err := reading.options()
		if err != nil {
			return err
		}
		paths, pipes, err := sortPaths(args)
		if err != nil {
			return err
		}
		var requests []request
		if len(paths) > 0 || len(args) == 0 {
			if *graph != "" {
				return misuse("--graph is for standard input; the triples of files go to the default graph")
			}
			requests = append(requests, post("/owner/index", roots{paths, keytrail.IndexOptions{ReadOptions: options, Force: *force}}))
		}
		for _, name := range pipes {
			spooled, err := spool(cmd.Context(), name)
			if err != nil {
				return err
			}
			defer discard(spooled)
			load, _ := json.Marshal(keytrail.LoadOptions{ReadOptions: options, Name: name, Graph: string(*graph)})
			requests = append(requests, request{method: http.MethodPost, path: "/owner/load", query: url.Values{"options": {string(load)}}, body: spooled})
		}
		return a.withAnyDatabase(cmd.Context(), func(c *client) (err error) {
			for _, r := range requests {
				err = errors.Join(err, a.load(c, r))
			}
			return err
		})
	}
	return cmd
}

func (a *app) forget() *cobra.Command {
	return &cobra.Command{
		Use:     "forget PATH...",
		Short:   "Drop roots, and the statements that only they state",
		Long:    `Drops roots that "index" or "serve" has remembered, and the statements that only their files state.`,
		Example: "  keytrail forget data/",
		Args:    takes(1, -1, `roots; "keytrail sources" lists them`),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			for i := range args {
				if args[i], err = filepath.Abs(args[i]); err != nil {
					return err
				}
			}
			return a.withDatabase(cmd.Context(), func(c *client) error { return a.load(c, post("/owner/forget", roots{Paths: args})) })
		},
	}
}

// readFlags say how files are read.
type readFlags struct {
	keytrail.ReadOptions
	tables   *choice
	contexts []string
}

func addReadFlags(cmd *cobra.Command) *readFlags {
	r, flags := new(readFlags), cmd.Flags()
	flags.BoolVar(&r.Strict, "strict", false, "refuse a file for what would otherwise be a warning")
	flags.BoolVar(&r.SkipBad, "skip-bad", false, "load the good statements of a broken file")
	flags.Var((*iri)(&r.Base), "base", "the `IRI` that relative IRIs resolve against, in the place of the file's")
	r.tables = addChoice(cmd, flags, "tables", "whether to read CSV, Excel, SQLite and JSON records, which auto does unless a new root holds RDF", "auto", "on", "off")
	flags.StringArrayVar(&r.contexts, "context", nil, "the local copy of a JSON-LD context, as `URL=FILE`; may be repeated")
	return r
}

func (r *readFlags) options() (_ keytrail.ReadOptions, err error) {
	options := r.ReadOptions
	options.Tables, options.Contexts = r.tables.value, map[string]string{}
	for _, pair := range r.contexts {
		at := strings.LastIndexByte(pair, '=') // a URL is likelier than a file name to hold another
		if at < 1 {
			return options, misuse("--context takes URL=FILE, not %q", pair)
		}
		if options.Contexts[pair[:at]], _, err = locate(pair[at+1:]); err != nil {
			return options, err
		}
	}
	return options, nil
}

// locate returns the absolute path of a file that exists, since the holder has its own working directory.
func locate(path string) (string, os.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if path, err = filepath.Abs(path); err == nil && !utf8.ValidString(path) {
		err = fmt.Errorf("%q: the path is not UTF-8; rename it, or name a folder above it", path)
	}
	return path, info, err
}

// sortPaths tells what can be a root from what can be read only once.
func sortPaths(args []string) (paths, pipes []string, err error) {
	for _, arg := range args {
		if arg == "-" || arg == "/dev/stdin" || strings.HasPrefix(arg, "/dev/fd/") {
			pipes = append(pipes, arg)
			continue
		}
		switch path, info, err := locate(arg); {
		case err != nil:
			return nil, nil, err
		case info.Mode()&os.ModeNamedPipe != 0:
			pipes = append(pipes, arg)
		default:
			paths = append(paths, path)
		}
	}
	return paths, pipes, nil
}

// spool copies a pipe to a nameless file, so that the database is not held while the pipe's writer,
// which may be another keytrail, takes its time.
func spool(ctx context.Context, name string) (*os.File, error) {
	file, err := os.CreateTemp("", "keytrail")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // Windows refuses while it is open, and leaves that to discard
	if err = copyInput(ctx, file, name); err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		discard(file)
		return nil, err
	}
	return file, nil
}

func discard(spooled *os.File) {
	_ = spooled.Close() // a request may have closed it
	_ = os.Remove(spooled.Name())
}

// copyInput copies a file, or standard input for "-". It heeds Ctrl-C, which a read of a pipe does not.
func copyInput(ctx context.Context, to io.Writer, name string) error {
	done := make(chan error, 1)
	go func() {
		from, err := os.Stdin, error(nil)
		if name != "-" {
			from, err = os.Open(name)
		}
		if err == nil {
			defer from.Close()
			_, err = io.Copy(to, from)
		}
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// load sends a request that changes the sources, and tells what it did.
func (a *app) load(c *client, r request) error {
	stats := func() (*keytrail.Stats, error) { return fetch[keytrail.Stats](c, get("/api/v1/stats", nil)) }
	stop := a.showProgress(stats)
	report, err := fetch[keytrail.LoadReport](c, r)
	stop()
	if err != nil {
		return err
	}
	a.complain(report)
	now, err := stats()
	if err != nil {
		return err
	}
	a.out.Line("%s. The index holds %s.", summary(report), screen.Count(now.Triples, "triple"))
	if len(report.Errors) > 0 {
		return fmt.Errorf("could not read %s; whatever was indexed from there before is kept", screen.Count(len(report.Errors), "file"))
	}
	return nil
}

func (a *app) complain(report *keytrail.LoadReport) {
	for _, w := range report.Warnings {
		a.log.Say("warning: %s (%s), first at %s", w.Kind, screen.Count(w.Count, "time"), w.First)
	}
	for _, skipped := range report.Skipped {
		a.log.Say("skipped: %s", skipped)
	}
	if more := report.SkippedTotal - len(report.Skipped); more > 0 {
		a.log.Say("skipped: %s more", screen.Number(more))
	}
	if report.Deleted > 0 {
		a.log.Say("warning: the index lacks %s of the unchanged files, deleted through the API; \"keytrail index --force\" restores them",
			screen.Count(report.Deleted, "statement"))
	}
	if len(report.SkippedTables) > 0 {
		a.log.Say("note: %s", skippedTables(report.SkippedTables))
	}
	for _, failure := range report.Errors {
		a.log.Say("error: %s", failure)
	}
}

func summary(r *keytrail.LoadReport) string {
	text := "Read " + screen.Count(r.Read, "file")
	if r.Read > 0 {
		text += " with " + screen.Count(r.Statements, "statement")
	}
	for _, part := range []struct {
		n          int
		noun, what string
	}{
		{r.SkippedTotal, "bad statement", "skipped"}, {r.Unchanged, "file", "unchanged"}, {r.Removed, "file", "removed"},
		{r.NotRDF, "file", "skipped as not RDF"}, {len(r.Errors), "file", "failed"},
	} {
		if part.n > 0 {
			text += "; " + screen.Count(part.n, part.noun) + " " + part.what
		}
	}
	return text
}
