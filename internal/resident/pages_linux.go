package resident

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// size returns the resident bytes, or 0 if the system does not tell.
func size() int64 {
	text, _ := os.ReadFile("/proc/self/statm")
	var total, pages int64
	_, _ = fmt.Sscan(string(text), &total, &pages)
	return pages * int64(os.Getpagesize())
}

// Drop takes a shared mapping of a file out of resident memory. Its pages stay in the system's cache,
// so the next read of one is quick. The mapping must stay open during the call.
func Drop(mapping []byte) { _ = unix.Madvise(mapping, unix.MADV_DONTNEED) }

// evict gives back the pages of all read-only shared mappings, such as those that libraries make.
func evict() {
	maps, _ := os.ReadFile("/proc/self/maps")
	for line := range strings.Lines(string(maps)) {
		var from, to uintptr
		if _, err := fmt.Sscanf(line, "%x-%x r--s", &from, &to); err == nil {
			// The file may be unmapped by now, and its addresses put to another use. MADV_DONTNEED would
			// then wipe that memory, where this advice at worst swaps it out.
			_, _, _ = unix.Syscall(unix.SYS_MADVISE, from, to-from, unix.MADV_PAGEOUT)
		}
	}
}
