package ingest

import (
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// identify relies on NTFS, whose file index counts the reuses of its record.
func identify(path string, _ fs.FileInfo) (id string, unique bool) {
	folder, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer folder.Close()
	var info syscall.ByHandleFileInformation
	if syscall.GetFileInformationByHandle(syscall.Handle(folder.Fd()), &info) != nil {
		return "", false
	}
	return fmt.Sprintf("%x:%x.%x:%x", info.VolumeSerialNumber, info.FileIndexHigh, info.FileIndexLow, info.CreationTime.Nanoseconds()), true
}
