package watcher

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"runtime"
	"slices"
	"sync/atomic"
	"time"

	"github.com/fsnotify/fsnotify"
)

// Options configure a [Watcher]. The zero value is ready for use.
type Options struct {
	// Exclude names files and folders to stay out of, as for [Walk].
	Exclude []string
	// Rescan is how often the roots are reported whatever the events say, for the sake of file
	// systems that send none. The default is one minute.
	Rescan time.Duration
	// Poll is how often they are reported while the system refuses watches, and always on macOS and BSD. The default is two seconds.
	Poll time.Duration
	// Logger hears of lost events and of the fall back to polling. The default discards.
	Logger *slog.Logger
}

// A Watcher reports where the files of its roots may have changed. It is safe for concurrent use.
type Watcher struct {
	opts     Options
	roots    atomic.Pointer[[]string]
	newRoots chan struct{}
	running  atomic.Bool
	polling  atomic.Bool
	// events is false where fsnotify uses kqueue, as on macOS. That needs a descriptor for every file, of
	// which a process has few, and closing that of a database's file would cancel SQLite's locks on it.
	events bool
	add    func(n *fsnotify.Watcher, folder string) error // tests put the system's limits here
}

// New returns a Watcher with no roots. It holds no resources outside [Watcher.Run].
func New(opts Options) *Watcher {
	if opts.Rescan <= 0 {
		opts.Rescan = time.Minute
	}
	if opts.Poll <= 0 {
		opts.Poll = 2 * time.Second
	}
	if opts.Logger == nil {
		opts.Logger = slog.New(slog.DiscardHandler)
	}
	w := &Watcher{opts: opts, newRoots: make(chan struct{}, 1), add: (*fsnotify.Watcher).Add}
	w.events = runtime.GOOS == "linux" || runtime.GOOS == "windows"
	w.roots.Store(new([]string))
	return w
}

// SetRoots replaces the files and folders to watch, which need not exist yet. It never blocks, and
// may be called before or during Run, also from its callback.
func (w *Watcher) SetRoots(roots []string) {
	clean := make([]string, len(roots))
	for i, root := range roots {
		clean[i] = filepath.Clean(root)
	}
	slices.Sort(clean)
	clean = slices.Compact(clean)
	w.roots.Store(&clean)
	select {
	case w.newRoots <- struct{}{}:
	default:
	}
}

// Polling reports whether the system has refused a watch, so that the Watcher polls instead.
// It tries watches again at each rescan.
func (w *Watcher) Polling() bool { return w.polling.Load() }

// Run watches until ctx ends, and then returns nil once the last call of changed has returned.
//
// It calls changed, one call at a time, with the sorted files and folders to walk again; they may
// have gone. A path is reported when writing to it has paused. Each root is reported as soon as its
// watches stand, which covers all that happened before; and again at each rescan, after lost
// events, after a folder has moved or gone, and when polling.
func (w *Watcher) Run(ctx context.Context, changed func(paths []string)) error {
	if !w.running.CompareAndSwap(false, true) {
		return errors.New("watcher: Run is already running")
	}
	defer w.running.Store(false)
	l := &loop{Watcher: w, changed: changed}
	l.run(ctx)
	return nil
}
