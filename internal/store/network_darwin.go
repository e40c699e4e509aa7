package store

import "golang.org/x/sys/unix"

// OnNetwork reports whether a folder lies on a network file system.
func OnNetwork(dir string) bool {
	var stat unix.Statfs_t
	return unix.Statfs(dir, &stat) == nil && stat.Flags&unix.MNT_LOCAL == 0
}
