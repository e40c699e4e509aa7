package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/keytrail/keytrail"
)

// readFlags say how files are read.
type readFlags struct {
	keytrail.ReadOptions
	tables   *choice
	contexts []string
}

func addReadFlags(cmd *cobra.Command) *readFlags {
	r, flags := new(readFlags), cmd.Flags()
	flags.BoolVar(&r.Strict, "strict", false, "refuse a file for what would otherwise be a warning")
	flags.BoolVar(&r.SkipBad, "skip-bad", false, "load the good statements of a broken file")
	flags.Var((*iri)(&r.Base), "base", "the `IRI` that relative IRIs resolve against, in the place of the file's")
	r.tables = addChoice(cmd, flags, "tables", "whether to read CSV, Excel, SQLite and JSON records, which auto does unless a new root holds RDF", "auto", "on", "off")
	flags.StringArrayVar(&r.contexts, "context", nil, "the local copy of a JSON-LD context, as `URL=FILE`; may be repeated")
	return r
}

func (r *readFlags) options() (_ keytrail.ReadOptions, err error) {
	options := r.ReadOptions
	options.Tables, options.Contexts = r.tables.value, map[string]string{}
	for _, pair := range r.contexts {
		at := strings.LastIndexByte(pair, '=') // a URL is likelier than a file name to hold another
		if at < 1 {
			return options, misuse("--context takes URL=FILE, not %q", pair)
		}
		if options.Contexts[pair[:at]], _, err = locate(pair[at+1:]); err != nil {
			return options, err
		}
	}
	return options, nil
}

// locate returns the absolute path of a file that exists, since the holder has its own working directory.
func locate(path string) (string, os.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w", path, errors.Unwrap(err))
	}
	if path, err = filepath.Abs(path); err == nil && !utf8.ValidString(path) {
		err = fmt.Errorf("%q: the path is not UTF-8; rename it, or name a folder above it", path)
	}
	return path, info, err
}

// sortPaths tells what can be a root from what can be read only once.
func sortPaths(args []string) (paths, pipes []string, err error) {
	for _, arg := range args {
		if arg == "-" || arg == "/dev/stdin" || strings.HasPrefix(arg, "/dev/fd/") {
			pipes = append(pipes, arg)
			continue
		}
		switch path, info, err := locate(arg); {
		case err != nil:
			return nil, nil, err
		case info.Mode()&os.ModeNamedPipe != 0:
			pipes = append(pipes, arg)
		default:
			paths = append(paths, path)
		}
	}
	return paths, pipes, nil
}

// spool copies a pipe to a nameless file, so that the database is not held while the pipe's writer,
// which may be another keytrail, takes its time.
func spool(ctx context.Context, name string) (*os.File, error) {
	file, err := os.CreateTemp("", "keytrail")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // Windows refuses while it is open, and leaves that to discard
	if err = copyInput(ctx, file, name); err == nil {
		_, err = file.Seek(0, io.SeekStart)
	}
	if err != nil {
		discard(file)
		return nil, err
	}
	return file, nil
}

func discard(spooled *os.File) {
	_ = spooled.Close() // a request may have closed it
	_ = os.Remove(spooled.Name())
}

// copyInput copies a file, or standard input for "-". It heeds Ctrl-C, which a read of a pipe does not.
func copyInput(ctx context.Context, to io.Writer, name string) error {
	done := make(chan error, 1)
	go func() {
		from, err := os.Stdin, error(nil)
		if name != "-" {
			from, err = os.Open(name)
		}
		if err == nil {
			defer from.Close()
			_, err = io.Copy(to, from)
		}
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
