// Package w3c reads the manifests of the W3C test suites and compares graphs as those suites do.
// Only tests import it.
package w3c

import (
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
)

// Namespaces of the manifests.
const (
	MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
	QT = "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"
	UT = "http://www.w3.org/2009/sparql/tests/test-update#"
	RS = "http://www.w3.org/2001/sw/DataAccess/tests/result-set#"
)

// A Document is a small RDF file, such as a manifest or a result set, held for look-ups.
type Document struct {
	Quads     []rdf.Quad
	bySubject map[rdf.Term][]rdf.Quad
}

// Load reads a file. Its relative IRIs become file URLs, which [Path] turns back into paths.
func Load(t testing.TB, path string) *Document {
	t.Helper()
	d := &Document{bySubject: map[rdf.Term][]rdf.Quad{}}
	_, err := reader.ReadFile(t.Context(), path, reader.Options{}, func(q rdf.Quad) error {
		d.Quads = append(d.Quads, q)
		d.bySubject[q.S] = append(d.bySubject[q.S], q)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// Objects returns the values of a property, in the file's order.
func (d *Document) Objects(subject, predicate rdf.Term) []rdf.Term {
	var objects []rdf.Term
	for _, q := range d.bySubject[subject] {
		if q.P == predicate {
			objects = append(objects, q.O)
		}
	}
	return objects
}

// Object returns the first value of a property, or "".
func (d *Document) Object(subject, predicate rdf.Term) rdf.Term {
	if objects := d.Objects(subject, predicate); len(objects) > 0 {
		return objects[0]
	}
	return ""
}

// Subjects returns the subjects that have this value for a property.
func (d *Document) Subjects(predicate, object rdf.Term) []rdf.Term {
	var subjects []rdf.Term
	for _, q := range d.Quads {
		if q.P == predicate && q.O == object {
			subjects = append(subjects, q.S)
		}
	}
	return subjects
}

// List returns the items of an RDF list.
func (d *Document) List(head rdf.Term) []rdf.Term {
	var items []rdf.Term
	for ; head != "" && head != rdf.Nil && len(items) < len(d.Quads); head = d.Object(head, rdf.Rest) {
		items = append(items, d.Object(head, rdf.First))
	}
	return items
}

// An Entry is one test of a manifest.
type Entry struct {
	Manifest       *Document // for the properties of Action and Result, where those are blank nodes
	ID             rdf.Term
	Name           string // the fragment of ID
	Type           string // the fragment of its class, such as "TestTurtleEval"
	Action, Result rdf.Term
	Folder         string // the manifest's
	Base           string // the URL at which the manifest assumes its folder to be, or ""
}

// Entries returns the tests that a manifest lists, and those of the manifests that it includes.
func Entries(t testing.TB, path string) []Entry {
	t.Helper()
	d := Load(t, path)
	var entries []Entry
	for _, manifest := range d.Subjects(rdf.Type, MF+"Manifest") {
		for _, id := range d.List(d.Object(manifest, MF+"entries")) {
			entries = append(entries, Entry{
				Manifest: d, ID: id, Name: fragment(id), Type: fragment(d.Object(id, rdf.Type)),
				Action: d.Object(id, MF+"action"), Result: d.Object(id, MF+"result"),
				Folder: filepath.Dir(path), Base: string(d.Object(manifest, MF+"assumedTestBase")),
			})
		}
		for _, included := range d.List(d.Object(manifest, MF+"include")) {
			entries = append(entries, Entries(t, Path(included))...)
		}
	}
	return entries
}

func fragment(iri rdf.Term) string { return string(iri[strings.LastIndexAny(string(iri), "#/")+1:]) }

// Path returns the path that a file URL names, or "" for any other term.
func Path(iri rdf.Term) string {
	u, err := url.Parse(string(iri))
	if err != nil || u.Scheme != "file" {
		return ""
	}
	return filepath.FromSlash(u.Path)
}
