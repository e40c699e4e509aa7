package keytrail

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/keytrail/keytrail/internal/ingest"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/store"
)

// ReadOptions say how files are read. The zero value accepts what lenient tools accept, with warnings.
type ReadOptions struct {
	// Strict refuses a file for what would otherwise be a warning.
	Strict bool `json:"strict,omitempty"`
	// SkipBad loads the good statements of a broken file, and reports the others.
	SkipBad bool `json:"skip_bad,omitempty"`
	// Base is what relative IRIs resolve against, in the place of the file's own URL.
	Base string `json:"base,omitempty"`
	// Contexts maps the URL of a JSON-LD context to the file that holds it.
	Contexts map[string]string `json:"contexts,omitempty"`
	// Tables says whether a root's CSV files, workbooks, SQLite databases and JSON records are read: "on",
	// "off" or "auto", which is the default. That reads them unless the root holds RDF when it is first
	// given, and leaves a known root as it is.
	Tables string `json:"tables,omitempty"`
}

// stored checks the options, and makes their paths absolute.
func (o ReadOptions) stored() (store.ReadOptions, error) {
	if o.Base != "" && !rdf.IsAbsolute(o.Base) {
		return store.ReadOptions{}, refuse(ErrInvalid, "the base %q is no absolute IRI", o.Base)
	}
	if o.Contexts = maps.Clone(o.Contexts); len(o.Contexts) == 0 {
		o.Contexts = nil
	}
	for url, file := range o.Contexts {
		path, err := existing(file)
		if err != nil {
			return store.ReadOptions{}, err
		}
		o.Contexts[url] = path
	}
	mode := cmp.Or(store.TablesMode(o.Tables), store.TablesAuto)
	if mode != store.TablesAuto && mode != store.TablesOn && mode != store.TablesOff {
		return store.ReadOptions{}, refuse(ErrInvalid, "tables can be auto, on or off, not %q", o.Tables)
	}
	return store.ReadOptions{Strict: o.Strict, SkipBad: o.SkipBad, Base: o.Base, Contexts: o.Contexts, Tables: mode}, nil
}

func existing(path string) (string, error) {
	if _, err := os.Stat(path); err != nil {
		return "", refuse(ErrNotFound, "%w", err)
	}
	if store.InUse(path) {
		return "", refuse(ErrInvalid, "%s is a file of the database itself, and cannot be read as data", path)
	}
	return filepath.Abs(path)
}

// A LoadReport tells what reading some files has done.
type LoadReport struct {
	Read       int `json:"read"`      // files that were parsed
	Unchanged  int `json:"unchanged"` // files that did not need to be
	Removed    int `json:"removed"`   // files that have gone
	NotRDF     int `json:"not_rdf"`   // other files in the folders
	Statements int `json:"statements"`
	// Deleted counts the statements of the unchanged files that have been deleted through the API.
	// [IndexOptions.Force] restores them.
	Deleted int `json:"deleted_statements,omitempty"`
	// Errors has one for each file or folder that could not be read. Nothing of such a file went in,
	// and what it stated before is kept.
	Errors   []string  `json:"errors"`
	Warnings []Warning `json:"warnings"` // one for each kind
	// Skipped names the first thousand of the SkippedTotal statements that SkipBad left out.
	Skipped      []string `json:"skipped"`
	SkippedTotal int      `json:"skipped_total"`
	// SkippedTables names the files of tables that were left out because their root holds RDF: see [ReadOptions.Tables].
	SkippedTables []string `json:"skipped_tables,omitempty"`
	Generation    uint64   `json:"generation"`
}

// A Warning counts the flaws of one kind that were accepted, and shows the first.
type Warning struct {
	Kind  string `json:"kind"`
	Count int    `json:"count"`
	First string `json:"first"`
}

func warningsOf(stored []store.Warning) []Warning {
	warnings := make([]Warning, len(stored))
	for i, w := range stored {
		warnings[i] = Warning(w)
	}
	return warnings
}

func reportOf(r *ingest.Report, generation uint64) *LoadReport {
	report := &LoadReport{
		Read: r.Read, Unchanged: r.Unchanged, Removed: r.Removed, NotRDF: r.NotRDF, Statements: r.Statements,
		Errors: []string{}, Warnings: warningsOf(r.Warnings), Skipped: orEmpty(r.Skipped), SkippedTotal: r.SkippedTotal,
		Deleted: r.Deleted, SkippedTables: r.SkippedTables, Generation: generation,
	}
	for _, err := range r.Errors {
		report.Errors = append(report.Errors, err.Error())
	}
	return report
}

// Index remembers files and folders as roots, with the options to read them by, and brings the database
// in line with them in one change. With no paths it does so for all remembered roots. Unchanged files
// are not parsed again. A file that cannot be read is no error of Index: see [LoadReport.Errors].
func (db *DB) Index(ctx context.Context, opts ReadOptions, paths ...string) (*LoadReport, error) {
	return db.IndexWith(ctx, IndexOptions{ReadOptions: opts}, paths...)
}

// IndexOptions say how files are read, and which of them.
type IndexOptions struct {
	ReadOptions
	// Force parses unchanged files too, which restores what has been deleted of them through the API.
	Force bool `json:"force,omitempty"`
	// Unattended is for a program that indexes the same paths whenever it starts. If a folder without data
	// has taken the place of one of them, as when a disk is not mounted, what that root stated is kept.
	// [LoadReport.Deleted] is not counted.
	Unattended bool `json:"unattended,omitempty"`
}

// IndexWith is [DB.Index] with more options.
func (db *DB) IndexWith(ctx context.Context, opts IndexOptions, paths ...string) (*LoadReport, error) {
	options, err := opts.stored()
	if err != nil {
		return nil, err
	}
	req := ingest.Request{Retry: true, Force: opts.Force, Unattended: opts.Unattended}
	for _, path := range paths {
		if path, err = existing(path); err != nil {
			return nil, err
		}
		req.Add = append(req.Add, store.Root{Path: path, Options: options})
	}
	if len(paths) == 0 {
		if req.Paths, err = db.roots(ctx); err != nil {
			return nil, err
		}
	}
	return db.scan(ctx, req)
}

// Forget drops roots, and the statements that only their files state.
func (db *DB) Forget(ctx context.Context, paths ...string) (*LoadReport, error) {
	roots, err := db.roots(ctx)
	if err != nil {
		return nil, err
	}
	var req ingest.Request
	for _, path := range paths {
		if path, err = filepath.Abs(path); err != nil {
			return nil, err
		}
		if !slices.Contains(roots, path) {
			return nil, refuse(ErrNotFound, "%s is not a root; the roots are %q", path, roots)
		}
		req.Forget = append(req.Forget, path)
	}
	return db.scan(ctx, req)
}

// Watch keeps the database in line with its roots, those added later included, until ctx ends. It
// starts with the changes made while nobody watched. What goes wrong is logged, shown by [DB.Sources]
// and tried again.
func (db *DB) Watch(ctx context.Context) error { return db.engine.Watch(ctx) }

func (db *DB) roots(ctx context.Context) (paths []string, err error) {
	err = db.engine.Store.Glance(ctx, func(tx *store.Tx) error {
		for _, root := range tx.Roots() {
			paths = append(paths, root.Path)
		}
		return tx.Err()
	})
	return paths, err
}

func (db *DB) scan(ctx context.Context, req ingest.Request) (*LoadReport, error) {
	report, generation, err := db.engine.Scan(ctx, req)
	if err != nil {
		return nil, err
	}
	return reportOf(report, generation), nil
}
