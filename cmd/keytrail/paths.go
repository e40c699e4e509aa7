package main

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/cmd/keytrail/internal/screen"
)

const twoThings = "two things, each as words in quotes or as '<IRI>'"

func (a *app) paths() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "paths FROM TO",
		Short: "List the paths between two things",
		Long:  "Lists the paths between two things, shortest first or by relevance. Each thing is given by keywords or as an <IRI>.",
		Example: `  keytrail paths "midnight tango" "tide museum"
  keytrail paths --direction forward --predicate inspiredBy "midnight tango" "great storm"`,
		Args: takes(2, 2, twoThings), ValidArgsFunction: cobra.NoFileCompletions,
	}
	p, asJSON := rankedParams("paths"), addJSON(cmd)
	p.Var(new(count), "max-length", "the most edges in a path")
	p.StringArray("through", nil, "a `thing` that every path must pass; may be repeated")
	p.StringArray("avoid", nil, "a `thing`, or a class of things, that no path may pass; may be repeated")
	p.StringArray("predicate", nil, "the `name` of a predicate that paths may use; may be repeated")
	p.Bool("shared", false, "let paths lead through a class or a literal that two things share")
	p.Bool("explain", false, "show how the paths were found")
	p.Bool("expression", false, "show the p-expression of all forward paths")
	addChoice(cmd, p.FlagSet, "direction", "which way to walk edges", "any", "forward")
	addChoice(cmd, p.FlagSet, "order", "which paths come first", "length", "relevance")
	addChoice(cmd, p.FlagSet, "mode", "which paths count", "simple", "trail", "shortest")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return show(cmd.Context(), a, p.get("/api/v1/paths", "from", args[0], "to", args[1]), *asJSON, a.drawPaths)
	}
	return cmd
}

func (a *app) drawPaths(found *keytrail.PathsResult) {
	a.drawEnd("from ", found.From)
	a.drawEnd("to   ", found.To)
	a.out.Line("")
	for i, path := range found.Paths {
		a.drawRanked(i, len(found.Paths), drawing{screen: a.out}.path(path))
	}
	if found.Expression != "" {
		a.out.Line("")
		for line := range strings.SplitSeq("expression: "+found.Expression, "\n") {
			a.out.Line("%s", screen.Clean(line))
		}
	}
	if found.Explain != nil {
		plan, _ := json.Marshal(found.Explain) // it came as JSON
		a.out.Say("\nplan: %s", plan)
	}
	a.sumUp("paths", len(found.Paths), found.Truncated, found.Notices)
}

func (a *app) relate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "relate A B",
		Short: "List the ways in which two things are related",
		Long: `Lists the associations between two things, best first. Each is given by keywords or as an <IRI>.

  path     a directed path from either to the other
  connect  two directed paths that meet in one node, or part from one
  iso      two directed paths that are alike`,
		Example: `  keytrail relate "blue ferry" "bronze visitor"
  keytrail relate --kind connect -k 3 "blue ferry" "bronze visitor"`,
		Args: takes(2, 2, twoThings), ValidArgsFunction: cobra.NoFileCompletions,
	}
	p, asJSON := rankedParams("associations"), addJSON(cmd)
	p.Var(new(count), "max-length", "the most edges in an association")
	p.Bool("shared", false, "let two paths meet in a class or a literal")
	addChoice(cmd, p.FlagSet, "kind", "which associations", "all", "path", "connect", "iso")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return show(cmd.Context(), a, p.get("/api/v1/relate", "a", args[0], "b", args[1]), *asJSON, a.drawAssociations)
	}
	return cmd
}

func (a *app) drawAssociations(found *keytrail.RelateResult) {
	d := drawing{screen: a.out}
	a.drawEnd("a  ", found.A)
	a.drawEnd("b  ", found.B)
	for i, association := range found.Associations {
		title := association.Kind
		if association.Via != nil {
			title += ", by " + d.node(*association.Via)
		}
		lines := []string{title + a.out.Paint(screen.Faint, fmt.Sprintf("  %.3f", association.Score))}
		for _, path := range association.Paths {
			lines = append(lines, d.path(path)...)
		}
		a.out.Line("")
		a.drawRanked(i, len(found.Associations), lines)
	}
	a.sumUp("associations", len(found.Associations), found.Truncated, found.Notices)
}

// drawEnd says what an argument was taken to mean.
func (a *app) drawEnd(title string, meanings []keytrail.Node) {
	for _, n := range meanings {
		a.out.Line("%s%s%s", title, drawing{screen: a.out}.node(n), a.out.Paint(screen.Faint, idOf(n.ID)))
		title = strings.Repeat(" ", len(title))
	}
}

// drawRanked writes the lines of one of n results behind its rank.
func (a *app) drawRanked(i, n int, lines []string) {
	margin := fmt.Sprintf("%*d. ", len(strconv.Itoa(n)), i+1)
	for _, line := range lines {
		a.out.Line("%s%s", margin, line)
		margin = strings.Repeat(" ", len(margin))
	}
}

func (a *app) sumUp(what string, found int, truncated bool, notices []string) {
	for _, notice := range notices {
		a.log.Say("note: %s", notice)
	}
	if found == 0 {
		a.log.Say("No %s.", what)
	}
	if truncated {
		a.log.Say("The list is cut short: there may be more %s than -k and the limits allow.", what)
	}
}
