package ingest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"sync/atomic"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/watcher"
)

// A job is a file whose stamp has changed.
type job struct {
	watcher.File
	root    store.Root
	options string // the fingerprint of root.Options
}

func (s *scanner) readChanged(ctx context.Context) error {
	fingerprints := map[string]string{}
	for path, root := range s.roots {
		fingerprints[path] = fingerprint(root.Options)
	}
	var jobs []job
	for _, path := range slices.Sorted(maps.Keys(s.found)) {
		root, _ := nearest(s.roots, path)
		j, old := job{s.found[path], s.roots[root], fingerprints[root]}, s.known[path]
		j.Stamp += j.options
		switch {
		case j.root.Options.Tables == store.TablesOn && isCompanion(j):
		case s.Force, !s.isCurrent(j, old), s.Retry && old.Error != "", path == root && old.Format == "" && old.Error == "":
			jobs = append(jobs, j)
			s.total += j.Size
		case old.Error != "":
		case old.Format == "":
			s.report.NotRDF++
		default:
			s.report.Unchanged++
			s.unchanged = append(s.unchanged, old)
		}
	}
	buffer := make([]byte, 64<<10)
	for j, ready := range s.parseAhead(ctx, jobs) {
		if ctx.Err() != nil {
			break
		}
		if s.progress(0); ready != nil {
			s.take(j, ready)
		} else {
			s.read(ctx, j, buffer)
		}
	}
	s.decideRoots()
	s.readTables(ctx, buffer)
	return ctx.Err()
}

// progress reports the files that are done, and so many bytes of the one in hand.
func (s *scanner) progress(inHand int64) {
	if s.Progress != nil {
		s.Progress(s.done+inHand, s.total, s.statements)
	}
}

// fingerprint sums up all that decides, beside a file's bytes, what the file states.
func fingerprint(options store.ReadOptions) string {
	sum := xxhash.New()
	fmt.Fprintf(sum, "%t %t %q", options.Strict, options.SkipBad, options.Base)
	for _, url := range slices.Sorted(maps.Keys(options.Contexts)) {
		content, _ := digest(options.Contexts[url], nil) // the reader reports a context that it cannot open
		fmt.Fprintf(sum, " %q %s", url, content)
	}
	return fmt.Sprintf("/%x", sum.Sum64())
}

func digest(path string, buffer []byte) (string, error) {
	if store.InUse(path) {
		return "", errDatabase(path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := xxhash.New()
	_, err = io.CopyBuffer(sum, struct{ io.Reader }{file}, buffer) // hides WriteTo, which would allocate
	return fmt.Sprintf("%x", sum.Sum64()), err
}

// read puts one file into the batch. A file that was only touched is not parsed, and so does not bring
// back what was deleted through the API.
func (s *scanner) read(ctx context.Context, j job, buffer []byte) {
	source := s.known[j.Path]
	if s.deferTable(j, false) {
		return
	}
	if source.Tables != nil && j.root.Options.Tables != store.TablesOn {
		s.tables.leave(source)
		source = store.Source{}
		s.batch.Restate(store.Source{Path: j.Path})
		s.report.Removed++
	}
	source.Path, source.Stamp, source.Error = j.Path, j.Stamp, ""

	before, _ := os.Stat(j.Path) // if this fails, so does digest
	sum, err := digest(j.Path, buffer)
	if sum += j.options; err == nil && sum == source.Digest && source.Tables == nil && !s.Force {
		s.done += j.Size
		s.report.Unchanged++
		s.unchanged = append(s.unchanged, source)
		s.batch.Note(source)
		return
	}
	if err == nil {
		err = s.parse(ctx, j, &source)
	}
	if errors.Is(err, reader.ErrNotRDF) && s.deferTable(j, true) {
		return
	}
	s.done += j.Size
	switch {
	case err == nil:
		if source.Digest = sum; !unchanged(j.Path, before) {
			source.Stamp, source.Digest = "", "" // the digest may be of other bytes than were parsed
		}
		s.accept(source)
	case errors.Is(err, reader.ErrNotRDF) && source.Format == "" && j.Path != j.root.Path:
		s.report.NotRDF++
		s.note(source)
	default:
		s.tables.brokenRDF(j, err)
		s.fail(source, err)
	}
}

// accept records a file whose statements the batch has just read.
func (s *scanner) accept(source store.Source) {
	s.tables.leave(source)
	source.Tables = nil
	s.report.Read++
	s.known[source.Path] = source
	s.batch.Restate(source)
}

// note records what is known of a file, and keeps its statements.
func (s *scanner) note(source store.Source) {
	s.known[source.Path] = source
	s.batch.Note(source)
}

// fail records why a file cannot be read, and reports that unless it is old news.
func (s *scanner) fail(source store.Source, err error) {
	if source.Error = err.Error(); s.Retry || source.Error != s.known[source.Path].Error {
		s.report.Errors = append(s.report.Errors, err)
	}
	if _, passing := errors.AsType[*fs.PathError](err); passing {
		source.Stamp = "" // the fault is not in the content, so try again next time
	}
	s.note(source)
}

func unchanged(path string, before fs.FileInfo) bool {
	after, err := os.Stat(path)
	return err == nil && before != nil && os.SameFile(before, after) &&
		before.Size() == after.Size() && before.ModTime().Equal(after.ModTime())
}

// parse reads a file's statements into the batch and, if all went well, describes them in source.
func (s *scanner) parse(ctx context.Context, j job, source *store.Source) error {
	var report reader.Report
	var taken atomic.Int64
	opts := ReaderOptions(j.root.Options)
	opts.Progress = taken.Store
	n, err := s.batch.Read(j.Path, func(emit func(rdf.Quad) error) (err error) {
		report, err = reader.ReadFile(ctx, j.Path, opts, func(q rdf.Quad) error {
			if s.statements++; s.statements%(1<<14) == 0 {
				s.progress(min(taken.Load(), j.Size))
			}
			return emit(q)
		})
		return err
	})
	if err == nil {
		s.describe(source, report, n)
	}
	return err
}

// describe notes what the reader said of a file with n statements.
func (s *scanner) describe(source *store.Source, report reader.Report, n int) {
	source.Format = report.Format.String()
	source.Statements, source.Prefixes, source.Warnings = n, report.Prefixes, warnings(report)
	if report.SkippedTotal > 0 {
		source.Warnings = append(source.Warnings,
			store.Warning{Kind: "broken statement left out", Count: report.SkippedTotal, First: report.Skipped[0].Summary()})
	}
	s.report.Add(report, n)
}

// ReaderOptions returns stored options as the reader takes them.
func ReaderOptions(o store.ReadOptions) reader.Options {
	return reader.Options{Strict: o.Strict, SkipBad: o.SkipBad, Base: o.Base, Contexts: o.Contexts}
}
