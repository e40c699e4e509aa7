package eval

import (
	"context"
	"runtime"
	"slices"
	"sync"

	"github.com/keytrail/keytrail/sparq2l/internal/ast"
	"github.com/keytrail/keytrail/sparq2l/internal/plan"
)

const (
	// minBulk is the fewest solutions that are worth batches and workers.
	minBulk    = 1 << 15
	maxWorkers = 4
	// chunksPerWorker is about into how many parts the first pattern's matches are cut for each worker, and
	// maxChunk how many a part has at most.
	chunksPerWorker, maxChunk = 16, 1 << 11
	// blockCells is about how many ids a worker hands over at a time.
	blockCells = 1 << 13
)

// A block is some solutions that a worker has found.
type block struct {
	cells     []id
	work      int
	endsChunk bool
	err       error
	panicked  any
}

// bulk compiles a Bulk step.
func (f *frame) bulk(s *plan.Bulk, next step) step {
	oneByOne, emit := f.pipeline(s.Steps, next), f.binder(s.Slots, next)
	return func() bool {
		if f.graph != defaultGraph || !f.dataset.union || slices.ContainsFunc(f.row, func(n id) bool { return n != unbound }) {
			return oneByOne()
		}
		if workers := min(runtime.GOMAXPROCS(0), maxWorkers); workers > 1 {
			return f.inParallel(s, workers, emit)
		}
		solve, matches := f.inBatches(s, next)
		return solve(0, matches)
	}
}

// inParallel has workers take turns at the chunks of the first pattern's matches, each with a run and a pipeline
// of its own. It emits their solutions in the order of the chunks, and so exactly as one pipeline would.
func (r *run) inParallel(s *plan.Bulk, workers int, emit func(row []id) bool) bool {
	count, _ := r.matchesOf(plan.TripleOf(s.Steps[0]))
	size := min(count/(workers*chunksPerWorker)+1, maxChunk)

	ctx, cancel := context.WithCancel(r.ctx)
	var running sync.WaitGroup
	defer running.Wait() // for the graph's file may be closed once the run has ended
	defer cancel()
	found := make([]chan block, workers)
	for i := range found {
		found[i] = make(chan block, 4)
		w := &worker{step: s, found: found[i], run: r.fork(ctx)}
		running.Go(func() { w.take(i*size, size, workers*size, count) })
	}
	for chunk := 0; chunk*size < count; {
		b, open := <-found[chunk%workers]
		if b.panicked != nil {
			panic(b.panicked) // where the caller can recover from it
		}
		if !open || b.err != nil {
			return r.fail(b.err)
		}
		if !r.spend(b.work) {
			return false
		}
		for row := range slices.Chunk(b.cells, len(s.Slots)) {
			if !emit(row) {
				return false
			}
		}
		if b.endsChunk {
			chunk++
		}
	}
	return true
}

// fork returns a run for another goroutine, which the caller must close. Only the graph's own ids mean the
// same in both.
func (r *run) fork(ctx context.Context) *run {
	fork := newRun(ctx, r.env, &ast.Request{Base: r.functions.Base})
	fork.use(r.g)
	fork.slots, fork.functions.Now, fork.dataset.union = r.slots, r.functions.Now, true
	return fork
}

type worker struct {
	*run
	step  *plan.Bulk
	found chan<- block
	block block
	told  int // how much of its work
}

// take finds the solutions for every chunk of a size that begins at first, or a stride further, before end.
func (w *worker) take(first, size, stride, end int) {
	defer close(w.found)
	defer w.close()
	defer func() {
		if w.block.panicked = recover(); w.block.panicked != nil || w.err != nil {
			w.send(false)
		}
	}()
	f := w.newFrame()
	solve, _ := f.inBatches(w.step, func() bool {
		for _, slot := range w.step.Slots {
			w.block.cells = append(w.block.cells, f.row[slot])
		}
		return len(w.block.cells) < blockCells || w.send(false)
	})
	for from := first; from < end && solve(from, min(from+size, end)) && w.send(true); {
		from += stride
	}
}

func (w *worker) send(endsChunk bool) bool {
	w.block.work, w.block.endsChunk, w.block.err = w.work-w.told, endsChunk, w.err
	select {
	case w.found <- w.block:
		w.block, w.told = block{cells: make([]id, 0, cap(w.block.cells))}, w.work
		return true
	case <-w.ctx.Done():
		return false
	}
}
