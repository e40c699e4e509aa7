package ingest

import (
	"bytes"
	"context"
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
		if err := s.stateScope(ctx, scope, sources); err != nil {
			return err
		}
	}
	return nil
}

// stateScope does so for one scope, given the stored sources in and below its folder.
func (s *scanner) stateScope(ctx context.Context, scope string, stored map[string]store.Source) error {
	sources := maps.Clone(stored)
	maps.Copy(sources, s.known)
	var files []*tables.File
	signatures := map[string]uint64{}
	for _, path := range slices.Sorted(maps.Keys(sources)) {
		opened, isOpen := s.tables.opened[path]
		if _, foreign := s.foreign(path); foreign || s.tables.left[path] || scopeOf(s.roots, path) != scope || !isOpen && sources[path].Tables == nil {
			continue
		}
		file := opened.File
		if description := sources[path].Tables; description != nil {
			described, err := tables.Described(path, description, func(ctx context.Context) (*tables.File, error) { return s.open(ctx, path) })
			if err != nil {
				return err
			}
			if signatures[path] = described.Signature; isOpen {
				file.Overlaps = described.Overlaps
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
			s.restate(ctx, file, source, stored[file.Path])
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

func (s *scanner) restate(ctx context.Context, file *tables.File, source, stored store.Source) {
	opened, isOpen := s.tables.opened[file.Path]
	n, err := s.batch.Read(file.Path, func(emit func(rdf.Quad) error) error {
		return file.Statements(ctx, func(share float64) { s.progress(int64(share * float64(opened.size))) }, func(q rdf.Quad) error {
			s.statements++
			return emit(q)
		})
	})
	if err != nil { // it was not open, and has changed or gone: whoever looks at it next must read it
		stored.Stamp = ""
		s.note(stored)
		return
	}
	source.Statements, source.Prefixes, source.Tables, source.Digest, source.Warnings = n, file.Prefixes(), file.Describe(), "", nil
	for _, w := range file.Warnings() {
		source.Warnings = append(source.Warnings, store.Warning{Kind: w.Kind, Count: w.Count, First: w.Place(file.Path)})
	}
	s.batch.Restate(source)
	s.report.Read++
	s.report.Statements += n
	if isOpen {
		s.report.warn(source.Warnings)
	} else if at := slices.IndexFunc(s.unchanged, func(u store.Source) bool { return u.Path == file.Path }); at >= 0 {
		s.report.Unchanged--
		s.unchanged = slices.Delete(s.unchanged, at, at+1)
	}
}

// Tables returns the descriptions of the files that were read as tables, and the paths of those that
// seem to hold tables and were not.
func Tables(tx *store.Tx) (files []*tables.File, skipped []string, err error) {
	roots := map[string]store.Root{}
	for _, root := range tx.Roots() {
		roots[root.Path] = root
	}
	for _, source := range tx.Sources("") {
		if root, _ := nearest(roots, source.Path); Skips(roots[root], source) {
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
