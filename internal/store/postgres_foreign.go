package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// A foreignServer is a shard as the coordinator reaches it: by libpq, with the options of a foreign
// server and of a user mapping. It gets every option that this process would use, since it must not
// connect with less care. One that its libpq lacks, or that only a superuser may set, it refuses by name.
type foreignServer struct {
	config           *pgx.ConnConfig
	options, mapping map[string]string
}

func newForeignServer(address string) (*foreignServer, error) {
	pool, err := parseURL(address)
	if err != nil {
		return nil, err
	}
	c := pool.ConnConfig
	options := map[string]string{
		"batch_size": "1000", "fetch_size": "10000",
		"connect_timeout": "5", "keepalives_idle": "10", "keepalives_interval": "5", "keepalives_count": "3", "tcp_user_timeout": "30000",
	}
	for _, name := range inEnvironment() {
		options[name] = os.Getenv(variableOf(name))
	}
	given := optionsOf(address)
	if given["ssl"] == "true" && given["sslmode"] == "" {
		given["sslmode"] = "require"
	}
	maps.Copy(options, given)
	if options["service"] != "" {
		return nil, errors.New("the coordinator cannot read the connection option service; spell its options in the URL")
	}
	maps.DeleteFunc(options, func(name, _ string) bool { // these concern this process alone, or have been resolved
		return strings.HasPrefix(name, "pool_") || slices.Contains(strings.Fields(`client_encoding database
			fallback_application_name passfile password servicefile ssl user`), name)
	})
	hosts, ports := endpoints(&c.Config)
	options["host"], options["port"], options["dbname"] = strings.Join(hosts, ","), strings.Join(ports, ","), c.Database

	mapping := map[string]string{"user": c.User, "password": c.Password}
	for _, name := range []string{"sslcert", "sslkey", "sslpassword"} {
		mapping[name], options[name] = options[name], ""
	}
	return &foreignServer{c, options, mapping}, nil
}

// prepare runs a script on the shard, and has the coordinator's sessions there do without its [timeouts].
// That takes an option at their start, which a pool would refuse. A pool shows by a process id of its own.
func (f *foreignServer) prepare(ctx context.Context, script string) error {
	conn, err := pgx.ConnectConfig(ctx, f.config)
	if err != nil {
		return err
	}
	var flags string
	err = conn.QueryRow(ctx, `SELECT coalesce(string_agg('-c ' || name || '=0 ', ''), '') FROM pg_settings
		WHERE name = ANY ($1) AND pg_backend_pid() = $2::bigint`, timeouts(), conn.PgConn().PID()).Scan(&flags)
	if err == nil {
		f.options["options"] = flags + f.options["options"]
		err = conn.PgConn().Exec(ctx, script).Close()
	}
	return errors.Join(err, conn.Close(ctx))
}

func spellOptions(options map[string]string) string {
	var spelled []string
	for _, name := range slices.Sorted(maps.Keys(options)) {
		if value := options[name]; value != "" {
			spelled = append(spelled, fmt.Sprintf("%s %s", pgx.Identifier{name}.Sanitize(), literal(value)))
		}
	}
	return strings.Join(spelled, ", ")
}
