package watcher

import (
	"iter"
	"path/filepath"
	"slices"
	"time"
)

const (
	// quiet is the pause that ends a save, or a burst of saves.
	quiet = 60 * time.Millisecond
	// longQuiet is the pause that ends a long write, such as a download, which may stall.
	longQuiet = time.Second
	// burstPatience bounds the wait for a burst to end, and writePatience that for one file.
	burstPatience = 3 * time.Second
	writePatience = 30 * time.Second
)

// A place is a path as one root sees it. Roots may nest, and the inner may hold what the outer skips.
type place struct{ root, path string }

// above yields the folders above p, up to its root.
func (p place) above() iter.Seq[place] {
	return func(yield func(place) bool) {
		for len(p.path) > len(p.root) {
			if p.path = filepath.Dir(p.path); !yield(p) {
				return
			}
		}
	}
}

// A span runs from a first event to the latest.
type span struct{ first, last time.Time }

// busy reports whether a file with these events seems to be still being written. The longer it has
// been, the longer a pause it may take.
func (s span) busy(now time.Time) bool {
	pause := min(max(s.last.Sub(s.first), quiet), longQuiet)
	return now.Sub(s.last) < pause && now.Sub(s.first) < writePatience
}

// pending holds the places that have changed until they come to rest.
//
// Only a place that is new to it prolongs a burst. So a checkout is reported in one piece, and yet a
// log that grows without end delays nothing but itself.
type pending struct {
	places map[place]span
	burst  span // of the arrivals of places since the last report
}

// add notes an event at a place.
func (p *pending) add(at place, now time.Time) {
	if s, known := p.places[at]; known {
		p.places[at] = span{s.first, now}
	} else {
		p.suspect(at, now)
	}
}

// suspect notes a place that may have changed unseen, and prolongs the burst.
func (p *pending) suspect(at place, now time.Time) {
	if p.places == nil {
		p.places = map[place]span{}
	}
	if _, known := p.places[at]; !known {
		p.places[at] = span{now, now}
	}
	if p.burst.last = now; p.burst.first.IsZero() {
		p.burst.first = now
	}
}

// take removes the places that are at rest, and returns the topmost of them as sorted paths.
func (p *pending) take(now time.Time) []string {
	if now.Sub(p.burst.last) < quiet && now.Sub(p.burst.first) < burstPatience {
		return nil
	}
	p.burst = span{}
	ready := p.atRest(now)
	var paths []string
	for at := range ready {
		delete(p.places, at)
		if !covered(at, ready) {
			paths = append(paths, at.path)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// atRest returns the places that are not busy and hold nothing that is.
func (p *pending) atRest(now time.Time) map[place]bool {
	ready := make(map[place]bool, len(p.places))
	for at := range p.places {
		ready[at] = true
	}
	for at, s := range p.places {
		if !s.busy(now) {
			continue
		}
		delete(ready, at)
		for folder := range at.above() {
			if ready[folder] && now.Sub(p.places[folder].first) < writePatience {
				delete(ready, folder)
			}
		}
	}
	return ready
}

func covered(at place, by map[place]bool) bool {
	for folder := range at.above() {
		if by[folder] {
			return true
		}
	}
	return false
}
