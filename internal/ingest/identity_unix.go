//go:build unix

package ingest

import (
	"fmt"
	"os"
	"syscall"
)

// identity returns the device and inode of a folder, and "" for anything else.
func identity(path string) string {
	info, err := os.Stat(path)
	if err != nil || !info.IsDir() {
		return ""
	}
	stat := info.Sys().(*syscall.Stat_t)
	return fmt.Sprintf("%x:%x", stat.Dev, stat.Ino)
}
