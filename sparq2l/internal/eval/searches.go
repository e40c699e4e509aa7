package eval

import (
	"fmt"
	"slices"

	"github.com/keytrail/keytrail/internal/trail"
)

// A search is the part of a Trails step that one listing can answer: source rows that give the path
// filters the same arguments, and in which any start goes with any end.
type search struct {
	rows      table
	arguments []id
	from, to  []id // nil leaves that end free
	through   []id

	query  trail.Query
	length int   // no shorter path is left
	err    error // what ended the listing at that length
}

// A divider sorts the source rows of a Trails step into searches.
type divider struct {
	*pathLister
	filter   pathCondition
	through  []*id
	endsVary bool // the rows pair starts with different ends

	keys        *rowSet // numbers the searches
	searches    []*search
	source, key []id
	take        func(row []id) bool
	account     account
}

func (l *pathLister) newDivider() *divider {
	s, end := l.step, l.step.Pattern.O.Var
	d := &divider{
		pathLister: l, filter: l.combined(trail.And, s.Conditions, s.Pattern.Path), account: account{run: l.run},
		keys: l.newRowSet(), endsVary: l.start != l.end && end != nil && slices.Contains(s.Sources.Columns, end.Slot),
	}
	for _, n := range s.Through {
		d.through = append(d.through, l.cell(n))
	}
	d.take = l.binder(s.Sources.Columns, d.place)
	return d
}

func (d *divider) divide() []*search {
	defer d.keys.reset()
	d.searches = nil
	d.sources().probe(nil, func(row []id) bool {
		d.source = row
		return d.take(row)
	})
	if d.through != nil {
		d.pool()
	}
	targets := d.targetSet()
	for _, s := range d.searches {
		if !d.spend(len(s.from)) {
			break
		}
		s.query.From, s.query.To, s.query.Closed = setOf(s.from), targets, d.start == d.end
		if s.to != nil {
			s.query.To = setOf(s.to)
		}
		if d.through != nil {
			s.query.Filter = trail.And(s.query.Filter, trail.ContainsAny(s.through...))
		}
	}
	return d.searches
}

// place adds the source row at hand to its search.
func (d *divider) place() bool {
	start, end := *d.start, *d.end
	d.key = append(gather(d.key, d.row, d.step.Arguments), min(start, 1), min(end, 1))
	if d.endsVary {
		d.key = append(d.key, start)
	}
	arguments := len(d.key)
	for _, cell := range d.through {
		d.key = append(d.key, d.stored(*cell))
	}
	number, isNew := d.keys.add(d.key...)
	if isNew {
		key := slices.Clone(d.key)
		s := &search{rows: table{width: len(d.source), account: &d.account}, arguments: key[:arguments:arguments], through: key[arguments:]}
		s.query.Filter, _ = d.filter()
		d.searches = append(d.searches, s)
		d.account.charge(8 * entryBytes)
	}
	s := d.searches[number]
	s.from, s.to = appendBound(s.from, start), appendBound(s.to, end)
	return s.rows.add(d.source)
}

// pool makes one search of those that differ only in the terms to pass through. "Through any enzyme"
// is then one question, and not one for each enzyme.
func (d *divider) pool() {
	numbers, pooled := map[string]int{}, []*search(nil)
	for _, s := range d.searches {
		slices.Sort(s.from)
		slices.Sort(s.to)
		s.from, s.to = slices.Compact(s.from), slices.Compact(s.to)
		key := fmt.Sprint(s.arguments, s.from, s.to)
		if !d.spend(len(key)) {
			return
		}
		if number, seen := numbers[key]; !seen {
			numbers[key], pooled = len(pooled), append(pooled, s)
			d.account.charge(len(key) + entryBytes)
		} else {
			pooled[number].through = append(pooled[number].through, s.through...)
			s.rows.probe(nil, pooled[number].rows.add)
		}
	}
	d.searches = pooled
}

// targetSet returns the ends that the target rows allow.
func (d *divider) targetSet() trail.Set {
	column := -1
	if end := d.step.Pattern.O.Var; end != nil {
		column = slices.Index(d.step.Targets.Columns, end.Slot)
	}
	var ends []id
	allBound := d.targetRows.probe(nil, func(row []id) bool {
		if column < 0 || row[column] == unbound {
			return false
		}
		ends = append(ends, row[column])
		return true
	})
	if !allBound {
		return trail.Set{}
	}
	return trail.Only(ends...)
}

func appendBound(ids []id, n id) []id {
	if n == unbound {
		return ids
	}
	return append(ids, n)
}

func setOf(ids []id) trail.Set {
	if ids == nil {
		return trail.Set{}
	}
	return trail.Only(ids...)
}
