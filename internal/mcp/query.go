package mcp

import (
	"context"
	"strings"

	"github.com/keytrail/keytrail"
)

const maxRows = 200

type queryArguments struct {
	Query string `json:"query" jsonschema:"A SELECT, ASK, CONSTRUCT or DESCRIBE query."`
}

// query relies on [keytrail.DB.Query], which refuses every text that writes.
func (g Graph) query(ctx context.Context, in queryArguments, r *reply) error {
	result, err := g.Query(ctx, in.Query, g.Options)
	if err != nil {
		return err
	}
	defer result.Close()
	ask, rows := result.Form == "ASK", 0
	if !ask {
		r.line("%s", strings.Join(result.Vars, "\t"))
	}
	for cells, err := range result.Rows(ctx) {
		if err != nil {
			return err
		}
		if !ask && (rows == maxRows || !r.line("%s", row(cells))) {
			r.cut("these are only the first %d rows; count or group them, or go on with OFFSET %[1]d.", rows)
			return nil
		}
		rows++
	}
	switch {
	case ask:
		r.line("%t", rows > 0)
	case rows == 0:
		r.note("No rows. Check the ids with overview or entity; a literal matches only with its language or datatype.")
	}
	return nil
}

func row(cells []keytrail.Node) string {
	spelt := make([]string, len(cells))
	for i, cell := range cells {
		spelt[i] = spell(cell)
	}
	return strings.Join(spelt, "\t")
}
