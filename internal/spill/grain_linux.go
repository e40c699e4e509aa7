//go:build cgo

package spill

import (
	"io"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// A grain keeps small what one touch of a mapping makes resident.
//
// Left to itself, Linux maps 64 KiB around the touch, or the whole piece in which it caches that part of the
// file. Pieces are as large as the reads and writes that brought them, up to 2 MiB, so a hundred touches, a
// third of a millisecond, could pass the limit. But where a userfaultfd has asked to track writes, it maps
// single pages. No page is ever protected, so the descriptor has nothing to report.
//
// That needs Linux 6.7, and most containers forbid it. The grain is then nil, and keeps the pieces small.
type grain struct{ faults *os.File }

// From linux/userfaultfd.h.
const (
	uffdUserModeOnly     = 1
	uffdAPI              = 0xaa
	uffdFeatureWPAsync   = 1 << 15
	uffdioAPI            = 0xc018aa3f
	uffdioRegister       = 0xc020aa00
	uffdioRegisterModeWP = 1 << 1
)

func newGrain() *grain {
	fd, _, errno := unix.Syscall(unix.SYS_USERFAULTFD, unix.O_CLOEXEC|uffdUserModeOnly, 0, 0)
	if errno != 0 {
		return nil
	}
	g := &grain{os.NewFile(fd, "userfaultfd")}
	if !g.ask(uffdioAPI, &[4]uint64{uffdAPI, uffdFeatureWPAsync}) {
		g.faults.Close()
		return nil
	}
	return g
}

func (g *grain) ask(request uintptr, fields *[4]uint64) bool {
	_, _, errno := unix.Syscall(unix.SYS_IOCTL, g.faults.Fd(), request, uintptr(unsafe.Pointer(fields)))
	return errno == 0
}

// refine applies the grain to a mapping that is writable, or has been prepared.
func (g *grain) refine(mapping []byte) {
	if _ = unix.Madvise(mapping, unix.MADV_NOHUGEPAGE); g != nil {
		length := (len(mapping) + os.Getpagesize() - 1) & -os.Getpagesize()
		g.ask(uffdioRegister, &[4]uint64{uint64(uintptr(unsafe.Pointer(&mapping[0]))), uint64(length), uffdioRegisterModeWP})
	}
}

// prepare readies the read-only mapping of a file for refine.
func (g *grain) prepare(file *os.File, mapping []byte) {
	fd := int(file.Fd())
	if g != nil { // a userfaultfd takes no mapping that is both shared and read-only
		_, _ = unix.MmapPtr(fd, 0, unsafe.Pointer(&mapping[0]), uintptr(len(mapping)), unix.PROT_READ, unix.MAP_PRIVATE|unix.MAP_FIXED)
		return
	}
	// Take the file out of the system's cache, and read it again without the reading ahead that makes large pieces.
	if unix.Fdatasync(fd) == nil && unix.Madvise(mapping, unix.MADV_DONTNEED) == nil &&
		unix.Fadvise(fd, 0, 0, unix.FADV_DONTNEED) == nil && unix.Fadvise(fd, 0, 0, unix.FADV_RANDOM) == nil {
		_, _ = io.CopyBuffer(struct{ io.Writer }{io.Discard}, struct{ io.Reader }{file}, make([]byte, 16*pieceSize))
	}
}
