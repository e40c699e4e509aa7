package ingest

import (
	"fmt"
	"io/fs"
	"syscall"
)

func identify(_ string, info fs.FileInfo) (id string, unique bool) {
	stat := info.Sys().(*syscall.Stat_t)
	return fmt.Sprintf("%x:%x:%x", stat.Dev, stat.Ino, stat.Birthtimespec.Nano()), stat.Birthtimespec.Sec > 0
}
