package tables

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	rdfreader "github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/spill"
)

// The formats.
const (
	formatCSV      = "CSV"
	formatWorkbook = "Excel"
	formatSQLite   = "SQLite"
	formatJSON     = "JSON"
)

// ErrNotTable says that a file holds no table, and was not meant to.
var ErrNotTable = errors.New("it holds no table")

// A File is the tables of one file.
type File struct {
	Path string `json:"-"`
	// Base is the IRI of its folder, to which [Connect] adds the names of tables.
	Base   string   `json:"base"`
	Format string   `json:"format"`
	Tables []*Table `json:"tables"`
	// Several says that the file has names for its tables, and does not lend them its own.
	Several bool `json:"several,omitempty"`
	// Digest sums up the tables, whatever the order of their rows.
	Digest uint64 `json:"digest"`

	// The rest is set by [Connect]. Signature changes whenever the file's statements do.
	Signature uint64             `json:"signature"`
	Overlaps  map[uint64]overlap `json:"overlaps,omitempty"` // by the digest of the columns that were compared

	// Parts is for the caller, who may keep sums of the statements here.
	Parts []uint64 `json:"parts,omitempty"`

	reopen  func(context.Context) (*File, error) // nil once the cells are at hand
	failure error
}

// Options say how a file is read.
type Options struct {
	Base    string         // as [File.Base]
	Package *Package       // the descriptor beside the file, or nil
	Memory  *spill.Account // of the cells, or nil for the heap
	// Named says that the user named this very file, so that it is read as CSV if it is called .txt or .dat.
	Named bool
}

// Format returns the format that a file has if it holds tables, or "". Unless the name says, it reads the
// first few bytes.
func Format(path string, named bool) string {
	switch format := formatByName(path); {
	case format != "" && format != formatSQLite:
		return format
	case isSQLite(firstBytes(path)):
		return formatSQLite
	case named && slices.Contains([]string{".txt", ".dat"}, extension(path)):
		return formatCSV
	}
	return ""
}

// Seems reports whether a file is likely to hold tables. It opens no file that its name does not speak for.
func Seems(path string) bool {
	if extension(path) == ".json" {
		return bytes.HasPrefix(bytes.Join(bytes.Fields(firstBytes(path)), nil), []byte("[{"))
	}
	return formatByName(path) != "" && Format(path, false) != ""
}

func extension(path string) string {
	return strings.ToLower(filepath.Ext(rdfreader.TrimCompression(path)))
}

func formatByName(path string) string {
	switch extension(path) {
	case ".csv", ".tsv", ".tab", ".psv":
		return formatCSV
	case ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods":
		return formatWorkbook
	case ".json", ".jsonl", ".ndjson":
		return formatJSON
	case ".sqlite", ".sqlite3", ".db", ".db3":
		return formatSQLite
	}
	return ""
}

// IsBinary reports whether a file is a workbook or a database, which no RDF syntax can be mistaken for.
// It opens no file that neither its name nor the format that it had before speaks for.
func IsBinary(path, before string) bool {
	format := formatByName(path)
	return format == formatWorkbook || (format == formatSQLite || before == formatSQLite) && isSQLite(firstBytes(path))
}

// headSize is how many bytes tell what a file is.
const headSize = 100

func readHead(path string, size int64) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, size))
}

func firstBytes(path string) []byte {
	head, _ := readHead(path, headSize) // whoever reads the file reports why it cannot be read
	return head
}

// A reader fills a file with tables whose cells are as they were written.
type reader struct {
	*File
	ctx        context.Context
	memory     *memory
	descriptor *Package // or nil
}

// Open reads a file's tables, and decides their types and keys.
func Open(ctx context.Context, path string, opts Options) (*File, error) {
	f := &File{Path: path, Base: opts.Base, Format: Format(path, opts.Named)}
	r := &reader{File: f, ctx: ctx, memory: &memory{account: opts.Memory}, descriptor: opts.Package}
	err := r.read()
	for i := 0; err == nil && i < len(f.Tables); i++ {
		err = r.finish(f.Tables[i])
	}
	if _, hasPath := errors.AsType[*fs.PathError](err); hasPath {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	description, err := json.Marshal(f.Tables)
	f.Digest = xxhash.Sum64(description)
	return f, err
}

func (r *reader) read() error {
	if r.Format == "" {
		return ErrNotTable
	}
	head, err := readHead(r.Path, headSize)
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(head, []byte("version https://git-lfs")):
		return errors.New(`this is a Git LFS pointer, not the data; run "git lfs pull"`)
	case r.Format == formatSQLite:
		return r.readSQLite(head)
	case r.Format == formatJSON:
		return r.readJSON()
	case r.Format == formatWorkbook, bytes.HasPrefix(head, []byte(zipMagic)):
		r.Format = formatWorkbook
		return r.readWorkbook(head)
	}
	return r.readCSV()
}

// stem returns the file's name without its extension.
func (f *File) stem() string {
	name := rdfreader.TrimCompression(filepath.Base(f.Path))
	return cleanText(strings.TrimSuffix(name, filepath.Ext(name)))
}

func (r *reader) newTable(name string, d dialect) *Table {
	return &Table{Name: name, file: r.File, body: &body{memory: r.memory, dialect: d, indexes: map[string]*index{}}}
}

func (r *reader) add(t *Table) error {
	if r.Tables = append(r.Tables, t); len(r.Tables) > maxTables {
		return errTables
	}
	return nil
}

func (r *reader) finish(t *Table) error {
	described := r.resource(t.Name)
	t.Encoding, t.Dialect = described.Encoding, described.Dialect
	if err := t.decideTypes(r.ctx, &described.parsed); err != nil {
		return err
	}
	t.adopt(&described.parsed)
	t.identify(r.ctx)
	return r.ctx.Err()
}

// Warnings returns those of all tables.
func (f *File) Warnings() (all []Warning) {
	for _, t := range f.Tables {
		all = slices.Concat(all, t.Warnings, t.Unlinked)
	}
	return all
}

// Describe returns the file without its cells, as JSON.
func (f *File) Describe() []byte {
	description, _ := json.Marshal(f) // which holds nothing that JSON cannot
	return description
}

// Described returns the file that [File.Describe] described. Should its cells be needed, reopen gives them.
func Described(path string, description []byte, reopen func(context.Context) (*File, error)) (*File, error) {
	f := &File{Path: path, reopen: reopen}
	if err := json.Unmarshal(description, f); err != nil {
		return nil, fmt.Errorf("the stored description of %s: %w", path, err)
	}
	for _, t := range f.Tables {
		t.file = f
	}
	return f, nil
}

// load gives a description its cells.
func (f *File) load(ctx context.Context) error {
	if f.reopen == nil {
		return f.failure
	}
	again, err := f.reopen(ctx)
	if f.reopen = nil; err == nil && again.Digest != f.Digest {
		err = fmt.Errorf("%s: it has changed meanwhile", f.Path)
	}
	if f.failure = err; err != nil {
		return err
	}
	for i, t := range f.Tables {
		read := again.Tables[i]
		for j, c := range t.Columns {
			*c = *read.Columns[j]
		}
		if t.body = read.body; t.parent != nil {
			t.parent = f.Tables[slices.Index(again.Tables, t.parent)]
		}
	}
	return nil
}
