package rdf

import (
	"net/url"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestResolve(t *testing.T) {
	for _, c := range [][3]string{
		{"http://h/x/y?q#f", "", "http://h/x/y?q"},
		{"http://h/x/y?q", "#", "http://h/x/y?q#"},
		{"http://h/x/y?q", "?", "http://h/x/y?"},
		{"http://h/x/y", "café au lait", "http://h/x/café au lait"},
		{"http://h/x/y", "//other/./z", "http://other/z"},
		{"http://h/x/y", "../../../z", "http://h/z"},
		{"http://h/x/y", "z#../w", "http://h/x/z#../w"},
		{"http://h/x/y", "HTTP://other/../z", "HTTP://other/../z"},
		{"http://h", "z", "http://h/z"},
		{"file:///x/y", "/z", "file:///z"},
		{"urn:x:y", "#z", "urn:x:y#z"},
		{"urn:x:y", "../z", "urn:z"},
		{"", "z", "z"},
	} {
		if got := Resolve(c[0], c[1]); got != c[2] {
			t.Errorf("Resolve(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestResolveAgreesWithNetURLOnPlainReferences(t *testing.T) {
	const base = "http://h/a/b/c?q"
	parsed, _ := url.Parse(base)
	rapid.Check(t, func(t *rapid.T) {
		segments := rapid.SliceOfN(rapid.SampledFrom([]string{".", "..", "x", ".x", "x.", "..."}), 0, 6).Draw(t, "segments")
		ref := rapid.SampledFrom([]string{"", "/"}).Draw(t, "root") + strings.Join(segments, "/") +
			rapid.SampledFrom([]string{"", "?r", "#f", "?r/../s#f"}).Draw(t, "tail")
		if want, _ := parsed.Parse(ref); Resolve(base, ref) != want.String() {
			t.Errorf("%q: got %s, want %s", ref, Resolve(base, ref), want)
		}
	})
}
