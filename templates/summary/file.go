package summary

import (
	"encoding/binary"
	"errors"
	"os"

	"github.com/cespare/xxhash/v2"

	"github.com/keytrail/keytrail/internal/graph"
)

// A summary's file spares a restart the pass over all triples. It is unsigned varints:
//
//	layout, epoch, generation
//	for out and then for roles: the number of cells, and of each its row, predicate, other, sort and count
//
// and last the XXH64 of all that, in eight bytes. Raise layout whenever what is counted changes.
const layout = 1

// Save writes s to a file. One that is cut short fails its checksum, so there is no need to sync or rename.
func (s *Summary) Save(path string) error {
	var data []byte
	put := func(numbers ...uint64) {
		for _, n := range numbers {
			data = binary.AppendUvarint(data, n)
		}
	}
	put(layout, s.version.Epoch, s.version.Generation)
	for _, cells := range [...]map[cell]int{s.out.cells(), s.roles.cells()} {
		put(uint64(len(cells)))
		for c, n := range cells {
			put(uint64(c.row), uint64(c.predicate), uint64(c.other), uint64(c.sort), uint64(n))
		}
	}
	return os.WriteFile(path, binary.BigEndian.AppendUint64(data, xxhash.Sum64(data)), 0o644)
}

// Load reads the file that Save wrote. It fails if that is damaged, or of another version of the graph.
func Load(path string, version graph.Version) (*Summary, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	end := len(data) - 8
	if end < 0 || binary.BigEndian.Uint64(data[end:]) != xxhash.Sum64(data[:end]) {
		return nil, errors.New("the summary is damaged")
	}
	data = data[:end]
	next := func() uint64 {
		n, size := binary.Uvarint(data)
		data = data[max(size, 0):]
		return n
	}
	if next() != layout || next() != version.Epoch || next() != version.Generation {
		return nil, errors.New("the summary is of another version")
	}
	tables := [...]map[cell]int{{}, {}}
	for _, cells := range tables {
		for range min(next(), uint64(end)) {
			c := cell{uint32(next()), column{graph.NodeID(next()), graph.NodeID(next()), Sort(next())}}
			cells[c] = int(next())
		}
	}
	return new(Summary).plus(version, tables[0], tables[1]), nil
}
