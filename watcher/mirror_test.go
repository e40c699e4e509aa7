//go:build unix

package watcher

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"sync"
	"time"
)

// A mirror is a Watcher's caller: it keeps a copy of the files below one root, and looks only where
// it is told to. Rescans are off unless a test asks for them, so they hide no missed event.
type mirror struct {
	tree
	*Watcher
	root string

	mu       sync.Mutex
	stamps   map[string]string
	texts    map[string]string
	reported []string
}

func (tr tree) mirror(root string, opts Options) *mirror {
	if opts.Rescan == 0 {
		opts.Rescan = time.Hour
	}
	opts.Exclude = []string{tr.path("r/db")}
	m := &mirror{tree: tr, Watcher: New(opts), root: tr.path(root), stamps: map[string]string{}, texts: map[string]string{}}
	m.SetRoots([]string{m.root})
	return m
}

// start runs the Watcher until stop or the end of the test, and waits for its first report.
func (m *mirror) start() (stop func()) {
	ctx, cancel := context.WithCancel(m.t.Context())
	done := make(chan error)
	m.takeReports()
	go func() { done <- m.Run(ctx, m.update) }()
	stop = sync.OnceFunc(func() {
		cancel()
		m.must(<-done)
	})
	m.t.Cleanup(stop)
	m.await("the first report", func() bool { return len(m.reported) > 0 })
	return stop
}

func (m *mirror) update(paths []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, path := range paths {
		m.reported = append(m.reported, m.name(path))
		gone := maps.Clone(m.stamps)
		for file, err := range Walk(m.root, path, m.opts.Exclude) {
			if err != nil {
				maps.DeleteFunc(gone, func(known, _ string) bool { return within(known, file.Path) })
				continue
			}
			delete(gone, file.Path)
			if m.stamps[file.Path] != file.Stamp {
				text, _ := os.ReadFile(file.Path) // if it has just gone, another report follows
				m.stamps[file.Path], m.texts[file.Path] = file.Stamp, string(text)
			}
		}
		for known := range gone {
			if within(known, path) {
				delete(m.stamps, known)
				delete(m.texts, known)
			}
		}
	}
}

func (m *mirror) takeReports() []string {
	m.mu.Lock()
	defer m.mu.Unlock()
	reported := m.reported
	m.reported = nil
	return reported
}

func (m *mirror) String() string {
	var files []string
	for _, path := range slices.Sorted(maps.Keys(m.texts)) {
		files = append(files, fmt.Sprintf("%s=%s", m.name(path), m.texts[path]))
	}
	return strings.Join(files, " ")
}

// await waits until a condition on the mirror holds. Its patience is no measure of speed.
func (m *mirror) await(what string, holds func() bool) {
	m.t.Helper()
	for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(5 * time.Millisecond) {
		m.mu.Lock()
		ok, late := holds(), time.Now().After(deadline)
		if !ok && late {
			m.t.Errorf("waited in vain for %.1000s\nthe mirror holds %.1000s", what, m.String())
		}
		m.mu.Unlock()
		if ok {
			return
		}
		if late {
			m.t.FailNow()
		}
	}
}

// expect waits until the mirror holds exactly these "name=text" pairs.
func (m *mirror) expect(want string) {
	m.t.Helper()
	m.await(want, func() bool { return m.String() == want })
}

// expectDisk waits until the mirror holds what a fresh walk finds.
func (m *mirror) expectDisk() {
	m.t.Helper()
	fresh := m.mirror(m.name(m.root), Options{})
	fresh.update([]string{m.root})
	m.await(fresh.String(), func() bool { return maps.Equal(m.texts, fresh.texts) })
}
