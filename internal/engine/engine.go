// Package engine keeps the store and all that is derived from it in step.
//
// There is one writer. It commits a batch and then publishes a [Snapshot]: the graph, its paths and
// its text index at one generation. Readers hold a snapshot and never wait for the writer. Derived
// files lie in the folder "derived", record what they reflect, and are brought up to date or made
// again when the engine opens; they may be deleted at any time.
//
// A small change rewrites no file. It lies in memory as an overlay, over the graph's file (its base) and over
// the text index, until the upkeep folds it into them in the background. A large change is made by a bulk
// build, which numbers all terms afresh and so begins a new epoch, with derived files of its own.
//
// Many engines can share a PostgreSQL store. Each follows what the others commit, and keeps its derived
// files in a cache folder.
package engine

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/watcher"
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
	Cache  string // for a shared store; by default under the user's cache folder
	Host   string // the name of this machine among those that share a store
	// MemoryLimit, if not 0, is the bytes of anonymous memory that the process stays within.
	MemoryLimit int64
}

// An Engine is an open database. It is safe for concurrent use.
type Engine struct {
	Store   *store.Store
	Memory  *spill.Limit // nil if there is none
	Watcher *watcher.Watcher

	dir  string
	opts Options
	home atomic.Pointer[home]
	following
	pathIndexes

	// writing admits one writer. It is a channel so that a caller can give up waiting.
	writing chan struct{}
	written chan struct{} // wakes the upkeep
	tidying chan struct{} // admits one round of it
	wrote   atomic.Bool
	// scanning admits one look at the files at a time, so that an older look never overwrites a newer.
	scanning chan struct{}
	rootsMu  sync.Mutex // does the same for the roots that the watcher is given

	unwritten atomic.Pointer[error] // why the last round of the upkeep failed

	mu        sync.Mutex
	current   *Snapshot     // nil once closed
	published chan struct{} // closed when current is replaced
	closing   bool

	prefixMu sync.Mutex
	prefixes map[string]string
	fresh    bool // whether prefixes are those of the latest files

	progress atomic.Pointer[Progress]

	background context.Context
	stop       context.CancelFunc
	lift       func()         // ends the memory limit, which outlasts the tasks
	tasks      sync.WaitGroup // of Go
	epochs     sync.WaitGroup // those that some snapshot still uses
}

// Open opens the database at a location, and makes it if need be. A folder is for this process alone.
func Open(ctx context.Context, location string, opts Options) (*Engine, error) {
	e := &Engine{
		opts: opts, following: following{refiled: make(chan struct{}, 1)},
		writing: make(chan struct{}, 1), written: make(chan struct{}, 1), tidying: make(chan struct{}, 1),
		scanning: make(chan struct{}, 1), published: make(chan struct{}), pathIndexes: pathIndexes{building: make(chan struct{}, 1)},
	}
	open := e.openFolder
	if store.IsURL(location) {
		open = e.openShared
	}
	if err := open(ctx, location); err != nil {
		return nil, err
	}
	e.Watcher = watcher.New(watcher.Options{Exclude: e.ownPaths(), Logger: opts.Logger})
	e.background, e.stop = context.WithCancel(context.WithoutCancel(ctx))
	err := e.limitMemory(ctx)
	if err == nil {
		err = e.Store.View(ctx, func(tx *store.Tx) error {
			e.followFiles(tx)
			return e.load(ctx, tx, e.reusableFolder(tx))
		})
	}
	if err != nil {
		return nil, errors.Join(err, e.Close())
	}
	e.Go(e.upkeep)
	if e.Store.Shared() {
		e.Go(e.keepUp)
		e.Go(e.watchHealth)
	}
	return e, nil
}

// Dir returns the absolute path of the folder under which the engine keeps its files.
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
		_ = e.tidy(context.Background()) // or a short-lived process would leave it all to the next; it logs a failure
	}
	e.writing <- struct{}{}
	e.publish(nil)
	<-e.writing
	e.epochs.Wait()
	e.sequence.set(nil, nil)
	e.rho.set(nil, nil)
	e.lift()
	return errors.Join(e.Store.Close(), e.home.Load().leave())
}

// Progress tells how far a load has come.
type Progress struct {
	Stage       string // "reading", in bytes, or "indexing", in rows
	Done, Total int64
	Statements  int64
}

// Progress returns that of the load in hand, or nil.
func (e *Engine) Progress() *Progress { return e.progress.Load() }
