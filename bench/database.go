package main

import (
	"context"
	"crypto/rand"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/keytrail/keytrail/internal/driver"
)

// A database is an index that the real program has built, and what that cost.
type database struct {
	driver.Program
	source      string // the file or folder that it was built from
	buildTime   time.Duration
	buildMemory int64
	bytes       int64 // on disk, right after the build
}

// index runs "keytrail index" on a file or folder, into a new database.
func (l *lab) index(ctx context.Context, path string) (*database, error) {
	program, local, err := l.newProgram(ctx)
	if err != nil {
		return nil, err
	}
	l.logf("indexing %s", filepath.Base(path))
	proc, err := program.Start(ctx, "index", path)
	if err != nil {
		return nil, err
	}
	db := &database{Program: program, source: path, buildMemory: watchMemory(proc)}
	db.buildTime = time.Since(proc.Started)
	if err := proc.Wait(); err != nil {
		return nil, err
	}
	if db.bytes, err = folderSize(local); err != nil || l.postgres == "" {
		return db, err
	}
	var remote int64
	err = onPostgres(ctx, db.DB, func(conn *pgx.Conn) error {
		return conn.QueryRow(ctx, "SELECT pg_database_size(current_database())").Scan(&remote)
	})
	db.bytes += remote
	return db, err
}

// newProgram returns the program with an empty database, and the folder for all that it keeps locally.
func (l *lab) newProgram(ctx context.Context) (program driver.Program, local string, err error) {
	if l.binary == "" {
		l.logf("building keytrail")
		if l.binary, err = driver.Build(ctx, l.dir); err != nil {
			return program, "", err
		}
	}
	if local, err = os.MkdirTemp(l.dir, "db-"); err != nil {
		return program, "", err
	}
	program = driver.Program{Path: l.binary, DB: filepath.Join(local, "db")}
	if l.postgres != "" {
		program.Env = []string{"XDG_CACHE_HOME=" + local}
		program.DB, err = l.createPostgres(ctx)
	}
	return program, local, err
}

// createPostgres makes a database that is dropped with the lab, and returns its URL.
func (l *lab) createPostgres(ctx context.Context) (string, error) {
	address, err := url.Parse(l.postgres)
	if err != nil {
		return "", errors.New("-db is not a URL") // the parser's message would show the password
	}
	execute := func(ctx context.Context, sql string) error {
		return onPostgres(ctx, l.postgres, func(conn *pgx.Conn) error {
			_, err := conn.Exec(ctx, sql)
			return err
		})
	}
	name := "keytrail_bench_" + strings.ToLower(rand.Text())
	if err := execute(ctx, "CREATE DATABASE "+name); err != nil {
		return "", err
	}
	l.cleanups = append(l.cleanups, func() error {
		return execute(context.WithoutCancel(ctx), "DROP DATABASE "+name+" WITH (FORCE)")
	})
	address.Path = "/" + name
	return address.String(), nil
}

func onPostgres(ctx context.Context, address string, do func(*pgx.Conn) error) error {
	conn, err := pgx.Connect(ctx, address)
	if err != nil {
		return err
	}
	return errors.Join(do(conn), conn.Close(ctx))
}

// serve runs measure against a server of its own.
func (db *database) serve(ctx context.Context, measure func(*driver.Server) error, args ...string) error {
	server, err := db.Serve(ctx, args...)
	if err != nil {
		return err
	}
	err = measure(server)
	return errors.Join(err, server.Stop())
}

// watchMemory waits for the end of a process and returns its peak memory as last seen.
func watchMemory(proc *driver.Process) (peak int64) {
	for {
		select {
		case <-proc.Done():
			return peak
		case <-time.After(10 * time.Millisecond):
			peak = max(peak, proc.PeakMemory())
		}
	}
}

func folderSize(dir string) (size int64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.Type().IsRegular() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}
