// Package lusolve answers path queries from a graph's LU path sequence, as in "SPARQ2L: Towards
// Support for Subgraph Extraction Queries in RDF Databases" by Anyanwu, Maduko and Sheth.
//
// Labels first rule out most pairs of nodes that no path joins. For the rest, Path-Solve composes a
// p-expression for all paths between them in one scan. The query's filters prune the expression, and
// the paths are then listed from the edges that are left in it.
//
// Where the sequence cannot help, or is behind the graph, the graph itself is searched. Both ways give
// the same paths in the same order.
package lusolve

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve/internal/pexpr"
	"github.com/keytrail/keytrail/lusolve/internal/sequence"
)

// A Plan tells which way a query was answered.
type Plan struct {
	// Method is "path-solve", "labels" where those alone show that there is no path, or "search".
	Method string `json:"method"`
	// Reason says why the graph was searched instead.
	Reason string `json:"reason,omitempty"`
	// Scanned counts the elements of the sequence that were read.
	Scanned int `json:"scanned,omitempty"`
	// Size counts the edges and operators of the p-expression, and Pruned those that filters removed.
	Size   int `json:"size,omitempty"`
	Pruned int `json:"pruned,omitempty"`
}

// Paths yields the walks of g that satisfy q, exactly as [trail.List] does: lazily, shortest first, and
// with an error last if the listing is cut short. The sequence may be nil, or that of another version
// of the graph. It is used only where it gives the right answer for g.
func Paths(ctx context.Context, g *graph.Graph, s *Sequence, q trail.Query) (iter.Seq2[trail.Walk, error], Plan) {
	paths, plan, err := s.solve(g, q, 0)
	switch {
	case err != nil:
		return trail.List(ctx, g, q), Plan{Method: "search", Reason: err.Error(), Scanned: plan.Scanned}
	case paths.Size() == 0:
		return func(func(trail.Walk, error) bool) {}, plan
	}
	return trail.ListWithin(ctx, g, trail.NewSubgraph(paths.Edges()), q), plan
}

// Expression returns the p-expression for the paths between q's ends, in at most limit bytes, or says
// why it cannot. Its paths may repeat edges, so it sums up endlessly many. Edges that q rules out are
// pruned from it, but it may still hold paths that q's other conditions reject.
func Expression(g *graph.Graph, s *Sequence, q trail.Query, spell func(graph.Triple) string, limit int) (string, error) {
	paths, _, err := s.solve(g, q, 2*fillOf(g))
	if err != nil {
		return "", err
	}
	text, ok := paths.Format(spell, limit)
	if !ok {
		return "", fmt.Errorf("the p-expression has %d edges and operators, and does not fit in %d bytes", paths.Size(), limit)
	}
	return text, nil
}

// Why a sequence may be of no use for a query.
var (
	errUndirected = errors.New("a path sequence holds only paths that follow their edges forward")
	errFreeEnd    = errors.New("an end is free, or stands for many nodes")
	errNoSequence = errors.New("there is no path sequence yet")
	errBehind     = errors.New("the path sequence is behind changes that may affect these paths")
)

// solve returns the pruned expression for q. It may read effort elements and terms, if that is more
// than the scan limit.
func (s *Sequence) solve(g *graph.Graph, q trail.Query, effort int) (pexpr.Expression, Plan, error) {
	var none pexpr.Expression
	e, err := endsOf(g, q)
	switch {
	case err != nil:
		return none, Plan{}, err
	case s == nil:
		return none, Plan{}, errNoSequence
	case !s.serves(g.Version()) || !s.unaffected(e):
		return none, Plan{}, errBehind
	case !slices.ContainsFunc(e.sources, func(n graph.NodeID) bool { return e.mayGoOn(s.built, n) }):
		return none, Plan{Method: "labels"}, nil
	}
	paths, scanned, err := s.built.Solve(e.sources, e.targets, max(effort, s.scanLimit))
	plan := Plan{Method: "path-solve", Scanned: scanned, Size: paths.Size()}
	if paths.Size() > 0 {
		paths = paths.Prune(s.demands(g, q))
		plan.Pruned = plan.Size - paths.Size()
	}
	return paths, plan, err
}

func (s *Sequence) demands(g *graph.Graph, q trail.Query) pexpr.Demands {
	condition, changed := q.Condition(), g.Version() != s.Version()
	required, avoid := condition.Terms()
	_, longest := condition.Lengths()
	return pexpr.Demands{Required: required, MaxLength: longest, Allowed: func(t graph.Triple) bool {
		return q.Predicates.Has(t.P) && !avoid.Has(t.S) && !avoid.Has(t.P) && !avoid.Has(t.O) &&
			(!changed || g.Has(t)) && (q.Edges == nil || q.Edges(t))
	}}
}

// maxEnds is the most nodes that an end may stand for. Labels are compared pair by pair.
const maxEnds = 32

// ends are a query's ends, in the terms of a sequence.
type ends struct {
	sources []graph.NodeID
	targets []sequence.Target
}

func endsOf(g *graph.Graph, q trail.Query) (ends, error) {
	if q.Direction != trail.Forward {
		return ends{}, errUndirected
	}
	if q.Closed {
		q.From = q.From.Intersect(q.To)
		q.To = q.From
	}
	sources, fromListed := q.From.Members()
	targets, toListed := q.To.Members()
	if !fromListed || !toListed || max(len(sources), len(targets)) > maxEnds {
		return ends{}, errFreeEnd
	}
	e := ends{sources: sources}
	for _, n := range targets {
		if g.Kind(n) != rdf.KindLiteral {
			e.targets = append(e.targets, sequence.Target{Node: n})
			continue
		}
		if len(e.targets)+g.InDegree(n) > maxEnds {
			return ends{}, errFreeEnd
		}
		for _, in := range g.In(n) {
			e.targets = append(e.targets, sequence.Target{Node: in.Node(), Last: graph.Triple{S: in.Node(), P: in.Predicate(), O: n}})
		}
	}
	return e, nil
}

// mayCome reports whether a path may lead from a source to n.
func (e ends) mayCome(s *sequence.Sequence, n graph.NodeID) bool {
	return slices.ContainsFunc(e.sources, func(source graph.NodeID) bool { return s.MayReach(source, n) })
}

// mayGoOn reports whether a path may lead from n to a target.
func (e ends) mayGoOn(s *sequence.Sequence, n graph.NodeID) bool {
	return slices.ContainsFunc(e.targets, func(t sequence.Target) bool { return s.MayReach(n, t.Node) })
}
