//go:build cgo

// The watch on resident memory. It is in C for two reasons. It must look about once a millisecond, and a
// goroutine waits ten times as long whenever others keep the cores busy. And several cores can map pages
// faster than one gives them back, so when it falls behind it must halt all other threads.

#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "watch_linux.h"

struct span {
	uintptr_t from;
	size_t length;
	span *next, **back;
};

struct pages {
	pthread_mutex_t lock; // a span stays mapped while this is held
	span *first;
	_Atomic int stopped;
};

pages *pages_new(void) {
	pages *p = calloc(1, sizeof *p);
	if (!p || pthread_mutex_init(&p->lock, NULL)) abort();
	return p;
}

span *pages_track(pages *p, uintptr_t from, size_t length) {
	span *s = malloc(sizeof *s);
	if (!s) abort();
	pthread_mutex_lock(&p->lock);
	*s = (span){from, length, p->first, &p->first};
	if (s->next) s->next->back = &s->next;
	p->first = s;
	pthread_mutex_unlock(&p->lock);
	return s;
}

void pages_untrack(pages *p, span *s) {
	pthread_mutex_lock(&p->lock);
	*s->back = s->next;
	if (s->next) s->next->back = s->back;
	pthread_mutex_unlock(&p->lock);
	free(s);
}

static void nap(long microseconds) { nanosleep(&(struct timespec){.tv_nsec = 1000 * microseconds}, NULL); }

// A thread that gets this signal, which Go has no use for, waits until no watch is giving back pages.
enum { HALT = SIGVTALRM };
static _Atomic int giving_back;

static void stand_still(int signal) {
	int saved = errno;
	while (giving_back) nap(100);
	errno = saved;
}

// halt_others takes no lock, not even malloc's, as a thread that it has halted may hold it.
static void halt_others(int tasks) {
	_Alignas(struct dirent64) char entries[4096];
	long self = syscall(SYS_gettid), length;
	lseek(tasks, 0, SEEK_SET);
	while ((length = syscall(SYS_getdents64, tasks, entries, sizeof entries)) > 0) {
		for (char *at = entries; at < entries + length; at += ((struct dirent64 *)at)->d_reclen) {
			long thread = atol(((struct dirent64 *)at)->d_name);
			if (thread > 0 && thread != self) syscall(SYS_tgkill, getpid(), thread, HALT);
		}
	}
}

// The pages stay in the system's cache, changed or not, so the next touch of one reads no disk.
static void give_back(pages *p, int tasks, int halting) {
	pthread_mutex_lock(&p->lock);
	giving_back++;
	if (halting) halt_others(tasks);
	for (span *s = p->first; s; s = s->next) madvise((void *)s->from, s->length, MADV_DONTNEED);
	giving_back--;
	pthread_mutex_unlock(&p->lock);
}

static int64_t resident(int statm) {
	char text[128] = {0};
	long long count = 0;
	if (pread(statm, text, sizeof text - 1, 0) > 0) sscanf(text, "%*s %lld", &count);
	return count * getpagesize();
}

void pages_watch(pages *p, int statm, int tasks, int64_t mark, int64_t limit, int64_t rate) {
	sigaction(HALT, &(struct sigaction){.sa_handler = stand_still, .sa_flags = SA_ONSTACK | SA_RESTART}, NULL);
	sigset_t halt, before;
	sigemptyset(&halt);
	sigaddset(&halt, HALT);
	pthread_sigmask(SIG_BLOCK, &halt, &before); // or two watches could halt each other

	int64_t least = 0; // what was left after pages were last given back
	while (!p->stopped) {
		int64_t size = resident(statm);
		if (size > mark && size > least + limit / 32) { // or a full heap would leave them no time at all
			give_back(p, tasks, size > (mark + limit) / 2);
			size = least = resident(statm);
		} else if (size < least) {
			least = size;
		}
		int64_t pause = (limit - size) / rate;
		nap(pause < 200 ? 200 : pause > 50000 ? 50000 : pause);
	}
	pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void pages_stop(pages *p) { p->stopped = 1; }
