package main

import (
	"net/url"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

func noArguments() cobra.PositionalArgs { return takes(0, 0, "no arguments") }

// listing makes the command that shows the route of its own name.
func listing[Reply any](a *app, name, does string, draw func(*Reply)) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: does, Example: "  keytrail " + name + " --json", Args: noArguments()}
	asJSON := addJSON(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return show(cmd.Context(), a, get("/api/v1/"+name, nil), *asJSON, draw)
	}
	return cmd
}

func (a *app) drawStats(s *keytrail.Stats) {
	table := a.out.Table()
	defer table.Flush()
	table.Row("triples", screen.Number(s.Triples))
	table.Row("nodes", screen.Number(s.Nodes))
	table.Row("paths", screen.Number(s.Paths))
	table.Row("path nodes", screen.Number(s.PathNodes))
	table.Row("templates", screen.Number(s.Templates))
	table.Row("sources", screen.Number(s.Sources))
	table.Row("generation", screen.Number(s.Generation))
	table.Row("on disk", screen.Bytes(s.Bytes))
	table.Row("WordNet", s.WordNet)
	for _, problem := range s.Problems {
		table.Row("problem", problem)
	}
	if s.Loading != nil {
		table.Row("loading", s.Loading.Stage+", "+screen.Number(s.Loading.Statements)+" statements so far")
	}
}

func (a *app) drawSources(all *keytrail.Sources) {
	table := a.out.Table("source", "format", "statements", "trouble")
	defer table.Flush()
	for _, root := range all.Roots {
		table.Row(root.Path, "root", "", trouble(root.Error, nil))
	}
	for _, file := range all.Files {
		count, note := screen.Number(file.Statements), trouble(file.Error, file.Warnings)
		if file.Deleted > 0 {
			count = screen.Number(file.Statements-file.Deleted) + " of " + count
			note = strings.TrimPrefix(note+"; "+screen.Number(file.Deleted)+` deleted through the API, until "index --force"`, "; ")
		}
		table.Row(file.Path, file.Format, count, note)
	}
	if all.API > 0 {
		table.Row("the API and standard input", "", screen.Number(all.API))
	}
}

func trouble(failure string, warnings []keytrail.Warning) string {
	if first, _, _ := strings.Cut(failure, "\n"); first != "" {
		return first
	}
	var kinds []string
	for _, w := range warnings {
		kinds = append(kinds, w.Kind+" ("+screen.Count(w.Count, "time")+")")
	}
	return strings.Join(kinds, "; ")
}

func (a *app) check() *cobra.Command {
	return &cobra.Command{
		Use:     "check",
		Short:   "Verify that the index equals a rebuild",
		Long:    "Exits 0 only if the tables and the derived indexes equal what a rebuild from the stored statements gives.",
		Example: "  keytrail check",
		Args:    noArguments(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			return show(cmd.Context(), a, post("/owner/check", nil), false, func(*struct{}) {
				a.out.Line("The index equals a rebuild.")
			})
		},
	}
}

func (a *app) export() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export",
		Short: "Print all statements",
		Long:  "Prints the statements of one generation. Turtle, N-Triples and RDF/XML have no graphs, and give each triple once.",
		Example: `  keytrail export > all.nq
  keytrail export --format turtle --graph http://example.org/staff`,
		Args: noArguments(),
	}
	format := addFormat(cmd, "nquads", "jsonld", "ntriples", "rdfxml", "trig", "turtle")
	graph := cmd.Flags().String("graph", "", "print only the triples of the graph with this `IRI`, or of \"default\"")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		r := get("/api/v1/export", nil)
		if *graph == "default" {
			r = get("/store", url.Values{"default": {""}})
		} else if err := new(iri).Set(*graph); err != nil {
			return misuse(`--graph: %w, or "default"`, err)
		} else if *graph != "" {
			r = get("/store", url.Values{"graph": {*graph}})
		}
		r.accept = mediaTypes[format.value]
		return a.withDatabase(cmd.Context(), func(c *client) error { return a.print(c, r) })
	}
	return cmd
}

func (a *app) backup() *cobra.Command {
	return &cobra.Command{
		Use:   "backup DEST",
		Short: "Copy the database, also while it is served",
		Long:  "Writes one whole generation, folders included, as a new database in the folder DEST.",
		Example: `  keytrail backup /backups/monday
  keytrail stats --db /backups/monday`,
		Args: takes(1, 1, "the folder to write"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if isURL(args[0]) {
				return misuse("a backup goes to a folder; \"keytrail copy\" takes a URL")
			}
			path, err := filepath.Abs(args[0])
			if err != nil {
				return err
			}
			return show(cmd.Context(), a, post("/owner/backup", map[string]string{"path": path}), false, func(*struct{}) {
				a.out.Say("Copied the database to %s.", path)
			})
		},
	}
}
