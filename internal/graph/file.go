package graph

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"unsafe"

	"github.com/blevesearch/mmap-go"

	"github.com/keytrail/keytrail/internal/spill"
)

// A File is a base mapped from disk. Closing it ends its graph and all that were made from that one.
type File struct {
	data  []byte
	unmap func() error
	graph *Graph
}

// Graph returns the generation that the file holds.
func (f *File) Graph() *Graph { return f.graph }

// Close unmaps the file.
func (f *File) Close() error {
	if f.graph != nil {
		f.graph.holder.release()
	}
	return f.unmap()
}

// checked is where the bytes that the checksum covers begin.
const checked = int(unsafe.Offsetof(header{}.Version))

// Write builds a base in a new file at path, and maps it. The file is not synced: one that a crash
// leaves incomplete fails its checksum.
func Write(ctx context.Context, path string, c Contents) (_ *File, err error) {
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return nil, err
	}
	f := new(File)
	defer func() {
		if err = errors.Join(err, file.Close()); err != nil {
			if f.data != nil {
				err = errors.Join(err, f.Close())
			}
			err = fmt.Errorf("write %s: %w", path, errors.Join(err, os.Remove(path)))
		}
	}()
	b, err := build(ctx, c, func(size int) ([]byte, error) {
		f.data, f.unmap, err = spill.Map(file, size)
		return f.data, err
	})
	if err != nil {
		return nil, err
	}
	b.header.Checksum = uint64(crc32.Checksum(f.data[checked:], crc32.MakeTable(crc32.Castagnoli)))
	f.graph = newGraph(b, c.Memory)
	return f, nil
}

// Open maps a file that Write made, and refuses one that is damaged.
func Open(path string, memory *spill.Limit) (*File, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	// The file is read before it is mapped, so that one which is cut short gives an error and not a SIGBUS.
	var h header
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	head := unsafe.Slice((*byte)(unsafe.Pointer(&h)), headerSize)
	if _, err := io.ReadFull(file, head); err != nil || h.Magic != magic {
		return nil, fmt.Errorf("open %s: not a graph file of this version", path)
	}
	sum.Write(head[checked:])
	rest, err := io.Copy(sum, file)
	if err != nil {
		return nil, err
	}
	if _, size := lay(&h, nil); uint64(sum.Sum32()) != h.Checksum || size != headerSize+int(rest) {
		return nil, fmt.Errorf("open %s: the file is damaged", path)
	}
	data, err := mmap.Map(file, mmap.RDONLY, 0)
	if err != nil {
		return nil, fmt.Errorf("map %s: %w", path, err)
	}
	b, _ := lay(&h, data)
	return &File{data, data.Unmap, newGraph(b, memory)}, nil
}
