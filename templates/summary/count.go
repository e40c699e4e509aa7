package summary

import (
	"cmp"
	"context"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
)

// These bound what one triple or one node costs, in a build and in a change.
const (
	maxClasses = 8    // of a node that count: the first by IRI
	maxRoles   = 64   // a node without a class that plays more is not counted among the roles
	hub        = 1024 // the edges on one side of a node past which that side's roles are not read
)

// Build returns the summary of g, in one pass over its triples.
func Build(ctx context.Context, g *graph.Graph) (*Summary, error) {
	c := newCounter(g, 1, map[cell]int{}, map[cell]int{})
	// Nodes come in long runs that play the same roles, so the pairs of roles are counted once a run.
	var run, roles []Role
	length := 0
	for n := range g.Limit() {
		if n%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if g.Kind(n) == rdf.KindLiteral {
			continue
		}
		c.subject = c.classes(c.subject[:0], n)
		previous := graph.None
		for _, e := range g.Out(n) {
			if e.Predicate() != previous {
				c.countHolder(e.Predicate())
			}
			c.countEdge(e.Predicate(), e.Node())
			previous = e.Predicate()
		}
		if roles = c.rolesOf(roles[:0], n); len(roles) > 0 {
			if !slices.Equal(roles, run) {
				c.countRoles(run, length)
				run, length = append(run[:0], roles...), 0
			}
			length++
		}
	}
	c.countRoles(run, length)
	return new(Summary).plus(g.Version(), c.out, c.roles), nil
}

// Advance returns the summary of after, given that s is that of before. It costs the change, and the
// edges of each node whose classes change.
func (s *Summary) Advance(before, after *graph.Graph, change *graph.Change) *Summary {
	out, roles := map[cell]int{}, map[cell]int{}
	counters := [...]*counter{newCounter(before, -1, out, roles), newCounter(after, 1, out, roles)}
	triples, nodes := map[graph.Triple]bool{}, map[graph.NodeID]bool{}
	retyped := map[graph.NodeID]bool{}
	for _, q := range slices.Concat(change.Deleted, change.Inserted) {
		triples[q.Triple()], nodes[q.S], nodes[q.O] = true, true, true
		if q.P == counters[0].typeID || q.P == counters[1].typeID {
			retyped[q.S] = true
		}
	}
	for n := range retyped {
		// Its edges of before are those of after, or else in the change.
		for _, e := range after.Out(n) {
			triples[graph.Triple{S: n, P: e.Predicate(), O: e.Node()}] = true
		}
		for _, e := range after.In(n) {
			if e.Predicate() != counters[1].typeID {
				triples[graph.Triple{S: e.Node(), P: e.Predicate(), O: n}] = true
			}
		}
	}
	for _, c := range counters {
		held := map[[2]graph.NodeID]bool{}
		for t := range triples {
			c.subject = c.classes(c.subject[:0], t.S)
			if c.g.Has(t) {
				c.countEdge(t.P, t.O)
			}
			if pair := [...]graph.NodeID{t.S, t.P}; !held[pair] && c.g.HasOut(t.S, t.P) {
				held[pair] = true
				c.countHolder(t.P)
			}
		}
	}
	var was, is []Role
	for n := range nodes {
		if was, is = counters[0].rolesOf(was[:0], n), counters[1].rolesOf(is[:0], n); !slices.Equal(was, is) {
			counters[0].countRoles(was, 1)
			counters[1].countRoles(is, 1)
		}
	}
	return s.plus(after.Version(), out, roles)
}

// A counter adds what a graph holds to the differences of two tables, or takes it away.
type counter struct {
	g          *graph.Graph
	typeID     graph.NodeID
	sign       int
	out, roles map[cell]int

	subject, object []graph.NodeID // the classes at the ends of the edge in hand
}

func newCounter(g *graph.Graph, sign int, out, roles map[cell]int) *counter {
	return &counter{g: g, typeID: g.Lookup(rdf.Type), sign: sign, out: out, roles: roles}
}

// classes appends the classes of n that have an IRI, or else graph.None.
func (c *counter) classes(list []graph.NodeID, n graph.NodeID) []graph.NodeID {
	for _, e := range c.g.OutWith(n, c.typeID) {
		if c.g.Kind(e.Node()) == rdf.KindIRI {
			list = append(list, e.Node())
		}
	}
	if len(list) > maxClasses {
		slices.SortFunc(list, func(a, b graph.NodeID) int { return cmp.Compare(c.g.Term(a), c.g.Term(b)) })
		return list[:maxClasses]
	}
	if len(list) == 0 {
		return append(list, graph.None)
	}
	return list
}

func (c *counter) add(col column) {
	if col.predicate != c.typeID {
		for _, class := range c.subject {
			c.out[cell{uint32(class), col}] += c.sign
		}
	}
}

func (c *counter) countHolder(predicate graph.NodeID) { c.add(column{predicate, withAny, subjects}) }

func (c *counter) countEdge(predicate, object graph.NodeID) {
	c.add(column{predicate, allTriples, subjects})
	if c.g.Kind(object) == rdf.KindLiteral {
		c.add(column{predicate, graph.None, SortOf(c.g.Term(object))})
		return
	}
	c.object = c.classes(c.object[:0], object)
	for _, class := range c.object {
		c.add(column{predicate, class, Node})
	}
}

// rolesOf appends the roles of n, if it is no literal and has no class.
func (c *counter) rolesOf(roles []Role, n graph.NodeID) []Role {
	if c.object = c.classes(c.object[:0], n); c.object[0] != graph.None || c.g.Kind(n) == rdf.KindLiteral {
		return roles
	}
	side := func(edges []graph.Edge, object bool) {
		for i, e := range edges {
			if e.Predicate() != c.typeID && (i == 0 || edges[i-1].Predicate() != e.Predicate()) {
				roles = append(roles, Role{e.Predicate(), object})
			}
		}
	}
	if c.g.OutDegree(n) <= hub {
		side(c.g.Out(n), false)
	}
	if c.g.InDegree(n) <= hub {
		side(c.g.In(n), true)
	}
	if len(roles) > maxRoles {
		return roles[:0]
	}
	return roles
}

func (c *counter) countRoles(roles []Role, nodes int) {
	for _, a := range roles {
		for _, b := range roles {
			c.roles[cell{a.row(), b.column()}] += c.sign * nodes
		}
	}
}
