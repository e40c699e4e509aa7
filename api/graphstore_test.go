package api

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
)

func TestGraphStoreConditions(t *testing.T) {
	s := newSite(t, Options{})
	const graph = " /store?graph=a:g"
	tagOf := func(r reply) string { return r.Header().Get("ETag") }
	s.do("PUT"+graph, "<a:a> <a:p> 1 .", "If-Match: *").is(412, "no such graph")
	first := tagOf(s.do("PUT"+graph, "<a:a> <a:p> 1 .", "If-None-Match: *").is(201))
	s.do("PUT"+graph, "<a:a> <a:p> 2 .", "If-None-Match: *").is(412, "exists")

	s.do("PUT /store?graph=a:other", "<a:a> <a:p> 9 .").is(201)
	s.do("GET"+graph, "").is(200).has("ETag", first)
	s.do("GET"+graph, "", `If-None-Match: "x", W/`+first).is(304).has("ETag", first)
	inXML := tagOf(s.do("GET"+graph, "", "If-None-Match: "+first, "Accept: application/rdf+xml").is(200))

	s.do("POST"+graph, "<a:a> <a:p> 3 .", "If-Match: W/"+first).is(412)
	second := tagOf(s.do("POST"+graph, "<a:a> <a:p> 3 .", "If-Match: "+inXML).is(200))
	for _, method := range []string{"GET", "PUT", "POST", "DELETE"} {
		s.do(method+graph, "<a:a> <a:p> 4 .", "If-Match: "+first).is(412, "has changed")
	}
	s.do("HEAD"+graph, "").is(200).has("ETag", second)
	s.do("POST /sparql", "DELETE DATA { GRAPH <a:g> { <a:a> <a:p> 3 } }", "Content-Type: "+updateType).is(200)
	s.do("DELETE"+graph, "", "If-Match: "+second).is(412)
	s.do("DELETE"+graph, "", "If-Match: "+first).is(204)
}

func TestOneOfRacingWritesMeetsItsCondition(t *testing.T) {
	s := newSite(t, Options{}).asOwner()
	tag := s.do("PUT /store?graph=a:g", "<a:a> <a:p> <a:o> .").is(201).Header().Get("ETag")
	var won atomic.Int32
	var writers sync.WaitGroup
	for i := range 4 {
		writers.Go(func() {
			if r := s.do("PUT /store?graph=a:g", fmt.Sprintf("<a:a> <a:p> %d .", i), "If-Match: "+tag); r.Code == http.StatusOK {
				won.Add(1)
			} else {
				r.is(412)
			}
		})
	}
	if writers.Wait(); won.Load() != 1 {
		t.Errorf("%d writes met one condition", won.Load())
	}
}

func TestCharsetsAndFieldsOfUploads(t *testing.T) {
	s := newSite(t, Options{})
	const koi8 = "<a:a> <a:p> '\xCB\xCF\xC6\xC5' ."
	s.do("PUT /store?graph=a:g", koi8, "Content-Type: text/turtle; charset=klingon").is(415, "klingon")
	s.do("PUT /store?graph=a:g", koi8, "Content-Type: text/turtle; charset=KOI8-R").is(201, `"warnings":[]`)

	send := func(parts ...string) reply {
		const start = "--b\r\nContent-Disposition: form-data; name=n"
		return s.do("PUT /store?graph=a:h", start+strings.Join(parts, "\r\n"+start)+"\r\n--b--\r\n", "Content-Type: multipart/form-data; boundary=b")
	}
	send("\r\n\r\nUpload", "\r\n\r\n", "; filename=a.ttl\r\nContent-Type: text/turtle; charset=koi8-r\r\n\r\n"+koi8, "\r\n\r\n<a:b> <a:p> 1 .").
		is(201, `"statements":2`, `"warnings":[]`)
	send("\r\n\r\nUpload").is(400, "no RDF")
	send("\r\n\r\n<a:b> <a:p> oops .").is(400, "oops")
	for _, end := range []string{"", "\r\n--b\r\nContent-Disposition: form-data; name=n\r\n\r\nUpl"} {
		s.do("PUT /store?graph=a:h", "--b\r\n\r\n<a:c> <a:p> 1 ."+end, "Content-Type: multipart/form-data; boundary=b").is(400, "cut short")
	}
	if !s.ask("GRAPH <a:g> { <a:a> <a:p> 'кофе' } GRAPH <a:h> { <a:a> <a:p> 'кофе' }") {
		t.Error("a charset was not obeyed")
	}
}

func TestExportRefusesWhatASyntaxCannotHold(t *testing.T) {
	s := newSite(t, Options{})
	s.do("PUT /store?graph=a:g", "<a:a> <a:p/1> <<( <a:a> <a:p> 1 )>> .").is(201)
	s.do("GET /store?graph=a:g", "", "Accept: application/rdf+xml").is(400, "cannot hold the predicate <a:p/1>", "Turtle")
	s.do(getQuery("DESCRIBE <a:a>"), "", "Accept: application/ld+json").is(400, "cannot hold the triple term", "Turtle")
}
