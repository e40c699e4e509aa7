package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

func (a *app) tables() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tables",
		Short: "Show the types, keys and links that were found in tables",
		Long: `Shows how the CSV files, workbooks, SQLite databases and JSON records were read. To correct a
guess, save the output of --datapackage beside the files as datapackage.json, and edit it.`,
		Example: `  keytrail tables
  keytrail tables --datapackage > data/datapackage.json`,
		Args: noArguments(),
	}
	asJSON := addJSON(cmd)
	asPackage := cmd.Flags().Bool("datapackage", false, "write the guesses as a Frictionless Data Package, to edit")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *asPackage && *asJSON {
			return misuse("give --json or --datapackage, not both")
		} else if *asPackage {
			return a.withDatabase(cmd.Context(), a.writePackage)
		}
		return show(cmd.Context(), a, get("/api/v1/tables", nil), *asJSON, a.drawTables)
	}
	return cmd
}

func (a *app) writePackage(c *client) error {
	p, err := fetch[keytrail.DataPackage](c, get("/api/v1/tables/datapackage", nil))
	if err != nil {
		return err
	}
	if p.Folder == "" {
		return errors.New("the index holds no tables")
	}
	var descriptor bytes.Buffer
	if err := json.Indent(&descriptor, p.Descriptor, "", "  "); err != nil {
		return err
	}
	a.log.Say("this takes effect as datapackage.json in %s", p.Folder)
	descriptor.WriteByte('\n')
	return a.out.Copy(&descriptor)
}

func (a *app) drawTables(all *keytrail.Tables) {
	if len(all.Tables) == 0 {
		a.out.Line("No tables.")
	}
	for i, t := range all.Tables {
		if i > 0 {
			a.out.Line("")
		}
		a.drawTable(t)
	}
	if len(all.Skipped) > 0 {
		a.log.Say("note: %s", skippedTables(all.Skipped))
	}
}

func (a *app) drawTable(t keytrail.Table) {
	a.out.Say("%s: %s of %s", t.Name, screen.Count(t.Rows, "row"), t.Source)
	table := a.out.Table()
	for _, c := range t.Columns {
		var notes []string
		if slices.Contains(t.Key, c.Name) {
			notes = append(notes, "key")
		}
		for _, link := range t.Links {
			if slices.Contains(link.Columns, c.Name) && len(link.To) > 0 {
				notes = append(notes, describeLink(link))
			}
		}
		_, datatype, _ := strings.Cut(c.Datatype, "#")
		table.Row("  "+c.Name, datatype, strings.Join(notes, "; "))
	}
	for _, link := range t.Links {
		if len(link.To) == 0 {
			table.Row("  "+link.Columns[0], "object", "→ "+link.Table)
		}
	}
	table.Flush()
	for _, w := range t.Warnings {
		a.out.Say("  warning: %s (%s)", w.Kind, screen.Count(w.Count, "time"))
		if len(w.Lines) > 1 {
			a.out.Line("    lines %s", lineRanges(w.Lines, w.Count))
		} else {
			a.out.Say("    at %s", w.First)
		}
	}
}

func describeLink(link keytrail.TableLink) string {
	how := "guessed"
	if link.Declared {
		how = "declared"
	}
	if link.Dangling > 0 {
		how += ", " + screen.Number(link.Dangling) + " dangling"
	}
	return fmt.Sprintf("→ %s.%s (%s)", link.Table, strings.Join(link.To, ","), how)
}

// lineRanges spells the first lines of so many as "4-7, 9".
func lineRanges(lines []int, count int) string {
	var ranges []string
	for from, i := 0, 1; i <= len(lines); i++ {
		if i < len(lines) && lines[i] <= lines[i-1]+1 {
			continue
		}
		text := strconv.Itoa(lines[from])
		if lines[i-1] > lines[from] {
			text += "-" + strconv.Itoa(lines[i-1])
		}
		ranges, from = append(ranges, text), i
	}
	if count > len(lines) {
		ranges = append(ranges, "and "+screen.Number(count-len(lines))+" more")
	}
	return strings.Join(ranges, ", ")
}

// skippedTables says which files of tables were left out, and how to include them.
func skippedTables(paths []string) string {
	const named = 3
	some := strings.Join(paths[:min(len(paths), named)], ", ")
	if len(paths) > named {
		some += ", …"
	}
	return fmt.Sprintf(`skipped %s of tables (%s); to read a root's tables beside its RDF, index it with --tables on`,
		screen.Count(len(paths), "file"), some)
}
