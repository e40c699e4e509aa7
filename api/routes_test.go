package api

import (
	"bufio"
	"bytes"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail"
)

func TestParametersReachTheLibrary(t *testing.T) {
	s := newSite(t, Options{})
	found := decode[keytrail.SearchResult](s.do("GET /api/v1/search?q=painting&k=2&offset=1&explain&counts=1&lang=fr&unknown=1", "").is(200))
	if len(found.Answers) != 2 || found.Answers[0].Explain == nil || len(found.Templates) == 0 {
		t.Errorf("%+v", found)
	}
	const ends = "GET /api/v1/paths?from=midnight+tango&to=%3C" + isles + "TideMuseum%3E&direction=forward"
	for extra, want := range map[string]int{
		"&max_length=3": 2, "&max_length=3&avoid=priya": 1, "&k=1&through=&avoid=": 1,
		"&predicate=inspiredBy&predicate=exhibitedAt&max_length=3": 1,
	} {
		if got := decode[keytrail.PathsResult](s.do(ends+extra, "").is(200)); len(got.Paths) != want {
			t.Errorf("%s: %d paths, want %d", extra, len(got.Paths), want)
		}
	}
}

func TestBadRequestsNameTheirCause(t *testing.T) {
	s := newSite(t, Options{})
	for _, c := range []struct {
		request, body string
		status        int
		cause         string
	}{
		{"GET /api/v1/search", "", 400, "q is missing"},
		{"GET /api/v1/search?q=+", "", 400, "empty"},
		{"GET /api/v1/search?q=a&q=b", "", 400, "more than once"},
		{"GET /api/v1/search?q=%ff", "", 400, "UTF-8"},
		{"GET /api/v1/search?q=100%", "", 400, "percent-encode"},
		{"GET /api/v1/search?q=a&k=0", "", 400, "k must be a whole number from 1"},
		{"GET /api/v1/search?q=a&k=ten", "", 400, `"ten"`},
		{"GET /api/v1/search?q=a&k=9223372036854775807&offset=9", "", 400, "k must be"},
		{"GET /api/v1/search?q=a&explain=maybe", "", 400, "true or false"},
		{"GET /api/v1/search?q=a&timeout=-1s", "", 400, "such as 5s"},
		{"GET /api/v1/paths?from=storm&to=museum&mode=odd", "", 400, "simple, trail, shortest"},
		{"GET /api/v1/relate?a=storm&b=qqqzzz", "", 404, "qqqzzz"},
		{"GET /api/v2/search", "", 404, "/docs"},
		{"GET /debug/pprof/heap", "", 404, "no route"},
		{"GET /api/v1/changes", "", 405, "takes POST"},
		{"POST /api/v1/changes", "", 400, `["delete" "insert"]`},
		{"POST /api/v1/changes", "null", 400, "no object"},
		{"POST /api/v1/changes", `{"insrt": ""}`, 400, "insrt"},
		{"POST /api/v1/changes", `{} {}`, 400, "more follows"},
		{"POST /api/v1/changes", "{\"insert\": \"\xe9\"}", 400, "UTF-8"},
		{"POST /api/v1/changes", `{"insert": "<a:a> <a:b> <a:c> .\n<a:a> oops"}`, 400, "insert:2"},
		{"POST /api/v1/changes/delete-node", `{"id": "a:none"}`, 404, "a:none"},
	} {
		s.do(c.request, c.body).is(c.status, c.cause)
	}
	s.do("GET /api/v1/stats", "").is(200, `"generation":1,`)
}

func TestChanges(t *testing.T) {
	s := newSite(t, Options{})
	s.do("POST /api/v1/changes", `{"insert": "<a:a> <a:p> \"zebra\" ."}`).is(200, `{"deleted":0,"inserted":1,"generation":2}`)
	s.do("POST /api/v1/changes/rename-node", `{"id": "a:a", "new_id": "a:b"}`).is(200, `"deleted":1,"inserted":1`)
	s.do("POST /api/v1/changes/change-predicate", `{"from": "a:b", "predicate": "a:p", "to": "\"zebra\"", "new_predicate": "a:q"}`).is(200)
	s.do("GET /api/v1/search?q=zebra", "").is(200, `{"from":"a:b","predicate":"a:q","to":"\"zebra\""}`)
	s.do("POST /api/v1/changes/delete-node", `{"id": "a:b"}`).is(200, `"deleted":1,"inserted":0`)
	s.do("GET /api/v1/search?q=zebra", "").is(200, `"answers":[]`)
	s.asOwner().do("POST /owner/check", "").is(200)
}

func TestFolders(t *testing.T) {
	s := newSite(t, Options{})
	const define, name = "fconstruct 'é?b+c %25' as ?f select ?s where { ?s a :Song }", "é?b+c %25"
	s.do("POST /sparql", define, "Content-Type: "+queryType).is(200, `"size":3`)
	s.do("POST /sparql", define, "Content-Type: "+updateType).is(409, name)
	s.do("GET /api/v1/folders", "").is(200, name)

	path := " /api/v1/folders/" + url.PathEscape(name)
	s.do("POST /sparql", "INSERT DATA { :Shanty a :Song }", "Content-Type: "+updateType).is(200)
	s.do("GET"+path, "").is(200, `"size":3`, isles+"MidnightTango")
	s.do("POST"+path+"/refresh", "").is(200, `"size":4`)
	s.do("DELETE"+path, "").is(204)
	s.do("DELETE"+path, "").is(404, name)
}

func TestGraphStore(t *testing.T) {
	s := newSite(t, Options{})
	const graph, turtle, plain = " /store?graph=http://example.org/g", "Content-Type: text/turtle; charset=utf-8", "Accept: application/n-triples"
	holds := func(want string) {
		t.Helper()
		if got := s.do("GET"+graph, "", plain).is(200).Body.String(); got != want {
			t.Errorf("the graph is\n%swant\n%s", got, want)
		}
	}
	s.do("HEAD"+graph, "").is(404)
	s.do("PUT"+graph, "<#a> <a:p> 1 .", turtle).is(201)
	s.do("GET"+graph, "").is(200, "<http://example.org/g#a>").has("Content-Type", "text/turtle; charset=utf-8")
	s.do("PUT"+graph, "<a:a> <a:p> <a:b> .", turtle).is(200)
	s.do("POST"+graph, "<a:a> <a:p> <a:c> .").is(200)
	s.do("PUT"+graph, "<a:a> <a:p> <a:d> . oops", turtle).is(400, "body:1:")
	s.do("PUT"+graph, "x", "Content-Type: image/png").is(415)
	holds("<a:a> <a:p> <a:b> .\n<a:a> <a:p> <a:c> .\n")

	s.do("DELETE"+graph, "").is(204)
	s.do("DELETE"+graph, "").is(404)
	if s.ask("<a:a> ?p ?o") || !s.ask(":BlueFerry ?p ?o") {
		t.Error("DELETE missed its graph, or took another")
	}
	for _, vague := range []string{"PUT /store", "DELETE /store", "POST /store?graph=", "DELETE /store?graph=", "GET /store?default&graph=a:g"} {
		s.do(vague, "").is(400, "name one graph")
	}

	s.do("POST /store", "<a:a> <a:p> <a:e> <http://example.org/g> .", "Content-Type: application/n-quads").is(200)
	holds("<a:a> <a:p> <a:e> .\n")
	s.do("PUT /store?default", "<a:only> <a:p> <a:o> .", turtle).is(200)
	s.do("GET /api/v1/stats", "").is(200, `"triples":2,`)
	s.asOwner().do("POST /owner/check", "").is(200)
}

func TestFilesOfAFormLoadAsOneChange(t *testing.T) {
	s := newSite(t, Options{})
	send := func(files ...string) reply {
		var body bytes.Buffer
		form := multipart.NewWriter(&body)
		for _, content := range files {
			file, err := form.CreateFormFile("file", "data.ttl")
			must(t, err)
			_, err = file.Write([]byte(content))
			must(t, err)
		}
		must(t, form.Close())
		return s.do("POST /store?graph=a:g", body.String(), "Content-Type: "+form.FormDataContentType())
	}
	send("<a:a> <a:p> 1 .", "<a:b> <a:p> .").is(400, "data.ttl")
	send("_:x <a:p> 1 .", "_:x <a:p> 1 .").is(201, `"statements":2`)
	if !s.ask("?x <a:p> 1 . ?y <a:p> 1 FILTER(?x != ?y)") || s.ask("<a:a> ?p ?o") {
		t.Error("the files share a blank node, or half of the broken form went in")
	}
}

func TestEventsAnnounceEachGenerationUntilTheStop(t *testing.T) {
	s := newSite(t, Options{})
	address, stop := s.listen()
	stream, err := http.Get("http://" + address + "/api/v1/events")
	must(t, err)
	defer stream.Body.Close()
	lines := bufio.NewScanner(stream.Body)
	next := func() string {
		for lines.Scan() {
			if data, ok := strings.CutPrefix(lines.Text(), "data: "); ok {
				return data
			}
		}
		return "end"
	}
	got := []string{next()}
	s.do("POST /api/v1/changes", `{"insert": "<a:a> <a:p> <a:b> ."}`).is(200)
	got = append(got, next())
	stop()
	if got := strings.Join(append(got, next()), " "); got != `{"generation":1} {"generation":2} end` || lines.Err() != nil {
		t.Error(got, lines.Err())
	}
}

func TestProbesAnswerBeforeTheDatabaseIsOpen(t *testing.T) {
	server, err := New(Options{})
	must(t, err)
	s := &site{server, t, server}
	s.do("GET /healthz", "").is(200)
	s.do("GET /readyz", "").is(503, "first load").has("Retry-After", "1")
	s.Attach(newSite(t, Options{}).db)
	s.do("GET /api/v1/stats", "").is(200)
	s.do("GET /readyz", "").is(503)
	s.SetReady()
	s.do("GET /readyz", "").is(200)
}

func TestOnlyReadersLearnWhyTheServerIsNotReady(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	db, err := keytrail.Open(t.Context(), dir, keytrail.Options{})
	must(t, err)
	defer db.Close()
	server, err := New(Options{ReadKey: "reader"})
	must(t, err)
	server.Attach(db)
	server.SetReady()

	derived := filepath.Join(dir, "derived")
	must(t, os.RemoveAll(derived))
	must(t, os.WriteFile(derived, nil, 0o600))
	_, err = db.Apply(t.Context(), keytrail.Change{Insert: `<urn:a> <urn:b> "c" .`})
	must(t, err)
	for deadline := time.Now().Add(time.Minute); db.Ready() == nil && time.Now().Before(deadline); {
		time.Sleep(20 * time.Millisecond)
	}
	s := &site{server, t, server}
	s.do("GET /readyz", "", "Authorization: Bearer reader").is(503, derived)
	s.do("GET /readyz", "").is(503, "told to those who may read")
	s.do("GET /readyz", "", "Authorization: Bearer reader", "Origin: https://other.example").is(503, "told to those who may read")
}

func TestMetricsAndProfiles(t *testing.T) {
	s := newSite(t, Options{Pprof: true})
	s.do("GET /api/v1/folders/any", "")
	s.do("BREW /coffee", "")
	s.do("GET /metrics", "").is(200, "\nkeytrail_generation 1\n", "\ngo_goroutines ",
		`keytrail_http_requests_total{method="GET",route="/api/v1/folders/{name}",status="404"} 1`,
		`keytrail_http_requests_total{method="other",route="other",status="404"} 1`)
	s.do("GET /debug/pprof/goroutine?debug=1", "").is(200, "goroutine profile")
	s.do("GET /debug/pprof/cmdline", "").is(404)
}

// BenchmarkOverhead times all that a request costs beside its work: the words match nothing.
func BenchmarkOverhead(b *testing.B) {
	s := newSite(b, Options{ReadKey: "r"})
	r := httptest.NewRequest(http.MethodGet, "http://localhost/api/v1/search?q=qq&k=10", nil)
	r.Header.Set("Authorization", "Bearer r")
	for b.Loop() {
		w := httptest.NewRecorder()
		if s.ServeHTTP(w, r); w.Code != http.StatusOK {
			b.Fatal(w.Body)
		}
	}
}
