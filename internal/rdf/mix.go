package rdf

import (
	"encoding/binary"

	"github.com/cespare/xxhash/v2"
)

// Mix returns a hash of two hashes, in that order. Blank nodes and rows without a key are named by it, so
// it is part of the stored format.
func Mix(a, b uint64) uint64 {
	var both [16]byte
	binary.LittleEndian.PutUint64(both[:], a)
	binary.LittleEndian.PutUint64(both[8:], b)
	return xxhash.Sum64(both[:])
}
