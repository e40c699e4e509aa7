package e2e

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

var (
	seed   = flag.Uint64("seed", 1, "seed of the random choices")
	binary string // set by TestMain
)

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "keytrail-e2e-")
	if err == nil {
		defer os.RemoveAll(dir)
		binary, err = blackbox.Build(context.Background(), dir)
	}
	if err != nil {
		panic(err)
	}
	m.Run()
}

// A site is a database and a folder "data" beside it. Its methods end the test on failure.
type site struct {
	blackbox.Program
	t      *testing.T
	dir    string
	random *rand.Rand
}

func newSite(t *testing.T) *site {
	dir := t.TempDir()
	s := &site{
		Program: blackbox.Program{Path: binary, DB: filepath.Join(dir, "db")},
		t:       t, dir: dir, random: rand.New(rand.NewPCG(*seed, 0)),
	}
	s.must(os.Mkdir(s.path("data"), 0o755))
	// Go's test cache knows only what a test imports or reads, and a program cannot be imported.
	_, err := os.ReadDir(fixture.Repo(t, "cmd", "keytrail"))
	s.must(err)
	return s
}

func (s *site) path(name string) string { return filepath.Join(s.dir, name) }

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

// save replaces a file in one step, as editors do.
func (s *site) save(name, text string) {
	s.t.Helper()
	s.must(replaceFile(s.path(name), text))
}

func replaceFile(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path+".tmp", []byte(text), 0o644); err != nil {
		return err
	}
	return os.Rename(path+".tmp", path)
}

func (s *site) run(args ...string) string {
	s.t.Helper()
	out, err := s.Run(s.t.Context(), args...)
	if err != nil {
		s.t.Fatalf("%v\n%.2000s", err, out)
	}
	return out
}

// statements returns the sorted lines of an export.
func (s *site) statements() []string {
	s.t.Helper()
	return sortedLines(s.run("export"))
}

func sortedLines(text string) []string { return slices.Compact(slices.Sorted(strings.Lines(text))) }

// expectStatements checks that the database holds these lines and no others, and is consistent.
func (s *site) expectStatements(text string) {
	s.t.Helper()
	if got, want := s.statements(), sortedLines(text); !slices.Equal(got, want) {
		s.t.Fatal(difference(got, want))
	}
	s.run("check")
}

func difference(got, want []string) string {
	only := func(these, those []string) []string {
		return slices.DeleteFunc(slices.Clone(these), func(line string) bool {
			_, found := slices.BinarySearch(those, line)
			return found
		})
	}
	extra, lost := only(got, want), only(want, got)
	return fmt.Sprintf("%d statements too many, such as %q; %d missing, such as %q",
		len(extra), extra[:min(3, len(extra))], len(lost), lost[:min(3, len(lost))])
}

// A server is a site's running server.
type server struct {
	*blackbox.Server
	site *site
}

func (s *site) serve(args ...string) server {
	s.t.Helper()
	running, err := s.Serve(s.t.Context(), args...)
	s.must(err)
	s.t.Cleanup(func() {
		running.Kill()
		if log := running.Stderr.String(); s.t.Failed() {
			s.t.Logf("the log of server %d ends:\n%s", running.PID(), log[max(0, len(log)-1500):])
		}
	})
	return server{running, s}
}

func (s server) stop() {
	s.site.t.Helper()
	s.site.must(s.Stop())
}

func (s server) insert(text string) {
	s.site.t.Helper()
	_, err := s.Apply(s.site.t.Context(), blackbox.Change{Insert: text})
	s.site.must(err)
}

// finds reports whether a search for a word gives the subject of its [fact].
func (s server) finds(word string) bool {
	s.site.t.Helper()
	found, err := s.Finds(s.site.t.Context(), word, subject(word))
	s.site.must(err)
	return found
}

// await waits until a condition holds. Its patience is no measure of speed.
func (s *site) await(what string, holds func() bool) {
	s.t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("waited in vain for %s", what)
		}
	}
}

func (s server) awaitWord(word string) {
	s.site.t.Helper()
	s.site.await(word, func() bool { return s.finds(word) })
}

// subject hides the word, so that only the literal can be what a search finds.
func subject(word string) string { return fmt.Sprintf("http://example.org/n%x", word) }

// fact returns an N-Triples line for each word, by which that word is found.
func fact(words ...string) (text string) {
	for _, word := range words {
		text += fmt.Sprintf("<%s> <http://example.org/says> %q .\n", subject(word), word)
	}
	return text
}
