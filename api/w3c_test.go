package api

import (
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/rdf"
	"github.com/keytrail/keytrail/internal/rdf/reader"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/w3c"
)

// The vocabularies in which the manifests spell requests.
const (
	ht  = "http://www.w3.org/2011/http#"
	cnt = "http://www.w3.org/2011/content#"
)

// departures lists the tests that do not pass, by their name or by an optional feature that they require.
var departures = map[string]string{
	"update_base_uri":           "a relative IRI is refused without a BASE, for the names of a server are no lasting base",
	"DirectGraphIdentification": "graphs are named by ?graph=",
	"POSTGraphCreation":         "a POST that names no graph adds to the dataset",
}

func TestW3CProtocols(t *testing.T) {
	s := newSite(t, Options{})
	total, passed := 0, 0
	for _, suite := range []string{"protocol", "graph-store-protocol"} {
		for _, e := range w3c.Entries(t, fixture.Shared(t, "w3c", "sparql", "sparql11", suite, "manifest.ttl")) {
			reason := departures[e.Name]
			for _, feature := range e.Manifest.Objects(e.ID, w3c.MF+"requires") {
				reason += departures[strings.TrimPrefix(string(feature), w3c.MF)]
			}
			err := s.converse(e)
			if total++; err == nil && reason == "" {
				passed++
			}
			if err != nil && reason == "" || err == nil && departures[e.Name] != "" {
				t.Errorf("%s: got the error %v, and the listed reason is %q", e.Name, err, reason)
			}
		}
	}
	if t.Logf("%d of %d pass", passed, total); passed < 40 {
		t.Error("too few")
	}
}

// converse sends the requests of a test to a server that holds only the test's graphs.
func (s *site) converse(e w3c.Entry) error {
	m := e.Manifest
	s.do("POST /sparql", "DROP ALL", "Content-Type: "+updateType).is(200)
	for _, data := range m.Objects(e.ID, w3c.UT+"graphData") {
		text, err := os.ReadFile(w3c.Path(m.Object(data, w3c.UT+"graph")))
		must(s.t, err)
		s.do("PUT /store?graph="+url.QueryEscape(m.Object(data, rdf.Label).Value()), string(text)).is(201)
	}
	requests := m.List(m.Object(e.Action, ht+"requests"))
	if len(requests) == 0 {
		s.t.Fatalf("%s has no requests", e.Name)
	}
	for _, request := range requests {
		path := m.Object(request, ht+"absolutePath").Value()
		for theirs, ours := range map[string]string{"/sparql/": "/sparql", "/gsp": "/store"} {
			if rest, ok := strings.CutPrefix(path, theirs); ok {
				path = ours + rest
			}
		}
		headers, body := message(m, request)
		got := s.do(m.Object(request, ht+"methodName").Value()+" "+path, body, headers...)
		if err := s.compare(got, m, m.Object(request, ht+"resp")); err != nil {
			return fmt.Errorf("%.200s: %w; the reply is %d %.300s", got.request, err, got.Code, got.Body)
		}
	}
	return nil
}

func message(m *w3c.Document, node rdf.Term) (headers []string, body string) {
	for _, header := range m.List(m.Object(node, ht+"headers")) {
		headers = append(headers, m.Object(header, ht+"fieldName").Value()+": "+m.Object(header, ht+"fieldValue").Value())
	}
	return headers, m.Object(m.Object(node, ht+"body"), cnt+"chars").Value()
}

func (s *site) compare(got reply, m *w3c.Document, want rdf.Term) error {
	names := []string{fmt.Sprintf("StatusCode%dxx", got.Code/100), map[int]string{200: "OK", 201: "Created", 204: "NoContent", 404: "NotFound"}[got.Code]}
	if !slices.ContainsFunc(m.Objects(want, w3c.MF+"expectedStatus"), func(status rdf.Term) bool {
		return slices.Contains(names, strings.TrimPrefix(string(status), "http://www.w3.org/2011/http-statusCodes#"))
	}) {
		return fmt.Errorf("want a status among %v", m.Objects(want, w3c.MF+"expectedStatus"))
	}
	mediaType := got.Header().Get("Content-Type")
	if format := m.Object(want, w3c.MF+"expectedFormat").Value(); format != "" && (format == "RDF") == (mediaType == resultsJSON) {
		return fmt.Errorf("%s is not %s", mediaType, format)
	}
	if answer := m.Object(want, w3c.MF+"expectedBoolean").Value(); answer != "" && !strings.Contains(got.Body.String(), `"boolean":`+answer) {
		return fmt.Errorf("want %s", answer)
	}
	headers, body := message(m, want)
	for _, header := range headers {
		if name, value, _ := strings.Cut(header, ": "); got.Header().Get(name) != value {
			return fmt.Errorf("want %s", header)
		}
	}
	if body != "" && !w3c.Isomorphic(s.turtle(got.Body.String()), s.turtle(body)) {
		return fmt.Errorf("want the graph %s", body)
	}
	return nil
}

func (s *site) turtle(text string) (quads []rdf.Quad) {
	_, err := reader.Read(s.t.Context(), strings.NewReader(text), "body", reader.Options{Format: reader.Turtle}, func(q rdf.Quad) error {
		quads = append(quads, q)
		return nil
	})
	must(s.t, err)
	return quads
}
