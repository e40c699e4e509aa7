package reader

import (
	"path/filepath"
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

func (f Format) String() string {
	return [...]string{"unknown", "N-Triples", "N-Quads", "Turtle", "TriG", "RDF/XML", "JSON-LD", "OWL/XML"}[f]
}

// MediaType returns the registered media type of f, or "".
func (f Format) MediaType() string {
	return [...]string{
		"", "application/n-triples", "application/n-quads", "text/turtle", "application/trig", "application/rdf+xml", "application/ld+json",
		"application/owl+xml",
	}[f]
}

// HasGraphs reports whether f can name graphs.
func (f Format) HasGraphs() bool { return f == NQuads || f == TriG || f == JSONLD }

// lineBased reports whether f has one statement a line and no abbreviations.
func (f Format) lineBased() bool { return f == NTriples || f == NQuads }

// FormatOf returns the format of a media type, which may have parameters, or zero.
func FormatOf(mediaType string) Format {
	mediaType, _, _ = strings.Cut(mediaType, ";")
	switch strings.ToLower(strings.TrimSpace(mediaType)) {
	case "application/n-triples":
		return NTriples
	case "application/n-quads", "text/x-nquads":
		return NQuads
	case "text/turtle", "application/x-turtle", "text/n3":
		return Turtle
	case "application/trig", "application/x-trig":
		return TriG
	case "application/rdf+xml":
		return RDFXML
	case "application/ld+json":
		return JSONLD
	}
	return 0
}

// claimedFormat returns the format that a file's name promises. Extensions that other data uses
// too, such as .xml and .json, promise none.
func claimedFormat(name string) Format {
	switch extension(TrimCompression(name)) {
	case ".nt", ".ntriples":
		return NTriples
	case ".nq", ".nquads":
		return NQuads
	case ".ttl", ".turtle", ".n3":
		return Turtle
	case ".trig":
		return TriG
	case ".rdf", ".rdfs", ".rdfxml", ".owl", ".owx":
		return RDFXML
	case ".jsonld", ".json-ld":
		return JSONLD
	}
	return 0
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
