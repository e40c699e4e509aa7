package watcher

import (
	"fmt"
	"io/fs"
	"time"
)

// clockTick bounds the step of the coarse clock that gives files their times.
const clockTick = 10 * time.Millisecond

// stamp sums up a file's state. The inode and the time of its last change catch what keeps size and
// modification time: rsync -t, cp -p, a swapped link. The device is left out, as a reboot may
// renumber it.
//
// Two writes within one tick of the clock get the same times. So stamp lets a fresh file's tick run
// out: whatever the caller reads afterwards, a later write has another stamp.
func stamp(info fs.FileInfo) string {
	inode, changed := identity(info)
	if age := time.Since(changed); age >= 0 && age < clockTick {
		time.Sleep(clockTick - age)
	}
	return fmt.Sprintf("%x-%x-%x-%x", info.Size(), info.ModTime().UnixNano(), changed.UnixNano(), inode)
}
