// Package ingest finds how the files under the roots differ from the stored sources, and reads those
// that do into one batch.
//
// It errs on the side of keeping. A file that cannot be read keeps its last good version, and so does
// all that lies below a folder that cannot be walked or a root that has vanished.
package ingest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/watcher"
)

// A Request says where to look. All paths are absolute and clean.
type Request struct {
	Add     []store.Root // roots to remember, or to read with other options; they are looked at too
	Forget  []string     // roots to drop
	Paths   []string     // files and folders that may have changed
	Exclude []string
	// Host names this machine, if others share the store. Their roots are left alone.
	Host string
	// Retry reads a file that failed before, and reports it, even if it has not changed since.
	Retry bool
	// Force parses the files that have not changed too, which restores what the API has deleted of them.
	Force bool
	// Unattended says that nobody chose this moment, so a root in Add may be a stand-in like any other.
	Unattended bool
	// Memory is the limit that the cells of tables keep to.
	Memory *spill.Limit
	// Progress, if not nil, hears of the bytes read, the bytes to read and the statements read.
	Progress func(done, total, statements int64)
}

type scanner struct {
	Request
	roots  map[string]store.Root
	stored map[string]store.Root // the roots as they were
	known  map[string]store.Source
	found  map[string]watcher.File
	kept   map[string]bool // what could not be walked
	walked map[string]bool // the roots that were walked whole
	batch  *batch.Batch
	report Report

	unchanged []store.Source // the sources that needed no parsing
	tables    tableScan

	done, total, statements int64
}

// Run fills an empty batch with what brings the store in line with the files. It does not write.
func Run(ctx context.Context, db *store.Store, req Request, into *batch.Batch) (*Report, error) {
	s := &scanner{
		Request: req, batch: into, roots: map[string]store.Root{}, known: map[string]store.Source{},
		found: map[string]watcher.File{}, kept: map[string]bool{}, walked: map[string]bool{},
		tables: newTableScan(req.Memory),
	}
	paths := map[string]bool{}
	for _, path := range slices.Concat(req.Paths, req.Forget) {
		paths[path] = true
		if described, ok := describedBy(path); ok {
			paths[described] = true
		}
	}
	for _, root := range req.Add {
		paths[root.Path] = true
	}
	defer s.tables.account.Close()
	err := db.Glance(ctx, func(tx *store.Tx) error {
		s.stored = rootsByPath(tx)
		for _, root := range replacedRoots(s.stored, paths) {
			paths[root] = true
		}
		for path := range paths {
			for _, source := range tx.Sources(path) {
				s.known[source.Path] = source
			}
		}
		return tx.Err()
	})
	if err != nil {
		return nil, err
	}

	maps.Copy(s.roots, s.stored)
	for _, path := range req.Forget {
		delete(s.roots, path)
		s.batch.Forget(path)
	}
	for _, root := range req.Add {
		if owner := rootOf(s.roots, root.Path); owner.Foreign(s.Host) {
			s.report.Errors = append(s.report.Errors, fmt.Errorf("%s is followed by the host %q, and is left to it; "+
				"forget it first, or give hosts that share these files the same --host-name", owner.Path, owner.Host))
			continue
		}
		if before, known := s.stored[root.Path]; known && root.Options.Tables == store.TablesAuto {
			root.Options.Tables = before.Options.Tables
		}
		root.Host = req.Host
		s.roots[root.Path] = root
	}
	s.walk(ctx, paths)
	if err := s.readChanged(ctx); err != nil {
		return nil, err
	}
	s.keepStandIns()
	for path, root := range s.roots {
		if !reflect.DeepEqual(root, s.stored[path]) {
			s.batch.Remember(root)
		}
	}
	s.removeGone()
	if err := s.stateTables(ctx, db); err != nil {
		return nil, err
	}
	if err := s.countDeleted(ctx, db); err != nil {
		return nil, err
	}
	return &s.report, nil
}

// nearest returns the longest key of set that is path or a folder above it.
func nearest[V any](set map[string]V, path string) (string, bool) {
	for {
		if _, ok := set[path]; ok {
			return path, true
		}
		above := filepath.Dir(path)
		if above == path {
			return "", false
		}
		path = above
	}
}

func rootsByPath(tx *store.Tx) map[string]store.Root {
	roots := map[string]store.Root{}
	for _, root := range tx.Roots() {
		roots[root.Path] = root
	}
	return roots
}

// rootOf returns the root that a path belongs to, or the zero Root.
func rootOf(roots map[string]store.Root, path string) store.Root {
	path, _ = nearest(roots, path)
	return roots[path]
}

// foreign reports whether a path belongs to the root of another machine, where it means another file.
func (s *scanner) foreign(path string) bool { return rootOf(s.roots, path).Foreign(s.Host) }

// walk fills found. A file belongs to the nearest root above it.
func (s *scanner) walk(ctx context.Context, paths map[string]bool) {
	whole := map[string]bool{}
	for _, path := range slices.Sorted(maps.Keys(s.roots)) {
		if _, whole[path] = nearest(paths, path); !whole[path] || s.roots[path].Foreign(s.Host) {
			continue
		}
		root, failure := s.roots[path], ""
		if err := s.walkRoot(ctx, root, path); err != nil {
			failure = err.Error()
			if s.Retry || failure != root.Error {
				s.report.Errors = append(s.report.Errors, err)
			}
		}
		root.Error = failure
		s.roots[path], s.walked[path] = root, true
	}
	for _, path := range slices.Sorted(maps.Keys(paths)) {
		if root, ok := nearest(s.roots, path); ok && !whole[root] && !s.roots[root].Foreign(s.Host) {
			if err := s.walkRoot(ctx, s.roots[root], path); err != nil {
				s.report.Errors = append(s.report.Errors, err)
			}
		}
	}
}

func (s *scanner) walkRoot(ctx context.Context, root store.Root, under string) error {
	var failures []error
	for f, err := range watcher.Walk(root.Path, under, s.Exclude) {
		if ctx.Err() != nil {
			break
		}
		switch owner, _ := nearest(s.roots, f.Path); {
		case err != nil:
			s.kept[f.Path] = true
			failures = append(failures, fmt.Errorf("%w; what it stated is kept until it is back or you forget it", err))
		case owner != root.Path:
		case !s.isDatabase(f):
			s.found[f.Path] = f
		case f.Path == root.Path:
			failures = append(failures, errDatabase(f.Path))
		}
	}
	return errors.Join(failures...)
}

// isDatabase reports whether a file belongs to a database that this process has open, and so must not be
// opened: see [store.InUse]. Exclusion by path misses a hard link, a file that is named as a root, and a
// second database. A file with the stamp that it had before is spared the question, since digest asks again.
func (s *scanner) isDatabase(f watcher.File) bool {
	return !strings.HasPrefix(s.known[f.Path].Stamp, f.Stamp+"/") && store.InUse(f.Path)
}

func errDatabase(path string) error {
	return fmt.Errorf("%s is a file of the database itself, and cannot be indexed", path)
}

func (s *scanner) removeGone() {
	for _, path := range slices.Sorted(maps.Keys(s.known)) {
		_, found := s.found[path]
		_, kept := nearest(s.kept, path)
		if found || kept || s.foreign(path) {
			continue
		}
		s.batch.Remove(path)
		s.tables.leave(s.known[path])
		if s.known[path].Format != "" {
			s.report.Removed++
		}
	}
}
