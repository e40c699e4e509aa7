package e2e

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

const derivedTriples = 2000

func (s *site) derived() string { return filepath.Join(s.DB, "derived") }

// spoil rewrites every derived file.
func (s *site) spoil(edit func([]byte) []byte) {
	spoiled := 0
	s.must(filepath.WalkDir(s.derived(), func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		spoiled++
		return os.WriteFile(path, edit(content), 0o644)
	}))
	if spoiled == 0 {
		s.t.Fatal("there are no derived files")
	}
}

// replaceDerived puts a copy of another folder in the place of the derived files.
func (s *site) replaceDerived(with string) {
	s.must(os.RemoveAll(s.derived()))
	s.must(os.CopyFS(s.derived(), os.DirFS(with)))
}

func (s *site) indexBibliography(version int) {
	s.save("data/graph.nt", bibliography(derivedTriples, version))
	s.timeIndex()
}

// answers returns what a server says to a query of each kind.
func (s server) answers(version int) (all []blackbox.Results) {
	b := synthetic.Bibliography{Triples: derivedTriples, Seed: uint64(version)}
	for _, kind := range synthetic.QueryKinds() {
		results, err := blackbox.Decode[blackbox.Results](s.Search(s.site.t.Context(), b.Queries(kind, 1)[0]))
		s.site.must(err)
		all = append(all, results)
	}
	return all
}

func TestDerivedFilesAreRebuilt(t *testing.T) {
	rewrite := func(edit func([]byte) []byte) func(*site) { return func(s *site) { s.spoil(edit) } }
	for name, damage := range map[string]func(*site){
		"deleted":     func(s *site) { s.must(os.RemoveAll(s.derived())) },
		"emptied":     rewrite(func([]byte) []byte { return nil }),
		"cut in half": rewrite(func(b []byte) []byte { return b[:len(b)/2] }),
		"overwritten": rewrite(func(b []byte) []byte { return bytes.Repeat([]byte{0xa5}, len(b)) }),
		"zeroed in the middle": rewrite(func(b []byte) []byte {
			clear(b[len(b)/3 : len(b)*2/3])
			return b
		}),
		"out of date": func(s *site) { s.replaceDerived(s.path("earlier")) },
		"of another database": func(s *site) {
			other := newSite(s.t)
			other.indexBibliography(2)
			other.indexBibliography(3)
			s.replaceDerived(other.derived())
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t)
			s.indexBibliography(0)
			s.must(os.CopyFS(s.path("earlier"), os.DirFS(s.derived())))
			s.indexBibliography(1)
			srv := s.serve()
			srv.insert(fact("latest"))
			want := srv.answers(1)
			srv.stop()

			damage(s)
			srv = s.serve()
			if got := srv.answers(1); !reflect.DeepEqual(got, want) || !srv.finds("latest") {
				t.Errorf("the answers are now\n%v\nand were\n%v", got, want)
			}
			srv.stop()
			s.expectStatements(bibliography(derivedTriples, 1) + fact("latest"))
		})
	}
}
