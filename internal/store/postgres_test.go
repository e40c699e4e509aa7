package store_test

import (
	"errors"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

func TestAMalformedURLIsNotQuoted(t *testing.T) {
	for _, url := range []string{
		"postgres:/u:secret@127.0.0.1/d",
		"host=127.0.0.1 password=secret",
		"postgress://u:secret@127.0.0.1/d",
		"postgres://u:1/secret@127.0.0.1/d",
		"postgres://u:1?secret@127.0.0.1/d",
		"postgres://u:1/secret?x=y@127.0.0.1/d",
		"postgres://u:x@secret@127.0.0.1/d",
		"postgres://u:secret%zz@127.0.0.1/d",
		"postgres://u:secret@127.0.0.1:port/d",
		"postgres://127.0.0.1/d?password=secret&sslmode=perhaps",
	} {
		if _, err := store.Open(t.Context(), url); err == nil || strings.Contains(err.Error(), "secret") || !strings.Contains(err.Error(), "URL") {
			t.Errorf("%s gives %v", url, err)
		}
	}
}

func TestPostgres(t *testing.T) {
	cluster := fixture.Postgres(t)
	for name, test := range map[string]func(*testing.T, *fixture.Cluster){
		"refusals":                            refusals,
		"a plain role can shard":              aPlainRoleCanShard,
		"the log keeps the last hour":         theLogKeepsTheLastHour,
		"servers that start together":         serversStartTogether,
		"partitions move out, on and back":    partitionsMove,
		"readers see whole changes on shards": readersSeeWholeChanges,
		"a shard that lost commits":           lostCommitsAreNoticed,
		"a load that only the shards commit":  halfALoadIsIgnored,
		"through PgBouncer":                   throughPgBouncer,
		"under a publication of all tables":   underAPublication,
		"a load may pause":                    aLoadMayPause,
		"the options of libpq":                libpqOptionsAreHonouredOrRefused,
		"the options of shards":               shardsGetTheirOptions,
	} {
		t.Run(name, func(t *testing.T) { test(t, cluster) })
	}
}

func refusals(t *testing.T, cluster *fixture.Cluster) {
	newer, other := cluster.Database(t), cluster.Database(t)
	open(t, newer)
	check(t, fixture.Execute(newer, "UPDATE keytrail.placement SET format = 2"))
	check(t, fixture.Execute(other, "CREATE SCHEMA keytrail; CREATE TABLE keytrail.mine ()"))
	check(t, fixture.Execute(other, "CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0"))
	for url, mention := range map[string]string{
		newer:                  "format version 2",
		other:                  "other tables",
		cluster.URL("latin"):   "LATIN1",
		cluster.URL("missing"): "does not exist",
		strings.Replace(newer, fixture.Password, fixture.Password+"-not", 1): "authentication failed",
	} {
		if _, err := store.Open(t.Context(), url); err == nil || !strings.Contains(err.Error(), mention) || strings.Contains(err.Error(), fixture.Password) {
			t.Errorf("got %v, want a mention of %q", err, mention)
		}
	}
}

func serversStartTogether(t *testing.T, cluster *fixture.Cluster) {
	url := cluster.Database(t)
	var servers sync.WaitGroup
	for range 3 {
		servers.Go(func() {
			s, err := store.Open(t.Context(), url)
			if err == nil {
				err = s.Close()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	servers.Wait()
}

func aPlainRoleCanShard(t *testing.T, cluster *fixture.Cluster) {
	check(t, fixture.Execute(cluster.URL("postgres"), "CREATE ROLE plain LOGIN PASSWORD '"+fixture.Password+"'"))
	check(t, fixture.Execute(cluster.URL("postgres"), "CREATE DATABASE plain OWNER plain"))
	check(t, fixture.Execute(cluster.URL("plain"), "CREATE EXTENSION postgres_fdw; GRANT USAGE ON FOREIGN DATA WRAPPER postgres_fdw TO plain"))
	url := strings.Replace(cluster.URL("plain"), "keytrail:", "plain:", 1)
	s := open(t, url)
	if err := open(t, cluster.URL("plain")).Shard(t.Context(), []string{url}); err == nil || !strings.Contains(err.Error(), `role "plain"`) {
		t.Errorf("sharding as another role gives %v", err)
	}
	check(t, s.Shard(t.Context(), []string{url}))
	x := apply(t, s, replace(t, s, graphtest.Quads("x p y")), batch.Of(nil, graphtest.Quads("y p z")))
	view(t, s, func(tx *store.Tx) { holds(t, tx, x) })
}

func theLogKeepsTheLastHour(t *testing.T, cluster *fixture.Cluster) {
	url := cluster.Database(t)
	s := open(t, url)
	x := apply(t, s, replace(t, s, nil), batch.Of(nil, graphtest.Quads("x p y")))
	check(t, fixture.Execute(url, "UPDATE keytrail.changes SET made = made - interval '61 minutes'"))
	apply(t, s, x, batch.Of(nil, graphtest.Quads("y p z")))
	update(t, s, func(tx *store.Tx) { tx.TrimLog(2) })
	view(t, s, func(tx *store.Tx) {
		same(t, "the steps from the start, and from the first", []int{len(tx.Log(0, 100)), len(tx.Log(1, 100))}, []int{0, 1})
	})
}

// liveSide returns the name of the schema that holds the live tables.
func liveSide(t *testing.T, url string) (side string) {
	check(t, fixture.Execute(url, "SELECT live FROM keytrail.placement", &side))
	return side
}

func sharded(t *testing.T, cluster *fixture.Cluster) (s *store.Store, url string, shards []string) {
	url, shards = cluster.Database(t), []string{cluster.Database(t), cluster.Database(t)}
	s = open(t, url)
	check(t, s.Shard(t.Context(), shards))
	return s, url, shards
}

func partitionsMove(t *testing.T, cluster *fixture.Cluster) {
	url, a, b := cluster.Database(t), cluster.Database(t), cluster.Database(t)
	s := open(t, url)
	x := replace(t, s, graphtest.Random(rand.New(rand.NewPCG(3, 0)), 100, 3, 200))
	if err := s.Shard(t.Context(), []string{a, cluster.URL("missing")}); err == nil {
		t.Error("a shard that does not exist was accepted")
	}
	for i, shards := range [][]string{{a, b}, {b}, nil} {
		check(t, s.Shard(t.Context(), shards))
		x = apply(t, s, x, batch.Of(nil, graphtest.Quads("x p "+strings.Repeat("y", i+1))))
		view(t, s, func(tx *store.Tx) { holds(t, tx, x) })
		var rows, servers int
		check(t, fixture.Execute(url, "SELECT count(*), (SELECT count(*) FROM pg_foreign_server) FROM keytrail.statements", &rows, &servers))
		same(t, "rows in the view, and servers", []int{rows, servers}, []int{x.Graph.TripleCount(), len(shards)})
		if len(shards) == 2 {
			var there int
			check(t, fixture.Execute(b, "SELECT count(*) FROM "+liveSide(t, url)+"1.statements", &there))
			same(t, "the second shard has a share", there > rows/4 && there < rows*3/4, true)
		}
	}
}

// Each change inserts one statement on some shard, so a reader must count as many as generations.
func readersSeeWholeChanges(t *testing.T, cluster *fixture.Cluster) {
	s, _, _ := sharded(t, cluster)
	x := replace(t, s, nil)
	const changes = 60
	var reader sync.WaitGroup
	defer reader.Wait()
	reader.Go(func() {
		for seen := 0; seen < changes && !t.Failed(); {
			err := s.View(t.Context(), func(tx *store.Tx) error {
				if seen = int(tx.State().Generation); tx.CountAPI() != seen {
					t.Errorf("generation %d has %d statements", seen, tx.CountAPI())
				}
				return nil
			})
			if err != nil {
				t.Error(err)
			}
		}
	})
	for i := range changes {
		x = apply(t, s, x, batch.Of(nil, graphtest.Quads(strings.Repeat("x", i+1)+" p y")))
	}
}

func lostCommitsAreNoticed(t *testing.T, cluster *fixture.Cluster) {
	s, url, shards := sharded(t, cluster)
	x := apply(t, s, replace(t, s, nil), batch.Of(nil, graphtest.Quads("x p y")))
	forget := "UPDATE " + liveSide(t, url) + "0.marks SET serial = serial - "
	check(t, fixture.Execute(shards[0], forget+"1"))
	view(t, s, func(tx *store.Tx) { holds(t, tx, x) }) // after the redo has run a second time
	check(t, fixture.Execute(shards[0], forget+"2"))
	_, err := s.Write(t.Context())
	for _, err := range []error{err, s.Ping(t.Context())} {
		if !errors.Is(err, store.ErrUnavailable) || !strings.Contains(err.Error(), "lost commits") {
			t.Errorf("got %v", err)
		}
	}
}

func halfALoadIsIgnored(t *testing.T, cluster *fixture.Cluster) {
	s, url, shards := sharded(t, cluster)
	spare := liveSide(t, url)
	x := replace(t, s, graphtest.Quads("x p y"))
	built, _ := image(t, graphtest.Random(rand.New(rand.NewPCG(4, 0)), 30, 2, 50))
	// postgres_fdw commits the shards in an order of its own, so each takes its turn at refusing.
	for i, shard := range shards {
		side := spare + string(rune('0'+i))
		check(t, fixture.Execute(shard, `CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''no''; END';
			CREATE CONSTRAINT TRIGGER refuse AFTER INSERT ON `+side+`.marks INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION public.refuse()`))
		if s.Update(t.Context(), func(tx *store.Tx) error { tx.Replace(built); return nil }) == nil {
			t.Fatal("the load was committed")
		}
		view(t, s, func(tx *store.Tx) { holds(t, tx, x) })
		check(t, fixture.Execute(shard, "DROP FUNCTION refuse CASCADE"))
	}
	x = replace(t, s, graphtest.Quads("k p l, l p m"))
	view(t, s, func(tx *store.Tx) { holds(t, tx, x) })
}
