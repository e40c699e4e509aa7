package rho

import "github.com/keytrail/keytrail/internal/trail"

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
	q := trail.Query{From: trail.Only(from...), To: trail.Only(to...), Mode: trail.Simple}
	return &listing{r, r.open(r.graph, q), func(w trail.Walk) (Association, bool) {
		listedFromA := fromB && q.To.Has(w.Start) && q.From.Has(w.End())
		return Association{Kind: Path, Paths: []trail.Walk{w}, commonness: linkBand.place(crowding(r.graph, w))}, !listedFromA
	}}
}
