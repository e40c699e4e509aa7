package api

import (
	"context"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/keytrail/keytrail"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

const (
	isles = "http://example.org/isles/"
	// endless runs for hours on the demo and gives one row; flood gives millions at once.
	endless = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l FILTER(?c != ?f || ?i != ?l) }"
	flood   = "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
)

// A site is a server on a database of its own that holds the demo.
type site struct {
	*Server
	t       testing.TB
	handler http.Handler
}

func newSite(t testing.TB, opts Options) *site {
	t.Helper()
	db, err := keytrail.Open(t.Context(), t.TempDir(), keytrail.Options{ReadOnly: opts.ReadOnly, WordNet: "off"})
	must(t, err)
	t.Cleanup(func() { must(t, db.Close()) })
	_, err = db.Index(t.Context(), keytrail.ReadOptions{}, fixture.Repo(t, "testdata", "demo"))
	must(t, err)
	s, err := New(opts)
	must(t, err)
	s.Attach(db)
	s.SetReady()
	return &site{s, t, s}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// asOwner returns the site as the command line sees it.
func (s *site) asOwner() *site { return &site{s.Server, s.t, s.Owner()} }

// listen serves on loopback. Calling stop, which the test's end also does, waits until Serve returns.
func (s *site) listen() (address string, stop func()) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	must(s.t, err)
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := s.Serve(ctx, l); err != nil {
			s.t.Error(err)
		}
	}()
	stop = func() { cancel(); <-done }
	s.t.Cleanup(stop)
	return l.Addr().String(), stop
}

type reply struct {
	*httptest.ResponseRecorder
	t       testing.TB
	request string
}

// do sends a request such as "GET /path", with headers such as "Accept: text/csv".
func (s *site) do(request, body string, headers ...string) reply {
	return s.doWithin(s.t.Context(), request, strings.NewReader(body), headers...)
}

func (s *site) doWithin(ctx context.Context, request string, body io.Reader, headers ...string) reply {
	method, target, _ := strings.Cut(request, " ")
	r := httptest.NewRequestWithContext(ctx, method, "http://localhost:7700"+target, body)
	for _, header := range headers {
		if name, value, _ := strings.Cut(header, ": "); name == "Host" {
			r.Host = value
		} else if name != "" {
			r.Header.Add(name, value)
		}
	}
	w := httptest.NewRecorder()
	s.handler.ServeHTTP(w, r)
	return reply{w, s.t, request + " " + strings.Join(headers, "; ")}
}

func getQuery(text string) string { return "GET /sparql?query=" + url.QueryEscape(text) }

// is checks the status, that a failure is a problem document, and that the body has each part.
func (r reply) is(status int, parts ...string) reply {
	r.t.Helper()
	body := r.Body.String()
	if r.Code != status {
		r.t.Errorf("%.200s: status %d, want %d: %.300s", r.request, r.Code, status, body)
		return r
	}
	if status >= http.StatusBadRequest {
		p := decode[Problem](r)
		if body = p.Detail; p.Status != status || p.Detail == "" || r.Header().Get("Content-Type") != "application/problem+json" {
			r.t.Errorf("%.200s: no problem document: %s", r.request, r.Body)
		}
	}
	for _, part := range parts {
		if !strings.Contains(body, part) {
			r.t.Errorf("%.200s: no %q in %.500s", r.request, part, body)
		}
	}
	return r
}

func (r reply) has(name, value string) reply {
	r.t.Helper()
	if got := r.Header().Get(name); got != value {
		r.t.Errorf("%.200s: %s is %q, want %q", r.request, name, got, value)
	}
	return r
}

func decode[T any](r reply) (value T) {
	r.t.Helper()
	if err := json.Unmarshal(r.Body.Bytes(), &value); err != nil {
		r.t.Errorf("%.200s: %v in %.300s", r.request, err, r.Body)
	}
	return value
}

func (s *site) ask(pattern string) bool {
	s.t.Helper()
	return decode[struct{ Boolean bool }](s.asOwner().do(getQuery("ASK { "+pattern+" }"), "").is(200)).Boolean
}
