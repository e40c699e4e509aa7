//go:build cgo

package resident

// The watch is in C because it must look at least once a millisecond. A goroutine waits for ten
// times as long whenever others keep the cores busy, and those are the very times that count.

/*
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct span {
	uintptr_t from;
	size_t length;
	struct span *next, **back;
} span;

typedef struct {
	pthread_mutex_t lock; // a span stays mapped while this is held
	span *first;
	_Atomic int stop;
} pages;

static span *track(pages *p, uintptr_t from, size_t length) {
	span *s = malloc(sizeof *s);
	if (!s) abort();
	pthread_mutex_lock(&p->lock);
	*s = (span){from, length, p->first, &p->first};
	if (s->next) s->next->back = &s->next;
	p->first = s;
	pthread_mutex_unlock(&p->lock);
	return s;
}

static void untrack(pages *p, span *s) {
	pthread_mutex_lock(&p->lock);
	*s->back = s->next;
	if (s->next) s->next->back = s->back;
	pthread_mutex_unlock(&p->lock);
	free(s);
}

// The pages stay in the system's cache, changed or not, so the next touch of one reads no disk.
static void give_back(pages *p) {
	pthread_mutex_lock(&p->lock);
	for (span *s = p->first; s; s = s->next) madvise((void *)s->from, s->length, MADV_DONTNEED);
	pthread_mutex_unlock(&p->lock);
}

static int64_t resident(int statm) {
	char text[128] = {0};
	long long count = 0;
	if (pread(statm, text, sizeof text - 1, 0) > 0) sscanf(text, "%*s %lld", &count);
	return count * getpagesize();
}

// watch looks again before the limit can be reached at a rate of so many bytes a microsecond.
static void watch(pages *p, int statm, int64_t mark, int64_t limit, int64_t rate) {
	int64_t least = 0; // what was left after pages were last given back
	while (!p->stop) {
		int64_t size = resident(statm);
		if (size > mark && size > least + limit / 32) { // or a full heap would leave them no time at all
			give_back(p);
			size = least = resident(statm);
		} else if (size < least) {
			least = size;
		}
		int64_t pause = (limit - size) / rate;
		usleep(pause < 200 ? 200 : pause > 50000 ? 50000 : pause);
	}
}

static void stop(pages *p) { p->stop = 1; }
*/
import "C"

import (
	"context"
	"os"
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// coreRate is twice the bytes a microsecond that one core can make resident, in pieces of pieceSize.
const coreRate = 24 << 10

// pages lists the tracked mappings.
type pages struct{ list *C.pages }

func newPages() *pages {
	p := &pages{(*C.pages)(C.calloc(1, C.sizeof_pages))} // a mutex of zeros is a free one
	runtime.AddCleanup(p, func(list *C.pages) { C.free(unsafe.Pointer(list)) }, p.list)
	return p
}

func (p *pages) track(mapping []byte) (untrack func()) {
	_ = unix.Madvise(mapping, unix.MADV_NOHUGEPAGE)
	s := C.track(p.list, C.uintptr_t(uintptr(unsafe.Pointer(&mapping[0]))), C.size_t(len(mapping)))
	return func() {
		C.untrack(p.list, s)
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
	context.AfterFunc(ctx, func() { C.stop(p.list) })
	C.watch(p.list, C.int(statm.Fd()), C.int64_t(mark), C.int64_t(limit), C.int64_t(coreRate*runtime.GOMAXPROCS(0)))
	runtime.KeepAlive(p)
}

// uncache takes a file out of the system's cache, and turns off the reading ahead that makes large pieces.
func uncache(file *os.File, mapping []byte) bool {
	fd := int(file.Fd())
	return unix.Fdatasync(fd) == nil && unix.Madvise(mapping, unix.MADV_DONTNEED) == nil &&
		unix.Fadvise(fd, 0, 0, unix.FADV_DONTNEED) == nil && unix.Fadvise(fd, 0, 0, unix.FADV_RANDOM) == nil
}
