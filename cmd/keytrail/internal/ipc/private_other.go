//go:build !windows

package ipc

import "os"

// makePrivate makes a folder that only this user can enter.
func makePrivate(dir string) error { return os.Mkdir(dir, 0o700) }

// abbreviate returns the shortest name that the system has for a folder.
func abbreviate(dir string) string { return dir }
