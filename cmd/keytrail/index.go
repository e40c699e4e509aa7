package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"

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
