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
	maxConcepts    = 24_000
)

// benchFiles builds two graphs, each from one large file and from many small ones.
func benchFiles(ctx context.Context, l *lab) error {
	size := min(l.sizes[0], maxFiles*triplesPerFile)
	papers, err := l.graphFile(size)
	if err != nil {
		return err
	}
	scattered := filepath.Join(l.dir, "small-files")
	files, err := scatter(l.bibliography(size), scattered)
	if err != nil {
		return err
	}
	concepts, thesaurus := min(size/conceptStatements, maxConcepts), filepath.Join(l.dir, "thesaurus")
	if err := os.MkdirAll(thesaurus, 0o755); err != nil {
		return err
	}
	if err := writeThesaurus(concepts, thesaurus, thesaurus+".nq"); err != nil {
		return err
	}
	t := newTable(fmt.Sprintf("Small files, %s triples", formatSize(size)), "Files", "Build", "Peak memory", "Index again, unchanged")
	for _, source := range []struct{ name, path string }{
		{"1", papers}, {fmt.Sprint(files), scattered},
		{"A thesaurus: 1 of N-Quads", thesaurus + ".nq"}, {fmt.Sprintf("A thesaurus: %d of RDF/XML", concepts), thesaurus},
	} {
		db, err := l.index(ctx, source.path)
		if err != nil {
			return err
		}
		var again timings
		if err := again.time(func() error { _, err := db.Run(ctx, "index", db.source); return err }); err != nil {
			return err
		}
		t.add(source.name, formatDuration(db.buildTime), formatMemory(db.buildMemory), again.median())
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
