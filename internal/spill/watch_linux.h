// See watch_linux.c.

#include <stddef.h>
#include <stdint.h>

typedef struct pages pages; // the tracked mappings
typedef struct span span;   // one of them

pages *pages_new(void);
span *pages_track(pages *p, uintptr_t from, size_t length);
void pages_untrack(pages *p, span *s);

// pages_watch gives back the tracked pages whenever more than mark bytes are resident, until pages_stop. It
// looks again before the limit can be reached at a rate of so many bytes a microsecond. statm and tasks are
// those of /proc/self.
void pages_watch(pages *p, int statm, int tasks, int64_t mark, int64_t limit, int64_t rate);
void pages_stop(pages *p);
