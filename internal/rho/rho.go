// Package rho relates two things by the ρ operators of Bartoň's "Designing Indexing Structure for
// Discovering Relationships in RDF Graphs".
//
// The paper's [Index] tells whether a path exists and where two paths can meet. The paths themselves
// are listed by package trail, one length at a time, and ranked within each length. The answer is the
// same with an index, with an outdated one and with none.
package rho

import (
	"context"
	"errors"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// A Kind is one of the ρ operators.
type Kind uint8

// The kinds of association.
const (
	Path    Kind = iota // a directed simple path from either end to the other
	Connect             // two directed paths that share one node: from the ends to it, or from it to the ends
	Iso                 // two directed paths, one from each end, that are alike
)

// String returns the kind's name in requests and replies.
func (k Kind) String() string { return [...]string{"path", "connect", "iso"}[k] }

// A Query asks for the best associations between any node of A and any other of B.
type Query struct {
	A, B  []graph.NodeID
	Kinds []Kind
	Limit int
	// MaxLength bounds the edges of an association, both paths counted. Zero is no bound.
	MaxLength int
	// Shared lets the paths of a [Connect] meet in a class or a literal.
	Shared bool
	// Edges, if not nil, says which edges may be crossed.
	Edges func(graph.Triple) bool
	// Hidden, if not nil, says at which nodes the paths of an [Iso] may not end.
	Hidden func(graph.NodeID) bool
	// Budget is that of [trail.Query], for each listing.
	Budget int
}

// An Association is one way in which two things are related.
type Association struct {
	Kind Kind
	// Paths follow their edges forward. Of two, the first is A's.
	Paths []trail.Walk
	// Via is the meeting point of a Connect, and the class that the ends share in an Iso, if any.
	Via graph.NodeID

	commonness float64 // from 0 to below 1
	crowd      float64 // breaks ties
}

// A Result is the best associations, in order.
type Result struct {
	Associations []Association
	// Truncated says that there are, or may be, more.
	Truncated bool
	// Indexed says that the index was current, and was consulted.
	Indexed bool
}

// A strand is a source of associations, taken one length at a time.
type strand interface {
	// length returns a least length for the associations still to come, or trail.Unbounded.
	length() int
	// advance offers those of that length.
	advance(*ranking) error
}

// Relate finds associations in g. The index may be nil, or that of another version.
func Relate(ctx context.Context, g *graph.Graph, x *Index, q Query) (Result, error) {
	if !x.covers(g, slices.Concat(q.A, q.B)) {
		x = nil
	}
	if q.MaxLength <= 0 {
		q.MaxLength = trail.Unbounded
	}
	r := relater{ctx: ctx, graph: g, index: x, Query: q}
	defer r.close()
	strands, best := r.strands(), &ranking{limit: q.Limit, maxLength: q.MaxLength}
	for len(strands) > 0 {
		next := slices.MinFunc(strands, func(s, t strand) int { return s.length() - t.length() })
		if best.settled(next.length()) {
			break
		}
		switch err := next.advance(best); {
		case ctx.Err() != nil:
			return Result{}, ctx.Err()
		case errors.Is(err, trail.ErrBudget):
			best.truncated = true
		case err != nil:
			return Result{}, err
		}
	}
	best.trim()
	indexed := x != nil && slices.ContainsFunc(q.Kinds, func(k Kind) bool { return k != Iso })
	return Result{best.kept, best.truncated, indexed}, nil
}

type relater struct {
	Query
	ctx   context.Context
	graph *graph.Graph
	index *Index // nil unless it is current

	cursors []*trail.Cursor
}

// open returns a cursor that is closed with the relater, if not before.
func (r *relater) open(part trail.Edges, q trail.Query) *trail.Cursor {
	q.Edges, q.Budget = r.Edges, r.Budget
	r.cursors = append(r.cursors, trail.NewCursor(r.ctx, r.graph, part, q))
	return r.cursors[len(r.cursors)-1]
}

func (r *relater) close() {
	for _, c := range r.cursors {
		c.Close()
	}
}

func (r *relater) strands() []strand {
	var strands []strand
	if slices.Contains(r.Kinds, Path) {
		strands = append(strands, r.paths(false), r.paths(true))
	}
	if slices.Contains(r.Kinds, Connect) {
		strands = append(strands, r.connections(false), r.connections(true))
	}
	if slices.Contains(r.Kinds, Iso) {
		s := newTaxonomy(r.ctx, r.graph)
		strands = append(strands, r.sharedClasses(s), r.parallels(s))
	}
	return strands
}

// mirrored reports whether an association between two nodes that are both in A and in B is the second
// of the two ways to read it.
func (r *relater) mirrored(a, b graph.NodeID) bool {
	return a > b && slices.Contains(r.A, b) && slices.Contains(r.B, a)
}
