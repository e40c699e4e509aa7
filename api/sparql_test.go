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
		{describe, resultsXML + ", application/rdf+xml", "application/rdf+xml"},
		{describe, resultsJSON + ", application/ld+json;q=0.1", "application/ld+json"},
		{describe, resultsJSON + ", */*;q=0.1", "text/turtle" + utf8},
		{describe, resultsJSON + ", text/turtle;q=0", resultsJSON},
		{describe, "text/csv, */*;q=0.1", "text/csv" + utf8},
	} {
		s.do(getQuery(c[0]), "", "Accept: "+c[1]).is(200, "1955").has("Content-Type", c[2])
	}
	s.do(getQuery(yearQuery), "", "Accept: text/turtle").is(406, resultsJSON)
}

func TestGuardAgainstFormulas(t *testing.T) {
	s := newSite(t, Options{})
	query := getQuery(`SELECT ?v { VALUES ?v { "+44 20" "=1+1" -3 "-0044-03-15"^^xsd:date "-P3DT1H"^^xsd:duration "-P3" } }`)
	s.do(query, "", "Accept: text/csv").is(200, "v\r\n'+44 20\r\n'=1+1\r\n-3\r\n-0044-03-15\r\n-P3DT1H\r\n'-P3\r\n")
	s.do(query+"&raw=true", "", "Accept: text/csv").is(200, "v\r\n+44 20\r\n=1+1\r\n")
	s.do(query+"&raw=true", "", "Accept: text/tab-separated-values").is(200, `"+44 20"`)
}

func TestQueriesThatArePasted(t *testing.T) {
	s := newSite(t, Options{})
	const warning = "line 1, column 7: a no-break space or the like is read as a space, here and wherever it parts terms"
	s.do(getQuery(strings.ReplaceAll(yearQuery, " ", "\u00A0")), "").is(200, "1955").has(warningHeader, warning)
	s.do("POST /sparql", "INSERT\u00A0DATA { :a :b 'c\u00A0d' }", "Content-Type: "+updateType).is(200, warning).has(warningHeader, warning)
	s.do(getQuery("ASK { :a :b 'c\u00A0d' }"), "").is(200, "true").has(warningHeader, "")
	s.do(getQuery("SELECT * { ?x wdt:P31 ?c SERVICE wikibase:label {} }"), "").is(400, `"wdt:" is not declared`, "OPTIONAL { ?item rdfs:label")
	for _, service := range []string{"wikibase:label", "<http://wikiba.se/ontology#label>", "w:label"} {
		s.do(getQuery(`PREFIX w: <http://wikiba.se/ontology#> SELECT ?xLabel { ?x a ?c SERVICE `+service+` { bd:serviceParam wikibase:language "en" } }`), "").
			is(400, "OPTIONAL { ?item rdfs:label ?itemLabel")
	}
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

func TestSPARQLWrapperAndRDFLib(t *testing.T) {
	const python = "/usr/bin/python3" // the one that Debian's packages serve
	if err := exec.Command(python, "-c", "import SPARQLWrapper, rdflib").Run(); err != nil {
		fixture.Missing(t, "needs Debian's python3-sparqlwrapper and python3-rdflib: %v", err)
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
