//go:build !linux

package store

import "syscall"

func limitSilence(int) func(string, string, syscall.RawConn) error { return nil }
