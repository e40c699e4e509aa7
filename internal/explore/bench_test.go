package explore

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/schema"
	"github.com/keytrail/keytrail/internal/schema/thesaurus"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/trail"
)

// BenchmarkRoute finds the best ten paths between the sources of random interactions in the shared pathways.
func BenchmarkRoute(b *testing.B) {
	var quads []rdf.Quad
	must(0, filepath.WalkDir(fixture.Shared(b, "graphs", "pathways"), func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		return errorOf(reader.ReadFile(b.Context(), path, reader.Options{}, func(q rdf.Quad) error {
			quads = append(quads, q)
			return nil
		}))
	}))
	s := schema.New(graph.FromQuads(quads, nil), must(thesaurus.Open(thesaurus.Off, "")))
	sources := s.Graph.Pairs(s.Arrows()[0].Source)
	for _, byRelevance := range []bool{false, true} {
		b.Run(fmt.Sprint("relevance=", byRelevance), func(b *testing.B) {
			r := rand.New(rand.NewPCG(1, 1))
			end := func() []graph.NodeID { return []graph.NodeID{sources[r.IntN(len(sources))].Object()} }
			for b.Loop() {
				route := Route{From: end(), To: end(), K: 10, Direction: trail.AnyDirection, Mode: trail.Simple, ByRelevance: byRelevance}
				must(route.Find(b.Context(), s, nil))
			}
		})
	}
}
