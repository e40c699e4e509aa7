package rdf

import (
	"bytes"
	"strings"
)

// IsAbsolute reports whether iri begins with a scheme.
func IsAbsolute(iri string) bool { return schemeLen(iri) > 0 }

// Resolve resolves a reference against an absolute base, as section 5.2 of RFC 3986 does. An
// absolute reference comes back as it is, for RDF compares IRIs by spelling; so does any reference
// when the base is empty.
//
// Package net/url would not do: it escapes what is not ASCII, drops an empty fragment, and refuses
// IRIs that published data holds.
func Resolve(base, ref string) string {
	if base == "" || IsAbsolute(ref) {
		return ref
	}
	n := schemeLen(base)
	scheme, b, r := base[:n], splitReference(base[n:]), splitReference(ref)
	switch {
	case r.authority != "":
		b.authority, b.path, b.query = r.authority, removeDotSegments(r.path), r.query
	case strings.HasPrefix(r.path, "/"):
		b.path, b.query = removeDotSegments(r.path), r.query
	case r.path != "":
		b.path, b.query = removeDotSegments(b.directory()+r.path), r.query
	case r.query != "":
		b.query = r.query
	}
	return scheme + b.authority + b.path + b.query + r.fragment
}

// schemeLen returns the length of the scheme and its colon, or 0.
func schemeLen(iri string) int {
	for i := range len(iri) {
		switch c := iri[i]; {
		case 'a' <= c|0x20 && c|0x20 <= 'z':
		case i == 0:
			return 0
		case c == ':':
			return i + 1
		case (c < '0' || c > '9') && c != '+' && c != '-' && c != '.':
			return 0
		}
	}
	return 0
}

// A reference is what follows the scheme. Each part keeps its delimiter, which tells an empty part
// from a missing one.
type reference struct{ authority, path, query, fragment string }

func splitReference(s string) (r reference) {
	s, r.fragment = cutBefore(s, 0, '#')
	r.path, r.query = cutBefore(s, 0, '?')
	if strings.HasPrefix(r.path, "//") {
		r.authority, r.path = cutBefore(r.path, 2, '/')
	}
	return r
}

func (r reference) directory() string {
	if r.authority != "" && r.path == "" {
		return "/"
	}
	return r.path[:strings.LastIndexByte(r.path, '/')+1]
}

// cutBefore cuts s before the first c at or after from.
func cutBefore(s string, from int, c byte) (head, tail string) {
	if i := strings.IndexByte(s[from:], c); i >= 0 {
		return s[:from+i], s[from+i:]
	}
	return s, ""
}

func removeDotSegments(path string) string {
	if !strings.HasPrefix(path, ".") && !strings.Contains(path, "/.") {
		return path
	}
	out := make([]byte, 0, len(path))
	for path != "" {
		var segment string
		switch segment, path = cutBefore(path, 1, '/'); segment {
		case ".", "..":
			path = strings.TrimPrefix(path, "/")
		case "/..":
			out = out[:max(0, bytes.LastIndexByte(out, '/'))]
			fallthrough
		case "/.":
			if path == "" {
				path = "/"
			}
		default:
			out = append(out, segment...)
		}
	}
	return string(out)
}
