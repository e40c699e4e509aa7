package main

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/keytrail/keytrail/bench/internal/textbook"
	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
	"github.com/keytrail/keytrail/keyword"
)

// benchTextbook sets keytrail's search beside the textbook's. Both run in process, as the textbook's has no server.
func benchTextbook(ctx context.Context, l *lab) error {
	if l.postgres != "" {
		l.skip("the textbook search", errors.New("it compares searches in process, which do not use the store"))
		return nil
	}
	for _, size := range l.sizes {
		db, err := l.database(ctx, size)
		if err != nil {
			return err
		}
		e, err := engine.Open(ctx, db.DB, engine.Options{})
		if err != nil {
			return err
		}
		if err := errors.Join(l.compareSearches(ctx, e, l.bibliography(size)), e.Close()); err != nil {
			return err
		}
		debug.FreeOSMemory()
	}
	return nil
}

// A contender is one way to find the top 10, with its times for the queries so far.
type contender struct {
	name   string
	search func(words string) error
	took   timings
}

func contenders(ctx context.Context, ours *keyword.Searcher, theirs *textbook.Graph) []*contender {
	const k = 10
	indexed := func(words string) error {
		_, err := ours.Search(ctx, keyword.Request{Query: words, Limit: k})
		return err
	}
	expanding := func(stop textbook.Stop) func(string) error {
		return func(words string) error {
			if len(theirs.Search(words, k, stop)) == 0 {
				return fmt.Errorf("the textbook search has no answer for %q", words)
			}
			return nil
		}
	}
	return []*contender{
		{name: "keytrail", search: indexed},
		{name: "Textbook", search: expanding(textbook.AtTheEnd)},
		{name: "Textbook, stopping early", search: expanding(textbook.Early)},
	}
}

func (l *lab) compareSearches(ctx context.Context, e *engine.Engine, b synthetic.Bibliography) error {
	snapshot, err := e.Snapshot()
	if err != nil {
		return err
	}
	defer snapshot.Release()
	all, header := contenders(ctx, snapshot.Text, textbook.New(b.Quads())), []string{"Query"}
	for _, c := range all {
		header = append(header, c.name)
	}
	debug.FreeOSMemory() // or the garbage of the set-up is collected on a contender's time
	t := newTable(fmt.Sprintf("Top 10 in process, %s triples: median (keytrail's speed-up)", formatSize(b.Triples)), header...)
	for _, kind := range synthetic.QueryKinds() {
		from := len(all[0].took)
		if err := race(all, b.Queries(kind, (l.samples+4)/5)); err != nil {
			return err
		}
		t.add(comparison(string(kind), all, from)...)
	}
	t.add(comparison("all", all, 0)...)
	l.print(t)
	return nil
}

// race times every contender on every query. An untimed round goes first, or the first contender
// would pay for mapping the pages that the second reads too. Its garbage is collected, as a server's would be:
// beside the textbook's large heap that is never due, and each search would get its memory from the system.
func race(all []*contender, queries []string) error {
	warmUp := &contender{search: all[0].search}
	for _, c := range append([]*contender{warmUp}, all...) {
		runtime.GC()
		for _, words := range queries {
			if err := c.took.time(func() error { return c.search(words) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// comparison returns the row for the queries from that position on. The first contender is the measure.
func comparison(name string, all []*contender, from int) []string {
	ours := all[0].took[from:]
	row := []string{name, ours.median()}
	for _, c := range all[1:] {
		theirs, ratios := c.took[from:], make([]float64, len(ours))
		for i := range ours {
			ratios[i] = theirs[i].Seconds() / ours[i].Seconds()
		}
		row = append(row, fmt.Sprintf("%s (%s)", theirs.median(), formatRatio(percentile(ratios, 50))))
	}
	return row
}
