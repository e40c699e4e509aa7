package e2e

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// A fleet is a coordinator, two shards and two servers.
type fleet struct {
	*site
	coordinator *fixture.Cluster
	shards      [2]*shard
	a, b        server
	ledger      ledger
}

type shard struct {
	*fixture.Cluster
	url, marks string
}

func TestAFleetOnPostgres(t *testing.T) {
	graph := fixture.Shared(t, "graphs", "company")
	f := &fleet{site: newSite(t), coordinator: fixture.Postgres(t), ledger: ledger{name: "fleet"}}
	f.DB, f.Env = f.coordinator.Database(t), []string{"KEYTRAIL_CACHE=" + f.path("cache")}
	for i := range f.shards {
		cluster := fixture.Postgres(t)
		f.shards[i] = &shard{Cluster: cluster, url: cluster.Database(t)}
	}
	said := f.run("shard", f.shards[0].url, f.shards[1].url)
	f.a, f.b = f.serve(graph), f.serve("--memory-limit", "128MiB")
	for i, s := range f.shards {
		f.must(fixture.Execute(f.DB, fmt.Sprintf("SELECT live || '%d.marks' FROM keytrail.placement", i), &s.marks))
	}

	local := newSite(t)
	sqlite := local.serve(graph)
	f.answersAsOn(sqlite)
	sqlite.stop()
	f.writeAndFind(f.a, f.b)
	f.killTheWriter()
	said += f.a.Stderr.String()
	f.a = f.serve()
	f.killAShard()
	f.coordinator.Crash()
	f.outlast(f.coordinator)

	want := strings.Join(local.statements(), "") + f.ledger.statements()
	f.expectStatements(want)
	copied := newSite(t)
	said += f.run("copy", copied.DB)
	copied.expectStatements(want)
	if said += f.a.Stderr.String() + f.b.Stderr.String(); strings.Contains(said, fixture.Password) {
		t.Errorf("the password shows in:\n%s", said)
	}
}

func (f *fleet) answersAsOn(sqlite server) {
	judged, err := os.ReadFile(fixture.Shared(f.t, "judged", "company.jsonl"))
	f.must(err)
	took := regexp.MustCompile(`"took_ms":[^,}]*`)
	for _, line := range slices.Collect(strings.Lines(string(judged)))[:25] {
		var q struct{ Query string }
		f.must(json.Unmarshal([]byte(line), &q))
		want, err1 := sqlite.Search(f.t.Context(), q.Query)
		got, err2 := f.b.Search(f.t.Context(), q.Query)
		f.must(errors.Join(err1, err2))
		if took.ReplaceAllString(string(got), "") != took.ReplaceAllString(string(want), "") {
			f.t.Fatalf("%q is answered\n%.1000s\nand on SQLite\n%.1000s", q.Query, got, want)
		}
	}
}

// writeAndFind makes changes through one server, and must find each through the other at the first try.
func (f *fleet) writeAndFind(writer, reader server) {
	for range 6 {
		word := f.ledger.word(f.ledger.done)
		f.must(f.ledger.step(f.t.Context(), writer.Server))
		stats, err := writer.Stats(f.t.Context())
		f.must(err)
		request, err := http.NewRequest(http.MethodGet, reader.URL+"/api/v1/search?q="+url.QueryEscape(word), nil)
		f.must(err)
		request.Header.Set("Keytrail-Generation", fmt.Sprint(stats.Generation))
		reply, err := http.DefaultClient.Do(request)
		f.must(err)
		body, err := io.ReadAll(reply.Body)
		f.must(errors.Join(err, reply.Body.Close()))
		if !strings.Contains(string(body), subject(word)) {
			f.t.Fatalf("generation %d lacks %s: %s", stats.Generation, word, body)
		}
	}
}

// trap stops the next change on a shard, at its first statement or in its commit, until it is freed.
func (f *fleet) trap(s *shard, when string) (free func()) {
	ctx := f.t.Context()
	conn, err := pgx.Connect(ctx, s.url)
	f.must(err)
	_, err = conn.Exec(ctx, `DROP FUNCTION IF EXISTS stall CASCADE; SELECT pg_advisory_lock(1);
		CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END';
		CREATE CONSTRAINT TRIGGER stall AFTER UPDATE ON `+s.marks+` INITIALLY `+when+` FOR EACH ROW EXECUTE FUNCTION stall()`)
	f.must(err)
	return func() { conn.Close(ctx) }
}

func (f *fleet) trapped(s *shard) (stopped bool) {
	f.must(fixture.Execute(s.url, "SELECT count(*) > 0 FROM pg_locks WHERE locktype = 'advisory' AND NOT granted", &stopped))
	return stopped
}

// behind reports whether a shard lacks the coordinator's latest change.
func (f *fleet) behind(s *shard) bool {
	var made, reached int64
	f.must(fixture.Execute(f.DB, "SELECT serial FROM keytrail.placement", &made))
	f.must(fixture.Execute(s.url, "SELECT serial FROM "+s.marks, &reached))
	return reached < made
}

func (f *fleet) startChange(writer server) <-chan error {
	done := make(chan error, 1)
	go func() { done <- f.ledger.step(f.t.Context(), writer.Server) }()
	return done
}

// killTheWriter does so when the coordinator has a change and the shards do not. The other server must
// complete it unasked.
func (f *fleet) killTheWriter() {
	free := f.trap(f.shards[1], "IMMEDIATE")
	done := f.startChange(f.a)
	f.await("the change to reach the shard", func() bool { return f.trapped(f.shards[1]) })
	f.a.Kill()
	if <-done == nil || !f.behind(f.shards[0]) || !f.behind(f.shards[1]) {
		f.t.Fatal("the writer was not killed in the middle of its change")
	}
	free()
	f.await("the shards to catch up", func() bool { return !f.behind(f.shards[0]) && !f.behind(f.shards[1]) })
	f.ledger.done++
	f.b.expectSearchable(&f.ledger, 6)
}

// killAShard does so when the other shard has committed a change.
func (f *fleet) killAShard() {
	free := []func(){f.trap(f.shards[0], "DEFERRED"), f.trap(f.shards[1], "DEFERRED")}
	done := f.startChange(f.b)
	first := -1
	f.await("a shard to commit", func() bool { first = slices.IndexFunc(f.shards[:], f.trapped); return first >= 0 })
	free[first]()
	victim := f.shards[1-first]
	f.await("the other shard to commit", func() bool { return f.trapped(victim) })
	if f.behind(f.shards[first]) || !f.behind(victim) {
		f.t.Fatal("the change is not torn")
	}
	victim.Crash()
	free[1-first]()
	f.must(<-done) // acknowledged, for the coordinator has it
	f.outlast(victim.Cluster)
}

// outlast checks how the servers do while a PostgreSQL server is down, and after it is back.
func (f *fleet) outlast(crashed *fixture.Cluster) {
	ctx := f.t.Context()
	unavailable := func(err error) bool {
		refusal, ok := errors.AsType[*blackbox.StatusError](err)
		return ok && refusal.Status == http.StatusServiceUnavailable &&
			strings.Contains(refusal.Body, "unavailable: ") && !strings.Contains(refusal.Body, fixture.Password)
	}
	ready := func(s server) error { _, err := s.Get(ctx, "/readyz", nil); return err }
	for _, s := range []server{f.a, f.b} {
		if err := f.ledger.step(ctx, s.Server); !unavailable(err) {
			f.t.Fatalf("a write gives %v", err)
		}
		f.await("/readyz to say why", func() bool { return unavailable(ready(s)) })
		s.awaitWord(f.ledger.word(f.ledger.done - 1))
	}
	f.must(crashed.Start())
	f.await("the servers to recover", func() bool { return errors.Join(ready(f.a), ready(f.b)) == nil })
	f.writeAndFind(f.b, f.a)
}
