package mcp

import (
	"cmp"
	"context"
	"strings"

	"github.com/keytrail/keytrail"
)

const defaultRows = 50

type askArguments struct {
	Q       string `json:"q" jsonschema:"A question in English, in the graph's own words where you know them."`
	Reading int    `json:"reading,omitempty" jsonschema:"Which of the readings that a reply has listed to run. The default is 0, the best."`
	Limit   int    `json:"limit,omitempty" jsonschema:"How many rows, up to 200. The default is 50."`
	Offset  int    `json:"offset,omitempty" jsonschema:"How many rows to pass over."`
}

func (g Graph) ask(ctx context.Context, in askArguments, r *reply) error {
	found, err := g.Ask(ctx, keytrail.AskRequest{
		Query: in.Q, Reading: in.Reading, Limit: min(cmp.Or(in.Limit, defaultRows), maxRows), Offset: in.Offset, Options: g.Options,
	})
	if err != nil {
		return err
	}
	if len(found.Readings) == 0 {
		r.line("The question was not understood: %s", word(found.Detail, maxValue))
		for _, near := range found.Nearest {
			if len(near.Labels) > 0 {
				r.line("For %s the graph has %s.", quote(near.Word, maxLabel), quote(strings.Join(near.Labels, ", "), maxValue))
			}
		}
		r.note("Ask again in the words of overview, or write a query.")
		return nil
	}
	reading := found.Readings[in.Reading]
	r.line("Read as: %s", word(reading.Text, maxValue))
	if len(reading.Ignored) > 0 {
		r.line("It does without %s.", quote(strings.Join(reading.Ignored, " "), maxValue))
	}
	r.line("SPARQL:\n  %s", strings.ReplaceAll(strings.TrimSpace(reading.SPARQL), "\n", "\n  "))
	for i, other := range found.Readings {
		if i != in.Reading {
			r.line("Or with reading %d: %s", i, word(other.Text, maxValue))
		}
	}
	columns := make([]string, len(found.Columns))
	for i, name := range found.Columns {
		columns[i] = word(name, maxLabel)
	}
	r.line("Rows: %d\n%s", found.Total, strings.Join(columns, "\t"))
	next := in.Offset
	for _, cells := range found.Rows {
		nodes := make([]keytrail.Node, len(cells))
		for i, cell := range cells {
			nodes[i] = *cmp.Or(cell, new(keytrail.Node))
		}
		if r.line("%s", row(nodes)) {
			next++
		}
	}
	if next < found.Total {
		r.cut("%d more rows follow; call again with offset %d.", found.Total-next, max(next, in.Offset+1))
	}
	return nil
}
