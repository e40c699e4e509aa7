package main

import (
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"strings"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// ownServer is the value of -db that asks for a throw-away server with PostgreSQL's default settings.
const ownServer = "postgres"

// usePostgres gives the program a new database, with its shards.
func (l *lab) usePostgres(ctx context.Context, program *blackbox.Program) (err error) {
	if l.servers == nil {
		if err := l.startServers(); err != nil {
			return err
		}
	}
	urls := make([]string, len(l.servers))
	for i, server := range l.servers {
		if urls[i], err = l.createDatabase(server); err != nil {
			return err
		}
	}
	if program.DB = urls[0]; l.shards > 0 {
		_, err = program.Run(ctx, append([]string{"shard"}, urls[1:]...)...)
	}
	return err
}

func (l *lab) startServers() error {
	var servers []string
	if l.postgres != ownServer {
		servers = []string{l.postgres}
	}
	for len(servers) < 1+l.shards {
		cluster, err := fixture.NewCluster()
		if err != nil {
			return err
		}
		l.cleanups = append(l.cleanups, cluster.Remove)
		servers = append(servers, cluster.URL("postgres"))
	}
	l.servers = servers
	return nil
}

// createDatabase makes a database that is dropped with the lab, and returns its URL.
func (l *lab) createDatabase(server string) (string, error) {
	address, err := url.Parse(server)
	if err != nil {
		return "", errors.New("-db is not a URL") // the parser's message would show the password
	}
	name := "keytrail_bench_" + strings.ToLower(rand.Text())
	if err := fixture.Execute(server, "CREATE DATABASE "+name); err != nil {
		return "", err
	}
	l.cleanups = append(l.cleanups, func() error { return fixture.Execute(server, "DROP DATABASE "+name+" WITH (FORCE)") })
	address.Path = "/" + name
	return address.String(), nil
}

// postgresSize returns the bytes of keytrail's tables on all servers.
func postgresSize(url string) (size int64, err error) {
	err = fixture.Execute(url, "SELECT bytes FROM keytrail.size", &size)
	return size, err
}
