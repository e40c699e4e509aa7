package reader

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
)

// A Format is an RDF syntax. The zero Format is none in particular.
type Format uint8

// The formats.
const (
	NTriples Format = iota + 1
	NQuads
	Turtle
	TriG
	RDFXML
	JSONLD
	OWLXML // no syntax of RDF, but one that maps to it
)

// A spelling is a format's name, its media types with the registered one first, and the extensions that
// promise it. Those that other data uses too, such as .xml and .json, promise none.
type spelling struct {
	name                   string
	mediaTypes, extensions []string
}

var formats = []spelling{
	{name: "unknown"},
	NTriples: {"N-Triples", []string{"application/n-triples"}, []string{".nt", ".ntriples"}},
	NQuads:   {"N-Quads", []string{"application/n-quads", "text/x-nquads"}, []string{".nq", ".nquads"}},
	Turtle:   {"Turtle", []string{"text/turtle", "application/x-turtle", "text/n3"}, []string{".ttl", ".turtle", ".n3"}},
	TriG:     {"TriG", []string{"application/trig", "application/x-trig"}, []string{".trig"}},
	RDFXML:   {"RDF/XML", []string{"application/rdf+xml"}, []string{".rdf", ".rdfs", ".rdfxml", ".owl", ".owx"}},
	JSONLD:   {"JSON-LD", []string{"application/ld+json"}, []string{".jsonld", ".json-ld"}},
	OWLXML:   {name: "OWL/XML"}, // known only by its root element
}

func (f Format) String() string { return formats[f].name }

// MediaType returns the registered media type of f, or "".
func (f Format) MediaType() string { return cmp.Or(formats[f].mediaTypes...) }

// HasGraphs reports whether f can name graphs.
func (f Format) HasGraphs() bool { return f == NQuads || f == TriG || f == JSONLD }

// lineBased reports whether f has one statement a line and no abbreviations.
func (f Format) lineBased() bool { return f == NTriples || f == NQuads }

// FormatOf returns the format of a media type, which may have parameters, or zero.
func FormatOf(mediaType string) Format {
	mediaType, _, _ = strings.Cut(mediaType, ";")
	mediaType = strings.ToLower(strings.TrimSpace(mediaType))
	return Format(max(0, slices.IndexFunc(formats, func(s spelling) bool { return slices.Contains(s.mediaTypes, mediaType) })))
}

// claimedFormat returns the format that a file's name promises, or zero.
func claimedFormat(name string) Format {
	ending := extension(TrimCompression(name))
	return Format(max(0, slices.IndexFunc(formats, func(s spelling) bool { return slices.Contains(s.extensions, ending) })))
}

// borrowsTurtle reports whether a name is that of a query or a schema, which open with Turtle's directives.
func borrowsTurtle(name string) bool {
	switch extension(name) {
	case ".rq", ".ru", ".sparql", ".shex", ".shaclc", ".rules":
		return true
	}
	return false
}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

// TrimCompression returns the name that a compressed file has once unpacked.
func TrimCompression(name string) string {
	switch extension(name) {
	case ".gz", ".gzip", ".bz2", ".zst", ".zstd", ".xz", ".lz4", ".7z":
		return TrimCompression(strings.TrimSuffix(name, filepath.Ext(name)))
	}
	return name
}
