package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/cost"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
)

// MaxEdges bounds the edges of all paths in one result, as a path may be as long as the graph.
const MaxEdges = 200_000

// A Route asks for the best K paths between two things.
type Route struct {
	From, To  []graph.NodeID
	K         int
	Direction trail.Direction
	Mode      trail.Mode
	MaxLength int
	Shared    bool
	// ByRelevance ranks by the costs of keyword search. Otherwise the shortest come first, and of those
	// the ones that keep away from hubs.
	ByRelevance bool
	Constraints []Constraint

	budget int // that of [trail.Query]
}

// The parameters that constrain a path.
const (
	Through   = "through"
	Avoid     = "avoid"
	Predicate = "predicate"
)

// A Constraint is one value of one of those parameters.
type Constraint struct {
	Parameter, Text string
	Nodes           []graph.NodeID // what the text was taken to mean

	classes map[graph.NodeID]bool // those whose instances are avoided
	// restrictions are those on the Nodes that are properties. Each stands for an edge with its property.
	restrictions []graph.NodeID
}

// terms returns the nodes and predicates by which a path meets the constraint.
func (c Constraint) terms() []graph.NodeID { return slices.Concat(c.Nodes, c.restrictions) }

// Found is the paths of a route, best first.
type Found struct {
	Paths     []Path
	Truncated bool // there are, or may be, more
	Notices   []string
	Plan      lusolve.Plan

	unsure bool // a search reached its limit
}

// A Path is a walk with its price.
type Path struct {
	trail.Walk
	price price
}

// Score is that of an answer to keywords that costs as much. It means something only by relevance.
func (p Path) Score() float64 { return 1 / (1 + float64(p.price)/float64(cost.Edge)) }

func (p Path) equal(other Path) bool {
	return p.Start == other.Start && slices.Equal(p.Steps, other.Steps)
}

// Query returns the route as the path lister takes it.
func (r Route) Query(s *schema.Schema) trail.Query {
	q := trail.Query{
		From: trail.Only(r.From...), To: trail.Only(r.To...),
		Direction: r.Direction, Mode: r.Mode, MaxLength: r.MaxLength, Shared: r.Shared, Budget: r.budget,
	}
	var predicates, restrictions []graph.NodeID
	var classes []map[graph.NodeID]bool
	for _, c := range r.Constraints {
		switch {
		case c.Parameter == Predicate:
			predicates, restrictions = append(predicates, c.Nodes...), append(restrictions, c.restrictions...)
		case c.Parameter == Avoid:
			if q.Avoid = append(q.Avoid, c.terms()...); len(c.classes) > 0 {
				classes = append(classes, c.classes)
			}
		case len(c.terms()) == 1:
			q.Through = append(q.Through, c.Nodes[0])
		default:
			q.Filter = trail.And(q.Filter, trail.ContainsAny(c.terms()...))
		}
	}
	if len(restrictions) > 0 {
		named, folded := trail.Only(predicates...), trail.Only(restrictions...)
		q.Predicates = trail.Only(s.Graph.Predicates()...)
		q.Edges = func(t graph.Triple) bool {
			return named.Has(t.P) || folded.Has(t.O) || folded.Has(t.S) && t.P != s.Type && !named.Has(t.O)
		}
	} else if len(predicates) > 0 {
		q.Predicates = trail.Only(predicates...)
	}
	if connecting := s.Connecting(slices.Concat(r.From, r.To)...); connecting != nil && !r.Shared {
		restrict(&q, connecting)
	}
	if len(classes) > 0 {
		ends := trail.Only(slices.Concat(r.From, r.To)...)
		isAvoided := func(n graph.NodeID) bool {
			return slices.ContainsFunc(s.ClassesOf(n), func(e graph.Edge) bool {
				return slices.ContainsFunc(classes, func(set map[graph.NodeID]bool) bool { return set[e.Node()] })
			}) && !ends.Has(n)
		}
		restrict(&q, func(t graph.Triple) bool { return !isAvoided(t.S) && !isAvoided(t.O) })
	}
	return q
}

// restrict keeps a query to those of its edges that pass a test.
func restrict(q *trail.Query, test func(graph.Triple) bool) {
	before := q.Edges
	q.Edges = func(t graph.Triple) bool { return test(t) && (before == nil || before(t)) }
}

// Find returns the paths of a route, and says which of its constraints make no difference. The sequence may be nil.
func (r Route) Find(ctx context.Context, s *schema.Schema, sequence *lusolve.Sequence) (Found, error) {
	found, err := r.find(ctx, s, sequence)
	if err != nil || found.unsure {
		return found, err
	}
	notices, err := r.idleConstraints(ctx, s, sequence, found.Paths)
	found.Notices = append(found.Notices, notices...)
	return found, err
}

// find takes the shortest paths from the lister, which meets any constraint. By relevance, it then searches
// for cheaper ones than the worst of those.
func (r Route) find(ctx context.Context, s *schema.Schema, sequence *lusolve.Sequence) (found Found, err error) {
	q := r.Query(s)
	hub := func(n graph.NodeID) int { return int(cost.Hub(s.Graph.InDegree(n) + s.Graph.OutDegree(n))) }
	q.Ranking = trail.Ranking{First: r.K + 1, Toll: hub}
	var t *tariff
	if r.ByRelevance {
		t = newTariff(s, r, q)
		q = t.query
	}
	walks, plan := lusolve.Paths(ctx, s.Graph, sequence, q)
	found.Plan = plan
	edges := 0
	for w, err := range walks {
		if errors.Is(err, trail.ErrBudget) {
			found.unsure = true
			found.Notices = append(found.Notices, "the search reached its limit of work or memory; bound the length or name the predicates")
		} else if err != nil {
			return Found{}, err
		}
		if found.Truncated = err != nil || len(found.Paths) == r.K || edges >= MaxEdges; found.Truncated {
			break
		}
		found.Paths, edges = append(found.Paths, Path{Walk: w}), edges+w.Len()
	}
	if r.ByRelevance {
		r.rank(ctx, t, &found)
	}
	return found, ctx.Err()
}

// rank turns the shortest paths into the cheapest.
func (r Route) rank(ctx context.Context, t *tariff, found *Found) {
	for i, p := range found.Paths {
		found.Paths[i].price = t.total(p.Walk)
	}
	byPrice := func(a, b Path) int { return cmp.Compare(a.price, b.price) }
	slices.SortStableFunc(found.Paths, byPrice)
	search := newCheapest(ctx, t, r, *found)
	found.Paths = slices.DeleteFunc(found.Paths, func(p Path) bool { return p.price == never })
	if search == nil {
		return
	}
	cheaper, more, complete := search.run()
	for _, p := range cheaper {
		if !slices.ContainsFunc(found.Paths, p.equal) {
			found.Paths = append(found.Paths, p)
		}
	}
	slices.SortStableFunc(found.Paths, byPrice)
	found.Truncated = found.Truncated || more || !complete || len(found.Paths) > r.K
	if found.Paths = found.Paths[:min(len(found.Paths), r.K)]; !complete && !found.unsure {
		found.unsure = true
		found.Notices = append(found.Notices, "the ranking reached its limit of work, so better paths may exist; bound the length or name the predicates")
	}
}

// Bounds on the searches that only tell whether a constraint has an effect.
const (
	maxTrials   = 8
	trialBudget = 1 << 21
)

// idleConstraints returns a notice for each constraint without which the route has the same paths.
func (r Route) idleConstraints(ctx context.Context, s *schema.Schema, sequence *lusolve.Sequence, paths []Path) (notices []string, err error) {
	trials := 0
	isIdle := func(drop func(Constraint) bool) bool {
		if trials++; trials > maxTrials || err != nil {
			return false
		}
		var other Found
		trial := r
		trial.Constraints, trial.budget = slices.DeleteFunc(slices.Clone(r.Constraints), drop), trialBudget
		other, err = trial.find(ctx, s, sequence)
		return err == nil && !other.unsure && slices.EqualFunc(other.Paths, paths, Path.equal)
	}
	why := "the same paths come first without it"
	if len(paths) == 0 {
		why = "there is no path without it either"
	}
	isPredicate := func(c Constraint) bool { return c.Parameter == Predicate }
	predicatesAreIdle := slices.ContainsFunc(r.Constraints, isPredicate) && isIdle(isPredicate)
	for _, c := range r.Constraints {
		note := func(format string, args ...any) {
			notices = append(notices, fmt.Sprintf("%s: %.200q ", c.Parameter, c.Text)+fmt.Sprintf(format, args...))
		}
		named := trail.Only(c.terms()...)
		isAnEnd := func(end []graph.NodeID) bool {
			return !slices.ContainsFunc(end, func(n graph.NodeID) bool { return !named.Has(n) })
		}
		uses := func(p Path) bool {
			return slices.ContainsFunc(p.Steps, func(s trail.Step) bool { return named.Has(s.Predicate) || named.Has(s.Node) })
		}
		switch {
		case isPredicate(c) && len(paths) > 0 && !slices.ContainsFunc(paths, uses):
			note("has no effect: none of these paths uses it")
		case isPredicate(c):
			if predicatesAreIdle {
				note("has no effect: %s", strings.Replace(why, "without it", "with any predicate", 1))
			}
		case c.Parameter == Avoid && (isAnEnd(r.From) || isAnEnd(r.To)):
			note("is an end of every path, so none can avoid it")
		case isAnEnd(r.From) || isAnEnd(r.To):
			note("has no effect: it is an end of every path")
		case isIdle(func(other Constraint) bool { return other.Parameter == c.Parameter && other.Text == c.Text }):
			note("has no effect: %s", why)
		}
	}
	return notices, err
}
