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

	"golang.org/x/text/encoding/htmlindex"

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

func export(c *call, _ struct{}) error {
	mediaType, err := c.negotiate(datasetTypes())
	if err != nil {
		return err
	}
	return c.download(mediaType, nil)
}

func getGraph(c *call, t graphTarget) error {
	if err := t.check(); err != nil {
		return err
	}
	mediaType, err := c.negotiate(graphTypes())
	if err != nil {
		return err
	}
	// A write between the digest and the download leaves the tag the older, so a condition on it fails safely.
	digest, _, err := c.db.GraphDigest(c.ctx, t.Graph)
	if err != nil {
		return err
	}
	conditions, tag := conditionsOf(c.Request), entityTag(digest, mediaType)
	if err := conditions.checkMatch(digest); err != nil {
		return err
	}
	if c.Header("ETag", tag); conditions.isCached(tag) {
		c.Status(http.StatusNotModified)
		return nil
	}
	return c.download(mediaType, &t.Graph)
}

func (c *call) download(mediaType string, graph *string) error {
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
	mediaType, charset, err := uploadType(c.GetHeader("Content-Type"))
	if err != nil {
		return err
	}
	status := http.StatusOK
	if err := c.findGraph(u.Graph); errors.Is(err, keytrail.ErrNotFound) {
		status = http.StatusCreated
	} else if err != nil {
		return err
	}
	precondition := conditionsOf(c.Request).precondition()
	report, err := c.db.Load(c.ctx, c.Request.Body, keytrail.LoadOptions{
		ReadOptions: keytrail.ReadOptions{Strict: u.Strict, SkipBad: u.SkipBad, Base: cmp.Or(u.Base, strings.Trim(u.Graph, "<>"))},
		Name:        "body", MediaType: mediaType, Charset: charset,
		Graph: u.Graph, Replace: replace, Precondition: precondition,
	})
	if err != nil {
		return err
	}
	// The digest reads the whole graph, which a small POST should pay for only if it has done so already.
	if replace || precondition != nil {
		if digest, generation, err := c.db.GraphDigest(c.ctx, u.Graph); err == nil && generation == report.Generation {
			c.Header("ETag", entityTag(digest, graphTypes()[0]))
		}
	}
	return c.json(status, report)
}

const filesType = "multipart/form-data"

// uploadType returns the syntax and the charset of a body. Each is "" where the client has not said and the content must.
func uploadType(contentType string) (mediaType, charset string, _ error) {
	vague := []string{
		"", formType, "application/octet-stream", "text/plain", "text/n3", "application/x-turtle", "application/xml", "application/owl+xml",
		"application/json", "application/gzip", "application/zip", "application/zstd", "application/x-bzip2", "application/x-xz",
	}
	mediaType, attributes, _ := mime.ParseMediaType(contentType)
	charset = strings.ToLower(attributes["charset"])
	switch _, unknown := htmlindex.Get(cmp.Or(charset, "utf-8")); {
	case unknown != nil && !strings.HasPrefix(charset, "utf-32"):
		return "", "", problemf(http.StatusUnsupportedMediaType, "the charset %.100q is not known; send UTF-8", charset)
	case slices.Contains(datasetTypes(), mediaType):
		return mediaType, charset, nil
	case slices.Contains(vague, mediaType):
		return "", charset, nil
	case mediaType == filesType:
		return contentType, "", nil
	}
	return "", "", problemf(http.StatusUnsupportedMediaType, "cannot read %.100q; send one of %s", mediaType, strings.Join(datasetTypes(), ", "))
}

func deleteGraph(c *call, t graphTarget) error {
	if err := t.check(); err != nil {
		return err
	}
	if err := c.findGraph(t.Graph); err != nil {
		return err
	}
	nothing := keytrail.LoadOptions{MediaType: "application/n-triples", Graph: t.Graph, Replace: true}
	nothing.Precondition = conditionsOf(c.Request).precondition()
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
