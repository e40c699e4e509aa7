package eval

import (
	"errors"
	"iter"
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/trail"
	"github.com/keytrail/keytrail/lusolve"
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
	p := l.newPartition()
	return func() bool {
		defer p.account.release()
		l.targetRows = l.targets()
		searches := p.split()
		return f.err == nil && l.shortestFirst(searches)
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

// shortestFirst lists the paths of all searches one length at a time. A search is begun anew for
// each length, so that a thousand of them need not hold their regions of the graph at once.
func (l *pathLister) shortestFirst(searches []*search) bool {
	if known, isPath := l.walks[*l.path]; *l.path != unbound {
		return !isPath || !l.holdsWalk(known) || !slices.ContainsFunc(searches, func(s *search) bool { l.current = s; return !l.emit(known) })
	}
	for length := 1; len(searches) > 0; {
		for _, s := range searches {
			if s.length <= length && !l.list(s, length, len(searches) == 1) {
				return false
			}
		}
		l.spend(len(searches))
		searches = slices.DeleteFunc(searches, func(s *search) bool { return s.length == trail.Unbounded })
		length = trail.Unbounded
		for _, s := range searches {
			length = min(length, s.length)
		}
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

// list emits the paths of a search that have the length, or all from that length on, and notes
// which length comes next.
func (l *pathLister) list(s *search, length int, all bool) bool {
	if s.err != nil || !l.alive() {
		return l.fail(s.err)
	}
	l.current, s.query.MinLength, s.length = s, length, trail.Unbounded
	walks, method := l.walksOf(s.query)
	if l.methods != nil {
		l.methods[l.step] = method
	}
	for w, err := range walks {
		switch {
		case err != nil: // the other searches may have enough paths of this length
			s.length, s.err = length+1, err
		case w.Len() > length && !all:
			s.length = w.Len()
		case !l.emit(w) || l.methods != nil:
			return false
		default:
			continue
		}
		break
	}
	return true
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
