package store

import (
	"os"
	"path/filepath"
	"sync"
)

// openFiles holds the path of each open SQLite store, by its *sqlite. It is global because the locks
// that it guards belong to the process.
var openFiles sync.Map

// Files returns the paths of the files that SQLite may keep for the database in a folder.
func Files(dir string) []string {
	path := filepath.Join(dir, FileName)
	return []string{path, path + "-wal", path + "-shm", path + "-journal"}
}

// InUse reports whether a path leads, by whatever name or link, to a file of a SQLite store that this
// process has open. Such a file must not be opened. To close any descriptor of a file cancels all the
// process's POSIX locks on it, after which another process takes itself for the last user and deletes
// the write-ahead log, and with it every later commit.
func InUse(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}
	for _, open := range openFiles.Range {
		for _, file := range Files(filepath.Dir(open.(string))) {
			if own, err := os.Stat(file); err == nil && os.SameFile(info, own) {
				return true
			}
		}
	}
	return false
}
