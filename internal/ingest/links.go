package ingest

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/tables"
)

// stateTables finds anew the links in each scope where something has changed, and puts into the batch
// every file there whose statements are other than they were, whether or not it has changed itself.
func (s *scanner) stateTables(ctx context.Context, db *store.Store) error {
	scopes := map[string]bool{}
	for _, path := range slices.AppendSeq(slices.Collect(maps.Keys(s.tables.opened)), maps.Keys(s.tables.left)) {
		scopes[scopeOf(s.roots, path)], scopes[scopeOf(s.stored, path)] = true, true
	}
	for path, source := range s.known { // a root that comes or goes may move files from one scope to another
		if now, before := scopeOf(s.roots, path), scopeOf(s.stored, path); source.Tables != nil && now != before {
			scopes[now], scopes[before] = true, true
		}
	}
	for _, scope := range slices.Sorted(maps.Keys(scopes)) {
		sources := map[string]store.Source{}
		err := db.Glance(ctx, func(tx *store.Tx) error {
			for _, source := range tx.Sources(scope) {
				sources[source.Path] = source
			}
			return tx.Err()
		})
		if err != nil {
			return err
		}
		if err := s.stateScope(ctx, db, scope, sources); err != nil {
			return err
		}
	}
	return nil
}

// stateScope does so for one scope, given the stored sources in and below its folder.
func (s *scanner) stateScope(ctx context.Context, db *store.Store, scope string, stored map[string]store.Source) error {
	sources := maps.Clone(stored)
	maps.Copy(sources, s.known)
	var files []*tables.File
	signatures := map[string]uint64{}
	for _, path := range slices.Sorted(maps.Keys(sources)) {
		opened, isOpen := s.tables.opened[path]
		if s.foreign(path) || s.tables.left[path] || scopeOf(s.roots, path) != scope || !isOpen && sources[path].Tables == nil {
			continue
		}
		file := opened.File
		if description := sources[path].Tables; description != nil {
			described, err := tables.Described(path, description, func(ctx context.Context) (*tables.File, error) { return s.open(ctx, path) })
			if err != nil {
				return err
			}
			if signatures[path] = described.Signature; isOpen {
				file.Overlaps, file.Parts = described.Overlaps, described.Parts
			} else {
				file, described.Base = described, s.baseOf(path)
			}
		}
		files = append(files, file)
	}
	if err := tables.Connect(ctx, files); err != nil {
		return err
	}
	for _, file := range files {
		source := sources[file.Path]
		opened, isOpen := s.tables.opened[file.Path]
		switch {
		case source.Error != "": // its last good version stays as it is
		case file.Signature != signatures[file.Path] || isOpen && s.Force:
			s.restate(ctx, db, file, source, stored[file.Path])
		case isOpen:
			s.report.Unchanged++
			s.unchanged = append(s.unchanged, source)
			fallthrough
		case !bytes.Equal(source.Tables, file.Describe()):
			source.Tables = file.Describe()
			s.note(source)
		}
		s.done += opened.size
	}
	return ctx.Err()
}

func (s *scanner) restate(ctx context.Context, db *store.Store, file *tables.File, source, stored store.Source) {
	opened, isOpen := s.tables.opened[file.Path]
	progress := func(share float64) { s.progress(int64(share * float64(opened.size))) }
	var sums tally
	var covers func(rdf.Term) bool
	// A source from which the API has deleted is compared whole, which restores that.
	if len(file.Parts) == partCount && !s.Force && isWhole(ctx, db, stored) &&
		file.Statements(ctx, progress, func(q rdf.Quad) error { sums.add(q); return nil }) == nil {
		covers = sums.changed(file.Parts)
	}
	if covers == nil {
		sums = tally{}
	}
	n, err := s.batch.Read(file.Path, func(emit func(rdf.Quad) error) error {
		return file.Statements(ctx, progress, func(q rdf.Quad) error {
			if s.statements++; covers == nil {
				sums.add(q)
			} else if !covers(q.S) {
				return nil
			}
			return emit(q)
		})
	})
	if err != nil { // it was not open, and has changed or gone: whoever looks at it next must read it
		stored.Stamp = ""
		s.note(stored)
		return
	}
	if file.Parts = nil; sums.count >= minParted {
		file.Parts = sums.sums[:]
	}
	source.Digest = fmt.Sprintf("%x", sums.total())
	source.Statements, source.Prefixes, source.Tables, source.Warnings = n, file.Prefixes(), file.Describe(), nil
	for _, w := range file.Warnings() {
		source.Warnings = append(source.Warnings, store.Warning{Kind: w.Kind, Count: w.Count, First: w.Place(file.Path)})
	}
	if covers == nil {
		s.batch.Restate(source)
	} else {
		s.batch.Amend(source, stored.Digest, covers)
		n = sums.count
	}
	s.report.Read++
	s.report.Statements += n
	if isOpen {
		s.report.warn(source.Warnings)
	} else if at := slices.IndexFunc(s.unchanged, func(u store.Source) bool { return u.Path == file.Path }); at >= 0 {
		s.report.Unchanged--
		s.unchanged = slices.Delete(s.unchanged, at, at+1)
	}
}

// isWhole reports whether all that a source stated is known to be stored still.
func isWhole(ctx context.Context, db *store.Store, source store.Source) (whole bool) {
	return db.View(ctx, func(tx *store.Tx) error {
		whole = tx.Deleted([]store.Source{source})[0] == 0
		return tx.Err()
	}) == nil && whole
}

// Scopes returns the folders within which some files of tables link to each other, and find their descriptor.
func Scopes(tx *store.Tx, files []*tables.File) []string {
	roots, scopes := rootsByPath(tx), map[string]bool{}
	for _, file := range files {
		scopes[scopeOf(roots, file.Path)] = true
	}
	return slices.Sorted(maps.Keys(scopes))
}

// Tables returns the descriptions of the files that were read as tables, and the paths of those that
// seem to hold tables and were not.
func Tables(tx *store.Tx) (files []*tables.File, skipped []string, err error) {
	roots := rootsByPath(tx)
	for _, source := range tx.Sources("") {
		if skips(rootOf(roots, source.Path), source) {
			skipped = append(skipped, source.Path)
		} else if source.Tables != nil {
			file, err := tables.Described(source.Path, source.Tables, nil)
			if err != nil {
				return nil, nil, err
			}
			files = append(files, file)
		}
	}
	return files, skipped, tx.Err()
}
