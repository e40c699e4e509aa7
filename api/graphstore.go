package api

import (
	"cmp"
	"errors"
	"io"
	"mime"
	"net/http"
	"reflect"
	"slices"
	"strings"

	"github.com/keytrail/keytrail"
)

// This file is the SPARQL 1.1 Graph Store HTTP Protocol, with graphs named indirectly. A named graph
// exists while it holds a statement.

// graphTypes and datasetTypes differ only in which is the default.
func graphTypes() []string {
	return []string{"text/turtle", "application/n-triples", "application/trig", "application/n-quads"}
}

func datasetTypes() []string {
	return []string{"application/n-quads", "application/trig", "application/n-triples", "text/turtle"}
}

func readableTypes() []string {
	return append(datasetTypes(), "application/rdf+xml", "application/ld+json")
}

type graphTarget struct {
	Graph   string
	Default bool
}

func (t graphTarget) check() error {
	if (t.Graph != "") == t.Default {
		return invalid("name one graph, with ?graph=IRI or ?default")
	}
	return nil
}

func export(c *call, _ struct{}) error { return c.download(datasetTypes(), nil) }

func getGraph(c *call, t graphTarget) error {
	if err := t.check(); err != nil {
		return err
	}
	return c.download(graphTypes(), &t.Graph)
}

func (c *call) download(offers []string, graph *string) error {
	mediaType, err := c.negotiate(offers)
	if err != nil {
		return err
	}
	return c.stream(mediaType, func(w io.Writer) error {
		return c.db.Export(c.ctx, w, keytrail.ExportOptions{MediaType: mediaType, Graph: graph})
	})
}

// graphUpload has no contexts, since those name files.
type graphUpload struct {
	graphTarget
	Base            string
	Strict, SkipBad bool
}

func loading(handle func(*call, graphUpload) error) endpoint {
	e := custom(handle).consuming(readableTypes()...)
	e.reply = reflect.TypeFor[keytrail.LoadReport]()
	return e
}

func putGraph(c *call, u graphUpload) error {
	if err := u.check(); err != nil {
		return err
	}
	return c.upload(u, true)
}

func postGraph(c *call, u graphUpload) error {
	u.Default = u.Default || !c.Request.URL.Query().Has("graph")
	if err := u.check(); err != nil {
		return err
	}
	return c.upload(u, false)
}

func (c *call) upload(u graphUpload, replace bool) error {
	mediaType, err := c.uploadType()
	if err != nil {
		return err
	}
	status := http.StatusOK
	if err := c.findGraph(u.Graph); errors.Is(err, keytrail.ErrNotFound) {
		status = http.StatusCreated
	} else if err != nil {
		return err
	}
	report, err := c.db.Load(c.ctx, c.Request.Body, keytrail.LoadOptions{
		ReadOptions: keytrail.ReadOptions{Strict: u.Strict, SkipBad: u.SkipBad, Base: cmp.Or(u.Base, strings.Trim(u.Graph, "<>"))},
		Name:        "body", MediaType: mediaType, Graph: u.Graph, Replace: replace,
	})
	if err != nil {
		return err
	}
	return c.json(status, report)
}

// uploadType returns the syntax of the body, or "" where the client has not said and the content must.
func (c *call) uploadType() (string, error) {
	given := c.GetHeader("Content-Type")
	switch mediaType, _, _ := mime.ParseMediaType(given); {
	case slices.Contains(readableTypes(), mediaType):
		return mediaType, nil
	case given == "", slices.Contains([]string{
		formType, "application/octet-stream", "text/plain", "text/n3", "application/x-turtle", "application/xml", "application/json",
		"application/gzip", "application/zip", "application/zstd", "application/x-bzip2",
	}, mediaType):
		return "", nil
	}
	return "", problemf(http.StatusUnsupportedMediaType, "cannot read %.100q; send one of %s", given, strings.Join(readableTypes(), ", "))
}

func deleteGraph(c *call, t graphTarget) error {
	if err := t.check(); err != nil {
		return err
	}
	if err := c.findGraph(t.Graph); err != nil {
		return err
	}
	nothing := keytrail.LoadOptions{MediaType: "application/n-triples", Graph: t.Graph, Replace: true}
	if _, err := c.db.Load(c.ctx, strings.NewReader(""), nothing); err != nil {
		return err
	}
	c.Status(http.StatusNoContent)
	return nil
}

// findGraph returns nil if a graph exists: it starts an export, which checks that before it writes.
func (c *call) findGraph(iri string) error {
	var stop fullWriter
	if err := c.db.Export(c.ctx, stop, keytrail.ExportOptions{Graph: &iri}); !errors.Is(err, stop) {
		return err
	}
	return nil
}

// A fullWriter fails every write, with itself.
type fullWriter struct{}

func (w fullWriter) Write([]byte) (int, error) { return 0, w }
func (fullWriter) Error() string               { return "full" }
