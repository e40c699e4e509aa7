package keyword

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pathsOf(t testing.TB, quads []rdf.Quad) *fullpath.Index {
	return must(fullpath.Build(t.Context(), graph.FromQuads(quads, fullpath.PassThrough)))
}

// open returns a searcher on a new index, which the end of the test closes.
func open(t testing.TB, quads []rdf.Quad, opts Options) *Searcher {
	t.Helper()
	paths := pathsOf(t, quads)
	x := must(Open(t.Context(), t.TempDir(), paths, opts))
	s := x.Advance(paths, nil)
	t.Cleanup(func() {
		s.Close()
		if err := x.Close(); err != nil {
			t.Error(err)
		}
	})
	return s
}

// readFolder reads the RDF files of a folder, each with blank nodes of its own.
func readFolder(t testing.TB, dir string) []rdf.Quad {
	t.Helper()
	var quads []rdf.Quad
	files := 0
	err := filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		files++
		scope := func(term rdf.Term) rdf.Term {
			if term.Kind() == rdf.KindBlank {
				return rdf.Blank(fmt.Sprint(files, "-", term.Value()))
			}
			return term
		}
		_, err = reader.ReadFile(t.Context(), path, reader.Options{}, func(q rdf.Quad) error {
			quads = append(quads, rdf.Quad{S: scope(q.S), P: q.P, O: scope(q.O)})
			return nil
		})
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return quads
}

// entities returns the IRIs of an answer in order, less the classes that it has only as types.
func entities(s *Searcher, a Answer) []string {
	g := s.src.Paths.Graph
	var iris []string
	for _, n := range a.Nodes {
		linked := slices.ContainsFunc(a.Edges, func(e graph.Triple) bool { return e.S == n || e.O == n && g.Term(e.P) != rdf.Type })
		if g.Kind(n) == rdf.KindIRI && (linked || len(a.Edges) == 0) {
			iris = append(iris, string(g.Term(n)))
		}
	}
	slices.Sort(iris)
	return iris
}

// brief spells the entities of each answer, as in "ann bo | ann cy".
func brief(s *Searcher, answers []Answer) string {
	var all []string
	for _, a := range answers {
		all = append(all, strings.ReplaceAll(strings.Join(entities(s, a), " "), graphtest.Namespace, ""))
	}
	return strings.Join(all, " | ")
}

// spell writes out all of an answer, without any id.
func spell(s *Searcher, a Answer) string {
	g := s.src.Paths.Graph
	name := func(id graph.NodeID) string { return graphtest.Name(g.Term(id)) }
	text := name(a.Root) + ":"
	for _, e := range a.Edges {
		text += fmt.Sprintf(" %s %s %s,", name(e.S), name(e.P), name(e.O))
	}
	return fmt.Sprint(text, " ", a.Explain)
}
