package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// benchJudged times the judged queries on the real graphs, each once, on a server that has just started.
func benchJudged(ctx context.Context, l *lab) error {
	dir, err := l.sharedPath("judged")
	if err != nil {
		l.skip("the real graphs", err)
		return nil
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	t := newSearchTable("Top 10 over HTTP, real graphs", "Graph")
	for _, entry := range entries {
		name, ok := strings.CutSuffix(entry.Name(), ".jsonl")
		if !ok {
			continue
		}
		timed, err := l.timeJudged(ctx, name, filepath.Join(dir, entry.Name()))
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		t.add(timed.row(name)...)
	}
	l.print(t)
	return nil
}

func (l *lab) timeJudged(ctx context.Context, name, file string) (timed searches, err error) {
	queries, err := readJudged(file)
	if err != nil {
		return timed, err
	}
	graph, err := l.sharedPath("graphs", name)
	if err != nil {
		return timed, err
	}
	db, err := l.index(ctx, graph)
	if err != nil {
		return timed, err
	}
	err = db.serve(ctx, func(s *blackbox.Server) error {
		timed, err = timeSearches(ctx, s, queries)
		return err
	})
	return timed, err
}

func readJudged(file string) ([]string, error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	var queries []string
	for lines := json.NewDecoder(bytes.NewReader(text)); lines.More(); {
		var line struct{ Query string }
		if err := lines.Decode(&line); err != nil {
			return nil, err
		}
		queries = append(queries, line.Query)
	}
	return queries, nil
}
