package e2e

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/synthetic"
)

var soak = flag.Duration("soak", 6*time.Second, "length of the soak")

// A chore is one kind of client. It is told how often it has run before.
type chore struct {
	name  string
	pause time.Duration
	do    func(ctx context.Context, n int) error
	done  int
}

func TestSoak(t *testing.T) {
	const triples, phases = 10_000, 4
	s, l := newSite(t), &ledger{name: "fir"}
	s.save("data/graph.nt", bibliography(triples, 0))
	srv := s.serve(s.path("data"))
	chores := append(srv.readers(synthetic.Bibliography{Triples: triples}),
		&chore{name: "write", pause: 10 * time.Millisecond, do: func(ctx context.Context, _ int) error { return l.step(ctx, srv.Server) }},
		&chore{name: "edit", pause: 150 * time.Millisecond, do: func(_ context.Context, n int) error {
			return replaceFile(s.path("data/notes.nt"), fact(fmt.Sprint("edit", n)))
		}},
	)

	keepBusy(t, chores, *soak/phases) // pools and caches fill
	goroutines, heap := srv.metric("go_goroutines"), srv.metric("go_memstats_next_gc_bytes")
	for range phases - 1 {
		keepBusy(t, chores, *soak/phases)
	}
	for _, c := range chores {
		if t.Logf("%s: %d times", c.name, c.done); c.done == 0 {
			t.Errorf("%s never succeeded", c.name)
		}
	}

	// The collector's next goal is twice the heap that survived its last run.
	t.Logf("goroutines from %.0f to %.0f, heap goal from %.0f MB to %.0f MB",
		goroutines, srv.metric("go_goroutines"), heap/1e6, srv.metric("go_memstats_next_gc_bytes")/1e6)
	s.await("the goroutines to level", func() bool { return srv.metric("go_goroutines") <= goroutines+10 })
	if now := srv.metric("go_memstats_next_gc_bytes"); now > 2*heap+32e6 {
		t.Errorf("the heap goal grew from %.0f to %.0f bytes", heap, now)
	}

	s.save("data/notes.nt", fact("last"))
	srv.awaitWord("last")
	srv.stop()
	s.expectStatements(bibliography(triples, 0) + l.statements() + fact("last"))
}

func (s server) readers(b synthetic.Bibliography) []*chore {
	var queries []string
	for _, kind := range synthetic.QueryKinds() {
		queries = append(queries, b.Queries(kind, 20)...)
	}
	papers := b.Papers()
	paper := func(n int) string { return synthetic.PaperIRI(n * 37 % papers).NTriples() }
	get := func(name, path string, query func(n int) url.Values) *chore {
		return &chore{name: name, pause: 5 * time.Millisecond, do: func(ctx context.Context, n int) error {
			_, err := s.Get(ctx, path, query(n))
			return err
		}}
	}
	search := func(n int) url.Values { return url.Values{"q": {queries[n*13%len(queries)]}} }
	endless := url.Values{"query": {"SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i FILTER(?c != ?f || ?f != ?i) }"}}
	return []*chore{
		get("search", "/api/v1/search", search),
		get("paths", "/api/v1/paths", func(n int) url.Values {
			return url.Values{"from": {paper(n)}, "to": {paper(n / 9)}, "direction": {[]string{"any", "forward"}[n%2]}}
		}),
		get("relate", "/api/v1/relate", func(n int) url.Values {
			return url.Values{"a": {paper(n)}, "b": {paper(n + 1)}, "kind": {[]string{"path", "connect", "iso"}[n%3]}}
		}),
		get("path query", "/sparql", func(n int) url.Values {
			return url.Values{"query": {"SELECT * { " + paper(n) + " ??p ?o } LIMIT 10"}}
		}),
		{name: "hang up", pause: 100 * time.Millisecond, do: func(ctx context.Context, _ int) error {
			ctx, cancel := context.WithTimeout(ctx, 10*time.Millisecond)
			defer cancel()
			if _, err := s.Get(ctx, "/sparql", endless); !errors.Is(err, context.DeadlineExceeded) {
				return err
			}
			return nil
		}},
	}
}

// keepBusy runs all chores at once. The only refusal allowed is 503, for being busy.
func keepBusy(t *testing.T, chores []*chore, d time.Duration) {
	var group sync.WaitGroup
	end := time.Now().Add(d)
	for _, c := range chores {
		group.Go(func() {
			for ; time.Now().Before(end); time.Sleep(c.pause) {
				err := c.do(t.Context(), c.done)
				if refusal, ok := errors.AsType[*blackbox.StatusError](err); ok && refusal.Status == http.StatusServiceUnavailable {
					continue
				}
				if err != nil {
					t.Errorf("%s: %v", c.name, err)
					return
				}
				c.done++
			}
		})
	}
	group.Wait()
}

// metric returns the value of one of the server's Prometheus metrics.
func (s server) metric(name string) float64 {
	s.site.t.Helper()
	body, err := s.Get(s.site.t.Context(), "/metrics", nil)
	s.site.must(err)
	_, rest, _ := strings.Cut(string(body), "\n"+name+" ")
	text, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		s.site.t.Fatalf("there is no metric %s", name)
	}
	return value
}
