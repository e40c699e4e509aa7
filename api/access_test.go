package api

import (
	"bytes"
	"context"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"
)

// expectedAccess is written apart from the table, and errs on the strict side: a new route must be a
// read if it is a GET and a write if it is not, until it is named here.
func expectedAccess(r gin.RouteInfo) access {
	switch {
	case strings.HasPrefix(r.Path, "/owner/"):
		return ownerOnly
	case slices.Contains([]string{"/", "/assets/*file", "/healthz", "/readyz", "/openapi.json", "/docs"}, r.Path):
		return open
	case r.Method == http.MethodGet, r.Method == http.MethodHead, r.Path == "/sparql", r.Path == "/mcp", r.Path == "/reconcile", r.Path == "/api/v1/things":
		return read
	}
	return write
}

// knock returns the status with which a route turns a request away, or 0 if it lets it in.
func (s *site) knock(r gin.RouteInfo, headers ...string) int {
	ctx, hangUp := context.WithCancel(s.t.Context())
	defer hangUp()
	if r.Path == "/api/v1/events" {
		hangUp()
	}
	target := strings.NewReplacer(":name", "x", ":profile", "heap", "*file", "icon.svg").Replace(r.Path)
	switch got := s.doWithin(ctx, r.Method+" "+target, strings.NewReader(""), headers...); {
	case got.Code == 401, got.Code == 403, strings.Contains(got.Body.String(), "there is no route"):
		return got.Code
	}
	return 0
}

func TestEveryRouteIsProtected(t *testing.T) {
	const none, wrong, reader, writer = "", "Authorization: Bearer x", "Authorization: Bearer r", "Authorization: bearer w"
	type refusals map[string][2]int // by key: the status for a read, and for a write
	for name, c := range map[string]struct {
		Options
		refusals
	}{
		"private":       {Options{}, refusals{none: {0, 0}, wrong: {0, 0}}},
		"exposed":       {Options{Exposed: true}, refusals{none: {0, 403}, wrong: {0, 403}}},
		"behind a name": {Options{Hosts: []string{"example.org"}}, refusals{none: {0, 403}}},
		"any origin":    {Options{Origins: []string{"*"}}, refusals{none: {0, 403}}},
		"read key":      {Options{ReadKey: "r"}, refusals{none: {401, 401}, wrong: {401, 401}, reader: {0, 403}}},
		"write key":     {Options{WriteKey: "w"}, refusals{none: {0, 401}, wrong: {0, 401}, writer: {0, 0}}},
		"both keys": {
			Options{Exposed: true, ReadKey: "r", WriteKey: "w"},
			refusals{none: {401, 401}, "Authorization: Bearer ": {401, 401}, "Authorization: Basic w": {401, 401}, reader: {0, 403}, writer: {0, 0}},
		},
		"read-only": {Options{ReadOnly: true, WriteKey: "w"}, refusals{none: {0, 403}, writer: {0, 403}}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.Pprof = true
			s := newSite(t, c.Options)
			for key, refused := range c.refusals {
				for _, r := range s.router(true).Routes() {
					want := map[access]int{open: 0, read: refused[0], write: refused[1], ownerOnly: 404}[expectedAccess(r)]
					if got := s.knock(r, key); got != want {
						t.Errorf("%s %s with %q: refused with %d, want %d", r.Method, r.Path, key, got, want)
					}
				}
				if refused[1] != 0 {
					s.expectNoWriteBySPARQL(key)
				}
			}
		})
	}
}

// expectNoWriteBySPARQL tries each kind of write by each way into the one route that both reads and writes.
func (s *site) expectNoWriteBySPARQL(headers ...string) {
	s.t.Helper()
	for _, text := range []string{"INSERT DATA { :x :x :x }", "fconstruct F as ?f select ?s where { ?s a :Song }"} {
		escaped := url.QueryEscape(text)
		for _, way := range [][3]string{
			{"GET /sparql?query=" + escaped}, {"GET /sparql?update=" + escaped}, {"HEAD /sparql?update=" + escaped},
			{"POST /sparql", "query=" + escaped, formType}, {"POST /sparql", "update=" + escaped, formType},
			{"POST /sparql?update=" + escaped, "", formType}, {"POST /sparql", text, queryType}, {"POST /sparql", text, updateType},
		} {
			if got := s.do(way[0], way[1], append(headers, "Content-Type: "+way[2])...); got.Code/100 != 4 {
				s.t.Errorf("%s: status %d", got.request, got.Code)
			}
		}
	}
	if s.ask(":x :x :x") {
		s.t.Error("an update went in")
	}
	s.asOwner().do("GET /api/v1/folders", "").is(200, `"folders":[]`)
}

func TestReadOnlyBindsTheOwnerToo(t *testing.T) {
	s := newSite(t, Options{ReadOnly: true}).asOwner()
	for _, r := range s.router(true).Routes() {
		want := 0
		if need := expectedAccess(r); need == write || need == ownerOnly && !slices.Contains([]string{"/owner/check", "/owner/backup", "/owner/tool"}, r.Path) {
			want = 403
		}
		if got := s.knock(r); got != want {
			t.Errorf("%s %s: refused with %d, want %d", r.Method, r.Path, got, want)
		}
	}
	s.expectNoWriteBySPARQL()
}

func TestForeignPagesReachNoRoute(t *testing.T) {
	s := newSite(t, Options{Pprof: true, Origins: []string{"https://friend.example"}})
	for _, foreign := range [][]string{
		{"Origin: https://evil.example"},
		{"Origin: null"},
		{"Origin: http://localhost:8080", "Sec-Fetch-Site: same-site"},
		{"Origin: https://friend.example.evil.example"},
		{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Mode: no-cors", "Sec-Fetch-Dest: script"},
		{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Mode: navigate", "Sec-Fetch-Dest: iframe"},
		{"Host: evil.example:7700", "Origin: http://evil.example:7700", "Sec-Fetch-Site: same-origin"},
		{"Host: localhost.evil.example"},
	} {
		for _, r := range s.public.Routes() {
			if got := s.knock(r, foreign...); got != 403 && expectedAccess(r) != open {
				t.Errorf("%s %s with %q: refused with %d", r.Method, r.Path, foreign, got)
			}
		}
		s.expectNoWriteBySPARQL(foreign...)
	}
}

func TestOwnAndListedPagesGetIn(t *testing.T) {
	s := newSite(t, Options{Hosts: []string{"Search.Example.org:443"}, Origins: []string{"https://Friend.example/"}})
	for _, own := range [][]string{
		{"Origin: http://localhost:7700"},
		{"Host: [::1]:7700"}, {"Host: 192.0.2.7"},
		{"Host: search.example.org", "Origin: https://search.example.org"},
		{"Origin: https://proxy.example", "Sec-Fetch-Site: same-origin"},
		{"Sec-Fetch-Site: cross-site", "Sec-Fetch-Mode: navigate", "Sec-Fetch-Dest: document"},
	} {
		s.do("GET /api/v1/stats", "", own...).is(200).has("Access-Control-Allow-Origin", "")
	}
	const friend = "https://friend.example"
	s.do("GET /api/v1/stats", "", "Origin: "+friend, "Sec-Fetch-Site: cross-site").is(200).has("Access-Control-Allow-Origin", friend).has("Vary", "Origin")
	s.do("OPTIONS /api/v1/changes", "", "Origin: "+friend).is(204).has("Access-Control-Allow-Methods", "POST")
	s.do("OPTIONS /api/v1/changes", "", "Origin: https://evil.example").is(403, "--allow-origin").has("Access-Control-Allow-Origin", "")
	s.do("GET /api/v1/stats", "", "Host: other.example").is(403, "--allow-host")
	s.do("GET /healthz", "", "Host: other.example").is(200)

	team := newSite(t, Options{Exposed: true, ReadKey: "r"})
	team.do("GET /api/v1/stats", "", "Host: any.example", "Authorization: Bearer r").is(200)
}

func TestKeysAndQueriesStayOutOfLogsAndReplies(t *testing.T) {
	var said bytes.Buffer
	logger := slog.New(slog.NewJSONHandler(&said, &slog.HandlerOptions{Level: slog.LevelDebug}))
	s := newSite(t, Options{ReadKey: "secret-r", WriteKey: "secret-w", Logger: logger})
	for _, key := range []string{"secret-r", "secret-w", "secret-x"} {
		for _, request := range []string{"POST /api/v1/changes?key=secret-w", "GET /metrics", "GET /openapi.json"} {
			said.Write(s.do(request, "{}", "Authorization: Bearer "+key).Body.Bytes())
		}
		s.do("GET /api/v1/search?q=secret", "", "Authorization: Bearer "+key)
	}
	if text := said.String(); strings.Contains(text, "secret") || !strings.Contains(text, `"route":"/api/v1/search","status":401`) {
		t.Error(text)
	}
}

func TestPrefix(t *testing.T) {
	s := newSite(t, Options{Prefix: "tools/kt/"})
	s.do("GET /tools/kt?q=storm", "").is(308).has("Location", "/tools/kt/?q=storm")
	s.do("GET /tools/kt/?q=storm", "").is(200, "<html")
	s.do("GET /tools/kt/assets/icon.svg", "").is(200, "<svg")
	s.do("GET /tools/kt/api/v1/search?q=storm", "").is(200, isles+"GreatStorm")
	s.do("GET /tools/kt/sparql", "").is(200, "<http://localhost:7700/tools/kt/sparql>")
	s.do("GET /tools/kt/readyz", "").is(200)
	s.do("GET /readyz", "").is(200)
	s.do("GET /api/v1/stats", "").is(404, "/tools/kt/")
}

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{
		{Prefix: "/a b"}, {Hosts: []string{"https://example.org/"}}, {Origins: []string{"example.org"}},
		{Origins: []string{"https://example.org/page"}}, {Origins: []string{"https://*.example.org"}}, {Limits: Limits{Stall: -1}},
	} {
		if _, err := New(o); err == nil {
			t.Errorf("%+v was accepted", o)
		}
	}
}
