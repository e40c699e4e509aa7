package api

import (
	"io"
	"net/http"
	"net/url"
	"os/exec"
	"strings"
	"testing"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

const yearQuery = "SELECT ?y { :BlueFerry :year ?y }"

func TestWaysToSendAQuery(t *testing.T) {
	s := newSite(t, Options{})
	s.do(getQuery(yearQuery), "").is(200, `"1955"`).has("Content-Type", resultsJSON)
	s.do("POST /sparql", "query="+url.QueryEscape(yearQuery), "Content-Type: "+formType).is(200, `"1955"`)
	s.do("POST /sparql", "query=ASK { :BlueFerry a :Painting ; :year 1955 }", "Content-Type: "+formType).is(200, "true")
	s.do("POST /sparql", yearQuery, "Content-Type: "+queryType+"; charset=UTF-8").is(200, `"1955"`)
	s.do(getQuery(yearQuery)+"&explain=true", "").is(200, "year")
	s.do("GET /sparql", "").is(200, "#endpoint> <http://localhost:7700/sparql>", "#UnionDefaultGraph")
}

func TestProtocolFaults(t *testing.T) {
	s := newSite(t, Options{})
	const insert = "INSERT DATA { :x :x :x }"
	for _, c := range []struct {
		request, body, contentType string
		status                     int
	}{
		{"PUT /sparql?query=ASK{}", "", "", 405},
		{"GET /sparql?query=", "", "", 400},
		{"GET /sparql?query=ASK{}&query=ASK{}", "", "", 400},
		{"GET /sparql?update=" + url.QueryEscape(insert), "", "", 400},
		{getQuery("fconstruct F as ?f select ?s where { ?s a :Song }"), "", "", 400},
		{"POST /sparql", "", formType, 400},
		{"POST /sparql", "ASK {}", "", 415},
		{"POST /sparql", "ASK {}", "text/plain", 415},
		{"POST /sparql", "ASK {}", queryType + "; charset=utf-16", 415},
		{"POST /sparql", insert, queryType, 400},
		{"POST /sparql", "ASK {}", updateType, 400},
		{"POST /sparql?query=ASK{}", insert, updateType, 400},
		{"POST /sparql?explain=true", insert, updateType, 400},
		{"POST /sparql?using-graph-uri=a:g", "INSERT { :x :x :x } USING <a:h> WHERE {}", updateType, 400},
		{"POST /sparql", "LOAD <http://127.0.0.1/>", updateType, 400},
	} {
		s.do(c.request, c.body, "Content-Type: "+c.contentType).is(c.status)
	}
	s.do("GET /api/v1/stats", "").is(200, `"generation":1,`)
	if p := decode[Problem](s.do(getQuery("SELECT *\n{ ?a ?b }"), "").is(400, "line 2, column 9", "expected")); p.Line != 2 || p.Column != 9 {
		t.Errorf("%+v", p)
	}
}

func TestNegotiation(t *testing.T) {
	s := newSite(t, Options{})
	const describe, utf8 = "DESCRIBE :BlueFerry", "; charset=utf-8"
	for _, c := range [][3]string{
		{yearQuery, "*/*", resultsJSON},
		{yearQuery, "application/json", resultsJSON},
		{yearQuery, "*/*, " + resultsXML, resultsXML},
		{yearQuery, "text/*", "text/csv" + utf8},
		{yearQuery, "text/*, text/csv;q=0", "text/tab-separated-values" + utf8},
		{yearQuery, "text/turtle, TEXT/CSV; q=0.5, " + resultsJSON + ";q=0.4", "text/csv" + utf8},
		{describe, "", "text/turtle" + utf8},
		{describe, resultsJSON + ", application/n-triples", "application/n-triples"},
	} {
		s.do(getQuery(c[0]), "", "Accept: "+c[1]).is(200, "1955").has("Content-Type", c[2])
	}
	s.do(getQuery(yearQuery), "", "Accept: text/turtle").is(406, resultsJSON)
}

func TestDatasetParameters(t *testing.T) {
	for usual, opts := range map[string]Options{"true": {}, "false": {PlainDefaultGraph: true}} {
		s := newSite(t, opts)
		s.do("PUT /store?graph=a:g", "<a:a> <a:p> <a:b> .").is(201)
		for extra, want := range map[string]string{
			"": usual, "&default_graph=plain": "false", "&default_graph=union": "true",
			"&default-graph-uri=a:g": "true", "&default-graph-uri=a:h": "false", "&named-graph-uri=a:g": "false",
		} {
			s.do(getQuery("ASK { <a:a> ?p ?o }")+extra, "").is(200, want)
		}
		s.do("POST /sparql?using-graph-uri=a:g", "INSERT { ?s a :Copy } WHERE { ?s ?p ?o }", "Content-Type: "+updateType).is(200, `"inserted":1,`)
	}
}

func TestResultThatIsCutShortFailsItsDownload(t *testing.T) {
	s := newSite(t, Options{})
	address, _ := s.listen()
	got, err := http.Get("http://" + address + "/sparql?timeout=300ms&query=" + url.QueryEscape(flood))
	must(t, err)
	defer got.Body.Close()
	body, err := io.ReadAll(got.Body)
	if end := string(body[max(0, len(body)-200):]); got.StatusCode != 200 || err == nil || !strings.Contains(end, "cut short") {
		t.Errorf("status %d, error %v, end %q", got.StatusCode, err, end)
	}
}

func TestSPARQLWrapper(t *testing.T) {
	const python = "/usr/bin/python3" // the one that Debian's packages serve
	if err := exec.Command(python, "-c", "import SPARQLWrapper").Run(); err != nil {
		fixture.Missing(t, "needs Debian's python3-sparqlwrapper: %v", err)
	}
	s := newSite(t, Options{WriteKey: "w"})
	address, _ := s.listen()
	client := exec.CommandContext(t.Context(), python, "testdata/client.py", "http://"+address+"/sparql", "w")
	client.Env = append(client.Environ(), "no_proxy=*")
	if out, err := client.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	if !s.ask(`:Shanty rdfs:label "Sjösång"@sv`) {
		t.Error("the client's update is not there")
	}
}
