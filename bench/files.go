package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

const (
	triplesPerFile = 40
	filesPerFolder = 500
	maxFiles       = 25_000
)

// benchFiles builds one graph from many small files and from one large one.
func benchFiles(ctx context.Context, l *lab) error {
	size := min(l.sizes[0], maxFiles*triplesPerFile)
	one, err := l.database(ctx, size)
	if err != nil {
		return err
	}
	dir := filepath.Join(l.dir, "small-files")
	files, err := scatter(l.bibliography(size), dir)
	if err != nil {
		return err
	}
	many, err := l.index(ctx, dir)
	if err != nil {
		return err
	}
	t := newTable(fmt.Sprintf("Small files, %s triples", formatSize(size)), "Files", "Build", "Peak memory", "Index again, unchanged")
	for i, db := range []*database{one, many} {
		var again timings
		if err := again.time(func() error { _, err := db.Run(ctx, "index", db.source); return err }); err != nil {
			return err
		}
		t.add(fmt.Sprint([]int{1, files}[i]), formatDuration(db.buildTime), formatMemory(db.buildMemory), again.median())
	}
	l.print(t)
	return nil
}

// scatter writes a graph as small files in several folders, and returns how many there are.
func scatter(b synthetic.Bibliography, dir string) (files int, err error) {
	var text []byte
	written := 0
	for q := range b.Quads() {
		text = synthetic.AppendNTriples(text, q)
		if written++; written%triplesPerFile != 0 && written != b.Triples {
			continue
		}
		folder := filepath.Join(dir, fmt.Sprint(files/filesPerFolder))
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return files, err
		}
		if err := os.WriteFile(filepath.Join(folder, fmt.Sprint(files, ".nt")), text, 0o644); err != nil {
			return files, err
		}
		files, text = files+1, text[:0]
	}
	return files, nil
}
