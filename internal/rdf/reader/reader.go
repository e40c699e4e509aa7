// Package reader streams the statements of RDF files as people publish them: in any of seven
// syntaxes, compressed or archived, in any usual encoding, under any name.
//
// It promises that:
//   - every term emitted is valid UTF-8 and shares no memory with a buffer;
//   - every IRI is absolute and holds no NUL;
//   - a blank node keeps the label that the file gave it, and an anonymous one gets a label that
//     no file can write;
//   - whatever is repaired, doubted or left out is counted in the [Report];
//   - nothing is opened but the file itself and the files of [Options.Contexts].
//
// Statements are emitted as they are read. After an error the caller must discard them.
//
// Bytes pass through four stages: unpacking (unpack.go, compression.go), decoding to UTF-8 (encoding.go, window.go),
// detection (detect.go) and a parser. All parsers make their terms in document.go.
package reader

import (
	"context"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/keytrail/keytrail/internal/rdf"
)

// Options say how to read. The zero value reads leniently and finds the format by itself.
type Options struct {
	// Format, when set, is the only syntax accepted.
	Format Format
	// Charset, when set, names the encoding of a text that has no byte-order mark, whatever it declares.
	Charset string
	// Boundary, when set, says that the input is multipart/form-data, whose parts it divides.
	Boundary string
	// Strict makes errors of the faults that are otherwise accepted with a warning.
	Strict bool
	// SkipBad leaves out each broken statement, whole, and goes on with the next.
	SkipBad bool
	// Base is what relative IRIs resolve against until the file sets a base of its own.
	Base string
	// Contexts maps the URL of a JSON-LD context to the file that holds it.
	Contexts map[string]string
	// Progress, if not nil, hears how many bytes have been taken from the input so far.
	Progress func(bytes int64)
}

// ReadFile emits the statements of a file. Relative IRIs resolve against the file's own URL unless
// opts has a base. An error from emit ends the reading and is returned as it is.
func ReadFile(ctx context.Context, path string, opts Options, emit func(rdf.Quad) error) (Report, error) {
	file, err := os.Open(path)
	if err != nil {
		return Report{}, err
	}
	defer file.Close()
	return ReadOpened(ctx, file, path, opts, emit)
}

// ReadOpened is [ReadFile] for a file that is already open, or in memory.
func ReadOpened(ctx context.Context, file io.Reader, path string, opts Options, emit func(rdf.Quad) error) (_ Report, err error) {
	if opts.Base == "" {
		if opts.Base, err = fileURL(path); err != nil {
			return Report{}, err
		}
	}
	return Read(ctx, file, path, opts, emit)
}

// Read emits the statements of a stream. The name appears in messages, and its extension is a hint
// at the format; standard input is "-". A stream has no URL, so a relative IRI is an error unless there is a base.
func Read(ctx context.Context, r io.Reader, name string, opts Options, emit func(rdf.Quad) error) (Report, error) {
	j := job{ctx: ctx, opts: opts, emit: emit}
	if opts.Base != "" && (!rdf.IsAbsolute(opts.Base) || !utf8.ValidString(opts.Base) || strings.Contains(opts.Base, "\x00")) {
		return Report{}, &SyntaxError{File: name, Message: "the base " + quote(opts.Base) + " is not an absolute IRI"}
	}
	err := j.read(r, name)
	return j.report, err
}

// A job is one call of Read. It holds several documents if it reads an archive.
type job struct {
	ctx    context.Context
	opts   Options
	emit   func(rdf.Quad) error
	report Report

	packed, unpacked int64 // bytes taken from the input, and bytes that they have expanded to
	members          int   // archive members opened so far
}

// fileURL names a file as it would be named unpacked, so that compressing it changes no IRI.
func fileURL(path string) (string, error) {
	abs, err := filepath.Abs(TrimCompression(path))
	if err != nil {
		return "", err
	}
	u := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(abs), "/")}
	return u.String(), nil
}
