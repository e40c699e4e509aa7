package engine

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"

	"github.com/gofrs/flock"

	"github.com/keytrail/keytrail/internal/store"
)

// A home is the locked folder that holds an engine's derived files. For SQLite it is the database's own
// folder. For a shared store it is CACHE/DIGEST/N, with the digest of the store's address and the lowest
// N that no other process holds, so a restart finds its files again.
type home struct {
	dir  string
	lock *flock.Flock
	// folder locks dir itself, where the system can, so that deleting the lock file lets nobody in.
	folder *flock.Flock
}

func claim(dir string) (*home, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, fmt.Errorf("make the database's folder: %w", err)
	}
	h := &home{dir, flock.New(filepath.Join(dir, "lock")), flock.New(dir, flock.SetFlag(os.O_RDONLY))}
	if locked, err := h.folder.TryLock(); err == nil && !locked {
		return nil, fmt.Errorf("open %s: %w", dir, ErrLocked)
	}
	if locked, err := h.lock.TryLock(); err != nil {
		return nil, errors.Join(fmt.Errorf("lock %s: %w", dir, err), h.leave())
	} else if !locked {
		return nil, errors.Join(fmt.Errorf("open %s: %w", dir, ErrLocked), h.leave())
	}
	return h, nil
}

func claimAny(parent string) (*home, error) {
	if err := os.MkdirAll(parent, 0o700); err != nil { // it holds data that the database guards by a password
		return nil, fmt.Errorf("make the cache folder: %w; choose another with --cache", err)
	}
	for n := 0; ; n++ {
		if h, err := claim(filepath.Join(parent, strconv.Itoa(n))); !errors.Is(err, ErrLocked) {
			return h, err
		}
	}
}

// held reports whether the locked file is still in its place.
func (h *home) held() bool {
	locked, err1 := h.lock.Stat()
	present, err2 := os.Stat(h.lock.Path())
	return err1 == nil && err2 == nil && os.SameFile(locked, present)
}

func (h *home) leave() error { return errors.Join(h.lock.Close(), h.folder.Close()) }

func (e *Engine) derived() string { return filepath.Join(e.home.Load().dir, "derived") }

// ownPaths returns what a scan must stay out of: the engine's folder and, for a root that is that folder
// or lies in it, each thing that the engine keeps there.
func (e *Engine) ownPaths() []string {
	return append(store.Files(e.dir), e.dir, filepath.Join(e.dir, "lock"), e.derived())
}

func (e *Engine) openFolder(ctx context.Context, dir string) (err error) {
	if e.dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	h, err := claim(e.dir)
	if err != nil {
		return err
	}
	if store.OnNetwork(e.dir) {
		e.opts.Logger.Warn("the database lies on a network file system, where SQLite's write-ahead log is not safe; "+
			"put it on a local disk with --db, or use PostgreSQL", "db", e.dir)
	}
	if e.Store, err = store.Open(ctx, e.dir); err != nil {
		return errors.Join(err, h.leave())
	}
	e.home.Store(h)
	return nil
}

func (e *Engine) openShared(ctx context.Context, url string) (err error) {
	cache, err := cacheFolder(e.opts.Cache)
	if err != nil {
		return err
	}
	if e.Store, err = store.Open(ctx, url); err != nil {
		return err
	}
	e.dir = filepath.Join(cache, fmt.Sprintf("%.8x", sha256.Sum256([]byte(e.Store.Name()))))
	h, err := claimAny(e.dir)
	if err != nil {
		return errors.Join(err, e.Store.Close())
	}
	e.home.Store(h)
	return nil
}

func cacheFolder(chosen string) (string, error) {
	if chosen != "" {
		return filepath.Abs(chosen)
	}
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("find a cache folder: %w; name one with --cache", err)
	}
	return filepath.Join(dir, "keytrail"), nil
}

// cacheLost reports whether the derived files in use were deleted, and finds a new home if that went
// too. Mapped files outlive their names, so readers notice nothing. The caller holds the write lock.
func (e *Engine) cacheLost() (bool, error) {
	if old := e.home.Load(); !old.held() {
		h, err := claimAny(e.dir)
		if err != nil {
			return true, err
		}
		e.home.Store(h)
		e.warn(old.leave())
	}
	b := e.current.base
	return missing(b.path) || missing(filepath.Join(b.epoch.dir, "text")), nil
}

func missing(path string) bool {
	_, err := os.Stat(path)
	return err != nil
}
