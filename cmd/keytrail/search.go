package main

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
	"github.com/keytrail/keytrail/keyword"
)

// rankedParams returns the flags of every command that lists the best k.
func rankedParams(what string) params {
	p := newParams()
	p.VarP(new(count(10)), "k", "k", "how many "+what)
	p.String("lang", "", "the `language` of labels, such as fr")
	p.addTimeout()
	return p
}

func (a *app) search() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "search WORDS...",
		Short: "Find how some words are connected",
		Long: `Finds the small subgraphs that connect the words, and draws them as trees, best first.
A query may have "a phrase", -word and type:Class. One that counts, compares, ranks or negates gets a table, as from ask.`,
		Example: `  keytrail search storm museum
  keytrail search -k 3 --json paintings lighthouse
  keytrail search '"blue ferry" type:Song -tango'`,
		Args: takes(1, -1, "some words"), ValidArgsFunction: cobra.NoFileCompletions,
	}
	p, asJSON := rankedParams("answers"), addJSON(cmd)
	offset := p.Uint("offset", 0, "how many answers to pass over")
	p.String("in", "", "search within the folder or path node of this `name`")
	p.Bool("explain", false, "show the parts of each score")
	p.Bool("counts", false, "count the answers by template and by class")
	p.String("template", "", "keep the answers with this `key` from --counts")
	p.String("class", "", "keep the answers about the class with this `IRI` from --counts")
	cmd.Flags().AddFlagSet(p.FlagSet)
	trees := cmd.Flags().Bool("trees", false, "draw trees even where the words count, compare, rank or negate")
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if strings.HasPrefix(err.Error(), "unknown shorthand") {
			return fmt.Errorf("%w; to leave a word out, put the whole query in quotes", err)
		}
		return err
	})
	cmd.RunE = func(cmd *cobra.Command, words []string) error {
		r := p.get("/api/v1/search", "q", strings.Join(words, " "))
		// A table cannot obey the flags that filter, count or page the trees.
		onlyTrees := *trees || slices.ContainsFunc([]string{"in", "counts", "template", "class", "offset"}, cmd.Flags().Changed)
		return a.withDatabase(cmd.Context(), func(c *client) error {
			if *asJSON {
				return a.print(c, r)
			}
			found, err := fetch[keytrail.SearchResult](c, r)
			if err != nil {
				return err
			} else if !onlyTrees {
				return a.drawBestForm(c, r.query, found)
			}
			if len(found.Operators) > 0 {
				a.log.Say("These trees do not obey %s.", quoted(found.Operators))
			}
			a.drawSearch(found, int(*offset))
			return nil
		})
	}
	return cmd
}

// drawBestForm draws the table of a query that counts, compares, ranks or negates, and the trees of any other.
func (a *app) drawBestForm(c *client, query url.Values, found *keytrail.SearchResult) error {
	query.Del("k")
	if len(found.Operators) > 0 {
		table, err := fetch[keytrail.AskResult](c, get("/api/v1/ask", query))
		if err == nil {
			a.drawAsk(table, 0, 0)
		}
		if err == nil && len(table.Readings) == 0 {
			a.log.Say("--trees shows connections that take no notice of %s.", quoted(found.Operators))
		}
		return err
	}
	a.drawSearch(found, 0)
	if found.More {
		query.Set("limit", "1")
		// The trees stand by themselves, so a list that cannot be had is simply not offered.
		if list, err := fetch[keytrail.AskResult](c, get("/api/v1/ask", query)); err == nil && list.Total > 1 {
			a.log.Say("keytrail ask gives all %s: %s.", screen.Number(list.Total), list.Readings[0].Text)
		}
	}
	return nil
}

func (a *app) drawSearch(found *keytrail.SearchResult, offset int) {
	for _, c := range found.Corrections {
		if c.Kind != "inflection" { // which surprises nobody
			a.log.Say("Took %q for %q (%s).", c.Word, c.Taken, c.Kind)
		}
	}
	if len(found.Unmatched) > 0 {
		a.log.Say("Nothing matches %s.", quoted(found.Unmatched))
	}
	if len(found.Ignored) > 0 {
		a.log.Say("The best answer does without %s.", quoted(found.Ignored))
	}
	if len(found.Partial) > 0 {
		a.out.Say("No answer has all the words. These have some:\n")
	}
	for i, answer := range slices.Concat(found.Answers, found.Partial) {
		if i > 0 {
			a.out.Line("")
		}
		a.drawAnswer(offset+i+1, answer, found.Labels)
	}
	if len(found.Answers)+len(found.Partial) == 0 {
		a.log.Say("No answers.")
	}
	a.drawCounts("template", found.Templates)
	a.drawCounts("class", found.Classes)
	if found.Truncated {
		a.log.Say("The search reached its budget, so better answers may exist. Rarer words narrow it.")
	}
}

// definitionLength is the most characters of a definition that are shown.
const definitionLength = 200

func (a *app) drawAnswer(rank int, answer keytrail.Answer, labels map[string]string) {
	d := drawing{screen: a.out, labels: labels, types: answer.Types, highlights: answer.Highlights}
	number := strconv.Itoa(rank) + ". "
	margin := strings.Repeat(" ", len(number))
	for i, line := range d.tree(answer.Root, answer.Nodes, answer.Facts) {
		if i > 0 {
			a.out.Line("%s%s", margin, line)
		} else {
			a.out.Line("%s%s  %s", number, line, a.out.Paint(screen.Faint, fmt.Sprintf("%.3f%s", answer.Score, idOf(answer.Root))))
		}
	}
	if answer.Definition != "" {
		a.out.Line("%s%s", margin, screen.Clip(screen.Clean(answer.Definition), definitionLength))
	}
	for _, n := range answer.ReplacedBy {
		a.out.Line("%sreplaced by %s%s", margin, d.node(n), a.out.Paint(screen.Faint, idOf(n.ID)))
	}
	if len(answer.Missing) > 0 {
		a.out.Say("%swithout %s", margin, quoted(answer.Missing))
	}
	if others := answer.Same[answer.Root]; len(others) > 0 {
		a.out.Line("%s%s", margin, a.out.Paint(screen.Faint, "also"+someIDs(others)))
	}
	if answer.Explain != nil {
		a.drawExplanation(margin, answer.Explain)
	}
}

// someIDs lists the first few ids of some nodes.
func someIDs(nodes []keytrail.Node) (text string) {
	const shown = 3
	for _, n := range nodes[:min(len(nodes), shown)] {
		text += idOf(n.ID)
	}
	if len(nodes) > shown {
		text += fmt.Sprintf("  and %d more", len(nodes)-shown)
	}
	return text
}

func (a *app) drawCounts(of string, counts []keyword.Count) {
	if len(counts) == 0 {
		return
	}
	a.out.Line("")
	table := a.out.Table("answers", of, "key")
	for _, c := range counts {
		table.Row(screen.Number(c.Count), c.Label, c.Key)
	}
	table.Flush()
}

func quoted(words []string) string {
	list := make([]string, len(words))
	for i, word := range words {
		list[i] = strconv.Quote(word)
	}
	return strings.Join(list, ", ")
}
