package main

import (
	"io"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// The suites check their own results, so a run on a tiny graph shows that each still fits the program.
func TestSuitesRun(t *testing.T) {
	binary, err := blackbox.Build(t.Context(), t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Run("SQLite", func(t *testing.T) {
		out := runTiny(t, "-keytrail", binary)
		if strings.Count(out, "\n### ") < len(suites()) || !strings.Contains(out, "Skipped Virtuoso") {
			t.Errorf("%d suites printed:\n%s", len(suites()), out)
		}
	})
	t.Run("PostgreSQL", func(t *testing.T) {
		out := runTiny(t, "-keytrail", binary, "-suites", "build,changes", "-db", fixture.Postgres(t).URL("postgres"))
		if strings.Count(out, "\n### ") != 2 || !strings.Contains(out, "with PostgreSQL") {
			t.Errorf("two suites printed:\n%s", out)
		}
	})
}

// runTiny runs without the shared folder, and returns the tables.
func runTiny(t *testing.T, args ...string) string {
	opts, err := parseOptions(append(args, "-sizes", "10k", "-samples", "2", "-duration", "100ms", "-shared", t.TempDir()))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := run(t.Context(), opts, &out, io.Discard); err != nil {
		t.Fatal(err)
	}
	t.Log(&out)
	return out.String()
}
