package watcher

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/fsnotify/fsnotify"
)

// watches keeps one fsnotify watch on every folder that matters, and maps its events to places.
//
// Only folders are watched, since a watch on a file dies with the first atomic save. They are
// watched by their real paths, since the system has one watch a folder however many links lead to it.
//
// The set only grows. A watch follows its folder but keeps its old name, and mending names while
// more folders move is a race that cannot be won. So a set that an event has spoiled is replaced whole.
type watches struct {
	notifier *fsnotify.Watcher
	add      func(n *fsnotify.Watcher, folder string) error
	exclude  []string
	lost     chan error // signals that events were dropped

	folders map[string]bool // the real paths that are watched
	shownAs placesByPath    // real folder → the places that show its content
	decides placesByPath    // real path → the places that it is a hop of
}

type placesByPath map[string]map[place]bool

func (m placesByPath) add(path string, at place) {
	if m[path] == nil {
		m[path] = map[place]bool{}
	}
	m[path][at] = true
}

func newWatches(exclude []string, add func(*fsnotify.Watcher, string) error) (*watches, error) {
	notifier, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	w := &watches{
		notifier: notifier, add: add, exclude: exclude, lost: make(chan error, 1),
		folders: map[string]bool{}, shownAs: placesByPath{}, decides: placesByPath{},
	}
	// fsnotify may send an error while it holds the lock that Add needs, so errors have their own reader.
	go func() {
		for err := range notifier.Errors {
			select {
			case w.lost <- err:
			default:
			}
		}
	}()
	return w, nil
}

// spoiledBy reports whether an event says that a watched folder has moved, gone or been replaced.
func (w *watches) spoiledBy(event fsnotify.Event) bool {
	return w.folders[filepath.Clean(event.Name)] && event.Has(fsnotify.Create|fsnotify.Rename|fsnotify.Remove)
}

// affected returns the places that an event may have changed.
func (w *watches) affected(event fsnotify.Event) []place {
	path := filepath.Clean(event.Name)
	if event.Op == fsnotify.Write && w.folders[path] {
		return nil // some systems announce a change in a folder twice
	}
	places := slices.Collect(maps.Keys(w.decides[path]))
	if name := filepath.Base(path); !ignored(name) {
		for folder := range w.shownAs[filepath.Dir(path)] {
			places = append(places, place{folder.root, filepath.Join(folder.path, name)})
		}
	}
	return places
}

// cover watches what is now at and below a place. What happened there before sent no event, so the
// place must be reported afterwards. An error means that the system refuses a watch.
func (w *watches) cover(at place) error {
	if at.path == at.root {
		if err := w.follow(at); err != nil {
			return err
		}
	} else if info, err := os.Lstat(at.path); err != nil || info.Mode().IsRegular() {
		return nil // most events are of this sort, and a walk would cost a call for each folder above
	}
	for e := range entries(at.root, at.path, w.exclude) {
		if err := w.enter(place{at.root, e.path}, e); err != nil {
			return err
		}
	}
	return nil
}

func (w *watches) enter(at place, e *entry) error {
	if e.link {
		if err := w.follow(at); err != nil {
			return err
		}
	}
	if !e.isFolder() {
		return nil
	}
	w.shownAs.add(e.real, at)
	return w.watch(e.real)
}

// follow watches every name that decides where a link or a root leads. That is how the swap of a
// hidden link, as in a Kubernetes volume, reaches the visible files, and how a lost root returns.
func (w *watches) follow(at place) error {
	path, err := filepath.Abs(at.path)
	if err != nil {
		return err
	}
	// The way may change before its watches stand, so look again until it holds still.
	var watched []string
	for way := hops(path); !slices.Equal(way, watched); watched, way = way, hops(path) {
		for _, hop := range way {
			w.decides.add(hop, at)
			if err := w.watch(filepath.Dir(hop)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *watches) watch(folder string) error {
	if w.folders[folder] {
		return nil
	}
	switch err := w.add(w.notifier, folder); {
	case err == nil:
		w.folders[folder] = true
	case missing(err), errors.Is(err, fs.ErrPermission):
		// The folder above tells when this one comes back or becomes readable.
	default:
		return fmt.Errorf("watch %s: %w", folder, err)
	}
	return nil
}
