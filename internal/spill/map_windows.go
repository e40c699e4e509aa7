package spill

import (
	"os"
	"unsafe"

	"golang.org/x/sys/windows"
)

// mapWritable does without package mmap, whose Unmap first syncs the file by a handle that is long
// closed, and gives up when that fails.
func mapWritable(file *os.File, size int) (data []byte, unmap func() error, err error) {
	section, err := windows.CreateFileMapping(windows.Handle(file.Fd()), nil, windows.PAGE_READWRITE, 0, 0, nil)
	if err != nil {
		return nil, nil, os.NewSyscallError("CreateFileMapping", err)
	}
	defer windows.CloseHandle(section) // the view keeps it alive
	view, err := windows.MapViewOfFile(section, windows.FILE_MAP_WRITE, 0, 0, 0)
	if err != nil {
		return nil, nil, os.NewSyscallError("MapViewOfFile", err)
	}
	unmap = func() error { return os.NewSyscallError("UnmapViewOfFile", windows.UnmapViewOfFile(view)) }
	return unsafe.Slice((*byte)(unsafe.Add(nil, view)), size), unmap, nil
}
