package watcher

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
)

// checkEvery is how often pending places are looked at, while there are any.
const checkEvery = quiet / 4

// A loop is the state of one Run. It all belongs to one goroutine; only the callback has another,
// so that events are read, and their times known, while the caller works.
type loop struct {
	*Watcher
	changed func(paths []string)

	watched   []string         // the roots
	watches   *watches         // nil while polling
	spoiled   <-chan time.Time // fires when spoiled watches are to be replaced
	pending   pending
	fresh     []string      // new roots, which are reported without delay
	reporting chan struct{} // closed when the callback returns; nil while none runs
}

func (l *loop) run(ctx context.Context) {
	defer l.stop()
	l.rescan()
	l.adoptRoots()
	rescan, poll := time.NewTimer(l.opts.Rescan), time.NewTimer(l.opts.Poll)
	var check <-chan time.Time
	for {
		if check == nil && l.reporting == nil && len(l.pending.places)+len(l.fresh) > 0 {
			check = time.After(checkEvery)
		}
		events, lost := l.channels()
		select {
		case <-ctx.Done():
			return
		case event := <-events:
			l.handle(event)
		case err := <-lost:
			l.opts.Logger.Info("file events were lost; looking at all files again", "cause", err)
			l.rescan()
		case <-l.spoiled:
			l.rescan()
		case <-l.newRoots:
			l.adoptRoots()
		case <-rescan.C:
			l.rescan()
			rescan.Reset(l.opts.Rescan)
		case <-poll.C:
			l.poll()
			poll.Reset(l.opts.Poll)
		case <-check:
			check = nil
			l.report()
		case <-l.reporting:
			l.reporting = nil
		}
	}
}

func (l *loop) channels() (events <-chan fsnotify.Event, lost <-chan error) {
	if l.watches == nil {
		return nil, nil
	}
	return l.watches.notifier.Events, l.watches.lost
}

func (l *loop) stop() {
	l.closeWatches()
	if l.reporting != nil {
		<-l.reporting
	}
}

func (l *loop) handle(event fsnotify.Event) {
	if l.spoiled == nil && l.watches.spoiledBy(event) {
		l.spoiled = time.After(quiet / 2) // folders seldom go alone
	}
	for _, at := range l.watches.affected(event) {
		if event.Op != fsnotify.Write {
			l.cover(at)
		}
		l.pending.add(at, time.Now())
	}
}

// adoptRoots catches up with SetRoots.
func (l *loop) adoptRoots() {
	before := l.watched
	l.watched = *l.roots.Load()
	if dropped := func(root string) bool { return !holds(l.watched, root) }; slices.ContainsFunc(before, dropped) {
		maps.DeleteFunc(l.pending.places, func(at place, _ span) bool { return dropped(at.root) })
		l.fresh = slices.DeleteFunc(l.fresh, dropped)
		l.rescan()
	}
	for _, root := range l.watched {
		if !holds(before, root) {
			l.cover(place{root, root})
			l.fresh = append(l.fresh, root)
		}
	}
}

func holds(sorted []string, s string) bool {
	_, found := slices.BinarySearch(sorted, s)
	return found
}

// rescan starts over with new watches, and so has to report the roots.
func (l *loop) rescan() {
	l.closeWatches()
	l.spoiled = nil
	var err error
	if !l.events {
		l.polling.Store(true)
	} else if l.watches, err = newWatches(l.opts.Exclude, l.add); err != nil {
		l.fallBack(err)
	}
	for _, root := range l.watched {
		l.cover(place{root, root})
	}
	if l.watches != nil && l.polling.Swap(false) {
		l.opts.Logger.Info("watching files again instead of polling")
	}
	l.suspectRoots()
}

// poll skips its turn until the last one is dealt with, lest a slow walk run without pause.
func (l *loop) poll() {
	if l.watches == nil && l.reporting == nil && len(l.pending.places) == 0 {
		l.suspectRoots()
	}
}

func (l *loop) suspectRoots() {
	for _, root := range l.watched {
		l.pending.suspect(place{root, root}, time.Now())
	}
}

func (l *loop) cover(at place) {
	if l.watches == nil {
		return
	}
	if err := l.watches.cover(at); err != nil {
		l.fallBack(err)
	}
}

// fallBack turns to polling. It gives all watches back, for the user's other programs need some too.
func (l *loop) fallBack(cause error) {
	l.closeWatches()
	if !l.polling.Swap(true) {
		l.opts.Logger.Warn("cannot watch files, so polling them instead; "+
			"on Linux, raise fs.inotify.max_user_watches and fs.inotify.max_user_instances",
			"every", l.opts.Poll, "cause", cause)
	}
}

func (l *loop) closeWatches() {
	if l.watches != nil {
		_ = l.watches.notifier.Close() // nothing is left to do about a failure
		l.watches = nil
	}
}

// report hands what is due to the callback, of which none is running.
func (l *loop) report() {
	paths := append(l.pending.take(time.Now()), l.fresh...)
	l.fresh = nil
	if len(paths) == 0 {
		return
	}
	slices.Sort(paths)
	done := make(chan struct{})
	l.reporting = done
	go func() {
		defer close(done)
		l.changed(slices.Compact(paths))
	}()
}
