package api

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"
)

// await waits until so many calls hold a place in a lane.
func (s *site) await(l lane, running int) {
	s.t.Helper()
	for deadline := time.Now().Add(20 * time.Second); len(s.lanes[l].places) != running; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("%d %s are running, want %d", len(s.lanes[l].places), l, running)
		}
	}
}

// dial sends the start of a request, and leaves the rest to the test.
func (s *site) dial(address, format string, args ...any) net.Conn {
	conn, err := net.Dial("tcp", address)
	must(s.t, err)
	s.t.Cleanup(func() { conn.Close() })
	must(s.t, conn.SetDeadline(time.Now().Add(20*time.Second)))
	_, err = fmt.Fprintf(conn, format, args...)
	must(s.t, err)
	return conn
}

// statusOn reads no more than the status of a reply.
func statusOn(t *testing.T, conn net.Conn) (status int) {
	t.Helper()
	_, err := fmt.Fscanf(conn, "HTTP/1.1 %d", &status)
	must(t, err)
	return status
}

func TestBodyLimitHoldsOnEveryRouteThatHasABody(t *testing.T) {
	s := newSite(t, Options{Limits: Limits{Body: 100}})
	large := strings.Repeat("<a:a> <a:p> <a:b> .\n", 10)
	for _, r := range s.routes {
		if r.access == ownerOnly || r.body == nil && r.consumes == nil {
			continue
		}
		request, contentType := r.method+" "+r.path+"?default", "Content-Type: "+formType
		s.do(request, large, contentType).is(413, "100 bytes", "--max-body")
		s.doWithin(t.Context(), request, io.MultiReader(strings.NewReader(large)), contentType).is(413) // of unknown length
	}
	s.do("GET /api/v1/stats", "").is(200, `"generation":1,`)
	s.asOwner().do("POST /store", large).is(200)
}

func TestOnlyTheOwnerMayRaiseALimit(t *testing.T) {
	s := newSite(t, Options{Limits: Limits{QueryTime: 30 * time.Millisecond}})
	s.do(getQuery(endless)+"&timeout=1h", "").is(422, "30ms")
	s.do(getQuery(endless)+"&timeout=0.01", "").is(422, "10ms")
	s.asOwner().do(getQuery(endless)+"&timeout=40ms", "").is(422, "40ms")
	s.do("GET /api/v1/paths?from=storm&to=museum&k=1000&timeout=1ns", "").is(422, "1ns")

	s = newSite(t, Options{Limits: Limits{QueryMemory: 1 << 20}})
	s.do(getQuery(flood+" ORDER BY ?i")+"&query_memory=1000000000000", "").is(422, "1 MiB")
}

func TestRunawayQueriesStarveNothingElse(t *testing.T) {
	t.Parallel()
	s := newSite(t, Options{Limits: Limits{Heavy: 2}})
	ctx, hangUp := context.WithCancel(t.Context())
	var runaways sync.WaitGroup
	defer runaways.Wait()
	defer hangUp()
	runAway := func() { s.doWithin(ctx, getQuery(endless), nil) }

	runaways.Go(runAway)
	s.await(heavy, 1)
	s.do(getQuery("ASK {}"), "").is(200)
	runaways.Go(runAway)
	s.await(heavy, 2)
	s.do(getQuery("ASK {}"), "").is(503, "2 heavy queries").has("Retry-After", "1")
	s.do("GET /api/v1/search?q=storm", "").is(200)
	s.do("POST /sparql", "INSERT DATA { :x :x :x }", "Content-Type: "+updateType).is(200)
	s.asOwner().do(getQuery("ASK {}"), "").is(200)

	hangUp()
	s.await(heavy, 0)
}

func TestSlowClientsAreDropped(t *testing.T) {
	t.Parallel()
	s := newSite(t, Options{Limits: Limits{Stall: 200 * time.Millisecond, QueryTime: time.Hour}})
	address, _ := s.listen()
	const post = "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n"

	halfHeaders, unreadBody := s.dial(address, "GET / HTTP/1.1\r\n"), s.dial(address, post, "/nowhere")
	for _, conn := range []net.Conn{halfHeaders, unreadBody} {
		if _, err := io.Copy(io.Discard, conn); err != nil {
			t.Errorf("the server kept the connection: %v", err)
		}
	}
	for _, path := range []string{"/api/v1/changes", "/store"} {
		if got := statusOn(t, s.dial(address, post, path)); got != 408 {
			t.Errorf("a body that never comes to %s: status %d", path, got)
		}
	}

	drip, drops := s.dial(address, post, "/api/v1/changes"), 0
	for ; drops < 500; drops++ {
		if _, err := drip.Write([]byte{' '}); err != nil {
			break
		}
		time.Sleep(20 * time.Millisecond)
	}
	if drops == 500 {
		t.Error("a dripping body kept its connection")
	}

	if got := statusOn(t, s.dial(address, "GET /sparql?query=%s HTTP/1.1\r\nHost: localhost\r\n\r\n", url.QueryEscape(flood))); got != 200 {
		t.Fatal(got)
	}
	s.await(heavy, 0) // though nobody reads the rest
}

func TestWorkMayOutlastTheStallLimit(t *testing.T) {
	t.Parallel()
	s := newSite(t, Options{Limits: Limits{Stall: 200 * time.Millisecond, QueryTime: 500 * time.Millisecond}})
	address, _ := s.listen()
	got, err := http.Post("http://"+address+"/sparql", queryType, strings.NewReader(endless))
	must(t, err)
	defer got.Body.Close()
	if got.StatusCode != 422 {
		t.Errorf("status %d", got.StatusCode)
	}
}

func TestStopFinishesTheWriteInHand(t *testing.T) {
	t.Parallel()
	s := newSite(t, Options{})
	address, stop := s.listen()
	const statement = "<a:a> <a:p> <a:b> ."
	writer := s.dial(address, "POST /store HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", len(statement))
	runaway := s.dial(address, "GET /sparql?query=%s HTTP/1.1\r\nHost: localhost\r\n\r\n", url.QueryEscape(endless))
	s.await(uploads, 1)
	s.await(heavy, 1)

	go stop()
	if got := statusOn(t, runaway); got != 503 {
		t.Errorf("the runaway query: status %d", got)
	}
	s.do("GET /readyz", "").is(503, "stopping")
	_, err := io.WriteString(writer, statement)
	must(t, err)
	if got := statusOn(t, writer); got != 200 {
		t.Errorf("the write: status %d", got)
	}
	s.do("GET /api/v1/stats", "").is(200, `"generation":2,`)
}

func TestPanicFailsOneRequest(t *testing.T) {
	var log bytes.Buffer
	s := newSite(t, Options{Limits: Limits{Heavy: 1}, Logger: slog.New(slog.NewTextHandler(&log, nil))})
	s.routes = append(s.routes, route{"GET", "/bug", read, heavy, "", custom(func(*call, struct{}) error { panic("inner detail") })})
	s.public = s.router(false)
	if got := s.do("GET /bug", "").is(500, "log"); strings.Contains(got.Body.String(), "inner") || !strings.Contains(log.String(), "inner detail") {
		t.Errorf("the reply is %s and the log is %s", got.Body, &log)
	}
	s.do(getQuery("ASK {}"), "").is(200)
}
