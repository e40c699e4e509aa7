package ingest

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/tables"
)

// Files of tables are read after all others, since whether a new root's tables are wanted depends on
// whether it holds RDF. And they are stated last of all (links.go), since their links depend on each other.

// A tableScan is what a scan knows of tables.
type tableScan struct {
	account  *spill.Account
	deferred []job
	holdsRDF map[string]bool        // the roots with a file that is meant to be RDF, but broken
	packages map[string]*descriptor // by folder
	opened   map[string]openedFile
	left     map[string]bool // the sources that have gone, or are tables no more
}

type openedFile struct {
	*tables.File
	size int64
}

func newTableScan(memory *spill.Limit) tableScan {
	return tableScan{
		account: memory.Open(), holdsRDF: map[string]bool{}, packages: map[string]*descriptor{},
		opened: map[string]openedFile{}, left: map[string]bool{},
	}
}

func (t *tableScan) leave(source store.Source) {
	if source.Tables != nil {
		t.left[source.Path] = true
	}
}

func (t *tableScan) brokenRDF(j job, err error) {
	if _, broken := errors.AsType[*reader.SyntaxError](err); broken && tables.Format(j.Path, false) == "" {
		t.holdsRDF[j.root.Path] = true
	}
}

// Watched returns the paths to watch for a root. A file of tables also depends on files beside it.
func Watched(root store.Root) []string {
	if root.Options.Tables != store.TablesOn || root.Identity != "" {
		return []string{root.Path}
	}
	return []string{root.Path, tables.LogOf(root.Path), filepath.Join(filepath.Dir(root.Path), tables.PackageName)}
}

// describedBy returns the database of a journal, or the folder of a descriptor.
func describedBy(path string) (string, bool) {
	if filepath.Base(path) == tables.PackageName {
		return filepath.Dir(path), true
	}
	return tables.DatabaseOf(path)
}

// isCompanion reports whether a file is no source, but tells of others.
func isCompanion(j job) bool {
	described, ok := describedBy(j.Path)
	if !ok || j.Path == j.root.Path {
		return false
	}
	_, err := os.Stat(described)
	return err == nil
}

// afterStamp parts a file's own stamp from that of its companions.
const afterStamp = "|"

// isCurrent reports whether a source was last looked at as it is now, and for the same purpose.
func (s *scanner) isCurrent(j job, old store.Source) bool {
	was, is := rootOf(s.stored, j.Path).Options.Tables == store.TablesOn, j.root.Options.Tables == store.TablesOn
	if isRDF := old.Format != "" && old.Tables == nil; !isRDF && (was != is || j.root.Options.Tables == store.TablesAuto) {
		return false
	}
	if own, companions, ok := strings.Cut(old.Stamp, afterStamp); ok {
		journal, _ := tables.JournalStamp(j.Path)
		return own == j.Stamp && companions == s.descriptorOf(j.Path).digest+journal
	}
	return old.Stamp == j.Stamp
}

// deferTable keeps a file for readTables if it may hold tables. One that could be RDF under a table's
// name must first have proved not to be.
func (s *scanner) deferTable(j job, notRDF bool) bool {
	if mode := j.root.Options.Tables; mode != store.TablesOn && mode != store.TablesAuto || store.InUse(j.Path) {
		return false
	}
	if !isCompanion(j) && !tables.IsBinary(j.Path, s.known[j.Path].Format) && (!notRDF || tables.Format(j.Path, j.Path == j.root.Path) == "") {
		return false
	}
	s.tables.deferred = append(s.tables.deferred, j)
	return true
}

// decideRoots settles whether the tables of new roots are read, once their RDF is.
func (s *scanner) decideRoots() {
	for path := range s.found {
		if source := s.known[path]; source.Format != "" && source.Tables == nil {
			s.tables.holdsRDF[rootOf(s.roots, path).Path] = true
		}
	}
	for path, root := range s.roots {
		if root.Options.Tables == store.TablesAuto {
			if root.Options.Tables = store.TablesOn; s.tables.holdsRDF[path] {
				root.Options.Tables = store.TablesSkipped
			}
			s.roots[path] = root
		}
	}
}

// readTables opens the deferred files. Those of a root that has turned out to hold RDF are files like any other.
func (s *scanner) readTables(ctx context.Context, buffer []byte) {
	for _, j := range s.tables.deferred {
		switch j.root = s.roots[j.root.Path]; {
		case ctx.Err() != nil:
			return
		case j.root.Options.Tables != store.TablesOn:
			s.read(ctx, j, buffer)
		case isCompanion(j):
			s.done += j.Size
		default:
			s.progress(0)
			s.openTables(ctx, j)
		}
	}
	for path := range s.found {
		if root := rootOf(s.roots, path); s.Retry && root.Options.Tables != store.TablesOff && skips(root, s.known[path]) {
			s.report.SkippedTables = append(s.report.SkippedTables, path)
		}
	}
	slices.Sort(s.report.SkippedTables)
}

// skips reports whether a source seems to hold tables, which its root does not read.
func skips(root store.Root, source store.Source) bool {
	return root.Options.Tables != store.TablesOn && source.Format == "" && !store.InUse(source.Path) && tables.Seems(source.Path)
}

func (s *scanner) openTables(ctx context.Context, j job) {
	source := s.known[j.Path]
	journal, settled := tables.JournalStamp(j.Path)
	source.Path, source.Stamp, source.Error = j.Path, j.Stamp+afterStamp+s.descriptorOf(j.Path).digest+journal, ""
	before, _ := os.Stat(j.Path) // if this fails, so does open
	file, err := s.open(ctx, j.Path)
	if !settled || !unchanged(j.Path, before) {
		source.Stamp = ""
	}
	if err == nil && j.root.Options.Strict && len(file.Warnings()) > 0 {
		w := file.Warnings()[0]
		err = fmt.Errorf("%s: %s; without --strict this is a warning", w.Place(j.Path), w.Kind)
	}
	switch {
	case err == nil:
		source.Format = file.Format
		s.known[j.Path], s.tables.opened[j.Path] = source, openedFile{file, j.Size}
		return
	case errors.Is(err, tables.ErrNotTable) && source.Format == "" && j.Path != j.root.Path:
		s.report.NotRDF++
		s.note(source)
	default:
		s.fail(source, err)
	}
	s.done += j.Size
}

// open reads a file of tables by the options of its root.
func (s *scanner) open(ctx context.Context, path string) (*tables.File, error) {
	if store.InUse(path) {
		return nil, errDatabase(path)
	}
	described := s.descriptorOf(path)
	if described.err != nil {
		return nil, fmt.Errorf("%s is not read until its descriptor can be: %w", path, described.err)
	}
	_, named := s.roots[path]
	return tables.Open(ctx, path, tables.Options{Base: s.baseOf(path), Package: described.Package, Named: named, Memory: s.tables.account})
}

// scopeOf returns the folder within which a file's tables link to others: its root, or the folder of a
// root that is a file. So the files that a shell's *.csv names belong together.
func scopeOf(roots map[string]store.Root, path string) string {
	if root, ok := nearest(roots, path); ok && root != path {
		return root
	}
	return filepath.Dir(path)
}

// baseOf returns the IRI of a file's folder.
func (s *scanner) baseOf(path string) string {
	base, folder := rootOf(s.roots, path).Options.Base, filepath.Dir(path)
	if base == "" {
		folder = "/" + strings.Trim(filepath.ToSlash(folder), "/") + "/"
		return (&url.URL{Scheme: "file", Path: folder}).String()
	}
	if base = strings.TrimSuffix(base, "#"); !strings.HasSuffix(base, "/") && !strings.HasSuffix(base, ":") {
		base += "/"
	}
	if below, err := filepath.Rel(scopeOf(s.roots, path), folder); err == nil && below != "." {
		base += (&url.URL{Path: filepath.ToSlash(below)}).EscapedPath() + "/"
	}
	return base
}

// A descriptor is a folder's datapackage.json. The zero descriptor is none.
type descriptor struct {
	*tables.Package
	digest string
	err    error
}

// descriptorOf returns the nearest descriptor above a file, within its scope.
func (s *scanner) descriptorOf(path string) *descriptor {
	for folder, scope := filepath.Dir(path), scopeOf(s.roots, path); ; folder = filepath.Dir(folder) {
		if s.tables.packages[folder] == nil {
			s.tables.packages[folder] = readDescriptor(filepath.Join(folder, tables.PackageName))
		}
		if d := s.tables.packages[folder]; d.digest != "" || folder == scope {
			return d
		}
	}
}

func readDescriptor(path string) *descriptor {
	// A shell has emptied the file into which "keytrail tables --datapackage" is about to write.
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && (info.Size() == 0 || !info.Mode().IsRegular()) {
		return new(descriptor)
	}
	d, sum := new(descriptor), xxhash.New()
	d.Package, d.err = tables.ReadPackage(path, func(path string) ([]byte, error) {
		if store.InUse(path) {
			return nil, errDatabase(path)
		}
		text, err := os.ReadFile(path)
		_, _ = sum.Write(text) // which never fails
		return text, err
	})
	d.digest = fmt.Sprintf("%x", sum.Sum64())
	return d
}
