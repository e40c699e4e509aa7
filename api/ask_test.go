package api

import "testing"

func TestAsk(t *testing.T) {
	s := newSite(t, Options{})
	s.do("POST /api/v1/changes", `{"insert": "<urn:x:oak> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:x:Tree> .\n`+
		`<urn:x:yew> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:x:Tree> .\n<urn:x:oak> <urn:x:girth> \"-4+2\" ."}`).is(200)

	s.do("GET /api/v1/ask?q=girth+of+trees&sort=-1&limit=1&why=1", "").is(200, `"columns":["Tree","Girth"]`,
		`"rows":[[{"id":"urn:x:yew","kind":"iri","label":"yew"},null]],"total":2,"truncated":true`, `"predicate":"urn:x:girth"`)
	s.do("GET /api/v1/ask?q=girth+of+trees&limit=1&sort=1", "", "Accept: text/csv").is(200, "Tree,Girth\r\noak,'-4+2\r\nyew,\r\n")
	s.do("GET /api/v1/ask?q=girth+of+trees&raw", "", "Accept: text/tab-separated-values").is(200, "oak\t-4+2\n")
	s.do("GET /api/v1/search?q=trees+without+girth", "").is(200, `"operators":["without"]`)
	s.do("GET /api/v1/search?q=oak", "").is(200, `"operators":[]`)
	s.do("GET /api/v1/ask/examples", "").is(200, `"questions":[`)

	s.do("GET /api/v1/ask?q=trees+by+acreage", "").is(200, `"readings":[],"columns":[],"rows":[]`, `"unmatched":["acreage"]`, `"labels":["girth"]`, `"detail":"`)
	s.do("GET /api/v1/ask?q=trees+by+acreage", "", "Accept: text/csv").is(400, "acreage")
	s.do("GET /api/v1/ask?q=trees&limit=10001", "").is(400, "10000")
	s.do("GET /api/v1/ask", "").is(400, "missing")
}
