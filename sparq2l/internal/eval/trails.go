package eval

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/fault"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
)

// A pathLister is a compiled Trails step.
type pathLister struct {
	*frame
	step             *plan.Trails
	start, path, end *id
	sources, targets func() *table
	emit             func(trail.Walk) bool

	// While paths are listed:
	current    *search
	targetRows *table
	known      bool // the path has been found elsewhere in the query, and is only tested
}

func (f *frame) trails(s *plan.Trails, next step) step {
	l := &pathLister{
		frame: f, step: s, start: f.cell(s.Pattern.S), path: &f.row[s.Pattern.Path.Slot], end: f.cell(s.Pattern.O),
		sources: f.tableOf(s.Sources, true), targets: f.tableOf(s.Targets, true),
	}
	joinTargets := f.joinWith(s.Targets.Columns, func() *table { return l.targetRows }, next)
	joinSources := f.joinWith(s.Sources.Columns, func() *table { return &l.current.rows }, joinTargets)
	var ends [3]id
	bindEnd := func() bool { return bind(l.end, ends[2], joinSources) }
	bindPath := func() bool { return bind(l.path, ends[1], bindEnd) }
	l.emit = func(w trail.Walk) bool {
		ends = [3]id{w.Start, f.internWalk(w), w.End()}
		return f.alive() && bind(l.start, ends[0], bindPath)
	}
	p, least := l.newPartition(), l.leastLength()
	var listings []listing
	collect := func() bool {
		listings = nil
		for _, s := range p.split() {
			listings = append(listings, listing{least, func(length int, all bool) (int, error) { return l.list(s, length, all) }})
		}
		return true
	}
	if s.Starts != nil {
		collect = l.byStart(p, least, &listings)
	}
	return func() bool {
		defer p.account.release()
		l.targetRows, l.known = l.targets(), *l.path != unbound
		return collect() && f.err == nil && l.shortestFirst(listings)
	}
}

// A listing is a part of the paths of a step, which can be taken one length at a time.
type listing struct {
	length int // no shorter path is left
	// list emits the paths of a length, or all from that length on, and returns the next length or stopped.
	// An error says why it cannot go on from there.
	list func(length int, all bool) (next int, err error)
}

// stopped is the next length once no more paths are wanted.
const stopped = -1

// leastLength returns what the conditions on the path alone say of its length.
func (l *pathLister) leastLength() int {
	path := l.step.Pattern.Path
	filter, _ := l.combined(trail.And, slices.DeleteFunc(slices.Clone(l.step.Conditions), func(c ast.Expr) (readsMore bool) {
		ast.Walk(c, func(part ast.Expr) { readsMore = readsMore || ast.VarOf(part) != nil && ast.VarOf(part) != path })
		return readsMore
	}), path)()
	least, _ := filter.Lengths()
	return least
}

// byStart compiles what makes a listing for each start. Each finds its ends anew for each length, so that
// the pairs are never all held, and a LIMIT may leave most of them unread.
func (l *pathLister) byStart(p *partition, least int, listings *[]listing) step {
	seen := l.newRowSet()
	from := func(start id, length int, all bool) (next int, err error) {
		next = trail.Unbounded
		bind(l.start, start, func() bool {
			defer p.account.release()
			searches := p.split()
			for _, s := range searches {
				after, cut := l.list(s, length, all && len(searches) == 1)
				if next, err = min(next, after), cmp.Or(err, cut); next == stopped {
					break
				}
			}
			return true
		})
		return next, err
	}
	starts := l.pipeline(l.step.Starts, func() bool {
		start := *l.start
		if _, isNew := seen.add(start); isNew {
			*listings = append(*listings, listing{least, func(length int, all bool) (int, error) { return from(start, length, all) }})
			seen.account.charge(entryBytes)
		}
		return true
	})
	return func() bool {
		*listings = nil
		seen.reset()
		return starts()
	}
}

func (f *frame) joinWith(columns []int, rows func() *table, next step) step {
	var want []id
	emit := f.binder(columns, next)
	return func() bool {
		want = gather(want, f.row, columns)
		return rows().probe(want, emit)
	}
}

// shortestFirst takes all listings one length at a time. A search is begun anew for each length, so that a
// thousand of them need not hold their regions of the graph at once.
func (l *pathLister) shortestFirst(listings []listing) bool {
	for length := 0; len(listings) > 0; {
		var cut error // the other listings may still have enough paths of this length
		following := trail.Unbounded
		for i := range listings {
			s := &listings[i]
			if s.length <= length {
				var err error
				s.length, err = s.list(length, len(listings) == 1)
				cut = cmp.Or(cut, err)
			}
			if following = min(following, s.length); s.length == stopped || !l.tick() {
				return false
			}
		}
		if cut != nil {
			return l.fail(cut)
		}
		length, listings = following, slices.DeleteFunc(listings, func(s listing) bool { return s.length == trail.Unbounded })
	}
	return true
}

// holdsWalk reports whether a path that was found elsewhere in the query is in the active graph.
func (f *frame) holdsWalk(w trail.Walk) bool {
	for i := range w.Len() {
		if !f.holds(f.graph, w.Triple(i)) {
			return false
		}
	}
	return true
}

// list is [listing.list] for a search.
func (l *pathLister) list(s *search, length int, all bool) (next int, _ error) {
	if l.current, s.query.MinLength = s, length; !l.alive() {
		return stopped, nil
	}
	if l.known {
		if w, isPath := l.walks[*l.path]; isPath && l.holdsWalk(w) && !l.emit(w) {
			return stopped, nil
		}
		return trail.Unbounded, nil
	}
	walks, method := l.walksOf(s.query)
	if l.methods != nil {
		l.methods[l.step] = method
	}
	for w, err := range walks {
		switch {
		case err != nil:
			return length + 1, err
		case w.Len() > length && !all:
			return w.Len(), nil
		case !l.emit(w) || l.methods != nil:
			return stopped, nil
		}
	}
	return trail.Unbounded, nil
}

// walksOf lists paths in the active graph, and says by which method.
func (f *frame) walksOf(q trail.Query) (iter.Seq2[trail.Walk, error], string) {
	walks, how := lusolve.Paths(f.ctx, f.g, f.sequence(), f.inActiveGraph(q))
	if how.Reason != "" {
		how.Method += " (" + how.Reason + ")"
	}
	return func(yield func(trail.Walk, error) bool) {
		for w, err := range walks {
			if errors.Is(err, trail.ErrBudget) {
				err = fault.New(fault.ErrLimit, "%v", err)
			}
			if !yield(w, err) {
				return
			}
		}
	}, how.Method
}

// inActiveGraph keeps a query to the edges of the active graph.
func (f *frame) inActiveGraph(q trail.Query) trail.Query {
	if active := f.graph; active != defaultGraph || !f.dataset.union {
		q.Edges = func(t graph.Triple) bool { return f.holds(active, t) }
	}
	q.From, q.To = f.inStore(q.From), f.inStore(q.To)
	return q
}

// inStore leaves out of a listed set the ids that only this run knows.
func (r *run) inStore(s trail.Set) trail.Set {
	if ids, listed := s.Members(); listed && len(ids) > 0 && ids[len(ids)-1] >= r.g.Limit() {
		n, _ := slices.BinarySearch(ids, r.g.Limit())
		return trail.Only(ids[:n]...)
	}
	return s
}
