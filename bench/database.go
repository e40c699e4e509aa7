package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/keytrail/keytrail/internal/testkit/blackbox"
)

// A database is an index that the real program has built, and what that cost.
type database struct {
	blackbox.Program
	source         string // the file or folder that it was built from
	derived        string // the folder of its derived indexes
	buildTime      time.Duration
	buildMemory    int64
	buildAnonymous int64 // the part of that which a memory limit bounds
	bytes          int64 // on disk, right after the build
}

// index runs "keytrail index" on a file or folder, into a new database.
func (l *lab) index(ctx context.Context, path string, flags ...string) (*database, error) {
	program, local, err := l.newProgram(ctx)
	if err != nil {
		return nil, err
	}
	l.logf("indexing %s", filepath.Base(path))
	proc, err := program.Start(ctx, append([]string{"index", path}, flags...)...)
	if err != nil {
		return nil, err
	}
	db := &database{Program: program, source: path, derived: local}
	db.buildMemory, db.buildAnonymous = watchMemory(proc, proc.Done())
	if l.postgres == "" {
		db.derived = filepath.Join(db.DB, "derived")
	}
	db.buildTime = time.Since(proc.Started)
	if err := proc.Wait(); err != nil {
		return nil, err
	}
	if db.bytes, err = folderSize(local); err != nil || l.postgres == "" {
		return db, err
	}
	remote, err := postgresSize(db.DB)
	db.bytes += remote
	return db, err
}

// newProgram returns the program with an empty database, and the folder for all that it keeps locally.
func (l *lab) newProgram(ctx context.Context) (program blackbox.Program, local string, err error) {
	if l.binary == "" {
		l.logf("building keytrail")
		if l.binary, err = blackbox.Build(ctx, l.dir); err != nil {
			return program, "", err
		}
	}
	if local, err = os.MkdirTemp(l.dir, "db-"); err != nil {
		return program, "", err
	}
	program = blackbox.Program{Path: l.binary, DB: filepath.Join(local, "db")}
	if l.postgres != "" {
		program.Env = []string{"KEYTRAIL_CACHE=" + local}
		err = l.usePostgres(ctx, &program)
	}
	return program, local, err
}

// serve runs measure against a server of its own.
func (db *database) serve(ctx context.Context, measure func(*blackbox.Server) error, args ...string) error {
	server, err := db.Serve(ctx, args...)
	if err != nil {
		return err
	}
	err = measure(server)
	return errors.Join(err, server.Stop())
}

// watchMemory returns the peaks of a process's resident and anonymous memory, once done is closed. The system
// keeps no peak of the second, so that is sampled.
func watchMemory(proc *blackbox.Process, done <-chan struct{}) (resident, anonymous int64) {
	for {
		resident, anonymous = max(resident, proc.PeakMemory()), max(anonymous, proc.AnonymousMemory())
		select {
		case <-done:
			return resident, anonymous
		case <-time.After(5 * time.Millisecond):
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
