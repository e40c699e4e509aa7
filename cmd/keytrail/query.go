package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

const resultsJSON = "application/sparql-results+json"

func (a *app) query() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "query {QUERY | -f FILE}",
		Short: "Run a SPARQL, SPARQ2L or folder query, or an update",
		Long: `Runs SPARQL 1.2 queries and updates, SPARQ2L's path variables, and fconstruct, pconstruct and apply.
The prefixes of the loaded files need no declaration. A result that is cut short exits 1.`,
		Example: `  keytrail query 'SELECT ?work ?year { ?work :year ?year } ORDER BY ?year LIMIT 5'
  keytrail query 'SELECT ??p { :MidnightTango ??p :TideMuseum } LIMIT 3'
  keytrail query -f report.rq --format csv`,
		Args: takes(0, 1, "one query, in quotes"), ValidArgsFunction: cobra.NoFileCompletions,
	}
	file := cmd.Flags().StringP("file", "f", "", "the `file` that holds the query, or - for standard input")
	format, p := addFormat(cmd, "table", "csv", "json", "jsonld", "ntriples", "rdfxml", "tsv", "turtle", "xml"), newParams()
	p.Bool("explain", false, "show the plan, and run nothing")
	p.addRaw()
	p.String("base", "", "the `IRI` that relative IRIs resolve against")
	p.addTimeout()
	p.Var(new(size(api.DefaultLimits().QueryMemory)), "query-memory", "the most memory to take")
	cmd.Flags().AddFlagSet(p.FlagSet)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		text, err := queryText(cmd.Context(), args, *file)
		if err != nil {
			return err
		}
		r := request{
			method: http.MethodPost, path: "/sparql", contentType: "application/sparql-query", body: strings.NewReader(text),
			query: p.values("default_graph", a.defaultGraph.value), accept: mediaTypes[format.value],
			warn: func(warning string) { a.log.Say("warning: %s", warning) },
		}
		return a.withDatabase(cmd.Context(), func(c *client) error {
			if format.value != "table" {
				return pointAt(text, a.print(c, r))
			}
			return pointAt(text, c.do(r, func(mediaType string, body io.Reader) error { return a.drawResult(c, mediaType, body) }))
		})
	}
	return cmd
}

func queryText(ctx context.Context, args []string, file string) (string, error) {
	switch {
	case (len(args) == 0) == (file == ""):
		return "", misuse("query takes a query, or else -f FILE")
	case file == "" && args[0] != "-":
		return args[0], nil
	}
	var text strings.Builder
	if err := copyInput(ctx, &text, cmp.Or(file, "-")); err != nil {
		return "", err
	}
	return strings.TrimPrefix(text.String(), "\uFEFF"), nil
}

// pointAt adds to a syntax error the place in the query.
func pointAt(text string, err error) error {
	const lead, most = 60, 100
	p, ok := errors.AsType[*api.Problem](err)
	lines := strings.Split(text, "\n")
	if !ok || p.Line < 1 || p.Line > len(lines) {
		return err
	}
	line := []rune(strings.NewReplacer("\t", " ", "\r", "").Replace(lines[p.Line-1]))
	at := max(0, min(p.Column-1, len(line)))
	before := screen.Clean(string(line[max(0, at-lead):at]))
	return fmt.Errorf("%w\n  %s\n  %*s^", err, screen.Clip(before+screen.Clean(string(line[at:])), most), screen.Columns(before), "")
}

func (a *app) drawResult(c *client, mediaType string, body io.Reader) error {
	switch mediaType {
	case resultsJSON:
		return a.drawSolutions(c, body)
	case "application/json":
		var result keytrail.UpdateResult
		if err := json.NewDecoder(body).Decode(&result); err != nil {
			return err
		}
		if result.Folder != nil {
			a.tellOfFolder("Made", result.Folder)
		} else {
			a.out.Line("Deleted %s and inserted %s.", screen.Count(result.Deleted, "triple"), screen.Number(result.Inserted))
		}
		return nil
	}
	return a.out.Copy(body) // triples, or a plan
}
