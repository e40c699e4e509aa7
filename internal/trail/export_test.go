package trail

import (
	"context"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
)

const PollEvery = pollEvery

type Lister func(context.Context, *graph.Graph, Query) iter.Seq2[Walk, error]

func ListImpatiently(ctx context.Context, g *graph.Graph, q Query) iter.Seq2[Walk, error] {
	c := NewCursor(ctx, g, g, q)
	c.impatient = true
	return c.drain
}
