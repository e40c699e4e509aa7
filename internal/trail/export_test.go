package trail

import (
	"context"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
)

const PollEvery = pollEvery

type Lister func(context.Context, *graph.Graph, Query) iter.Seq2[Walk, error]

func ListEagerly(ctx context.Context, g *graph.Graph, q Query) iter.Seq2[Walk, error] {
	c := NewCursor(ctx, g, g, q)
	c.eager = true
	return c.drain
}
