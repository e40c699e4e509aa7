package rho

import (
	"cmp"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// connections is ρ-connect in one of its two shapes. Read from A to B, a pair of paths that meet is a
// simple walk along edges and then against them. A pair that part is the opposite.
type connections struct {
	listing
	parting bool
	points  trail.Set // where the walk may turn

	a, b    *cone
	part    trail.Edges // what the cursor searches; it has the connections up to the horizon
	horizon int
}

func (r *relater) connections(parting bool) strand {
	c := &connections{
		listing: listing{relater: r}, parting: parting, horizon: 1,
		a: newCone(r.graph, r.A, parting, r.Shared), b: newCone(r.graph, r.B, parting, r.Shared),
	}
	if r.index != nil && (parting || !r.Shared) { // the index has no literals to meet in
		c.points = r.index.meetingPoints(r.A, r.B, parting)
	}
	if members, listed := c.points.Members(); listed && len(members) == 0 {
		c.horizon = trail.Unbounded
	}
	c.associate = c.split
	return c
}

func (c *connections) hasMore() bool { return c.cursor != nil && c.cursor.Length() < trail.Unbounded }

func (c *connections) length() int {
	if c.hasMore() {
		return c.cursor.Length()
	}
	return min(c.horizon, trail.Unbounded-1) + 1
}

func (c *connections) advance(best *ranking) error {
	length := c.length()
	if !c.hasMore() {
		if c.cursor != nil {
			c.cursor.Close()
		}
		c.part, c.horizon = widen(c.a, c.b, length)
		c.cursor = c.list(c.points, length, c.horizon)
		return nil
	}
	if whole := c.offer(c.cursor, best); whole && c.cursor.Err() == nil {
		return nil
	}
	c.horizon = trail.Unbounded
	return cmp.Or(c.cursor.Err(), c.offerRarer(length, best))
}

func (c *connections) list(points trail.Set, least, most int) *trail.Cursor {
	first, second := trail.Plus(trail.Edge(trail.Set{})), trail.Plus(trail.Back(trail.Set{}))
	if c.parting {
		first, second = second, first
	}
	return c.open(c.part, trail.Query{
		From: trail.Only(c.A...), To: trail.Only(c.B...), Direction: trail.AnyDirection, Mode: trail.Simple,
		Filter:    trail.Matches(trail.Sequence(first, trail.Node(points), second)),
		MinLength: least, MaxLength: most, Shared: c.Shared || c.parting,
	})
}

func (c *connections) split(w trail.Walk) (Association, bool) {
	turn := slices.IndexFunc(w.Steps, func(s trail.Step) bool { return s.Backward != c.parting })
	a, b := w.Slice(0, turn), w.Slice(turn, w.Len())
	if c.parting {
		a = a.Reverse()
	} else {
		b = b.Reverse()
	}
	return Association{
		Kind: Connect, Paths: []trail.Walk{a, b}, Via: w.Node(turn),
		commonness: c.commonness(w.Node(turn)), crowd: crowding(c.graph, w),
	}, !c.mirrored(w.Start, w.End())
}

func (c *connections) commonness(point graph.NodeID) float64 {
	return linkBand.place(bits(degree(c.graph, point)))
}

// offerRarer sees to it that the countless pairs that meet in a hub hide no rarer meeting point. While a
// length has too many to rank, it is listed again with only the points that could still improve it.
func (c *connections) offerRarer(length int, best *ranking) (err error) {
	for whole := false; !whole && err == nil && best.quota(length) > 1 && len(best.kept) == best.limit; {
		bar := best.kept[best.limit-1].commonness
		points := c.points.Intersect(trail.Where(func(n graph.NodeID) bool { return c.commonness(n) < bar }))
		cursor, rarer := c.list(points, length, length), &ranking{limit: best.limit, maxLength: length}
		whole, err = c.offer(cursor, rarer), cursor.Err()
		cursor.Close()
		for _, a := range rarer.kept {
			if !slices.ContainsFunc(best.kept, a.equal) {
				best.kept = append(best.kept, a)
			}
		}
	}
	return err
}

func (a Association) equal(b Association) bool {
	return a.Kind == b.Kind && slices.EqualFunc(a.Paths, b.Paths, func(v, w trail.Walk) bool {
		return v.Start == w.Start && slices.Equal(v.Steps, w.Steps)
	})
}
