//go:build cgo

package spill

// #include <stdlib.h>
// #include "watch_linux.h"
import "C"

import (
	"context"
	"os"
	"runtime"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// coreRate is about the most bytes a microsecond that one core can make resident, in pieces of pieceSize.
const coreRate = 24 << 10

// pages lists the tracked mappings.
type pages struct {
	list *C.pages
	*grain
}

func newPages() *pages {
	p := &pages{C.pages_new(), newGrain()}
	runtime.AddCleanup(p, func(list *C.pages) { C.free(unsafe.Pointer(list)) }, p.list)
	return p
}

func (p *pages) track(mapping []byte) (untrack func()) {
	p.refine(mapping)
	s := C.pages_track(p.list, C.uintptr_t(uintptr(unsafe.Pointer(&mapping[0]))), C.size_t(len(mapping)))
	return func() {
		C.pages_untrack(p.list, s)
		runtime.KeepAlive(p)
	}
}

func (p *pages) watch(ctx context.Context, mark, limit int64) {
	statm, err := os.Open("/proc/self/statm")
	if err != nil {
		<-ctx.Done()
		return
	}
	defer statm.Close()
	tasks, _ := os.Open("/proc/self/task") // without it, no thread is halted
	defer tasks.Close()
	defer hurry()()
	context.AfterFunc(ctx, func() { C.pages_stop(p.list) })
	C.pages_watch(p.list, C.int(statm.Fd()), C.int(tasks.Fd()), C.int64_t(mark), C.int64_t(limit), C.int64_t(coreRate*runtime.GOMAXPROCS(0)))
	runtime.KeepAlive(p)
}

// hurry keeps the goroutine to its thread, and asks for the shortest time slice. From Linux 6.12 on, such a
// thread may take a busy core as soon as it wakes.
func hurry() (relax func()) {
	usual, err := unix.SchedGetAttr(0, 0)
	if err != nil {
		return func() {}
	}
	runtime.LockOSThread()
	hasty := *usual
	hasty.Runtime = uint64(100 * time.Microsecond)
	_ = unix.SchedSetAttr(0, &hasty, 0)
	return func() {
		_ = unix.SchedSetAttr(0, usual, 0)
		runtime.UnlockOSThread()
	}
}
