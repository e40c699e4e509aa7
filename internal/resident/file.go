package resident

import (
	"io"
	"os"
)

// Linux caches a file in pieces that are as large as the reads and writes which brought them, up to
// 2 MiB, and one touch of a mapping makes a whole piece resident. With large pieces a hundred touches,
// a third of a millisecond, would pass the limit. So the files that are tracked are kept in small ones.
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

// Adopt is [Limit.Track] for the mapping of a file that did not come from [Reserve]. It has the system
// read the file anew, in small pieces.
func (l *Limit) Adopt(path string, mapping []byte) (untrack func()) {
	if l == nil || len(mapping) <= 16*pieceSize {
		return l.Track(mapping)
	}
	if file, err := os.Open(path); err == nil { // a file that has lost its name stays as it is
		defer file.Close()
		if uncache(file, mapping) {
			_, _ = io.CopyBuffer(struct{ io.Writer }{io.Discard}, struct{ io.Reader }{file}, make([]byte, 16*pieceSize))
		}
	}
	return l.Track(mapping)
}
