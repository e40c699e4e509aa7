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
	query     trail.Query
}

// A partition sorts the source rows of a Trails step into searches.
type partition struct {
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

func (l *pathLister) newPartition() *partition {
	s, end := l.step, l.step.Pattern.O.Var
	p := &partition{
		pathLister: l, filter: l.combined(trail.And, s.Conditions, s.Pattern.Path), account: account{run: l.run},
		keys: l.newRowSet(), endsVary: l.start != l.end && end != nil && slices.Contains(s.Sources.Columns, end.Slot),
	}
	for _, n := range s.Through {
		p.through = append(p.through, l.cell(n))
	}
	p.take = l.binder(s.Sources.Columns, p.place)
	return p
}

func (p *partition) split() []*search {
	defer p.keys.reset()
	p.searches = nil
	p.sources().probe(nil, func(row []id) bool {
		p.source = row
		return p.take(row)
	})
	if p.through != nil {
		p.pool()
	}
	targets := p.targetSet()
	for _, s := range p.searches {
		if !p.spend(len(s.from)) {
			break
		}
		s.query.From, s.query.To, s.query.Closed = setOf(s.from), targets, p.start == p.end
		if s.to != nil {
			s.query.To = setOf(s.to)
		}
		if p.through != nil {
			s.query.Filter = trail.And(s.query.Filter, trail.ContainsAny(s.through...))
		}
	}
	return p.searches
}

// place adds the source row at hand to its search.
func (p *partition) place() bool {
	start, end := *p.start, *p.end
	p.key = append(gather(p.key, p.row, p.step.Arguments), min(start, 1), min(end, 1))
	if p.endsVary {
		p.key = append(p.key, start)
	}
	arguments := len(p.key)
	for _, cell := range p.through {
		p.key = append(p.key, p.stored(*cell))
	}
	number, isNew := p.keys.add(p.key...)
	if isNew {
		key := slices.Clone(p.key)
		s := &search{rows: table{width: len(p.source), account: &p.account}, arguments: key[:arguments:arguments], through: key[arguments:]}
		s.query.Filter, _ = p.filter()
		p.searches = append(p.searches, s)
		p.account.charge(8 * entryBytes)
	}
	s := p.searches[number]
	s.from, s.to = appendBound(s.from, start), appendBound(s.to, end)
	return s.rows.add(p.source)
}

// pool makes one search of those that differ only in the terms to pass through. "Through any enzyme"
// is then one question, and not one for each enzyme.
func (p *partition) pool() {
	numbers, pooled := map[string]int{}, []*search(nil)
	for _, s := range p.searches {
		slices.Sort(s.from)
		slices.Sort(s.to)
		s.from, s.to = slices.Compact(s.from), slices.Compact(s.to)
		key := fmt.Sprint(s.arguments, s.from, s.to)
		if !p.spend(len(key)) {
			return
		}
		if number, seen := numbers[key]; !seen {
			numbers[key], pooled = len(pooled), append(pooled, s)
			p.account.charge(len(key) + entryBytes)
		} else {
			pooled[number].through = append(pooled[number].through, s.through...)
			s.rows.probe(nil, pooled[number].rows.add)
		}
	}
	p.searches = pooled
}

// targetSet returns the ends that the target rows allow.
func (p *partition) targetSet() trail.Set {
	column := -1
	if end := p.step.Pattern.O.Var; end != nil {
		column = slices.Index(p.step.Targets.Columns, end.Slot)
	}
	var ends []id
	allBound := p.targetRows.probe(nil, func(row []id) bool {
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
