//go:build !unix

package ingest

// identity is unknown here, where a disk that goes takes its folders with it.
func identity(string) string { return "" }
