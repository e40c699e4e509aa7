package reader_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/rdf/writer"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/w3c"
)

func readFile(t testing.TB, path string, opts reader.Options) (quads []rdf.Quad, report reader.Report, err error) {
	report, err = reader.ReadFile(t.Context(), path, opts, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	})
	return quads, report, err
}

// The manifests of RDF 1.2 include those of RDF 1.1.
func TestW3CSuites(t *testing.T) {
	for suite, size := range map[string]int{
		"rdf-n-triples": 140, "rdf-n-quads": 155, "rdf-turtle": 416, "rdf-trig": 416, "rdf-xml": 197,
	} {
		t.Run(suite, func(t *testing.T) {
			entries := w3c.Entries(t, fixture.Shared(t, "w3c", "rdf", "rdf12", suite, "manifest.ttl"))
			if t.Logf("%d tests", len(entries)); len(entries) < size {
				t.Errorf("the manifest gave %d tests, want %d", len(entries), size)
			}
			for _, e := range entries {
				t.Run(e.Name, func(t *testing.T) { runEntry(t, e) })
			}
		})
	}
}

func runEntry(t *testing.T, e w3c.Entry) {
	path := w3c.Path(e.Action)
	var base string
	if e.Base != "" {
		base = e.Base + filepath.ToSlash(strings.TrimPrefix(path, e.Folder))[1:]
	}
	got, _, err := readFile(t, path, reader.Options{Strict: true, Base: base})
	if strings.Contains(e.Type, "Negative") {
		if syntax := new(reader.SyntaxError); !errors.As(err, &syntax) || syntax.Line == 0 {
			t.Fatalf("got %v, want a syntax error with a place", err)
		}
		return
	}
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(e.Type, "C14N") {
		var written strings.Builder
		out := writer.New(&written, writer.NQuadsType, nil)
		for _, q := range got {
			err = errors.Join(err, out.Write(q))
		}
		want, readErr := os.ReadFile(w3c.Path(e.Result))
		if err = errors.Join(err, readErr, out.Close()); err != nil || written.String() != string(want) {
			t.Errorf("got %q, %v\nwant %q", written.String(), err, want)
		}
	}
	if e.Result != "" {
		if want := w3c.Load(t, w3c.Path(e.Result)).Quads; !w3c.Isomorphic(got, want) {
			t.Errorf("got %q\nwant %q", got, want)
		}
	}
	lenient, _, err := readFile(t, path, reader.Options{SkipBad: true, Base: base})
	if err != nil || !w3c.Isomorphic(got, lenient) {
		t.Errorf("a lenient reading gave %q, %v\nwant %q", lenient, err, got)
	}
}
