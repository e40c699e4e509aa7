package watcher

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"

	"github.com/fsnotify/fsnotify"
)

// watches keeps one fsnotify watch on every folder that matters, and maps its events to places.
//
// Only folders are watched, since a watch on a file dies with the first atomic save. They are
// watched by their real paths, since the system has one watch a folder however many links lead to it.
type watches struct {
	notifier *fsnotify.Watcher
	add      func(n *fsnotify.Watcher, folder string) error
	exclude  []string
	lost     chan error // signals that events were dropped

	nodes    map[place]*node
	children setMap[place, place]
	shownAs  setMap[string, place] // real folder → the places that show its content
	decides  setMap[string, place] // real path → the places that it is a hop of
	users    map[string]int        // real folder → how many needs its watch serves
}

// A node is a place that needs watches: a folder, a link or a root.
type node struct {
	folder string   // its real path, if it leads to a folder
	hops   []string // of a link or a root
}

func newWatches(exclude []string, add func(*fsnotify.Watcher, string) error) (*watches, error) {
	notifier, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, err
	}
	w := &watches{
		notifier: notifier, add: add, exclude: exclude, lost: make(chan error, 1),
		nodes: map[place]*node{}, children: setMap[place, place]{},
		shownAs: setMap[string, place]{}, decides: setMap[string, place]{}, users: map[string]int{},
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

// affected returns the places that an event may have changed.
func (w *watches) affected(event fsnotify.Event) []place {
	path := filepath.Clean(event.Name)
	if event.Op == fsnotify.Write && len(w.shownAs[path]) > 0 {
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

// renew makes the watches at and below a place fit what is there now. Events from the meantime may
// be lost, so the place must be reported afterwards. An error means that the system refuses a watch.
func (w *watches) renew(at place) error {
	w.drop(at) // first, or a folder that has moved would keep its watch under the old name
	if at.path == at.root {
		if err := w.follow(at); err != nil {
			return err
		}
	}
	for e := range entries(at.root, at.path, w.exclude) {
		if !within(e.path, at.path) {
			continue // an error on the way
		}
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
	w.node(at).folder = e.real
	w.shownAs.add(e.real, at)
	return w.acquire(e.real)
}

// follow watches every name that decides where a link or a root leads. That is how the swap of a
// hidden link, as in a Kubernetes volume, reaches the visible files, and how a lost root returns.
func (w *watches) follow(at place) error {
	path, err := filepath.Abs(at.path)
	if err != nil {
		return err
	}
	n := w.node(at)
	// The way may change before its watches stand, so look again until it holds nothing new.
	for settled := false; !settled; {
		settled = true
		for _, hop := range hops(path) {
			if slices.Contains(n.hops, hop) {
				continue
			}
			settled = false
			n.hops = append(n.hops, hop)
			w.decides.add(hop, at)
			if err := w.acquire(filepath.Dir(hop)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *watches) node(at place) *node {
	if w.nodes[at] == nil {
		w.nodes[at] = &node{}
		if at.path != at.root {
			w.children.add(place{at.root, filepath.Dir(at.path)}, at)
		}
	}
	return w.nodes[at]
}

// drop gives up the watches at and below a place.
func (w *watches) drop(at place) {
	for child := range w.children[at] {
		w.drop(child)
	}
	n := w.nodes[at]
	if n == nil {
		return
	}
	delete(w.nodes, at)
	w.children.remove(place{at.root, filepath.Dir(at.path)}, at)
	for _, hop := range n.hops {
		w.decides.remove(hop, at)
		w.release(filepath.Dir(hop))
	}
	if n.folder != "" {
		w.shownAs.remove(n.folder, at)
		w.release(n.folder)
	}
}

// acquire asks the system even for a folder that has users: another may have taken its name.
func (w *watches) acquire(folder string) error {
	w.users[folder]++
	err := w.add(w.notifier, folder)
	if err == nil || missing(err) || errors.Is(err, fs.ErrPermission) {
		return nil // the folder above tells when this one comes back or becomes readable
	}
	return fmt.Errorf("watch %s: %w", folder, err)
}

func (w *watches) release(folder string) {
	if w.users[folder]--; w.users[folder] == 0 {
		delete(w.users, folder)
		_ = w.notifier.Remove(folder) // fails if the watch has gone with its folder
	}
}

// A setMap maps keys to sets, and keeps no empty set.
type setMap[K, V comparable] map[K]map[V]struct{}

func (m setMap[K, V]) add(key K, value V) {
	if m[key] == nil {
		m[key] = map[V]struct{}{}
	}
	m[key][value] = struct{}{}
}

func (m setMap[K, V]) remove(key K, value V) {
	if delete(m[key], value); len(m[key]) == 0 {
		delete(m, key)
	}
}
