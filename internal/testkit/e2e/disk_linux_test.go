package e2e

import (
	"errors"
	"fmt"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// limitFiles fails every write of a process beyond that offset of a file, as a full disk would.
func (s *site) limitFiles(proc *blackbox.Process, size uint64) {
	s.t.Helper()
	s.must(unix.Prlimit(proc.PID(), unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: size, Max: unix.RLIM_INFINITY}, nil))
}

// fillDisk writes under a limit until a change is refused.
func (s server) fillDisk(l *ledger, limit uint64) {
	t := s.site.t
	t.Helper()
	s.site.limitFiles(s.Process, limit)
	for range 5000 {
		if err := l.step(t.Context(), s.Server); err != nil {
			if refusal, ok := errors.AsType[*blackbox.StatusError](err); !ok || refusal.Status < 500 {
				t.Fatalf("want a server error, got %v", err)
			}
			return
		}
	}
	t.Fatal("the disk never filled up")
}

func TestFullDiskFailsTheChangeAndLosesNothing(t *testing.T) {
	for _, limit := range []uint64{0, 300 << 10, 1 << 20} {
		t.Run(fmt.Sprint(limit), func(t *testing.T) {
			t.Parallel()
			s, l := newSite(t), &ledger{name: "oak"}
			srv := s.serve(s.path("data"))
			s.must(l.step(t.Context(), srv.Server))
			srv.fillDisk(l, limit)
			srv.expectSearchable(l, l.done)

			s.limitFiles(srv.Process, unix.RLIM_INFINITY) // there is room again, and no restart is needed
			s.must(l.step(t.Context(), srv.Server))
			s.expectStatements(l.statements())

			srv.fillDisk(l, 0)
			srv.Kill()
			s.expectStatements(l.statements())
			s.serve().expectSearchable(l, l.done)
		})
	}
}

func TestFileSavedOnAFullDiskGoesInLater(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.save("data/a.nt", fact("before"))
	srv := s.serve(s.path("data"))
	s.limitFiles(srv.Process, 0)
	logged := len(srv.Stderr.String())
	s.save("data/a.nt", fact("after"))
	s.await("a complaint in the log", func() bool { return len(srv.Stderr.String()) > logged })
	if !srv.finds("before") {
		t.Error("the last good version has gone")
	}
	s.limitFiles(srv.Process, unix.RLIM_INFINITY)
	s.run("index", s.path("data")) // instead of waiting for the next rescan
	s.expectStatements(fact("after"))
}

func TestFullDiskDuringABuildKeepsTheEarlierIndex(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.save("data/graph.nt", fact("before"))
	s.timeIndex()
	graph := bibliography(30_000, 0)
	s.save("data/graph.nt", graph)
	for _, limit := range []uint64{100 << 10, 2 << 20} {
		proc, err := s.Start(t.Context(), "index", s.path("data"))
		s.must(err)
		s.limitFiles(proc, limit)
		if proc.Wait() == nil {
			t.Fatalf("index succeeded with files of %d bytes", limit)
		}
		s.expectStatements(fact("before"))
	}
	s.timeIndex()
	s.expectStatements(graph)
}
