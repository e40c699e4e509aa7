//go:build !linux && !darwin && !windows

package store

// OnNetwork cannot tell here.
func OnNetwork(string) bool { return false }
