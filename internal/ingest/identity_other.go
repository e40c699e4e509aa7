//go:build !linux && !darwin && !windows

package ingest

import "io/fs"

func identify(string, fs.FileInfo) (id string, unique bool) { return "", false }
