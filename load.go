package keytrail

import (
	"cmp"
	"context"
	"crypto/rand"
	"io"
	"mime"

	"github.com/keytrail/keytrail/internal/engine"
	"github.com/keytrail/keytrail/internal/ingest"
	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
)

// LoadOptions say how a stream is read, and where its statements go.
type LoadOptions struct {
	ReadOptions
	// Name stands for the stream in messages.
	Name string
	// MediaType gives the syntax. If it is empty, the content tells. It may also be multipart/form-data with
	// its boundary, for the files of a web form.
	MediaType string
	// Charset names the encoding of a text that has no byte-order mark. If it is empty, the content tells.
	Charset string
	// Graph is the IRI of the graph for the statements that name none. Empty means the default graph.
	Graph string
	// Replace empties that graph in the same change.
	Replace bool
	// Precondition, if not nil, is given that graph's digest (see [DB.GraphDigest]), or "" if there is no such
	// graph, while nothing else can write. If it returns an error, so does Load, and nothing changes.
	Precondition func(digest string) error `json:"-"`
}

// Load inserts the statements of a stream, all or none. Their source is the API, and their blank nodes
// are new ones.
func (db *DB) Load(ctx context.Context, r io.Reader, opts LoadOptions) (*LoadReport, error) {
	if db.opts.ReadOnly {
		return nil, ErrReadOnly
	}
	name, err := graphName(opts.Graph)
	if err != nil {
		return nil, err
	}
	stored, err := opts.stored()
	if err != nil {
		return nil, err
	}
	options := ingest.ReaderOptions(stored)
	options.Charset = opts.Charset
	if mediaType, attributes, _ := mime.ParseMediaType(opts.MediaType); mediaType == "multipart/form-data" {
		if options.Boundary = attributes["boundary"]; options.Boundary == "" {
			return nil, refuse(ErrInvalid, "the form's media type gives no boundary")
		}
	} else if options.Format = reader.FormatOf(opts.MediaType); options.Format == 0 && opts.MediaType != "" {
		return nil, refuse(ErrInvalid, "%q is not the media type of an RDF syntax; try text/turtle", opts.MediaType)
	}

	b := batch.New(db.engine.Memory)
	defer b.Close()
	var read reader.Report
	n, err := b.Read(rand.Text(), func(emit func(rdf.Quad) error) (err error) {
		read, err = reader.Read(ctx, r, cmp.Or(opts.Name, "input"), options, func(q rdf.Quad) error {
			q.G = cmp.Or(q.G, name)
			return emit(q)
		})
		return err
	})
	if err != nil {
		return nil, cmp.Or(ctx.Err(), refuse(ErrInvalid, "%w", err))
	}
	generation, err := db.write(ctx, func(s *engine.Snapshot) (*batch.Batch, error) {
		if opts.Precondition != nil {
			digest, err := digestOf(ctx, s.Graph, name)
			if err == nil {
				err = opts.Precondition(digest)
			}
			if err != nil {
				return nil, err
			}
		}
		if opts.Replace {
			for q := range s.Graph.QuadsOf(name) {
				b.Edit(s.Graph).Draft.Delete(q)
			}
		}
		return b, nil
	})
	if err != nil {
		return nil, err
	}
	report := ingest.Report{Read: 1}
	report.Add(read, n)
	return reportOf(&report, generation), nil
}

// graphName reads the IRI of a graph, where "" is the default graph.
func graphName(iri string) (rdf.Term, error) {
	if iri == "" {
		return "", nil
	}
	return iriOf(iri)
}
