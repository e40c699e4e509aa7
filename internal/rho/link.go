package rho

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
)

// A listing is a strand whose associations are each made of one walk.
type listing struct {
	*relater
	cursor *trail.Cursor
	// associate returns false for a walk that is to be left out.
	associate func(trail.Walk) (Association, bool)
}

func (l *listing) length() int { return l.cursor.Length() }

func (l *listing) advance(best *ranking) error {
	l.offer(l.cursor, best)
	return l.cursor.Err()
}

// offer offers the next length of a cursor, and reports whether all of it was taken.
func (l *listing) offer(cursor *trail.Cursor, best *ranking) (whole bool) {
	quota := best.quota(cursor.Length())
	cursor.Advance(func(w trail.Walk) bool {
		if a, ok := l.associate(w); ok {
			best.offer(a)
			quota--
		}
		return quota > 0
	})
	return quota > 0
}

// paths is ρ-path in one direction.
func (r *relater) paths(fromB bool) strand {
	from, to := r.A, r.B
	if fromB {
		from, to = to, from
	}
	if r.index != nil && !r.index.mayReach(from, to) {
		from = nil
	}
	q := trail.Query{From: trail.Only(from...), To: trail.Only(to...), Mode: trail.Simple, Budget: r.Budget}
	return &listing{r, trail.NewCursor(r.ctx, r.graph, q), func(w trail.Walk) (Association, bool) {
		listedFromA := fromB && q.To.Has(w.Start) && q.From.Has(w.End())
		return Association{Kind: Path, Paths: []trail.Walk{w}, commonness: linkBand.place(crowding(r.graph, w))}, !listedFromA
	}}
}

// connections is ρ-connect in one of its two shapes. Read from A to B, a pair of paths that meet is a
// simple walk along edges and then against them. A pair that part is the opposite.
type connections struct {
	listing
	parting bool
	points  trail.Set // where the walk may turn
}

func (r *relater) connections(parting bool) strand {
	c := &connections{listing: listing{relater: r}, parting: parting}
	if r.index != nil && (parting || !r.Shared) { // the index has no literals to meet in
		c.points = r.index.meetingPoints(r.A, r.B, parting)
	}
	c.cursor, c.associate = trail.NewCursor(r.ctx, r.graph, c.query(c.points)), c.split
	return c
}

func (c *connections) query(points trail.Set) trail.Query {
	first, second := trail.Plus(trail.Edge(trail.Set{})), trail.Plus(trail.Back(trail.Set{}))
	if c.parting {
		first, second = second, first
	}
	q := trail.Query{
		From: trail.Only(c.A...), To: trail.Only(c.B...), Direction: trail.AnyDirection, Mode: trail.Simple,
		Filter: trail.Matches(trail.Sequence(first, trail.Node(points), second)),
		Shared: c.Shared || c.parting, Budget: c.Budget,
	}
	if members, listed := points.Members(); listed && len(members) == 0 {
		q.From = points
	}
	return q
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

// advance sees to it that the countless pairs that meet in a hub hide no rarer meeting point. While a
// length has too many to rank, it is listed again with only the points that could still improve it.
func (c *connections) advance(best *ranking) error {
	length := c.length()
	whole, err := c.offer(c.cursor, best), c.cursor.Err()
	for !whole && err == nil && best.quota(length) > 1 && len(best.kept) == best.limit {
		bar := best.kept[best.limit-1].commonness
		q := c.query(c.points.Intersect(trail.Where(func(n graph.NodeID) bool { return c.commonness(n) < bar })))
		q.MinLength, q.MaxLength = length, length
		rarer := &ranking{limit: best.limit, maxLength: length}
		cursor := trail.NewCursor(c.ctx, c.graph, q)
		whole, err = c.offer(cursor, rarer), cursor.Err()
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
