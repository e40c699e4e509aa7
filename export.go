package keytrail

import (
	"cmp"
	"context"
	"io"
	"iter"

	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/rdf/writer"
)

// ExportOptions say what to export, and how.
type ExportOptions struct {
	// MediaType is application/n-quads, which is the default, application/trig, application/n-triples
	// or text/turtle. The last two have no graphs, and give each triple of the union once.
	MediaType string
	// Graph, if not nil, is the IRI of the one graph whose triples to export, or "" for the default graph.
	Graph *string
}

// Export writes the statements of one generation. Nothing is written if the options are wrong.
func (db *DB) Export(ctx context.Context, w io.Writer, opts ExportOptions) error {
	s, err := db.engine.Snapshot()
	if err != nil {
		return err
	}
	defer s.Release()

	format := reader.FormatOf(cmp.Or(opts.MediaType, "application/n-quads"))
	quads := s.Graph.Quads()
	if opts.Graph != nil {
		name, err := graphName(*opts.Graph)
		if err != nil {
			return err
		}
		if name != "" && len(s.Graph.Named(s.Graph.Lookup(name))) == 0 {
			return refuse(ErrNotFound, "there is no graph %s", name.NTriples())
		}
		quads = s.Graph.QuadsOf(name)
	}
	if opts.Graph != nil || format == reader.NTriples || format == reader.Turtle {
		quads = withoutGraphs(quads)
	}

	var out interface {
		Write(rdf.Quad) error
		Close() error
	}
	switch format {
	case reader.NQuads, reader.NTriples:
		out = writer.NewNQuads(w)
	case reader.TriG, reader.Turtle:
		prefixes, err := db.engine.Prefixes(ctx)
		if err != nil {
			return err
		}
		out = writer.NewTurtle(w, prefixes)
	default:
		return refuse(ErrInvalid, "cannot export as %q; choose N-Quads, TriG, N-Triples or Turtle", opts.MediaType)
	}
	for q := range quads {
		if err := cmp.Or(ctx.Err(), out.Write(s.Graph.Spell(q))); err != nil {
			return err
		}
	}
	return out.Close()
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
