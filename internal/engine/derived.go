package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/keytrail/keytrail/fullpath"
	"github.com/keytrail/keytrail/internal/graph"
	"github.com/keytrail/keytrail/internal/spill"
	"github.com/keytrail/keytrail/internal/store"
	"github.com/keytrail/keytrail/keyword"
	"github.com/keytrail/keytrail/templates"
)

// An epoch is the derived files of one numbering of the terms:
//
//	derived/EPOCH-RANDOM/graph-GENERATION   a base of the graph
//	derived/EPOCH-RANDOM/text/              the text index
//	derived/EPOCH-RANDOM/summary            the summary
//
// A bulk build fills a new folder, so the old one serves readers meanwhile and outlives a failure.
type epoch struct {
	dir      string
	text     *keyword.Index
	summary  summaryFile
	obsolete atomic.Bool // whether the folder is to go with its last user
	held     spill.Lease
}

// A base is a mapped graph file, held by the snapshots that lie over it.
type base struct {
	file  *graph.File
	path  string
	epoch *epoch
	held  spill.Lease
	// obsolete says that the file is to go with its last user.
	obsolete atomic.Bool
}

// discard removes the base's file: at once or, on Windows, when it is no longer mapped.
func (b *base) discard() {
	b.obsolete.Store(true)
	_ = os.Remove(b.path)
}

const graphPrefix = "graph-"

func epochPrefix(v graph.Version) string { return fmt.Sprintf("%016x-", v.Epoch) }

// reusableFolder returns a folder of the store's epoch, or "", and removes all others.
func (e *Engine) reusableFolder(tx *store.Tx) (dir string) {
	entries, _ := os.ReadDir(e.derived()) // what cannot be listed is made again
	for _, entry := range entries {
		path := filepath.Join(e.derived(), entry.Name())
		if dir == "" && entry.IsDir() && strings.HasPrefix(entry.Name(), epochPrefix(tx.State().Version)) {
			dir = path
		} else {
			e.warn(os.RemoveAll(path))
		}
	}
	return dir
}

// newFolder makes a folder among the derived files, and their own if it was deleted.
func (e *Engine) newFolder(prefix string) (string, error) {
	if err := os.MkdirAll(e.derived(), 0o755); err != nil {
		return "", err
	}
	return os.MkdirTemp(e.derived(), prefix)
}

// openEpoch takes up a folder, or makes one if dir is "". The caller holds it, and opens its text index.
func (e *Engine) openEpoch(v graph.Version, dir string) (_ *epoch, err error) {
	if dir == "" {
		if dir, err = e.newFolder(epochPrefix(v)); err != nil {
			return nil, err
		}
	}
	ep := &epoch{dir: dir}
	e.epochs.Add(1)
	ep.held.End = func() {
		defer e.epochs.Done()
		if ep.text != nil {
			e.warn(ep.text.Close())
		}
		if ep.obsolete.Load() {
			e.warn(os.RemoveAll(dir))
		} else {
			ep.summary.save()
		}
	}
	return ep, nil
}

// openText opens what reads the graph for its words: the summary and the text index.
func (e *Engine) openText(ctx context.Context, ep *epoch, paths *fullpath.Index) (err error) {
	if err := ep.summary.open(ctx, ep.dir, paths.Graph); err != nil {
		return err
	}
	ep.text, err = keyword.Open(ctx, filepath.Join(ep.dir, "text"), paths, e.opts.Text)
	return err
}

// newBase returns a base that the caller holds.
func (e *Engine) newBase(ep *epoch, file *graph.File, path string) *base {
	b := &base{file: file, path: path, epoch: ep}
	ep.held.Retain()
	b.held.End = func() {
		e.warn(file.Close())
		if b.obsolete.Load() {
			e.warn(os.RemoveAll(path))
		}
		ep.held.Release()
	}
	return b
}

func (e *Engine) writeBase(ctx context.Context, ep *epoch, contents graph.Contents) (*base, error) {
	if err := os.MkdirAll(ep.dir, 0o755); err != nil { // it may have been deleted
		return nil, err
	}
	path := filepath.Join(ep.dir, fmt.Sprintf("%s%020d", graphPrefix, contents.Version.Generation))
	file, err := graph.Write(ctx, path, contents)
	if err != nil {
		return nil, err
	}
	return e.newBase(ep, file, path), nil
}

// contents returns the stored statements as those of a base.
func (e *Engine) contents(tx *store.Tx) graph.Contents {
	contents := tx.Contents()
	contents.PassThrough, contents.Memory = fullpath.PassThrough, e.Memory
	return contents
}

// load publishes the generation that tx sees, from the derived files in dir as far as they will do.
func (e *Engine) load(ctx context.Context, tx *store.Tx, dir string) error {
	ep, err := e.openEpoch(tx.State().Version, dir)
	if err != nil {
		return err
	}
	defer ep.held.Release()
	ep.obsolete.Store(dir == "") // until it is published
	b, g := e.findBase(tx, ep)
	if b == nil {
		if tx.State().LastNode != graph.None {
			e.opts.Logger.Info("building the derived indexes from the stored statements")
		}
		if b, err = e.writeBase(ctx, ep, e.contents(tx)); err != nil {
			return err
		}
		g = b.file.Graph()
	}
	defer b.held.Release()
	paths := &fullpath.Index{Graph: g, Templates: templates.NewSet(tx.Templates(), tx.State().LastTemplate)}
	if err := tx.Err(); err != nil {
		return err
	}
	if err := e.openText(ctx, ep, paths); err != nil {
		return err
	}
	e.beginEpoch(b, paths)
	return nil
}

// beginEpoch publishes the first snapshot of an epoch, and retires the epoch before.
func (e *Engine) beginEpoch(b *base, paths *fullpath.Index) {
	if e.current != nil {
		e.current.base.epoch.obsolete.Store(true)
		defer e.wakeUpkeep() // which finds out whether the text index could be written
	}
	b.epoch.obsolete.Store(false)
	e.advance(b, paths, nil)
}

// findBase returns the newest base from which the log leads to the transaction's generation, with that
// generation. It removes all other bases.
func (e *Engine) findBase(tx *store.Tx, ep *epoch) (b *base, g *graph.Graph) {
	entries, _ := os.ReadDir(ep.dir)
	for _, entry := range slices.Backward(entries) {
		if !strings.HasPrefix(entry.Name(), graphPrefix) {
			continue
		}
		path := filepath.Join(ep.dir, entry.Name())
		if b == nil {
			file, err := graph.Open(path, e.Memory)
			if err == nil {
				if g, err = e.catchUp(tx, file.Graph(), tx.State().Generation); err == nil {
					b = e.newBase(ep, file, path)
					continue
				}
				err = errors.Join(err, file.Close())
			}
			e.warn(err)
		}
		e.warn(os.RemoveAll(path))
	}
	return b, g
}

// catchUp replays the log on a graph, up to a generation.
func (e *Engine) catchUp(tx *store.Tx, g *graph.Graph, generation uint64) (*graph.Graph, error) {
	changes, ok := tx.Changes(g.Version(), generation, e.MaxOverlay())
	if !ok {
		return nil, cmp.Or(tx.Err(), fmt.Errorf("the change log does not lead on from generation %d, or is too long for the memory limit", g.Version().Generation))
	}
	return g.Replay(changes), nil
}

// derivedSize returns the bytes on disk of the derived files.
func (e *Engine) derivedSize() (size int64) {
	// Files come and go while this walks, and one that cannot be seen takes no room.
	_ = filepath.WalkDir(e.derived(), func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			if info, err := entry.Info(); err == nil {
				size += info.Size()
			}
		}
		return nil
	})
	return size
}

// warn logs a failure of derived data, which costs time or room but never an answer.
func (e *Engine) warn(err error) {
	if err != nil && !errors.Is(err, context.Canceled) && !errors.Is(err, ErrClosed) {
		e.opts.Logger.Warn("derived indexes", "error", err)
	}
}
