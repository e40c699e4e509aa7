package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

// A lab is what the suites of one run share: the options, a scratch folder, and the graphs and
// databases made so far. A suite that changes a shared database changes it back.
type lab struct {
	options
	out, progress io.Writer
	started       time.Time
	dir           string
	databases     map[int]*database // of the bibliographies, by size
	shops         map[int]*database // likewise
	servers       []string          // the URLs of the coordinator and the shards, once they run
	cleanups      []func() error
}

func newLab(opts options, out, progress io.Writer) (*lab, error) {
	dir, err := os.MkdirTemp("", "keytrail-bench-")
	return &lab{
		options: opts, out: out, progress: progress, started: time.Now(), dir: dir,
		databases: map[int]*database{}, shops: map[int]*database{},
		cleanups: []func() error{func() error { return os.RemoveAll(dir) }},
	}, err
}

func (l *lab) close() (err error) {
	for _, cleanup := range slices.Backward(l.cleanups) {
		err = errors.Join(err, cleanup())
	}
	return err
}

func (l *lab) logf(format string, args ...any) {
	fmt.Fprintf(l.progress, "%4.0f s  %s\n", time.Since(l.started).Seconds(), fmt.Sprintf(format, args...))
}

func (l *lab) print(t *table) { fmt.Fprintln(l.out, t) }

// skip says among the tables that something was not measured, and why.
func (l *lab) skip(what string, reason error) {
	fmt.Fprintf(l.out, "Skipped %s: %v.\n\n", what, reason)
}

// sharedPath returns a path in the folder of real graphs, judged queries and peers, if it exists.
func (l *lab) sharedPath(elem ...string) (string, error) {
	path := filepath.Join(l.shared, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		return "", fmt.Errorf("%s is not in ../shared or $KEYTRAIL_SHARED", filepath.Join(elem...))
	}
	return filepath.Abs(path)
}

func (l *lab) bibliography(size int) synthetic.Bibliography {
	return synthetic.Bibliography{Triples: size, Seed: l.seed}
}

// graphFile returns the N-Triples file of a bibliography.
func (l *lab) graphFile(size int) (string, error) {
	path := filepath.Join(l.dir, "graphs", fmt.Sprint(size, ".nt"))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	l.logf("generating %s triples", formatSize(size))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return "", err
	}
	if err := l.bibliography(size).WriteFile(path); err != nil {
		return "", errors.Join(err, os.Remove(path))
	}
	return path, flush(path)
}

// flush writes a file to disk now, or the system would do so during the next measurement.
func flush(path string) error {
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

// database returns the index of a bibliography.
func (l *lab) database(ctx context.Context, size int) (*database, error) {
	if db := l.databases[size]; db != nil {
		return db, nil
	}
	file, err := l.graphFile(size)
	if err != nil {
		return nil, err
	}
	db, err := l.index(ctx, file)
	if err != nil {
		return nil, err
	}
	l.databases[size] = db
	return db, nil
}

// serve runs measure against a server on the index of a bibliography.
func (l *lab) serve(ctx context.Context, size int, measure func(*blackbox.Server) error, args ...string) error {
	db, err := l.database(ctx, size)
	if err != nil {
		return err
	}
	return db.serve(ctx, measure, args...)
}
