package store_test

import (
	"strings"
	"testing"
	"time"

	"github.com/keytrail/keytrail/internal/ingest/batch"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
	"github.com/keytrail/keytrail/internal/testkit/graphtest"
)

// works loads a graph, changes it, and reads it back.
func works(t *testing.T, s *store.Store) {
	t.Helper()
	x := apply(t, s, replace(t, s, graphtest.Quads("x p y, k p l")), batch.Of(graphtest.Quads("k p l"), graphtest.Quads("y p z")))
	view(t, s, func(tx *store.Tx) { holds(t, tx, x) })
}

func throughPgBouncer(t *testing.T, cluster *fixture.Cluster) {
	url := cluster.Pooled(t, cluster.Database(t))
	s := open(t, url+"&work_mem=8MB")
	works(t, s)
	check(t, s.Shard(t.Context(), []string{url}))
	works(t, s)
}

func underAPublication(t *testing.T, cluster *fixture.Cluster) {
	url := cluster.Database(t)
	check(t, fixture.Execute(url, "CREATE PUBLICATION everything FOR ALL TABLES"))
	works(t, open(t, url))
	// As the first release made them:
	check(t, fixture.Execute(url, "ALTER TABLE keytrail.meta REPLICA IDENTITY DEFAULT; ALTER TABLE keytrail.placement REPLICA IDENTITY DEFAULT"))
	s := open(t, url)
	works(t, s)
	check(t, s.Shard(t.Context(), []string{url}))
	works(t, s)
}

func aLoadMayPause(t *testing.T, cluster *fixture.Cluster) {
	url, shard := cluster.Database(t), cluster.Database(t)
	for _, database := range []string{url, shard} {
		check(t, fixture.Execute(database, `DO $$ BEGIN
			EXECUTE format('ALTER DATABASE %I SET idle_in_transaction_session_timeout = 20', current_database()); END $$`))
	}
	s := open(t, url)
	check(t, s.Shard(t.Context(), []string{shard}))
	built, _ := image(t, graphtest.Quads("x p y"))
	update(t, s, func(tx *store.Tx) {
		time.Sleep(100 * time.Millisecond)
		tx.Replace(built)
	})
}

func libpqOptionsAreHonouredOrRefused(t *testing.T, cluster *fixture.Cluster) {
	url := cluster.Database(t)
	check(t, fixture.Execute(url, `CREATE ROLE "me@corp" LOGIN SUPERUSER PASSWORD '`+fixture.Password+"'"))
	for _, good := range []string{
		url + "&keepalives=1&keepalives_idle=30&keepalives_interval=0&keepalives_count=2&tcp_user_timeout=9000",
		url + "&keepalives=0&gssencmode=disable&sslcompression=0&fallback_application_name=x&ssl_min_protocol_version=TLSv1.3",
		url + "&user=me@corp&options=-c%20work_mem%3D8MB",
		strings.Replace(url, "127.0.0.1", "db.invalid", 1) + "&hostaddr=127.0.0.1",
		strings.Replace(url, "127.0.0.1", "", 1) + "&hostaddr=127.0.0.1",
	} {
		check(t, open(t, good).Ping(t.Context()))
	}
	for _, bad := range []string{
		"sslcrl=list.pem", "gssencmode=require", "requirepeer=postgres", "keepalives_idle=soon", "hostaddr=name",
		"hostaddr=127.0.0.1,127.0.0.1", "ssl_min_protocol_version=9", "no_such_option=1",
	} {
		name, _, _ := strings.Cut(bad, "=")
		if _, err := store.Open(t.Context(), url+"&"+bad); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gives %v", bad, err)
		}
	}
}

func shardsGetTheirOptions(t *testing.T, cluster *fixture.Cluster) {
	url, shard := cluster.Database(t), strings.TrimSuffix(cluster.Database(t), "sslmode=disable")
	s := open(t, url)
	t.Setenv("PGSSLMODE", "allow")
	check(t, s.Shard(t.Context(), []string{shard + "channel_binding=disable&target_session_attrs=read-write&sslpassword=a+b&pool_max_conns=9"}))
	works(t, s)
	var options string
	check(t, fixture.Execute(url, "SELECT (srvoptions || umoptions)::text FROM pg_foreign_server, pg_user_mapping", &options))
	for _, want := range []string{"sslmode=allow", "channel_binding=disable", "target_session_attrs=read-write", "sslpassword=a+b"} {
		if !strings.Contains(options, want) {
			t.Errorf("%s is not among %s", want, options)
		}
	}
	// The coordinator's libpq knows this option from version 16 on.
	if err := s.Shard(t.Context(), []string{shard + "require_auth=md5"}); err == nil {
		check(t, fixture.Execute(url, "SELECT srvname FROM pg_foreign_server WHERE 'require_auth=md5' = ANY (srvoptions)", &options))
	} else if !strings.Contains(err.Error(), "require_auth") {
		t.Error(err)
	}
}
