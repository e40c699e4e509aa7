package main

import (
	"io"
	"strings"
	"testing"
)

// The suites check their own results, so a run on a tiny graph shows that each still fits the program.
func TestEverySuiteRuns(t *testing.T) {
	opts, err := parseOptions([]string{"-sizes", "10k", "-samples", "2", "-duration", "100ms", "-shared", t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := run(t.Context(), opts, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	reports := strings.Count(out.String(), "\n### ") + strings.Count(out.String(), "\nSkipped ")
	if reports < len(suites()) || !strings.Contains(out.String(), "Skipped Virtuoso") {
		t.Errorf("%d suites printed:\n%s", len(suites()), &out)
	}
}
