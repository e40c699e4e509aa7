package main

import (
	"context"
	"fmt"

	"github.com/keytrail/keytrail/internal/driver"
)

// benchMemory shows what a bound on resident memory keeps, and what it costs.
func benchMemory(ctx context.Context, l *lab) error {
	for _, size := range l.sizes {
		t := newTable(fmt.Sprintf("Memory limits, %s triples", formatSize(size)), "Limit", "Peak memory", "Search, median", "95th percentile")
		queries := mixedQueries(l.bibliography(size), l.samples)
		for _, limit := range []string{"none", "256MiB", "192MiB", "128MiB"} {
			var args []string
			if limit != "none" {
				args = []string{"--memory-limit", limit}
			}
			err := l.serve(ctx, size, func(s *driver.Server) error {
				timed, err := timeSearches(ctx, s, queries)
				if err == nil {
					t.add(limit, formatMemory(s.PeakMemory()), timed.took.median(), timed.took.p95())
				}
				return err
			}, args...)
			if err != nil {
				return err
			}
		}
		l.print(t)
	}
	return nil
}
