package keytrail_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

// must returns a value that cannot fail to be made in a sound test.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// mustDo is must for a call that returns only an error.
func mustDo(err error) { must(0, err) }

// openAt opens a database that is checked and closed when the test ends.
func openAt(t testing.TB, location string) *keytrail.DB {
	t.Helper()
	return openWithin(t, location, 0)
}

// openWithin is openAt with a memory limit, which may be far too low to keep.
func openWithin(t testing.TB, location string, limit int64) *keytrail.DB {
	t.Helper()
	db, err := keytrail.OpenUnchecked(t.Context(), location, keytrail.Options{MemoryLimit: limit})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := db.Check(context.Background()); err != nil && !errors.Is(err, keytrail.ErrClosed) {
			t.Errorf("check: %v", err)
		}
		if err := db.Close(); err != nil {
			t.Error(err)
		}
	})
	return db
}

// openFiles returns a new database of the files and folders.
func openFiles(t testing.TB, paths ...string) *keytrail.DB {
	t.Helper()
	db := openAt(t, t.TempDir())
	if report := must(db.Index(t.Context(), keytrail.ReadOptions{}, paths...)); len(report.Errors) > 0 {
		t.Fatal(report.Errors)
	}
	return db
}

// openGraph returns a new database of a graph as graphtest spells it.
func openGraph(t testing.TB, graph string) *keytrail.DB {
	t.Helper()
	db := openAt(t, t.TempDir())
	must(db.Apply(t.Context(), keytrail.Change{Insert: nquads(graph)}))
	return db
}

// nquads writes a graph that graphtest spells.
func nquads(graph string) string { return spellQuads(graphtest.Quads(graph)...) }

func spellQuads(quads ...rdf.Quad) string {
	var text strings.Builder
	for _, q := range quads {
		text.WriteString(q.S.NTriples() + " " + q.P.NTriples() + " " + q.O.NTriples() + " " + q.G.NTriples() + " .\n")
	}
	return text.String()
}

func exported(t testing.TB, db *keytrail.DB) (quads []rdf.Quad) {
	t.Helper()
	var text strings.Builder
	if err := db.Export(t.Context(), &text, keytrail.ExportOptions{}); err != nil {
		t.Fatal(err)
	}
	must(reader.Read(t.Context(), strings.NewReader(text.String()), "export.nq", reader.Options{}, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	}))
	return quads
}

// contents returns the statements as graphtest spells them, sorted.
func contents(t testing.TB, db *keytrail.DB) string {
	t.Helper()
	var all []string
	for _, q := range exported(t, db) {
		all = append(all, strings.TrimSpace(graphtest.Name(q.S)+" "+graphtest.Name(q.P)+" "+graphtest.Name(q.O)+" "+graphtest.Name(q.G)))
	}
	slices.Sort(all)
	return strings.Join(all, ", ")
}

func wantContents(t testing.TB, db *keytrail.DB, want string) {
	t.Helper()
	if got := contents(t, db); got != want {
		t.Fatalf("the database holds %q, want %q", got, want)
	}
}

func writeFile(t testing.TB, path, text string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOneProcessHoldsADatabase(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a db?#%é")
	db := openAt(t, dir)
	must(db.Apply(t.Context(), keytrail.Change{Insert: nquads("x p y")}))
	if _, err := keytrail.Open(t.Context(), dir, keytrail.Options{}); !errors.Is(err, keytrail.ErrLocked) {
		t.Fatalf("a second Open gives %v", err)
	}
	db.Close()
	if _, err := db.Stats(t.Context()); !errors.Is(err, keytrail.ErrClosed) {
		t.Errorf("Stats after Close gives %v", err)
	}
	if _, err := db.Apply(t.Context(), keytrail.Change{}); !errors.Is(err, keytrail.ErrClosed) {
		t.Errorf("Apply after Close gives %v", err)
	}
	wantContents(t, openAt(t, dir), "x p y")
}

func TestBackup(t *testing.T) {
	t.Chdir(t.TempDir())
	db, dir := openGraph(t, "x p y, y p z g"), "copy"
	if err := db.Backup(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	must(db.Apply(t.Context(), keytrail.Change{Insert: nquads("later p y")}))
	if err := db.Backup(t.Context(), dir); !errors.Is(err, keytrail.ErrExists) {
		t.Errorf("a backup over a backup gives %v", err)
	}
	wantContents(t, openAt(t, dir), "x p y, y p z g")
}

func TestExport(t *testing.T) {
	db := openGraph(t, "x p y, x p y g, y p z g")
	for want, opts := range map[string]keytrail.ExportOptions{
		"x p y, x p y g, y p z g": {MediaType: "application/trig"},
		"x p y, y p z":            {MediaType: "text/turtle"},
		"x p y":                   {Graph: new("")},
	} {
		var text strings.Builder
		if err := db.Export(t.Context(), &text, opts); err != nil {
			t.Fatal(err)
		}
		again := openAt(t, t.TempDir())
		must(again.Load(t.Context(), strings.NewReader(text.String()), keytrail.LoadOptions{MediaType: opts.MediaType}))
		wantContents(t, again, want)
	}
	if err := db.Export(t.Context(), nil, keytrail.ExportOptions{Graph: new("x:none")}); !errors.Is(err, keytrail.ErrNotFound) {
		t.Errorf("a graph that is not there gives %v", err)
	}
}
