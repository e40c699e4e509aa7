package main

import (
	"context"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

func (a *app) folders() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "folders",
		Short: "List, read, refresh and drop folder and path nodes",
		Long:  `Lists the folder nodes and path nodes that fconstruct and pconstruct have made with "keytrail query".`,
		Example: `  keytrail query 'fconstruct Songs as ?f select ?s where { ?s a :Song }'
  keytrail folders
  keytrail folders show Songs`,
		Args: takes(0, 0, "show, refresh or drop, or nothing to list them"),
	}
	asJSON := cmd.PersistentFlags().Bool("json", false, "print the reply of the HTTP API")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return show(cmd.Context(), a, get("/api/v1/folders", nil), *asJSON, a.drawFolders)
	}
	p := newParams()
	p.addTimeout()
	refresh := folderCommand("refresh", "Evaluate one's defining query again", func(ctx context.Context, path string) error {
		r := request{method: http.MethodPost, path: path + "/refresh", query: p.values()}
		return show(ctx, a, r, *asJSON, func(f *keytrail.Folder) { a.tellOfFolder("Refreshed", f) })
	})
	refresh.Flags().AddFlagSet(p.FlagSet)
	cmd.AddCommand(refresh,
		folderCommand("show", "Print what one holds", func(ctx context.Context, path string) error {
			return show(ctx, a, get(path, nil), *asJSON, a.drawFolder)
		}),
		folderCommand("drop", "Remove one; the graph stays as it is", func(ctx context.Context, path string) error {
			return a.withDatabase(ctx, func(c *client) error { return a.print(c, request{method: http.MethodDelete, path: path}) })
		}),
	)
	return cmd
}

func folderCommand(verb, does string, run func(ctx context.Context, path string) error) *cobra.Command {
	return &cobra.Command{
		Use: verb + " NAME", Short: does, Example: "  keytrail folders " + verb + " Songs",
		Args: takes(1, 1, "the name of a folder or path node"), ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			return run(cmd.Context(), "/api/v1/folders/"+url.PathEscape(args[0]))
		},
	}
}

func (a *app) drawFolders(list *struct{ Folders []keytrail.Folder }) {
	if len(list.Folders) == 0 {
		a.log.Say("No folders. \"keytrail folders --help\" shows how to make one.")
		return
	}
	table := a.out.Table("name", "holds", "definition")
	for _, f := range list.Folders {
		table.Row(f.Name, contents(&f), screen.Clip(strings.Join(strings.Fields(f.Definition), " "), 80))
	}
	table.Flush()
}

func (a *app) drawFolder(f *keytrail.Folder) {
	about := a.out.Table()
	about.Row("name", f.Name)
	about.Row("holds", contents(f))
	for _, name := range slices.Sorted(maps.Keys(f.Attributes)) {
		about.Row(name, f.Attributes[name])
	}
	about.Flush()
	a.out.Say("\n%s\n", strings.TrimSpace(f.Definition))

	if f.Kind != "folder" {
		for _, item := range slices.Concat(f.Folders, f.Paths) {
			a.out.Line("%s", screen.Clean(item))
		}
		return
	}
	members := a.out.Table("member", "id")
	for _, n := range f.Members {
		members.Row(n.Label, n.ID)
	}
	members.Flush()
}

func (a *app) tellOfFolder(verb string, f *keytrail.Folder) {
	a.out.Say("%s %q, which holds %s.", verb, f.Name, contents(f))
}

func contents(f *keytrail.Folder) string {
	text := screen.Count(f.Size, map[string]string{"folder": "member", "folders": "folder", "path": "path"}[f.Kind])
	if f.Truncated {
		text += " (only the shortest of more)"
	}
	return text
}
