// Package lusolve answers path queries from a graph's LU path sequence, as in "SPARQ2L: Towards
// Support for Subgraph Extraction Queries in RDF Databases" by Anyanwu, Maduko and Sheth.
package lusolve

import (
	"context"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// A Sequence is the path sequence of one version of a graph. It never changes, and keeps nothing of
// the graph.
type Sequence struct{}

// A Plan tells which way a query was answered.
type Plan struct {
	// Method is "path-solve", "labels" where those alone show that there is no path, or "search".
	Method string `json:"method"`
	// Reason says why the graph was searched instead.
	Reason string `json:"reason,omitempty"`
}

// Paths yields the walks of g that satisfy q, exactly as [trail.List] does: lazily, shortest first, and
// with an error last if the listing is cut short. The sequence may be nil, or that of another version
// of the graph. It is used only where it gives the right answer for g.
func Paths(ctx context.Context, g *graph.Graph, _ *Sequence, q trail.Query) (iter.Seq2[trail.Walk, error], Plan) {
	return trail.List(ctx, g, q), Plan{Method: "search", Reason: "there is no path sequence yet"}
}
