package api

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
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
	return []string{"text/turtle", "application/n-triples", "application/trig", "application/n-quads", "application/rdf+xml", "application/ld+json"}
}

func datasetTypes() []string {
	return []string{"application/n-quads", "application/trig", "application/n-triples", "text/turtle", "application/rdf+xml", "application/ld+json"}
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
	e := custom(handle).consuming(append(datasetTypes(), filesType)...)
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
	body, mediaType, err := c.uploaded()
	if err != nil {
		return err
	}
	status := http.StatusOK
	if err := c.findGraph(u.Graph); errors.Is(err, keytrail.ErrNotFound) {
		status = http.StatusCreated
	} else if err != nil {
		return err
	}
	report, err := c.db.Load(c.ctx, body, keytrail.LoadOptions{
		ReadOptions: keytrail.ReadOptions{Strict: u.Strict, SkipBad: u.SkipBad, Base: cmp.Or(u.Base, strings.Trim(u.Graph, "<>"))},
		Name:        "body", MediaType: mediaType, Graph: u.Graph, Replace: replace,
	})
	if err != nil {
		return err
	}
	return c.json(status, report)
}

// uploaded returns the body and its syntax, which is "" where the client has not said and the content must.
func (c *call) uploaded() (body io.Reader, mediaType string, err error) {
	vague := []string{
		"", formType, "application/octet-stream", "text/plain", "text/n3", "application/x-turtle", "application/xml",
		"application/json", "application/gzip", "application/zip", "application/zstd", "application/x-bzip2",
	}
	switch mediaType, _, _ = mime.ParseMediaType(c.GetHeader("Content-Type")); {
	case slices.Contains(datasetTypes(), mediaType):
		return c.Request.Body, mediaType, nil
	case slices.Contains(vague, mediaType):
		return c.Request.Body, "", nil
	case mediaType == filesType:
		if body, err = zipParts(c.Request); err != nil {
			err = fmt.Errorf("%w: could not read the form: %w", keytrail.ErrInvalid, err)
		}
		return body, "", err
	}
	return nil, "", problemf(http.StatusUnsupportedMediaType, "cannot read %.100q; send one of %s", mediaType, strings.Join(datasetTypes(), ", "))
}

const filesType = "multipart/form-data"

// zipParts packs the files of a form into one archive, so that they load as one change.
func zipParts(r *http.Request) (io.Reader, error) {
	form, err := r.MultipartReader()
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for n := 1; ; n++ {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) {
			return &packed, archive.Close()
		} else if err != nil {
			return nil, err
		}
		member, err := archive.CreateHeader(&zip.FileHeader{Name: fmt.Sprintf("%d/%s", n, cmp.Or(part.FileName(), "part.ttl"))})
		if err == nil {
			_, err = io.Copy(member, part)
		}
		if err != nil {
			return nil, err
		}
	}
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
