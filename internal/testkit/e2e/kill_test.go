package e2e

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

var kills = flag.Int("kills", 50, "how often to kill the server")

func TestKillWhileServing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	ledgers, file := []*ledger{{name: "ash"}, {name: "elm"}}, ""
	for round := 0; ; round++ {
		srv := s.serve(s.path("data"))
		if round > 0 {
			srv.awaitWord(fmt.Sprint("round", round-1))
		}
		got, want := s.statements(), file
		for _, l := range ledgers {
			l.settle(got)
			want += l.statements()
			srv.expectSearchable(l, 2*lifetime)
		}
		if want := sortedLines(want); !slices.Equal(got, want) {
			t.Fatalf("after %d kills: %s", round, difference(got, want))
		}
		if round == *kills {
			for _, l := range ledgers {
				srv.expectSearchable(l, l.done)
			}
			srv.stop()
			s.run("check")
			return
		}
		// Half the time the server is the first to meet what a kill has left, and half the time "check".
		if round%2 == 0 {
			s.run("check")
		}
		file = fact(fmt.Sprint("round", round), "always")
		s.save("data/file.nt", file)
		s.must(ledgers[0].step(t.Context(), srv.Server)) // so that every round has something to lose
		srv.killWhileWriting(ledgers, 0, func() { s.sleepUpTo(120 * time.Millisecond) })
		if round%2 == 0 {
			s.run("check")
		}
	}
}

// The kills above come too soon to meet the upkeep, which moves changes into the derived files.
func TestKillDuringUpkeep(t *testing.T) {
	for name, pattern := range map[string]string{"text index": "*/text/*/*", "graph file": "*/*"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, l := newSite(t), &ledger{name: "box", large: name == "graph file"}
			for range max(1, *kills/20) {
				srv := s.serve(s.path("data"))
				srv.expectSearchable(l, l.done)
				before := s.derivedFiles(pattern)
				srv.killWhileWriting([]*ledger{l}, 40*time.Millisecond, func() {
					s.await("a new file", func() bool { return !slices.Equal(s.derivedFiles(pattern), before) })
					s.sleepUpTo(10 * time.Millisecond)
				})
				l.settle(s.statements())
				s.expectStatements(l.statements())
			}
		})
	}
}

func (s *site) derivedFiles(pattern string) []string {
	names, err := fs.Glob(os.DirFS(s.derived()), pattern)
	s.must(err)
	return names
}

func (s *site) sleepUpTo(d time.Duration) { time.Sleep(time.Duration(s.random.Int64N(int64(d)))) }

// killWhileWriting lets every ledger write, and kills the server when wait returns.
func (s server) killWhileWriting(ledgers []*ledger, pause time.Duration, wait func()) {
	t := s.site.t
	var writers sync.WaitGroup
	defer writers.Wait()
	defer s.Kill()
	for _, l := range ledgers {
		writers.Go(func() {
			var err error
			for ; err == nil; time.Sleep(pause) {
				err = l.step(t.Context(), s.Server)
			}
			if _, refused := errors.AsType[*blackbox.StatusError](err); refused {
				t.Error(err)
			}
		})
	}
	wait()
}

// bibliography returns a graph that shares little with that of another version.
func bibliography(triples, version int) string {
	var text strings.Builder
	_ = synthetic.Bibliography{Triples: triples, Seed: uint64(version)}.WriteNTriples(&text) // a Builder never fails
	return text.String() + fact(fmt.Sprint("version", version))
}

const bulkTriples = 6000

// timeIndex indexes the data folder, and returns how long that took.
func (s *site) timeIndex() time.Duration {
	s.t.Helper()
	start := time.Now()
	s.run("index", s.path("data"))
	return time.Since(start)
}

// killIndex kills "index" at a random moment of its usual time, and reports whether it was in time.
func (s *site) killIndex(usual time.Duration) bool {
	proc, err := s.Start(s.t.Context(), "index", s.path("data"))
	s.must(err)
	select {
	case <-proc.Done():
		s.must(proc.Wait())
	case <-time.After(time.Duration(s.random.Int64N(int64(usual)))):
		proc.Kill()
	}
	return proc.Wait() != nil
}

func TestKillWhileIndexingAgain(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.save("data/graph.nt", bibliography(bulkTriples, 0))
	s.timeIndex()
	s.save("data/graph.nt", bibliography(bulkTriples, 1))
	usual, held := s.timeIndex(), 1
	for version, killed := 2, 0; killed < max(1, *kills/6); version++ {
		s.save("data/graph.nt", bibliography(bulkTriples, version))
		if s.killIndex(usual) {
			killed++
		}
		if slices.Contains(s.statements(), fact(fmt.Sprint("version", version))) {
			held = version
		}
		s.expectStatements(bibliography(bulkTriples, held))
		if word := fmt.Sprint("version", held); !strings.Contains(s.run("search", "--json", word), subject(word)) {
			t.Fatalf("search does not find %s", word)
		}
	}
}

func TestKillWhileIndexingFirst(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	graph := bibliography(bulkTriples, 0)
	s.save("data/graph.nt", graph)
	usual := s.timeIndex()
	for killed := 0; killed < max(1, *kills/10); {
		s.must(os.RemoveAll(s.DB))
		if s.killIndex(usual) {
			killed++
		}
		s.timeIndex()
		s.expectStatements(graph)
	}
}
