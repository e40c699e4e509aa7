//go:build !linux && !darwin

package watcher

import (
	"io/fs"
	"time"
)

// identity makes do with the modification time.
func identity(info fs.FileInfo) (inode uint64, changed time.Time) { return 0, info.ModTime() }
