package ingest

import (
	"fmt"
	"io/fs"
	"syscall"

	"golang.org/x/sys/unix"
)

// identify adds the time of birth, which not all file systems keep, since ext4 gives a new folder the
// inode of the one that was just deleted.
func identify(path string, info fs.FileInfo) (id string, unique bool) {
	stat := info.Sys().(*syscall.Stat_t)
	id = fmt.Sprintf("%x:%x", stat.Dev, stat.Ino)
	var x unix.Statx_t
	if unix.Statx(unix.AT_FDCWD, path, 0, unix.STATX_BTIME, &x) != nil || x.Mask&unix.STATX_BTIME == 0 || x.Btime.Sec == 0 {
		return id, false
	}
	return fmt.Sprintf("%s:%x.%x", id, x.Btime.Sec, x.Btime.Nsec), true
}
