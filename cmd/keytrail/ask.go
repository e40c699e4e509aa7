package main

import (
	"cmp"
	"errors"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/api"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
	"github.com/keytrail/keytrail/keyword"
)

func (a *app) ask() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "ask WORDS...",
		Short: "Answer a question with a complete table",
		Long: `Lists, counts, adds up, groups, compares, ranks and negates, from a few words or a whole sentence.
It says how it has read the question. If the graph cannot answer, it says why and gives no table.`,
		Example: `  keytrail ask songs without a composer
  keytrail ask 'number of works per year' --format csv
  keytrail ask oldest painting --explain`,
		Args: takes(1, -1, "a question"), ValidArgsFunction: cobra.NoFileCompletions,
	}
	p, asJSON, format := newParams(), addJSON(cmd), addFormat(cmd, "table", "csv", "tsv")
	p.Var(new(count(100)), "limit", "how many rows; CSV and TSV have all")
	offset := p.Uint("offset", 0, "how many rows to pass over")
	reading := p.Uint("reading", 0, "which reading of the question, counted from 0")
	p.String("lang", "", "the `language` of labels, such as fr")
	p.Bool("explain", false, "show what each word was taken for, and the SPARQL")
	p.addRaw()
	p.addTimeout()
	cmd.Flags().AddFlagSet(p.FlagSet)
	cmd.RunE = func(cmd *cobra.Command, words []string) error {
		r := p.get("/api/v1/ask", "q", strings.Join(words, " "))
		if *asJSON && format.value != "table" {
			return misuse("give --json or --format, not both")
		} else if format.value != "table" {
			return a.withDatabase(cmd.Context(), func(c *client) error { return a.printRows(c, r, mediaTypes[format.value]) })
		}
		return show(cmd.Context(), a, r, *asJSON, func(found *keytrail.AskResult) { a.drawAsk(found, int(*reading), int(*offset)) })
	}
	return cmd
}

// printRows prints all rows. The route refuses a question without a reading as it does a bad flag, but as
// JSON only the flag.
func (a *app) printRows(c *client, r request, mediaType string) error {
	err := a.print(c, request{method: r.method, path: r.path, query: r.query, accept: mediaType})
	if p, ok := errors.AsType[*api.Problem](err); ok && p.Status == http.StatusBadRequest {
		_, badFlag := fetch[keytrail.AskResult](c, r)
		return cmp.Or(badFlag, err)
	}
	return err
}

func (a *app) drawAsk(found *keytrail.AskResult, picked, offset int) {
	if len(found.Readings) == 0 {
		a.log.Say("No answer: %s.", found.Detail)
		return
	}
	reading := found.Readings[picked]
	a.out.Line("%s", a.out.Paint(screen.Bold, screen.Clean(reading.Text)))
	if len(reading.Ignored) > 0 {
		a.log.Say("This reading does without %s.", quoted(reading.Ignored))
	}
	if reading.Explain != nil {
		a.drawExplanation("", reading.Explain)
		for line := range strings.Lines(reading.SPARQL) {
			a.out.Say("%s", screen.Clean(strings.TrimSuffix(line, "\n")))
		}
	}
	a.out.Line("")
	table := a.out.Table(found.Columns...)
	for _, row := range found.Rows {
		cells := make([]string, len(row))
		for i, n := range row {
			if n != nil {
				cells[i] = n.Label
			}
		}
		table.Row(cells...)
	}
	table.Flush()
	switch {
	case found.Truncated:
		a.log.Say("%s of %s, from number %d; ask --format csv gives all.", screen.Number(len(found.Rows)), screen.Count(found.Total, "row"), offset+1)
	case found.Shape != "number":
		a.log.Say("%s.", screen.Count(found.Total, "row"))
	}
	for i, other := range found.Readings {
		if i != picked {
			a.log.Say("Or ask --reading %d: %s", i, other.Text)
		}
	}
}

func (a *app) drawExplanation(margin string, e *keyword.Explanation) {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(e.Parts)) {
		parts = append(parts, name+" "+strconv.FormatFloat(e.Parts[name], 'f', 3, 64))
	}
	a.out.Say("%sread as: %s", margin, screen.Clean(strings.Join(e.Terms, ", ")))
	a.out.Say("%scost %.3f = %s", margin, e.Cost, strings.Join(parts, " + "))
}
