package eval

import (
	"slices"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
	"github.com/keytrail/keytrail/sparq2l/internal/value"
)

// batchSize is how many solutions gather before a step.
const batchSize = 64

// A batch holds solutions back before a triple pattern or a comparison. A large join spends most of its time
// waiting for one list or value after another to come from memory. For a batch, the processor fetches them all at once.
type batch struct {
	*frame
	slots []int
	cells [2]*id // the pattern's subject and object, or else the compared variable twice
	fetch func(*batch)
	next  step

	rows, now []id
	ends      [][2]id // what the cells held, for each row
	// What was fetched is stored, so that the compiler keeps the reading.
	lists  [batchSize][]graph.Edge
	edge   graph.Edge
	scalar value.Scalar
}

func (b *batch) add() bool {
	for _, slot := range b.slots {
		b.rows = append(b.rows, b.row[slot])
	}
	b.ends = append(b.ends, [2]id{*b.cells[0], *b.cells[1]})
	return len(b.ends) < batchSize || b.flush()
}

// flush goes on with the solutions in their order, and leaves the frame's row as it found it.
func (b *batch) flush() bool {
	b.fetch(b)
	b.now = gather(b.now, b.row, b.slots)
	more := true
	for rows := b.rows; more && len(rows) > 0; rows = rows[len(b.slots):] {
		scatter(b.row, rows, b.slots)
		more = b.next()
	}
	scatter(b.row, b.now, b.slots)
	b.rows, b.ends = b.rows[:0], b.ends[:0]
	return more
}

// fetchLists brings the lists that the pattern is about to read into the processor's cache.
func (b *batch) fetchLists() {
	for i, ends := range b.ends {
		if ends[0] != unbound {
			b.lists[i] = b.g.Out(ends[0])
		} else {
			b.lists[i] = b.g.In(ends[1])
		}
	}
	for _, list := range b.lists[:len(b.ends)] {
		if len(list) > 0 {
			b.edge ^= list[0] ^ list[len(list)-1]
		}
	}
}

// fetchScalars does the same for the values that are about to be compared.
func (b *batch) fetchScalars() {
	for _, ends := range b.ends {
		b.scalar = b.decoded.Scalar(ends[0])
	}
}

// inBatches compiles the steps of a Bulk step. The result yields the solutions for some matches of the first.
func (f *frame) inBatches(s *plan.Bulk, next step) (solve func(from, to int) bool, matches int) {
	first := plan.TripleOf(s.Steps[0])
	var batches []*batch
	for _, step := range slices.Backward(s.Steps[1:]) {
		next = f.compile(step, next)
		b := &batch{frame: f, slots: s.Slots, next: next}
		// The lists of the first subject come in the order of the file, which the processor foresees.
		if t := plan.TripleOf(step); t != nil && t.S.Var != first.S.Var {
			b.cells, b.fetch = [2]*id{f.cell(t.S), f.cell(t.O)}, (*batch).fetchLists
		} else if test, ok := step.(*plan.Filter); ok && test.Only != nil && f.comparison(test.Condition) != nil {
			b.cells, b.fetch = [2]*id{&f.row[test.Only.Slot], &f.row[test.Only.Slot]}, (*batch).fetchScalars
		} else {
			continue
		}
		next, batches = b.add, append(batches, b)
	}
	slices.Reverse(batches)
	subject, object := f.cell(first.S), f.cell(first.O)
	matches, match := f.matchesOf(first)
	return func(from, to int) bool {
		more, given := true, *object
		for i := from; more && i < to; i++ {
			*subject, *object = match(i)
			more = f.tick() && next()
		}
		*subject, *object = unbound, given
		return more && !slices.ContainsFunc(batches, func(b *batch) bool { return !b.flush() })
	}, matches
}

// matchesOf returns the matches of a pattern that has a predicate and a free subject, by their numbers.
func (r *run) matchesOf(pattern *ast.Triple) (count int, match func(i int) (subject, object id)) {
	p := r.intern(pattern.P.Term)
	if pattern.O.Var == nil {
		o := r.intern(pattern.O.Term)
		edges := graph.With(r.g.In(o), p)
		return len(edges), func(i int) (id, id) { return edges[i].Node(), o }
	}
	pairs := r.g.Pairs(p)
	return len(pairs), func(i int) (id, id) { return pairs[i].Subject(), pairs[i].Object() }
}
