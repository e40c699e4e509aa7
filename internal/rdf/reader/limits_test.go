package reader

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestNestingLimit(t *testing.T) {
	for name, nested := range map[string]func(n int) string{
		"brackets.ttl": func(n int) string {
			return prefix + ":a :b " + strings.Repeat("[:p ", n) + "1" + strings.Repeat("]", n) + "."
		},
		"lists.ttl": func(n int) string { return prefix + ":a :b " + strings.Repeat("(", n) + strings.Repeat(")", n) + "." },
		"f.rdf": func(n int) string {
			return about(strings.Repeat(`<b rdf:parseType="Resource">`, n) + strings.Repeat("</b>", n))
		},
		"f.jsonld": func(n int) string { return object(strings.Repeat(`"b": {`, n) + strings.Repeat("}", n)) },
	} {
		if _, _, err := read(t, name, nested(maxDepth-2), Options{}); err != nil {
			t.Errorf("%s, within the limit: %v", name, err)
		}
		wantError(t, name, nested(maxDepth+1), Options{}, tooDeep)
		wantError(t, name, nested(50_000), Options{}, tooDeep)
	}
}

// endless repeats one byte, and counts how many it has given.
type endless struct {
	c     byte
	given int
}

func (e *endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = e.c
	}
	e.given += len(p)
	return len(p), nil
}

func TestTermLimit(t *testing.T) {
	tail := &endless{c: 'x'}
	_, _, err := readFrom(io.MultiReader(strings.NewReader(prefix+`:a :b "`), tail), "f.ttl", Options{})
	if err == nil || !strings.Contains(err.Error(), "f.ttl:2:7: "+tooLong) || tail.given > maxTerm+2*windowSize {
		t.Errorf("after %d bytes: %v", tail.given, err)
	}
}

func TestNamespaceLimit(t *testing.T) {
	wantError(t, "f.ttl", strings.Repeat("@base <longer/> .\n", 5000), Options{Base: ex}, tooLongNamespace)
	wantError(t, "f.rdf", about(`<x:b xmlns:x="`+strings.Repeat(ex, 5000)+`"/>`), Options{}, tooLongNamespace)
}

func TestUnpackingLimits(t *testing.T) {
	bomb := gzipped(strings.Repeat(zstandard(strings.Repeat(" ", 1<<20)), 10_000))
	if _, _, err := readFrom(strings.NewReader(bomb), "f.nt.gz", Options{}); !errors.Is(err, errBomb) {
		t.Errorf("got %v", err)
	}

	text := abc
	for range maxLayers + 1 {
		text = gzipped(text)
	}
	wantError(t, "f", text, Options{}, "packed deeper than the limit")
}
