package main

import (
	"context"
	"fmt"
	"net/url"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

// warmUps is how many other queries of its kind go before the timed ones.
const warmUps = 3

// benchSearch times keyword search over HTTP, one request at a time.
func benchSearch(ctx context.Context, l *lab) error {
	for _, size := range l.sizes {
		t := newSearchTable(fmt.Sprintf("Top 10 over HTTP, %s triples", formatSize(size)), "Query")
		err := l.serve(ctx, size, func(s *blackbox.Server) error {
			var all searches
			for _, kind := range synthetic.QueryKinds() {
				queries := l.bibliography(size).Queries(kind, warmUps+l.samples)
				if _, err := timeSearches(ctx, s, queries[:warmUps]); err != nil {
					return err
				}
				timed, err := timeSearches(ctx, s, queries[warmUps:])
				if err != nil {
					return err
				}
				t.add(timed.row(string(kind))...)
				all.merge(timed)
			}
			t.add(all.row("all")...)
			typed, err := timeSearches(ctx, s, l.bibliography(size).Keystrokes(len(all.took)))
			if err != nil {
				return err
			}
			t.add(typed.row("keystrokes")...)
			asked, err := timeQuestions(ctx, s, l.bibliography(size).Questions(l.samples))
			if err != nil {
				return err
			}
			t.add(asked.row("questions, by ask")...)
			return nil
		})
		if err != nil {
			return err
		}
		l.print(t)
	}
	return nil
}

// searches holds the outcomes beside the times, since giving up is the fastest way to reply.
type searches struct {
	took                timings
	answered, truncated int
}

func newSearchTable(title, rows string) *table {
	return newTable(title, rows, "Median", "95th percentile", "Worst", "Answered", "Truncated")
}

func (s searches) row(name string) []string {
	n := len(s.took)
	return []string{name, s.took.median(), s.took.p95(), s.took.worst(), formatPercent(s.answered, n), formatPercent(s.truncated, n)}
}

func (s *searches) merge(other searches) {
	s.took = append(s.took, other.took...)
	s.answered += other.answered
	s.truncated += other.truncated
}

// An outcome is a reply of the search route, or of the ask route. A question is answered if it gets rows, and
// truncated if it has more than one page of them.
type outcome struct {
	Answers   []struct{}
	Total     int
	Truncated bool
}

func timeSearches(ctx context.Context, server *blackbox.Server, queries []string) (searches, error) {
	return timeOutcomes(queries, func(words string) ([]byte, error) { return server.Search(ctx, words) })
}

func timeQuestions(ctx context.Context, server *blackbox.Server, questions []string) (searches, error) {
	return timeOutcomes(questions, func(q string) ([]byte, error) { return server.Get(ctx, "/api/v1/ask", url.Values{"q": {q}}) })
}

func timeOutcomes(queries []string, send func(string) ([]byte, error)) (s searches, _ error) {
	for _, q := range queries {
		reply, err := blackbox.Decode[outcome](s.took.timeReply(func() ([]byte, error) { return send(q) }))
		if err != nil {
			return s, err
		}
		if len(reply.Answers)+reply.Total > 0 {
			s.answered++
		}
		if reply.Truncated {
			s.truncated++
		}
	}
	return s, nil
}
