// Package engine keeps the store and all that is derived from it in step.
//
// There is one writer. It commits a batch and then publishes a [Snapshot]: the graph, its paths and
// its text index at one generation. Readers hold a snapshot and never wait for the writer. Derived
// files lie in the folder "derived", record what they reflect, and are brought up to date or made
// again when the engine opens; they may be deleted whenever it is closed.
package engine

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/gofrs/flock"

	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/keyword"
)

// Errors that callers act on.
var (
	ErrLocked = errors.New("another process holds the database")
	ErrClosed = errors.New("the database is closed")
)

// Options configure an Engine.
type Options struct {
	Text   keyword.Options
	Logger *slog.Logger
}

// An Engine is an open database. It is safe for concurrent use.
type Engine struct {
	Store *store.Store

	dir  string
	opts Options
	lock *flock.Flock

	// writing admits one writer. It is a channel so that a caller can give up waiting.
	writing chan struct{}
	written chan struct{} // wakes the upkeep
	wrote   atomic.Bool

	mu        sync.Mutex
	current   *Snapshot     // nil once closed
	published chan struct{} // closed when current is replaced
	closing   bool

	prefixMu sync.Mutex
	prefixes map[string]string // nil until asked for

	progress atomic.Pointer[Progress]

	background context.Context
	stop       context.CancelFunc
	tasks      sync.WaitGroup // of Go
	epochs     sync.WaitGroup // those that some snapshot still uses
}

// Open opens the database in dir, which it makes if need be, for this process alone.
func Open(ctx context.Context, dir string, opts Options) (*Engine, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, fmt.Errorf("make the database's folder: %w", err)
	}
	e := &Engine{
		dir: dir, opts: opts, lock: flock.New(filepath.Join(dir, "lock")),
		writing: make(chan struct{}, 1), written: make(chan struct{}, 1), published: make(chan struct{}),
	}
	if locked, err := e.lock.TryLock(); err != nil {
		return nil, fmt.Errorf("lock %s: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("open %s: %w", dir, ErrLocked)
	}
	if e.Store, err = store.Open(ctx, dir); err != nil {
		return nil, errors.Join(err, e.lock.Close())
	}
	if err := e.Store.View(ctx, func(tx *store.Tx) error { return e.load(ctx, tx, e.reusableFolder(tx)) }); err != nil {
		return nil, errors.Join(err, e.Store.Close(), e.lock.Close())
	}
	e.background, e.stop = context.WithCancel(context.WithoutCancel(ctx))
	e.Go(e.upkeep)
	return e, nil
}

// Dir returns the absolute path of the folder that holds the engine's files.
func (e *Engine) Dir() string { return e.dir }

// Go runs a task in the background, unless the engine is closing. Close cancels it and waits for it.
func (e *Engine) Go(task func(context.Context)) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if !e.closing {
		e.tasks.Go(func() { task(e.background) })
	}
}

// Close finishes the write in hand, waits until all snapshots are released, and closes the database.
func (e *Engine) Close() error {
	e.mu.Lock()
	again := e.closing
	e.closing = true
	e.mu.Unlock()
	if again {
		return nil
	}
	e.stop()
	e.tasks.Wait()
	if e.wrote.Load() {
		e.tidy(context.Background()) // short-lived processes must not leave it all to the next
	}
	e.writing <- struct{}{}
	e.publish(nil)
	<-e.writing
	e.epochs.Wait()
	return errors.Join(e.Store.Close(), e.lock.Close())
}

// Prefixes returns the prefixes that the loaded files declare. The map must not be changed.
func (e *Engine) Prefixes(ctx context.Context) (map[string]string, error) {
	e.prefixMu.Lock()
	defer e.prefixMu.Unlock()
	if e.prefixes != nil {
		return e.prefixes, nil
	}
	err := e.Store.View(ctx, func(tx *store.Tx) error {
		if prefixes := tx.Prefixes(); tx.Err() == nil {
			e.prefixes = prefixes
		}
		return tx.Err()
	})
	return e.prefixes, err
}

func (e *Engine) forgetPrefixes() {
	e.prefixMu.Lock()
	defer e.prefixMu.Unlock()
	e.prefixes = nil
}

// Progress tells how far a load has come.
type Progress struct {
	Stage       string // "reading", in bytes, or "indexing", in rows
	Done, Total int64
	Statements  int64
}

// Progress returns that of the load in hand, or nil.
func (e *Engine) Progress() *Progress { return e.progress.Load() }

// SetProgress replaces what Progress returns.
func (e *Engine) SetProgress(p *Progress) { e.progress.Store(p) }
