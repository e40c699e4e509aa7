package ingest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/tables"
)

// With thousands of small files, most of the time goes to opening and parsing them. So they are parsed ahead,
// on all cores, while the batch still takes them one by one and in order. These bound the memory of that.
const (
	filesAhead     = 16
	maxAheadFile   = 64 << 10  // bytes as stored
	maxAheadParsed = 512 << 10 // bytes of its quads
)

// A parsed is a small file of RDF that has been read without an error.
type parsed struct {
	digest string
	quads  []rdf.Quad
	report reader.Report
}

// parseAhead yields the jobs in order, each with its file parsed, or with nil if it is to be read in the usual
// way. That is so for all but plain, sound, changed RDF, so that errors and tables are dealt with in one place.
func (s *scanner) parseAhead(ctx context.Context, jobs []job) iter.Seq2[job, *parsed] {
	return func(yield func(job, *parsed) bool) {
		var ahead []chan *parsed
		for i, j := range jobs {
			for _, next := range jobs[i+len(ahead) : min(i+filesAhead, len(jobs))] {
				result, old := make(chan *parsed, 1), s.known[next.Path]
				if ahead = append(ahead, result); next.Size > maxAheadFile || old.Tables != nil || isCompanion(next) {
					close(result)
				} else {
					go func() { result <- parseSmall(ctx, next, old.Digest) }()
				}
			}
			if !yield(j, <-ahead[0]) {
				return
			}
			ahead = ahead[1:]
		}
	}
}

func parseSmall(ctx context.Context, j job, oldDigest string) *parsed {
	defer func() { _ = recover() }() // the usual way meets the same panic, where its caller can recover
	if store.InUse(j.Path) || tables.Seems(j.Path) {
		return nil
	}
	text, err := os.ReadFile(j.Path)
	p, size := &parsed{digest: fmt.Sprintf("%x", xxhash.Sum64(text)) + j.options}, 0
	if err != nil || p.digest == oldDigest || !utf8.Valid(text) { // a packed file may need much memory to unpack
		return nil
	}
	p.report, err = reader.ReadOpened(ctx, bytes.NewReader(text), j.Path, ReaderOptions(j.root.Options), func(q rdf.Quad) error {
		if size += 64 + len(q.S) + len(q.P) + len(q.O) + len(q.G); size > maxAheadParsed {
			return errors.ErrUnsupported
		}
		p.quads = append(p.quads, q)
		return nil
	})
	if err != nil {
		return nil
	}
	return p
}

// take puts a parsed file into the batch.
func (s *scanner) take(j job, p *parsed) {
	n, _ := s.batch.Read(j.Path, func(emit func(rdf.Quad) error) error {
		for _, q := range p.quads {
			_ = emit(q) // a batch refuses none
		}
		return nil
	})
	s.statements, s.done = s.statements+int64(len(p.quads)), s.done+j.Size
	source := s.known[j.Path]
	source.Path, source.Stamp, source.Digest, source.Error = j.Path, j.Stamp, p.digest, ""
	s.describe(&source, p.report, n)
	s.accept(source)
}
