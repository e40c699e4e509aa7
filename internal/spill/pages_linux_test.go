//go:build cgo && !race

package spill

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/blevesearch/mmap-go"
)

func residentBytes(t *testing.T) int {
	statm, err := os.ReadFile("/proc/self/statm")
	var mapped, pages int
	if _, scanErr := fmt.Sscan(string(statm), &mapped, &pages); err != nil || scanErr != nil {
		t.Fatal(err, scanErr)
	}
	return pages * os.Getpagesize()
}

func TestATouchOfAnAdoptedFileMakesLittleResident(t *testing.T) {
	const touches, apart = 32, 2 << 20
	for name, most := range map[string]int{"single pages": 2 * os.Getpagesize(), "small pieces": 2 * pieceSize} {
		t.Run(name, func(t *testing.T) {
			l, path := newLimit(t, Least), filepath.Join(t.TempDir(), "written at once")
			if name == "small pieces" {
				l.pages.grain = nil
			} else if l.pages.grain == nil {
				t.Skip("this system gives no userfaultfd that tracks writes")
			}
			err := os.WriteFile(path, bytes.Repeat([]byte{7}, touches*apart), 0o600)
			file, openErr := os.Open(path)
			if err != nil || openErr != nil {
				t.Fatal(err, openErr)
			}
			defer file.Close()
			data, err := mmap.Map(file, mmap.RDONLY, 0)
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = data.Unmap() }()
			defer l.Adopt(path, data)()
			for i := range touches {
				if data[i*apart] != 7 {
					t.Fatalf("byte %d is %d", i*apart, data[i*apart])
				}
			}
			maps, _ := os.ReadFile("/proc/self/smaps")
			_, after, _ := strings.Cut(string(maps), path)
			_, after, _ = strings.Cut(after, "Rss:")
			var kB int
			if _, err := fmt.Sscan(after, &kB); err != nil || kB<<10 > touches*most {
				t.Errorf("%d touches make %d kB resident: %v", touches, kB, err)
			}
		})
	}
}

func TestAnArrayLargerThanTheLimitLeavesMemoryAndKeepsItsItems(t *testing.T) {
	l := newLimit(t, Least)
	a := l.Open()
	defer a.Close()
	items := Make[int](a, Least/6)
	for i := range items {
		items[i] = i
	}
	if residentBytes(t) < Least {
		t.Fatalf("filling the array leaves only %d bytes resident", residentBytes(t))
	}

	before := debug.SetMemoryLimit(-1)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	var enforcing sync.WaitGroup
	enforcing.Go(func() { l.Enforce(ctx) })
	for residentBytes(t) > Least && ctx.Err() == nil {
		time.Sleep(time.Millisecond)
	}
	if residentBytes(t) > Least || debug.SetMemoryLimit(-1) >= Least {
		t.Errorf("%d bytes are resident, and the heap may take %d", residentBytes(t), debug.SetMemoryLimit(-1))
	}
	for i, item := range items {
		if item != i {
			t.Fatalf("item %d is %d", i, item)
		}
	}
	stop()
	if enforcing.Wait(); debug.SetMemoryLimit(-1) != before {
		t.Errorf("afterwards the heap may take %d", debug.SetMemoryLimit(-1))
	}
}
