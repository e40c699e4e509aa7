package resident

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"runtime/debug"
	"sync"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestAMappedFileLargerThanTheLimitLeavesMemoryAndKeepsItsBytes(t *testing.T) {
	const length = Least + Least/4
	file, err := os.Create(filepath.Join(t.TempDir(), "mapped"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err := file.WriteAt([]byte{7}, length-1); err != nil {
		t.Fatal(err)
	}
	data, err := unix.Mmap(int(file.Fd()), 0, length, unix.PROT_READ, unix.MAP_SHARED)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = unix.Munmap(data) }()
	if bytes.IndexByte(data, 7) < 0 || size() < Least {
		t.Fatalf("reading the file leaves only %d bytes resident", size())
	}

	before := debug.SetMemoryLimit(-1)
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	var bounding sync.WaitGroup
	bounding.Go(func() { Bound(ctx, Least, func() { Drop(data) }) })
	for size() > Least && ctx.Err() == nil {
		time.Sleep(lookEvery)
	}
	if size() > Least || debug.SetMemoryLimit(-1) >= Least {
		t.Errorf("%d bytes are resident, and the heap may take %d", size(), debug.SetMemoryLimit(-1))
	}
	stop()
	bounding.Wait()
	if at := bytes.IndexByte(data, 7); at != length-1 || debug.SetMemoryLimit(-1) != before {
		t.Errorf("afterwards the mark is at %d, and the heap may take %d", at, debug.SetMemoryLimit(-1))
	}
}
