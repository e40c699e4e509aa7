//go:build !windows

package spill

import (
	"os"

	"github.com/blevesearch/mmap-go"
)

func mapWritable(file *os.File, _ int) (data []byte, unmap func() error, err error) {
	mapped, err := mmap.Map(file, mmap.RDWR, 0)
	return mapped, mapped.Unmap, err
}
