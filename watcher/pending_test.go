package watcher

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// A schedule maps milliseconds to the paths below the root "r" that have an event then.
type schedule map[int][]string

func (s schedule) every(step, from, to int, path func(ms int) string) schedule {
	for ms := from; ms <= to; ms += step {
		s[ms] = append(s[ms], path(ms))
	}
	return s
}

func same(path string) func(int) string { return func(int) string { return path } }
func numbered(ms int) string            { return fmt.Sprint("r/", ms) }

// reports plays the events on a clock of its own, and returns each report as "ms:paths".
func (s schedule) reports() string {
	var p pending
	var out []string
	for ms := 0; ms < 40_000; ms += 10 {
		now := time.Unix(1, 0).Add(time.Duration(ms) * time.Millisecond)
		for _, path := range s[ms] {
			p.add(place{"r", filepath.FromSlash(path)}, now)
		}
		if paths := p.take(now); len(paths) > 3 {
			out = append(out, fmt.Sprintf("%d:%d paths", ms, len(paths)))
		} else if len(paths) > 0 {
			out = append(out, fmt.Sprintf("%d:%s", ms, filepath.ToSlash(strings.Join(paths, ","))))
		}
	}
	return strings.Join(out, " ")
}

func TestPending(t *testing.T) {
	tests := []struct {
		name   string
		events schedule
		want   string
	}{
		{"a save", schedule{0: {"r/a", "r/a"}}, "60:r/a"},
		{"two saves", schedule{0: {"r/a"}, 100: {"r/a"}}, "60:r/a 160:r/a"},
		{"a folder stands for its files", schedule{0: {"r/d/e/a", "r/d", "r/d2"}}, "60:r/d,r/d2"},
		{"a checkout", schedule{}.every(10, 0, 1990, numbered), "2050:200 paths"},
		{"an endless checkout", schedule{}.every(10, 0, 3990, numbered), "3000:295 paths 4050:105 paths"},
		{"a long write that stalls", schedule{2500: {"r/a"}}.every(20, 0, 2000, same("r/a")), "3500:r/a"},
		{"a write in a new folder", schedule{0: {"r/d"}}.every(20, 0, 200, same("r/d/a")), "400:r/d"},
		{"a save beside a log", schedule{500: {"r/a"}}.every(20, 0, 2000, same("r/log")), "560:r/a 3000:r/log"},
		{"an endless write", schedule{}.every(20, 0, 31_000, same("r/a")), "30000:r/a 31980:r/a"},
	}
	for _, test := range tests {
		if got := test.events.reports(); got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestOuterRootDoesNotStandForInnerRoot(t *testing.T) {
	var p pending
	outer, inner := "r", filepath.Join("r", ".hidden")
	p.add(place{outer, outer}, time.Unix(1, 0))
	p.add(place{inner, inner}, time.Unix(1, 0))
	if got := p.take(time.Unix(2, 0)); !slices.Equal(got, []string{outer, inner}) {
		t.Errorf("got %q", got)
	}
}
