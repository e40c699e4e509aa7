package main

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// benchMemory shows what a limit on anonymous memory keeps, and what it costs. Each figure comes from a
// process of its own, and stands with that one's peak.
func benchMemory(ctx context.Context, l *lab) error {
	for _, size := range l.sizes {
		t := newTable(fmt.Sprintf("Memory limits, %s triples (peak anonymous memory)", formatSize(size)), append([]string{"Limit"}, l.limits...)...)
		for _, limit := range l.limits {
			m := limited{lab: l, size: size, table: t}
			if limit != "none" {
				m.flags = []string{"--memory-limit", limit}
			}
			if err := m.measure(ctx); err != nil {
				return fmt.Errorf("with the limit %s: %w", limit, err)
			}
		}
		l.print(t)
	}
	return nil
}

// A limited fills the column of one limit.
type limited struct {
	*lab
	size  int
	flags []string
	table *table
}

func (m limited) report(name, figure string, peak int64) {
	m.logf("%s: %s, %s", name, figure, formatMemory(peak))
	m.table.extend(name, fmt.Sprintf("%s (%s)", figure, formatMemory(peak)))
}

func (m limited) measure(ctx context.Context) error {
	file, err := m.graphFile(m.size)
	if err != nil {
		return err
	}
	db, err := m.index(ctx, file, m.flags...)
	if err != nil {
		return err
	}
	m.report("Build", formatDuration(db.buildTime), db.buildAnonymous)
	if err := os.RemoveAll(db.derived); err != nil {
		return err
	}
	if err := m.command(ctx, db, "Start without the derived indexes", "stats"); err != nil {
		return err
	}
	editor := m.newEditor(m.size)
	for _, work := range []struct {
		name string
		run  func(context.Context, *blackbox.Server) (figure string, err error)
	}{
		{"Search, median / 95th percentile", m.search},
		{"Joins, paths and associations, likewise", m.ask},
		{fmt.Sprintf("Searches a second, %d clients and a writer", clients), m.crowd},
		{fmt.Sprintf("Changes of %d statements, median / worst", flood), m.change(editor, flood, m.samples)},
		{fmt.Sprintf("Changes of %d statements, likewise", largeChange), m.change(editor, largeChange, 1+m.samples/50)},
	} {
		err := db.serve(ctx, func(s *blackbox.Server) error {
			var figure string
			var err error
			done := make(chan struct{})
			go func() {
				defer close(done)
				figure, err = work.run(ctx, s)
			}()
			_, peak := watchMemory(s.Process, done)
			m.report(work.name, figure, peak)
			return err
		}, m.flags...)
		if err != nil {
			return err
		}
	}
	return m.command(ctx, db, "`check`", "check")
}

func (m limited) command(ctx context.Context, db *database, name, command string) error {
	proc, err := db.Start(ctx, append([]string{command}, m.flags...)...)
	if err != nil {
		return err
	}
	_, peak := watchMemory(proc, proc.Done())
	m.report(name, formatDuration(time.Since(proc.Started)), peak)
	return proc.Wait()
}

func (m limited) search(ctx context.Context, s *blackbox.Server) (string, error) {
	timed, err := timeSearches(ctx, s, mixedQueries(m.bibliography(m.size), m.samples))
	if err != nil {
		return "", err
	}
	return timed.took.median() + " / " + timed.took.p95(), nil
}

// ask takes the kinds of question by turns. It goes on until the path sequence has been built and used.
func (m limited) ask(ctx context.Context, s *blackbox.Server) (string, error) {
	var took timings
	citations, pairs := m.newCitations(m.size), pairings(m.bibliography(m.size))
	for i, solved := 0, false; i < m.samples || !solved; i++ {
		first, second := pairs[i%len(pairs)].draw()
		a, b := first.NTriples(), second.NTriples()
		_, err := took.timeReply(func() ([]byte, error) { return s.Query(ctx, joins()[i%len(joins())].query(citations)) })
		if err == nil {
			_, err = took.timeReply(func() ([]byte, error) { return s.Get(ctx, "/api/v1/relate", url.Values{"a": {a}, "b": {b}}) })
		}
		if err != nil {
			return "", err
		}
		paths, err := blackbox.Decode[struct{ Explain struct{ Method string } }](took.timeReply(func() ([]byte, error) {
			return s.Get(ctx, "/api/v1/paths", url.Values{"from": {a}, "to": {b}, "direction": {"forward"}, "explain": {"true"}})
		}))
		if err != nil {
			return "", err
		}
		solved = solved || paths.Explain.Method != "search"
	}
	return took.median() + " / " + took.p95(), nil
}

func (m limited) crowd(ctx context.Context, s *blackbox.Server) (string, error) {
	start := time.Now()
	load := traffic{server: s, end: start.Add(m.duration), queries: mixedQueries(m.bibliography(m.size), 10*m.samples)}
	searches, _ := load.run(ctx, m.newEditor(m.size))
	return formatNumber(float64(len(searches)) / time.Since(start).Seconds()), load.firstFailure
}

// The statements in each of a run of changes, which together fill the overlay more than once.
const flood, largeChange = 500, 10_000

func (m limited) change(editor *editor, statements, changes int) func(context.Context, *blackbox.Server) (string, error) {
	return func(ctx context.Context, s *blackbox.Server) (string, error) {
		var took timings
		for range changes {
			var notes strings.Builder
			for range statements {
				notes.WriteString(line(editor.note()))
			}
			err := took.time(func() error {
				_, err := s.Apply(ctx, blackbox.Change{Insert: notes.String()})
				return err
			})
			if err != nil {
				return "", err
			}
		}
		return took.median() + " / " + took.worst(), nil
	}
}
