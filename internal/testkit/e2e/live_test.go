package e2e

import (
	"os"
	"slices"
	"strings"
	"testing"
)

// live starts a server on a data folder that holds a.nt, which says "apple".
func live(t *testing.T) (*site, server) {
	t.Parallel()
	s := newSite(t)
	s.save("data/a.nt", fact("apple"))
	srv := s.serve(s.path("data"))
	if !srv.finds("apple") {
		t.Fatal("the server is ready before its first load is searchable")
	}
	return s, srv
}

// sources returns the reply of /api/v1/sources.
func (s server) sources() string {
	s.site.t.Helper()
	body, err := s.Get(s.site.t.Context(), "/api/v1/sources", nil)
	s.site.must(err)
	return string(body)
}

func (s server) complains() bool { return strings.Contains(s.sources(), `"error"`) }

func TestEditsShow(t *testing.T) {
	s, srv := live(t)
	for _, word := range []string{"banana", "cherry"} {
		s.save("data/a.nt", fact(word))
		srv.awaitWord(word)
	}
	s.save("data/new/deep/b.nt", fact("damson"))
	srv.awaitWord("damson")
	s.expectStatements(fact("cherry", "damson"))

	s.must(os.Rename(s.path("data/new"), s.path("out")))
	s.await("the folder to go", func() bool { return !srv.finds("damson") })
	s.expectStatements(fact("cherry"))
}

func TestTripleOutlivesOneOfItsFiles(t *testing.T) {
	s, srv := live(t)
	s.save("data/b.nt", fact("apple", "banana"))
	srv.awaitWord("banana")
	s.must(os.Remove(s.path("data/b.nt")))
	s.await("the file to go", func() bool { return !srv.finds("banana") })
	s.expectStatements(fact("apple"))
}

func TestBrokenFileKeepsItsLastGoodVersion(t *testing.T) {
	s, srv := live(t)
	s.save("data/a.nt", fact("banana")+"<http://example.org/a> <oops\n")
	s.await("the error in the sources", srv.complains)
	s.await("the error in the log", func() bool { return strings.Contains(srv.Stderr.String(), "a.nt:2") })
	s.save("data/b.nt", fact("cherry"))
	srv.awaitWord("cherry")

	srv.stop()
	srv = s.serve()
	if !srv.complains() || !strings.Contains(srv.sources(), "a.nt:2") {
		t.Errorf("after a restart the sources are %s", srv.sources())
	}
	s.expectStatements(fact("apple", "cherry"))

	s.save("data/a.nt", fact("banana"))
	srv.awaitWord("banana")
	s.await("the error to go", func() bool { return !srv.complains() })
	s.expectStatements(fact("banana", "cherry"))
}

func TestVanishedRootKeepsItsStatements(t *testing.T) {
	s, srv := live(t)
	logged := len(srv.Stderr.String())
	s.must(os.Rename(s.path("data"), s.path("unmounted")))
	s.await("the root in the log", func() bool { return strings.Contains(srv.Stderr.String()[logged:], s.path("data")) })
	s.expectStatements(fact("apple"))

	srv.stop()
	srv = s.serve()
	s.expectStatements(fact("apple"))

	s.save("unmounted/b.nt", fact("banana"))
	s.must(os.Rename(s.path("unmounted"), s.path("data")))
	srv.awaitWord("banana")
	s.expectStatements(fact("apple", "banana"))
}

func TestChangesWhileDown(t *testing.T) {
	s, srv := live(t)
	s.save("data/b.nt", fact("banana"))
	srv.awaitWord("banana")
	srv.stop()

	before, err := os.Stat(s.path("data/a.nt"))
	s.must(err)
	s.must(os.WriteFile(s.path("data/a.nt"), []byte(fact("lemon")), 0o644)) // of the same size
	s.must(os.Chtimes(s.path("data/a.nt"), before.ModTime(), before.ModTime()))
	s.must(os.Remove(s.path("data/b.nt")))
	s.save("data/c.nt", fact("cherry"))
	s.serve().awaitWord("lemon")
	s.expectStatements(fact("lemon", "cherry"))
}

func TestDatabaseInsideTheRootIsNoData(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.DB = s.path("data/db")
	srv := s.serve(s.path("data"))
	s.save("data/db/stray.nt", fact("stray"))
	s.save("data/a.nt", fact("apple"))
	srv.awaitWord("apple")
	s.expectStatements(fact("apple"))
}

func TestRootAddedThroughTheServerIsWatched(t *testing.T) {
	s, srv := live(t)
	s.save("more/b.nt", fact("banana"))
	s.run("index", s.path("more"))
	s.save("more/b.nt", fact("cherry"))
	srv.awaitWord("cherry")

	s.run("forget", s.path("more"))
	s.save("more/b.nt", fact("damson"))
	s.save("data/a.nt", fact("lemon"))
	srv.awaitWord("lemon")
	s.expectStatements(fact("lemon"))
}

func TestBackupWhileWriting(t *testing.T) {
	s, srv := live(t)
	l := &ledger{name: "yew"}
	s.must(l.step(t.Context(), srv.Server))
	backup, err := s.Start(t.Context(), "backup", s.path("copy"))
	s.must(err)
	for running := true; running; {
		s.must(l.step(t.Context(), srv.Server))
		select {
		case <-backup.Done():
			running = false
		default:
		}
	}
	s.must(backup.Wait())

	// The copy must be one whole generation: that of the last batch in it.
	s.DB = s.path("copy")
	for copied := s.statements(); l.done > 1 && !slices.Contains(copied, fact(l.word(l.done-1))); {
		l.done--
	}
	s.expectStatements(fact("apple") + l.statements())
	s.serve().expectSearchable(l, l.done)
}
