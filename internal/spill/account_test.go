package spill

import (
	"context"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"
)

func newLimit(t *testing.T, bytes int64) *Limit {
	dir := filepath.Join(t.TempDir(), "not yet made")
	return New(bytes, func() string { return dir }, func(err error) { t.Error(err) })
}

func TestArraysBehaveAsSlicesWhereverTheyLie(t *testing.T) {
	for name, l := range map[string]*Limit{"no limit": nil, "some room": newLimit(t, 1<<20), "no room": newLimit(t, 64)} {
		r := rand.New(rand.NewPCG(1, 0))
		for _, a := range []*Account{l.Open(), l.OpenLasting()} {
			var got, want [8][]uint32
			for range 2000 {
				switch i, j, n := r.IntN(8), r.IntN(8), r.IntN(1<<r.IntN(15)); r.IntN(8) {
				case 0:
					got[i], want[i] = Make[uint32](a, n), make([]uint32, n)
				case 1:
					got[i], want[i] = Clone(a, got[j]), slices.Clone(want[j])
				case 2:
					if got[i] = Grow(a, got[i], n); cap(got[i])-len(got[i]) < n {
						t.Fatalf("%s: no room for %d more", name, n)
					}
				default:
					for range n / 16 {
						item := r.Uint32()
						got[i], want[i] = Append(a, got[i], item), append(want[i], item)
					}
				}
				if !slices.EqualFunc(got[:], want[:], slices.Equal) {
					t.Fatalf("%s: the arrays differ from plain slices", name)
				}
				if l != nil && l.arrays.Load() > int64(l.Bytes(arrays)) {
					t.Fatalf("%s: %d bytes lie on the heap", name, l.arrays.Load())
				}
			}
			if l != nil && a.spilled == 0 {
				t.Errorf("%s: nothing lay in a file", name)
			}
			if a.Close(); l != nil && l.arrays.Load() != 0 {
				t.Errorf("%s: %d bytes are not given back", name, l.arrays.Load())
			}
		}
	}
}

func TestTheHeapStandsInForAFileThatCannotBeMade(t *testing.T) {
	blocked := filepath.Join(t.TempDir(), "a file")
	if err := os.WriteFile(blocked, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	var warned error
	a := New(64, func() string { return blocked }, func(err error) { warned = err }).Open()
	defer a.Close()
	if items := Make[byte](a, 1<<20); len(items) != 1<<20 || warned == nil {
		t.Errorf("got %d items, and the warning %v", len(items), warned)
	}
}

func TestAccountsShareWhatQueriesMayHold(t *testing.T) {
	l := newLimit(t, Least)
	a, b, third := l.Open(), l.Open(), l.Bytes(Queries)/3
	got := []bool{a.Charge(2 * third), b.Charge(2 * third), b.Charge(third), a.Charge(third), b.Charge(2 * third)}
	b.Close()
	if got = append(got, a.Charge(3*third), a.Charge(4*third)); !slices.Equal(got, []bool{true, false, true, true, true, true, false}) {
		t.Errorf("the charges fit: %v", got)
	}
}

func TestATaskWaitsForItsTurn(t *testing.T) {
	l := newLimit(t, Least)
	var end func()
	for range Least / turnCost {
		_, end, _ = l.Admit(t.Context())
	}
	impatient, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := l.Admit(impatient); !errors.Is(err, context.Canceled) {
		t.Errorf("one task too many gives %v", err)
	}
	end()
	if _, _, err := l.Admit(t.Context()); err != nil {
		t.Error(err)
	}
}

func TestGoHasASoftLimitUntilItIsLifted(t *testing.T) {
	before := debug.SetMemoryLimit(-1)
	lift := newLimit(t, Least).Enforce()
	during := debug.SetMemoryLimit(-1)
	if lift(); during >= Least || debug.SetMemoryLimit(-1) != before {
		t.Errorf("the heap may take %d bytes, and afterwards %d", during, debug.SetMemoryLimit(-1))
	}
}
