package main

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

const (
	clients    = 16
	writeEvery = 50 * time.Millisecond
)

// benchTraffic lets many clients search without pause while one writes.
func benchTraffic(ctx context.Context, l *lab) error {
	t := newSizeTable(fmt.Sprintf("%d clients and a steady writer", clients), l.sizes)
	for _, size := range l.sizes {
		queries, editor := mixedQueries(l.bibliography(size), 10*l.samples), l.newEditor(size)
		err := l.serve(ctx, size, func(s *blackbox.Server) error {
			start := time.Now()
			load := traffic{server: s, end: start.Add(l.duration), queries: queries}
			searches, writes := load.run(ctx, editor)
			perSecond := func(took timings) string { return formatNumber(float64(len(took)) / time.Since(start).Seconds()) }
			t.extend("Searches a second", perSecond(searches))
			t.extend("Search, median", searches.median())
			t.extend("Search, 95th percentile", searches.p95())
			t.extend("Changes a second", perSecond(writes))
			t.extend("Change, median", writes.median())
			t.extend("Errors", fmt.Sprint(load.failures.Load()))
			t.extend("Peak memory, serving", formatMemory(s.PeakMemory()))
			if load.firstFailure != nil {
				l.logf("the first error: %v", load.firstFailure)
			}
			return nil
		})
		if err != nil {
			return err
		}
	}
	l.print(t)
	return nil
}

// mixedQueries returns n queries of each kind, the kinds by turns.
func mixedQueries(b synthetic.Bibliography, n int) []string {
	kinds := synthetic.QueryKinds()
	mixed := make([]string, n*len(kinds))
	for k, kind := range kinds {
		for i, words := range b.Queries(kind, n) {
			mixed[i*len(kinds)+k] = words
		}
	}
	return mixed
}

type traffic struct {
	server  *blackbox.Server
	end     time.Time
	queries []string

	asked        atomic.Int64
	failures     atomic.Int64
	firstFailure error
}

// run returns the times of the requests that succeeded.
func (t *traffic) run(ctx context.Context, e *editor) (searches, writes timings) {
	var group sync.WaitGroup
	each := make([]timings, clients)
	for i := range each {
		group.Go(func() { each[i] = t.search(ctx) })
	}
	writes = t.write(ctx, e)
	group.Wait()
	return slices.Concat(each...), writes
}

func (t *traffic) going(ctx context.Context) bool {
	return ctx.Err() == nil && time.Now().Before(t.end)
}

func (t *traffic) search(ctx context.Context) (took timings) {
	for t.going(ctx) {
		start := time.Now()
		_, err := t.server.Search(ctx, t.queries[int(t.asked.Add(1))%len(t.queries)])
		t.record(&took, start, err)
	}
	return took
}

// write inserts a note and deletes it again, over and over.
func (t *traffic) write(ctx context.Context, e *editor) (took timings) {
	tick := time.Tick(writeEvery)
	for t.going(ctx) {
		note := line(e.note())
		for _, change := range []blackbox.Change{{Insert: note}, {Delete: note}} {
			<-tick
			start := time.Now()
			t.record(&took, start, applyOne(ctx, t.server, change))
		}
	}
	return took
}

func (t *traffic) record(took *timings, start time.Time, err error) {
	if err == nil {
		*took = append(*took, time.Since(start))
	} else if t.failures.Add(1) == 1 {
		t.firstFailure = err
	}
}
