//go:build !race

package main

import (
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// spaces never ends.
type spaces struct{}

func (spaces) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = ' '
	}
	return len(p), nil
}

// The kernel ends a server that takes more than the cap, and then this test fails. The race detector's
// own memory would not fit under it.
func TestLimitsRefuseUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	const memoryCap = 512 << 20
	server := serve(t, program(t, "GOMAXPROCS=2"), "--max-body", "32MiB", "--query-memory", "32MiB", fixture.Repo(t, "testdata", "demo"))
	must(t, unix.Prlimit(server.PID(), unix.RLIMIT_DATA, &unix.Rlimit{Cur: memoryCap, Max: memoryCap}, nil))

	const product = "{ ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"
	client := &http.Client{Timeout: 20 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}
	for name, c := range map[string]struct {
		target string
		body   io.Reader
		status int
	}{
		"body":          {"/api/v1/changes", spaces{}, 413},
		"upload":        {"/store", io.MultiReader(strings.NewReader("<a:a> <a:p> <a:b> .\n"), spaces{}), 413},
		"query text":    {"/sparql", io.MultiReader(strings.NewReader("ASK {}"), io.LimitReader(spaces{}, 17<<20)), 400},
		"nesting":       {"/sparql", strings.NewReader("ASK " + strings.Repeat("{", 1<<20)), 400},
		"headers":       {"/api/v1/search?q=" + strings.Repeat("a", 1<<20+8<<10), nil, 431},
		"words":         {"/api/v1/search?q=" + strings.Repeat("storm+museum+", 50_000), nil, 400},
		"answers":       {"/api/v1/search?q=storm&k=1000000000", nil, 400},
		"paths":         {"/api/v1/paths?from=storm&to=museum&k=1000000000", nil, 400},
		"associations":  {"/api/v1/relate?a=storm&b=museum&k=1000000000", nil, 400},
		"time":          {"/sparql?timeout=100ms", strings.NewReader("SELECT (COUNT(*) AS ?n) " + product), 422},
		"sorted rows":   {"/sparql", strings.NewReader("SELECT * " + product + " ORDER BY ?l"), 422},
		"groups":        {"/sparql", strings.NewReader("SELECT (COUNT(*) AS ?n) " + product + " GROUP BY ?c ?f ?i ?l"), 422},
		"one long text": {"/sparql", strings.NewReader("SELECT (GROUP_CONCAT(STR(?k)) AS ?n) " + product), 422},
		"sorted paths":  {"/sparql", strings.NewReader("SELECT * { ?a ??p ?b . ?c ??q ?d } ORDER BY ?d"), 422},
		"update":        {"/sparql?update=" + url.QueryEscape("INSERT { [] ?b ?l } WHERE "+product), strings.NewReader(""), 422},
	} {
		method, contentType := http.MethodGet, ""
		if c.body != nil {
			method = http.MethodPost
		}
		if strings.HasPrefix(c.target, "/sparql?update") {
			contentType = "application/x-www-form-urlencoded"
		} else if strings.HasPrefix(c.target, "/sparql") {
			contentType = "application/sparql-query"
		}
		r, err := http.NewRequest(method, server.URL+c.target, c.body)
		must(t, err)
		r.Header.Set("Content-Type", contentType)
		reply, err := client.Do(r)
		if err != nil {
			t.Fatalf("%s: %.300v\n%.3000s", name, err, &server.Stderr)
		}
		detail, _ := io.ReadAll(io.LimitReader(reply.Body, 300))
		if reply.Body.Close(); reply.StatusCode != c.status {
			t.Errorf("%s: status %d, want %d: %s", name, reply.StatusCode, c.status, detail)
		}
	}
	t.Logf("the server's peak was %d MiB", server.PeakMemory()>>20)
	if stats, err := server.Stats(t.Context()); err != nil || stats.Generation != 1 {
		t.Error(stats, err)
	}
}
