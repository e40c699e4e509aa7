package watcher

import (
	"fmt"
	"log/slog"
	"os"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/keytrail/keytrail/internal/testkit/fixture"
)

// logged returns a logger, and a function that returns all that it has heard.
func (tr tree) logged() (*slog.Logger, func() string) {
	f, err := os.Create(tr.path("log"))
	tr.must(err)
	tr.t.Cleanup(func() { f.Close() })
	return slog.New(slog.NewTextHandler(f, nil)), func() string {
		text, err := os.ReadFile(f.Name())
		tr.must(err)
		return string(text)
	}
}

func TestQueueOverflow(t *testing.T) {
	t.Parallel()
	text, _ := os.ReadFile("/proc/sys/fs/inotify/max_queued_events")
	queue, err := strconv.Atoi(strings.TrimSpace(string(text)))
	if err != nil || queue > 1<<20 {
		fixture.Missing(t, "needs an inotify queue that can be filled, not %q", text)
	}
	tr := newTree(t, "r/a r/b")
	logger, log := tr.logged()
	m := tr.mirror("r", Options{Logger: logger})
	stalled, resume := make(chan struct{}, 1), make(chan struct{})
	m.add = func(n *fsnotify.Watcher, folder string) error {
		if strings.HasSuffix(folder, "stall") {
			select {
			case stalled <- struct{}{}:
			default:
			}
			<-resume
		}
		return n.Add(folder)
	}
	m.start()
	m.must(os.Mkdir(m.path("r/stall"), 0o755))
	<-stalled
	for i := range queue + 5000 { // two files by turns, as the kernel merges like events
		m.must(os.Chmod(m.path([]string{"r/a", "r/b"}[i%2]), 0o644))
	}
	m.write("r/unseen/c", "1")
	close(resume)
	m.expect("r/a=r/a r/b=r/b r/unseen/c=1")
	m.write("r/unseen/c", "2")
	m.expect("r/a=r/a r/b=r/b r/unseen/c=2")
	if !strings.Contains(log(), "overflow") {
		t.Errorf("the log does not name the overflow: %s", log())
	}
}

func TestWatchLimit(t *testing.T) {
	t.Parallel()
	tr := newTree(t, "r/a")
	logger, log := tr.logged()
	m := tr.mirror("r", Options{Logger: logger, Poll: 20 * time.Millisecond})
	m.add = func(n *fsnotify.Watcher, folder string) error {
		if len(n.WatchList()) >= 3 {
			return syscall.ENOSPC
		}
		return n.Add(folder)
	}
	m.start()
	for i := range 3 {
		m.write("r/b/c/d/e", fmt.Sprint(i))
		m.expect(fmt.Sprint("r/a=r/a r/b/c/d/e=", i))
	}
	if !m.Polling() || strings.Count(log(), "max_user_watches") != 1 {
		t.Errorf("Polling() = %v, and the log says: %s", m.Polling(), log())
	}
}

func TestWatchesReturnWhenTheLimitIsRaised(t *testing.T) {
	t.Parallel()
	m := newTree(t, "r/a").mirror("r", Options{Rescan: 100 * time.Millisecond})
	var raised atomic.Bool
	m.add = func(n *fsnotify.Watcher, folder string) error {
		if !raised.Load() {
			return syscall.ENOSPC
		}
		return n.Add(folder)
	}
	m.start()
	m.await("polling", m.Polling)
	raised.Store(true)
	m.await("the end of polling", func() bool { return !m.Polling() })
}

func TestRescanFindsWhatSendsNoEvents(t *testing.T) {
	t.Parallel()
	m := newTree(t, "r/a").mirror("r", Options{Rescan: 100 * time.Millisecond})
	m.add = func(*fsnotify.Watcher, string) error { return nil } // as on a network file system
	m.start()
	m.write("r/a", "1")
	m.expect("r/a=1")
}

func TestASystemWithoutCheapWatchesPolls(t *testing.T) {
	t.Parallel()
	tr := newTree(t, "r/a")
	logger, log := tr.logged()
	m := tr.mirror("r", Options{Logger: logger, Poll: 20 * time.Millisecond})
	m.events = false
	m.add = func(_ *fsnotify.Watcher, folder string) error {
		t.Errorf("%s is watched", folder)
		return nil
	}
	m.start()
	m.write("r/b/c", "1")
	m.expect("r/a=r/a r/b/c=1")
	if !m.Polling() || log() != "" {
		t.Errorf("Polling() = %v, and the log says: %s", m.Polling(), log())
	}
}
