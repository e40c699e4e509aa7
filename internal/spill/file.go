package spill

import (
	"os"
)

// pieceSize bounds a write to a file that will be tracked: see grain_linux.go.
const pieceSize = 64 << 10

// Reserve fills a file that is to be mapped with zeros, so that a full disk is an error here and not a
// SIGBUS later.
func Reserve(file *os.File, size int) error {
	zeros := make([]byte, min(size, pieceSize))
	for size > 0 {
		n, err := file.Write(zeros[:min(size, len(zeros))])
		if err != nil {
			return err
		}
		size -= n
	}
	return nil
}
