package keytrail

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/rdf/writer"
)

// ExportOptions say what to export, and how.
type ExportOptions struct {
	// MediaType is application/n-quads, which is the default, application/trig, application/ld+json,
	// application/n-triples, text/turtle or application/rdf+xml. The last three have no graphs, and give each triple of the union once.
	MediaType string
	// Graph, if not nil, is the IRI of the one graph whose triples to export, or "" for the default graph.
	Graph *string
}

// Export writes the statements of one generation. Nothing is written if the options are wrong. A
// statement that RDF/XML or JSON-LD cannot hold ends it with an [ErrInvalid].
func (db *DB) Export(ctx context.Context, w io.Writer, opts ExportOptions) error {
	s, err := db.engine.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()

	format := reader.FormatOf(cmp.Or(opts.MediaType, writer.NQuadsType))
	quads := s.Graph.Quads()
	if opts.Graph != nil {
		name, err := existingGraph(s.Graph, *opts.Graph)
		if err != nil {
			return err
		}
		quads = s.Graph.QuadsOf(name)
	}
	if opts.Graph != nil || !format.HasGraphs() {
		quads = withoutGraphs(quads)
	}
	prefixes, err := db.engine.Prefixes(ctx)
	if err != nil {
		return err
	}
	out := writer.New(w, format.MediaType(), prefixes)
	if out == nil {
		return refuse(ErrInvalid, "cannot export as %q; choose N-Quads, TriG, JSON-LD, N-Triples, Turtle or RDF/XML", opts.MediaType)
	}
	for q := range quads {
		if err := cmp.Or(ctx.Err(), out.Write(s.Graph.Spell(q))); errors.Is(err, writer.ErrUnfit) {
			return refuse(ErrInvalid, "%w; export as Turtle or N-Quads", err)
		} else if err != nil {
			return err
		}
	}
	return out.Close()
}

// GraphDigest returns a short text that changes exactly when the triples of a graph do, and the generation
// that it has read. The IRI of the default graph is "". It takes time in proportion to the graph.
func (db *DB) GraphDigest(ctx context.Context, iri string) (digest string, generation uint64, err error) {
	s, err := db.engine.Snapshot()
	if err != nil {
		return "", 0, err
	}
	defer s.Release()
	name, err := existingGraph(s.Graph, iri)
	if err != nil {
		return "", 0, err
	}
	digest, err = digestOf(ctx, s.Graph, name)
	return digest, s.Graph.Version().Generation, err
}

// digestOf adds up hashes of the terms themselves, so neither their order nor their ids matter. It returns
// "" for a graph that does not exist.
func digestOf(ctx context.Context, g *graph.Graph, name rdf.Term) (string, error) {
	var sum, count uint64
	var line []byte
	for q := range g.QuadsOf(name) {
		if count++; count%4096 == 0 && ctx.Err() != nil {
			return "", ctx.Err()
		}
		line = line[:0]
		for _, id := range [...]graph.NodeID{q.S, q.P, q.O} {
			line = append(append(line, g.Term(id)...), 0)
		}
		sum += xxhash.Sum64(line)
	}
	if count == 0 && name != "" {
		return "", nil
	}
	return fmt.Sprintf("%016x%x", sum, count), nil
}

func existingGraph(g *graph.Graph, iri string) (rdf.Term, error) {
	name, err := graphName(iri)
	if err == nil && name != "" && len(g.Named(g.Lookup(name))) == 0 {
		err = refuse(ErrNotFound, "there is no graph %s", name.NTriples())
	}
	return name, err
}

// withoutGraphs yields each triple of sorted quads once, in the default graph.
func withoutGraphs(quads iter.Seq[graph.Quad]) iter.Seq[graph.Quad] {
	return func(yield func(graph.Quad) bool) {
		var last graph.Quad
		for q := range quads {
			if q.G = graph.None; q != last && !yield(q) {
				return
			}
			last = q
		}
	}
}
